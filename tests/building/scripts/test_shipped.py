import string

from fstsel.building.scripts.shipped import english_script


def test_any_long_beginning_of_the_script_has_prose_labels_and_questions():
    script = english_script()
    assert len(set(script)) == len(script)
    for lines in (script[: len(script) // 2], script):
        lengths = [len(line.split()) for line in lines]
        assert sum(length for length in lengths if 15 <= length <= 35) > sum(lengths) / 3
        assert sum(length <= 2 for length in lengths) > 300
        assert sum(line.endswith("?") for line in lines) > 60


def test_each_letter_stands_alone_and_at_each_place_of_a_string():
    script = english_script()
    strings = [line.split(".")[:3] for line in script if len(line) == 6 and line[1::2] == "..."]
    assert {f"{letter}." for letter in string.ascii_uppercase} <= set(script)
    assert [set(place) for place in zip(*strings, strict=True)] == [set(string.ascii_uppercase)] * 3


def test_the_command_gives_the_script_or_its_beginning(run):
    whole, part = (run("voice", "script", *flags)[1].splitlines() for flags in ([], ["--hours", 0.1]))
    assert whole == english_script()
    assert part == whole[: len(part)]
    assert 2 < sum(len(line.split()) for line in part) / 360 < 4  # words a second


def test_the_benchmarks_sentences_are_not_in_the_script(request):
    script = {line.lower().strip(".") for line in english_script()}
    for path in (request.config.rootpath / "tools" / "benchmarks" / "sentences").glob("*.txt"):
        assert script.isdisjoint(line.lower().strip(".") for line in path.read_text(encoding="utf-8").splitlines())
