import html
import io
import itertools
import json
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import soundfile
import srt
import webvtt
from praatio import textgrid
from support import needs

from fstsel import OutputError, Speech
from fstsel.audio.features import at_analysis_rate
from fstsel.building.measuring.forced_alignment import aligner
from fstsel.speech.timings.writing import logged_to

TEXT = 'She said, "It costs $3.50 (today)." Is that a well-known price?'
LONG = (
    "When the committee finally met in the old town hall on the river, nobody could remember why the question had "
    "been raised in the first place or who had been asked to write the report about it. No. It was late."
)
AWKWARD = 'Use <b>bold</b> & "x" --> y,\r\nnot &amp; 😀 or {\\an8} C:\\New.\r\n\r\n42\r\n\r\nThe café’s end.'
SSML = (
    '<speak><mark name="top"/>Tom &amp; <sub alias="Doctor">Dr</sub> Lee, <mark name=\'a "b"\'/><mark name="c"/>'
    '<break time="2s"/><mark name="after"/>"un<prosody rate="slow">tie</prosody> it". <p>Say <sub alias="this"/> now!'
    '</p><break time="1s"/><mark name="end"/></speak>'
)
EXTENSIONS = ["json", "srt", "vtt", "TextGrid"]


def read(path):
    return Path(path).read_text(encoding="utf-8")


def spans_in(path):
    return json.loads(read(path))["spans"]


def srt_cues(path):
    return list(srt.parse(read(path)))


def tiers(path):
    grid = textgrid.openTextgrid(str(path), includeEmptyIntervals=False, reportingMode="error")
    return {tier.name: tier.entries for tier in grid.tiers}


def seconds(clock):
    return sum(float(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=True))


def shown(cues):
    return " ".join(" ".join(cues).split())


def test_json_ties_spoken_words_to_their_source(run):
    assert run("say", TEXT, "-o", "out.wav", "--timings", "out.json")[:2] == (0, "")
    whole = json.loads(read("out.json"))
    assert (whole["format"], whole["version"]) == ("fstsel timings", 1)
    assert whole["end_time"] == pytest.approx(soundfile.info("out.wav").duration, abs=1e-6)
    assert all(span["text"] == TEXT[span["start"] : span["end"]] for span in whole["spans"])
    (price,) = (span for span in whole["spans"] if "3" in span["text"])
    assert price["text"] == "$3.50"
    assert [word["text"] for word in price["words"]] == ["three", "dollars", "and", "fifty", "cents"]
    assert [phone["text"] for phone in price["words"][0]["phones"]] == ["TH", "R", "IY1"]
    for outer, key in [(price, "words"), *((word, "phones") for word in price["words"])]:
        assert (outer["start_time"], outer["end_time"]) == (outer[key][0]["start_time"], outer[key][-1]["end_time"])


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_python_the_command_and_a_dumped_path_write_the_same(run, tts, extension):
    tts.say(SSML, ssml=True).save_timings(f"python.{extension.upper()}")
    Path("dump").write_text(json.dumps(tts.nbest(SSML, 1, ssml=True)[0].to_dict()))
    run("say", "--ssml", SSML, "-o", "out.wav", "--timings", f"said.{extension}")
    run("say", "--path", "dump", "-o", "out.wav", "--timings", f"again.{extension}")
    assert read(f"python.{extension.upper()}") == read(f"said.{extension}") == read(f"again.{extension}")


def test_the_pieces_of_a_stream_add_up_to_the_file(tts, tmp_path):
    tts.say(TEXT).save_timings(tmp_path / "whole.json")
    first, second = (piece.timings() for piece in tts.stream(iter(TEXT)))
    assert first["spans"] + second["spans"] == spans_in(tmp_path / "whole.json")
    assert first["end_time"] == second["start_time"] < second["spans"][0]["start_time"]


def test_a_dump_without_its_source_gets_subtitles_of_the_spoken_words(tts, tmp_path):
    dump = tts.nbest("Gate 4.", 1)[0].to_dict()
    del dump["sentences"][0]["source"]
    tts.replay(dump).save_timings(tmp_path / "out.srt")
    assert [cue.content for cue in srt_cues(tmp_path / "out.srt")] == ["gate four"]


