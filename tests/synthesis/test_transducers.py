"""Users' transducers over words and over phones."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import needs

from fstsel import GrammarError, Synthesizer, TextError

PASSING = "0 0 <other> <other>\n0\n"


@pytest.fixture
def rules(tmp_path):
    def write(text):
        (tmp_path / "rules.txt").write_text(text, encoding="utf-8")
        return tmp_path / "rules.txt"

    return write


def said(speech):
    return " ".join(word.text for word in speech.words)


def phones(speech):
    return [" ".join(word.phones) for word in speech.words]


@pytest.mark.parametrize("level", ["word_transducer", "phone_transducer"])
def test_a_transducer_that_copies_changes_nothing(tts, rules, level):
    text = "Well, is the red car far away? It is 4 miles."
    assert np.array_equal(tts.say(text, **{level: rules(PASSING)}).samples, tts.say(text).samples)


def test_the_shipped_accent_says_r_only_before_a_vowel_even_in_the_next_word(tts):
    assert phones(tts.say("Far cars ran far out far.", phone_transducer="non-rhotic")) == [
        *("F AA1", "K AA1 Z", "R AE1 N", "F AA1 R", "AW1 T", "F AA1")
    ]


def test_a_vowel_keeps_its_stress_and_a_word_its_span(tts, rules):
    speech = tts.say("Ask Ann.", phone_transducer=rules(PASSING + "0 0 AE AA"))
    assert (phones(speech), [word.start for word in speech.words]) == (["AA1 S K", "AA1 N"], [0, 4])


def test_a_rule_may_write_a_word_late(tts, rules):
    """It holds back an S and its boundary until it has seen what follows."""
    late = "0 1 S <eps>\n1 2 # <eps>\n2 3 Y SH\n3 4 <eps> #\n4 0 <eps> Y"
    assert phones(tts.say("miss you", phone_transducer=rules(f"{PASSING}{late}")))[0] == "M IH1 SH"


def test_optional_changes_stay_open_for_the_search(tts, rules):
    paths = tts.nbest("Bat.", 5, distinct="phones", phone_transducer=rules(PASSING + "0 0 T T\n0 0 T D 2"))
    assert {path.words[0].phones[-1]: path.costs["grammar.transducer"] for path in paths} == {"T": 0, "D": 2}


def test_a_wording_can_be_forbidden(rules, tmp_path):
    (tmp_path / "rewrites.tsv").write_text("HI\thello\t0\twording\nHI\tgood day\t99\twording\n")
    tts = Synthesizer(grammars=tmp_path / "rewrites.tsv")
    assert said(tts.say("HI there.")) == "hello there"
    assert said(tts.say("HI there.", word_transducer=rules(PASSING + "0 1 hello hello"))) == "good day there"


@pytest.mark.parametrize(
    ("rule", "spoken", "written"),
    [
        ("0 0 truck lorry", "um the lorry stops here", "truck"),
        ("0 0 um <eps>", "the truck stops here", "stops"),
        ("0 0 here <eps>", "um the truck stops", "truck"),
        ("0 1 truck fire\n1 0 <eps> engine", "um the fire engine stops here", "truck"),
    ],
)
def test_words_are_changed_dropped_and_added_in_their_places(tts, rules, rule, spoken, written):
    text = "Um, the truck stops here?"
    speech = tts.say(text, word_transducer=rules(PASSING + rule))
    assert (said(speech), text[speech.words[2].start : speech.words[2].end]) == (spoken, written)
    pipeline, request = tts._prepare(text, {"word_transducer": rules(PASSING + rule)})
    assert next(pipeline.utterances(request, None)).words[-1].tune is not None


@needs("fstcompile")
def test_a_compiled_transducer_is_read_by_its_symbols(tts, rules, tmp_path):
    (tmp_path / "s").write_text("<eps> 0\n<other> 1\nAE 2\nAA 3\n")
    flags = ["--isymbols=s", "--osymbols=s", "--keep_isymbols", "--keep_osymbols"]
    subprocess.run(["fstcompile", *flags, rules(PASSING + "0 0 AE AA\n"), "rules.fst"], cwd=tmp_path, check=True)
    assert phones(tts.say("Ask.", phone_transducer=tmp_path / "rules.fst")) == ["AA1 S K"]


@pytest.mark.parametrize(
    ("level", "text", "complaint"),
    [
        ("phone", "0 0 G G\n0", "accepts no way"),
        ("phone", PASSING + "0 0 <eps> S", "for ever"),
        ("phone", PASSING + "0 0 # <eps>", "must write one #"),
        ("phone", PASSING + "0 0 G #", "must write one #"),
        ("phone", PASSING + "0 0 G Q", "'Q' is no phone"),
        ("phone", PASSING + "0 0 G <vowel>", "is no phone"),
        ("phone", PASSING + "0 0 G pau", "a pause"),
        ("phone", PASSING + "0 0 G <eps>\n0 0 OW <eps>", "leaves nothing of 'go'"),
        ("phone", "0 0 G", "line 1: expected"),
        ("word", "0 0 a b nan\n0", "line 1: expected"),
        ("word", "0 0 <other> <other>", "no final state"),
        ("word", PASSING + "0 0 go <other>", "only an arc that reads"),
    ],
)
def test_a_faulty_transducer_is_named_with_its_fault(tts, rules, level, text, complaint):
    with pytest.raises(GrammarError, match=complaint):
        tts.say("Go home now.", **{f"{level}_transducer": rules(text)})


def test_the_command_takes_both_and_a_dump_replays_them(run, tts):
    Path("words.txt").write_text(PASSING + "0 0 truck car")
    flags = ("--word-transducer", "words.txt", "--phone-transducer", "non-rhotic")
    assert run("nbest", "A truck.", "-n", 1, "--json", "-o", "p.json", *flags)[0] == 0
    assert phones(tts.replay("p.json"))[1] == "K AA1"


def test_a_dropped_word_leaves_its_marks_and_an_emptied_sentence_is_skipped(tts, rules):
    dropping = rules(PASSING + "0 0 um <eps>")
    speech = tts.say('Hi <mark name="a"/>um there <mark name="b"/>um.', ssml=True, word_transducer=dropping)
    assert {mark.name: mark.time for mark in speech.marks} == {
        "a": speech.words[1].start_time,
        "b": speech.words[1].end_time,
    }
    assert said(tts.say("Hello there. Um. Bye.", word_transducer=dropping)) == "hello there bye"
    with pytest.raises(TextError, match="the word transducers leave no word"):
        tts.say("Um.", word_transducer=dropping)
    with pytest.raises(GrammarError, match="leaves no word"):
        tts.say('Hi. <s><mark name="a"/>Um.</s>', ssml=True, word_transducer=dropping)


def test_a_word_that_an_accent_changed_is_pinned_to_its_own_take(run, tts):
    text = "The car is far."
    assert run("nbest", text, "-n", 1, "--json", "-o", "p.json", "--phone-transducer", "non-rhotic")[0] == 0
    flags = ("-n", 1, "--json", "--phone-transducer", "non-rhotic", "--pin", "far=p.json")
    assert run("nbest", "How far?", "-o", "q.json", *flags)[0] == 0
    taken, pinned = tts.replay("p.json").words[-1], tts.replay("q.json").words[-1]
    assert pinned.phones == taken.phones == ("F", "AA1")
