"""The words of documents whose text looks like markup, or whose markup looks like text."""

import pytest

from fstsel import Synthesizer

MARKDOWN = [
    # Asterisks that are operators, and those that are not.
    ("The area is 3*4 and the volume is 5*6.", "the area is three times four and the volume is five times six"),
    ("2*3*4 = 24", "two times three times four equals twenty four"),
    ("2**10 and 2**20", "two to the power of ten and two to the power of twenty"),
    ("x*y*z", "x times y times z"),
    ("width*height*depth", "width star height star depth"),
    ("(x+y)*(y+z)*z*(y)", "x plus y star y plus z star z star y"),
    ("*So 3*4 and x*y hold*", "so three times four and x times y hold"),
    ("[2*3*4](u)", "two times three times four"),
    ("**B**old un*believ*able mega**phone** on the **2**nd", "bold unbelievable megaphone on the second"),
    # Tags that are never closed.
    ("Set <title> to your name. Then save the file.", "set title to your name then save the file"),
    ("Add a <script> tag to it.", "add a script tag to it"),
    ("Usage: cp <source> <dir>", "usage c p source dir"),
    ("if x<y and y>z then", "if x less than y and y greater than z then"),
    *((f"Use <{name}> here", f"use {name} here") for name in ("select", "template", "audio", "input", "label", "time")),
    ("<script> tags run.\n\n# Next", "script tags run next"),
    ("<title> is yours", "title is yours"),
    ("<div>Set <title> to it</div>", "set title to it"),
    ("Set <title> now.\n\n<title>No</title>", "set title now"),
    ("Add <script> and `</script>` here", "add script and slash script here"),
    ('One<br>two <a name="x">three <b>four</b> <ul><li>five<li>six</ul>', "one two three four five six"),
    ("![<b>Your</b> <title> here](x)", "your title here"),
    # Code.
    ("Use `<p>` or `<br>` here", "use p or b r here"),
    ("```\nx = f(y)[2]\n```", "x equals f y two"),
    ("Call `calls[0](event)` or `a.b.[2]`", "call calls zero event or a. b two"),
    (r"So $a < b$ and \<b\>", "so a. is less than b and b"),
    ("# IV\n\n## IX. The storm", "four nine the storm"),
    # What site generators and wikis add.
    ("[TOC]\n\n## Set up {#set-up}\n\nGo on.\n{: .note}", "set up go on"),
    ('One {% include a.html %} two {{< figure src="a.png" >}} `{% three %}`', "one two percent three percent"),
    ("See [[Main Page|the wiki]] and [[Help]].", "see the wiki and help"),
    ("It is ==very new== if x==y", "it is very new if x equals y"),
]
HTML = [
    ('<p>Dusk.<p>* * *<p><img src="n.png" alt="N">ight fell <img alt="B">here', "dusk night fell b here"),
    ('<a class="skip-link" href="#m">Skip</a><i class="material-icons">cart</i>Buy', "buy"),
    ("<dialog>Cookies?</dialog><dialog open>Hello</dialog>", "hello"),
    ("<p>Use &lt;p&gt; or &lt;br&gt; here</p>", "use p or b r here"),
    ("&lt;b&gt;bold&lt;/b&gt; &lt;!-- note --&gt;", "b bold slash b note"),
    ("Write &amp;copy; so", "write and copy so"),
    ("<code>sum(y)[2]</code> is shown[2]", "sum y two is shown reference two"),
    ("2<sup>n</sup> and e<sup>x</sup>", "two to the power of n and e to the power of x"),
    ("2<sup>n&minus;1</sup>", "two to the power of n minus one"),
    ("2<sup>2<sup>n</sup></sup>", "two to the power of two to the power of n"),
    ("It is<sup>1-3</sup> so", "it is one to three so"),
    ("10<sup>2.5</sup>", "ten to the power of two point five"),
    ("(x+y)<sup>n</sup>", "x plus y to the power of n"),
    ("The 1<sup>st</sup> M<sup>r</sup> Hale", "the first mister hale"),
    ('So x<sup><a href="#n">n</a></sup> holds<sup>b</sup>', "so x holds b"),
    ("<h1>I</h1><h1>IV</h1><h2>XL: Home</h2><h2>V<br>Away</h2>", "one four forty home five away"),
    ("<h1>IV fluids</h1><h1>I, Robot</h1><h1>CLI</h1>", "i v fluids i robot c l i"),
    ("<h2>U</h2><h2>V</h2>", "u v"),
]
SUBTITLES = [
    ("-How long?\n-5 minutes.", "how long five minutes"),
    ("-5 minutes?\\N<i>-10 minutes.</i>", "five minutes ten minutes"),
    ("-5 degrees.", "minus five degrees"),
    ("- It was\n-5 degrees.", "it was minus five degrees"),
    ("♪ Happy birthday ♪\n♫to you&#9834;", "happy birthday to you"),
    ('<a href="x">Use</a> &lt;br&gt;', "use b r"),
]
TEXT = [
    ("Press <p> to pause", "press p to pause"),
    ("<p> pauses, or press <b>", "p pauses or press b"),
    ("<p>One <br> two", "one two"),
    ("Take 2^{n+1}", "take two to the power of n plus one"),
]
CASES = [("markdown", *case) for case in MARKDOWN] + [("html", *case) for case in HTML]
CASES += [("srt", f"1\n00:00:01,000 --> 00:00:03,000\n{cue}\n", spoken) for cue, spoken in SUBTITLES]
CASES += [("text", *case) for case in TEXT]


