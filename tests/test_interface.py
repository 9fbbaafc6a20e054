"""What a program that imports fstsel meets: errors and types."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fstsel
from fstsel import Synthesizer, errors

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/speaking/python.md").read_text(encoding="utf-8")


async def tokens():
    yield "Hello."


def test_the_whole_family_of_errors_is_exported_and_documented():
    family = {name: kind for name, kind in vars(errors).items() if isinstance(kind, type)}
    del family["CorpusError"]  # only commands read a corpus
    for name, kind in family.items():
        assert name in fstsel.__all__
        assert f"`{name}`" in PAGE
        assert issubclass(kind, fstsel.FstselError | fstsel.FstselWarning)
    assert set(re.findall(r"^\| `(\w+Error)`", PAGE, re.MULTILINE)) <= family.keys()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda tts: Synthesizer(3), "voice must be a name or path, not int"),
        (lambda tts: Synthesizer(preset={"join.pitch": 1}), "preset must be a name or path, not dict"),
        (lambda tts: Synthesizer(settings="join.pitch=1"), "settings must be a dict, not str"),
        (lambda tts: Synthesizer(settings={1: 2}), "key must be a string, not int"),
        (lambda tts: Synthesizer(grammars=[None]), "grammars must be .*, not None"),
        (lambda tts: Synthesizer(lexicons={"word": "W ER1 D"}), "lexicons must be .*, not dict"),
        (lambda tts: tts.stream(None), "the text must be a string or an iterable of strings, not None"),
        (lambda tts: tts.stream(tokens()), "must be an ordinary iterable, not async_generator"),
        (lambda tts: tts.say(b"Hello."), "not bytes; decode it first"),
        (lambda tts: tts.normalize(42), "the text must be .*, not int"),
        (lambda tts: tts.pronounce(Path("text.txt")), "the text must be .*Path"),
        (lambda tts: tts.say("Hi.", ban=7), "ban must be a string"),
        (lambda tts: tts.say("Hi.", pin=7), "pin must be a dict"),
        (lambda tts: tts.say("Hi.", pin={"hi": 7}), "a pin's source must be"),
        (lambda tts: tts.say("Hi.", pin={"hi": [7]}), "a pinned unit must be its id"),
        (lambda tts: tts.say("Hi.", pin={7: "hi"}), "a pinned word must be a string"),
        (lambda tts: tts.say("Hi.", constraint=7), "constraint must be a path"),
        (lambda tts: tts.say("Hi.", like=tts.say("Hi.")), "like must be a path, not Speech"),
        (lambda tts: tts.say("Hi.", speed=2), "unexpected keyword argument 'speed'"),
        (lambda tts: tts.nbest("Hi.", 2.5), "n must be a whole number, not float"),
        (lambda tts: tts.nbest("Hi.", 2, max_cost=None), "max_cost must be a number, not None"),
        (lambda tts: tts.replay(tts.nbest("Hi.", 1)[0]), r"to_dict\(\).*not SpeechPath"),
        (lambda tts: tts.say("Hi.").save(sys.stdout), "path must be a file's path"),
        (lambda tts: tts.say("Hi.").save("hi.wav", 8000), "format must be a format's name, not int"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(tts, call, message):
    with pytest.raises(TypeError, match=message):
        call(tts)


def test_the_documented_examples_pass_strict_type_checking_and_mistakes_do_not(tmp_path):
    pytest.importorskip("mypy")
    for number, example in enumerate(re.findall(r"^```python\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)):
        (tmp_path / f"example_{number}.py").write_text(example, encoding="utf-8")
    mistakes = ["fstsel.Synthesiser()", "tts.say(3)", "tts.say('a', speed=2)", "tts.say('a').words[0].txt"]
    (tmp_path / "wrong.py").write_text("\n".join(["import fstsel", "tts = fstsel.Synthesizer()", *mistakes]))
    # On the import path, mypy takes a package as installed, and reads it only if it has py.typed.
    command, environment = [sys.executable, "-m", "mypy", "--strict", "."], os.environ | {"PYTHONPATH": str(ROOT)}
    report = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    assert re.findall(r"^(\S+): error", report, re.MULTILINE) == [f"wrong.py:{line}" for line in range(3, 7)], report