@pytest.mark.parametrize("rate", [1, 0.67])
def test_subtitles_are_short_cues_of_the_text_at_its_words_times(tts, tmp_path, rate):
    speech = tts.say(LONG, rate=rate)
    speech.save_timings(tmp_path / "out.srt")
    cues, words = srt_cues(tmp_path / "out.srt"), iter(speech.words)
    assert shown(cue.content for cue in cues) == LONG
    assert cues[0].content.endswith("river,")
    assert [cue.content for cue in cues[-2:]] == ["No.", "It was late."]
    assert all(one.end <= other.start for one, other in itertools.pairwise(cues))
    for cue in cues:
        said = [next(words) for _ in cue.content.split()]
        assert cue.start.total_seconds() == pytest.approx(said[0].start_time, abs=0.001)
        assert said[-1].end_time - 0.001 <= cue.end.total_seconds() <= cue.start.total_seconds() + 7
        assert cue.content.count("\n") <= 1
        assert max(map(len, cue.content.splitlines())) <= 42


def test_webvtt_has_a_timestamp_for_each_span(tts, tmp_path):
    speech = tts.say(TEXT)
    speech.save_timings(tmp_path / "out.vtt")
    cues = webvtt.read(tmp_path / "out.vtt").captions
    assert shown(cue.text for cue in cues) == TEXT
    times = [seconds(clock) for cue in cues for clock in (cue.start, *re.findall("<(.*?)>", cue.raw_text))]
    assert times == pytest.approx([span["start_time"] for span in speech.timings()["spans"]], abs=0.001)


def test_a_textgrid_has_source_words_and_phones(tts, tmp_path):
    speech = tts.say(TEXT)
    speech.save_timings(tmp_path / "out.TextGrid")
    found = tiers(tmp_path / "out.TextGrid")
    assert (
        " ".join(entry.label for entry in found["source"]) == "She said It costs $3.50 today Is that a well known price"
    )
    assert [entry.label for entry in found["words"]] == [word.text for word in speech.words]
    assert [entry.label for entry in found["phones"]] == [phone for word in speech.words for phone in word.phones]
    expected = [times for word in speech.words for times in word.phone_times]
    assert np.allclose([entry[:2] for entry in found["phones"]], expected, rtol=0, atol=1e-6)


def test_ssml_gives_its_marks_and_subtitles_without_tags_or_long_silence(run):
    for extension in EXTENSIONS:
        run("say", "--ssml", SSML, "-o", "out.wav", "--timings", f"out.{extension}")
    assert [cue.content for cue in srt_cues("out.srt")] == ["Tom & Dr Lee,", '"untie it".', "Say this now!"]
    assert [SSML[span["start"] : span["end"]] for span in spans_in("out.json")[:3]] == ["Tom", "&amp;", "Dr"]
    marks = {mark["name"]: mark["time"] for mark in json.loads(read("out.json"))["marks"]}
    assert marks["after"] - marks["c"] == pytest.approx(2, abs=0.001)
    samples, rate = soundfile.read("out.wav")
    assert not samples[round((marks["c"] + 0.01) * rate) : round((marks["after"] - 0.15) * rate)].any()
    assert marks["end"] == pytest.approx(len(samples) / rate, abs=0.001)
    # Praat doubles a quotation mark, which praatio undoes only in intervals.
    names = [point.label.replace('""', '"') for point in tiers("out.TextGrid")["marks"]]
    assert names == ["top", 'a "b", c', "after", "end"]


@pytest.mark.parametrize(("encoding", "source"), [("utf-8-sig", "in.txt"), ("utf-16", "-")])
def test_users_text_stays_text(run, monkeypatch, encoding, source):
    Path("in.txt").write_bytes(AWKWARD.encode(encoding))
    for extension in EXTENSIONS:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(AWKWARD.encode(encoding))))
        assert run("say", "-f", source, "-o", "out.wav", "--timings", f"out.{extension}")[0] == 0
    spans = spans_in("out.json")
    assert all(span["text"] == AWKWARD[span["start"] : span["end"]] for span in spans)
    assert [entry.label for entry in tiers("out.TextGrid")["source"]] == [shown([span["text"]]) for span in spans]
    assert shown(html.unescape(cue.text) for cue in webvtt.read("out.vtt")) == shown([AWKWARD])
    assert shown(cue.content.replace("\u2060", "") for cue in srt_cues("out.srt")) == shown([AWKWARD])