@pytest.mark.parametrize(("input_format", "source", "spoken"), CASES, ids=lambda value: value[-24:])
def test_no_word_is_lost_or_glued(tts, input_format, source, spoken):
    assert tts.normalize(source, input_format=input_format) == spoken


def test_ssml_is_decoded_once(tts):
    assert tts.normalize("Write &amp;copy; or &lt;br&gt;", ssml=True) == "write and copy or b r"


@pytest.mark.parametrize("punctuation", ["some", "all"])
@pytest.mark.parametrize(
    ("input_format", "source"),
    [("text", "2¹⁰"), ("html", "2<sup>32</sup>"), ("html", "2<sup>n</sup>"), ("text", "so &amp; 🇫🇷 $x^2 + y$")],
)
def test_a_reading_spans_all_that_it_reads(tts, input_format, source, punctuation):
    usual = tts.normalize(source, input_format=input_format)
    assert tts.normalize(source, input_format=input_format, punctuation=punctuation) == usual


@pytest.fixture(scope="module")
def with_entries(tmp_path_factory):
    folder = tmp_path_factory.mktemp("entries")
    (folder / "lexicon.tsv").write_text("<b>\tbold\nre-sign\tree sign\n")
    (folder / "rewrites.tsv").write_text("KGX\tKing's Cross\nIV\tdrip\nre-cover\tcover again\n")
    return Synthesizer(grammars=[folder])


@pytest.mark.parametrize(
    ("input_format", "source", "spoken"),
    [
        ("text", r"\(KGX\)", "king's cross"),
        ("text", r"So \(\frac{KGX}{2} + KGX^2\) it is", "so king's cross over two plus king's cross squared it is"),
        ("text", "They re-\nsign and re-\r\n  cover it", "they re-sign and cover again it"),
        ("html", "<h1>IV</h1>", "drip"),
    ],
)
def test_users_entries_win(with_entries, input_format, source, spoken):
    assert with_entries.normalize(source, input_format=input_format) == spoken


def test_an_entry_may_look_like_a_tag(with_entries):
    said = [word.phones for word in with_entries.pronounce("go <b> now or b")]
    assert said == [word.phones for word in with_entries.pronounce("go bold now or b")]