@needs("ffmpeg")
def test_a_player_takes_nothing_in_srt_for_markup(tts, tmp_path):
    tts.say(AWKWARD).save_timings(tmp_path / "out.srt")
    command = ["ffmpeg", "-v", "error", "-i", tmp_path / "out.srt", "-c:s", "text", "-f", "srt", "-"]
    plain = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    assert shown(cue.content.replace("\u2060", "") for cue in srt.parse(plain)) == shown([AWKWARD])


def test_terminal_colour_codes_are_not_shown(tts, tmp_path):
    speech = tts.say("\x1b[1;31mError\x1b[0m: the \x1b[32mdi\x1b[msk is full.\x1b[0m")
    speech.save_timings(tmp_path / "out.srt")
    assert [cue.content for cue in srt.parse((tmp_path / "out.srt").read_text())] == ["Error: the disk is full."]


def test_a_token_spoken_as_several_utterances_is_one_span(run):
    run("say", "Code " + "1234567890" * 9, "-o", "out.wav", "--timings", "out.json")
    assert [len(span["words"]) for span in spans_in("out.json")] == [1, 90]


@pytest.mark.parametrize(
    "arguments",
    [
        [TEXT],
        [TEXT, "--rate", "1.4", "--sample-rate", "8000"],
        ["--ssml", 'Wait <break time="1.5s"/> for <prosody rate="70%">the next train</prosody>. It is late.'],
        ["--phones", "G UH1 D | M AO1 R N IH0 NG . HH AW1 | AA1 R | Y UW1 ?", "--rate", "0.8"],
    ],
)
def test_times_agree_with_a_forced_alignment_of_the_file(run, arguments):
    run("say", *arguments, "-o", "out.wav", "--timings", "out.json")
    words = [word["phones"] for span in spans_in("out.json") for word in span["words"]]
    variants = [(" ".join(phone["text"].rstrip("012") for phone in phones),) for phones in words]
    aligned = aligner().align(at_analysis_rate(*soundfile.read("out.wav", dtype="int16")), variants)
    for edge in ("start", "end"):
        errors = np.abs(aligned[edge] - [phone[f"{edge}_time"] for phones in words for phone in phones])
        assert np.median(errors) <= 0.03
        assert np.median(errors[-6:]) <= 0.03  # nothing drifts


@pytest.mark.parametrize(
    ("timings", "cause"),
    [
        ("out.txt", ".json, .srt, .vtt, .TextGrid"),
        ("", "must end in"),
        ("missing/out.srt", "folder does not exist"),
    ],
)
def test_a_wrong_file_is_refused_before_the_text_is_read(fails, tmp_path, timings, cause):
    assert cause in fails("say", "-f", "in.srt", "-o", "out.wav", "--timings", timings)
    assert not list(tmp_path.iterdir())


def test_python_refuses_an_unknown_extension(tmp_path):
    with pytest.raises(OutputError, match="must end in"):
        Speech(np.zeros(1, np.int16), 8000, []).save_timings(tmp_path / "out.ass")


def test_a_failure_part_way_keeps_the_earlier_file(fails, tmp_path):
    Path("out.srt").write_text("precious")
    assert "without a space" in fails("say", "Fine. Then " + "x" * 3000, "-o", "out.wav", "--timings", "out.srt")
    assert [(path.name, read(path)) for path in tmp_path.iterdir()] == [("out.srt", "precious")]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_memory_does_not_grow_with_the_text(tts, tmp_path, extension):
    speech = tts.say("One more. And again.")

    def peak(repeats):
        tracemalloc.start()
        with logged_to(tmp_path / f"book.{extension}") as log:
            for _ in range(repeats):
                log.add(speech.words, (), speech.end_time)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(150) + 100_000 > peak(600)
