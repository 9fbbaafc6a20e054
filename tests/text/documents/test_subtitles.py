import io

import numpy as np
import pytest
import srt
import webvtt

from fstsel import FstselWarning, TextError
from fstsel.text.documents.formats import read_document

SRT = """1
00:00:01,000 --> 00:00:03,000
<i>Good morning,</i>
{\\an8}Ann.

2
00:00:25,500 --> 00:00:27,000 X1:10 X2:20
42
"""
VTT = """WEBVTT - a title
Kind: captions

STYLE
::cue { color: red }

NOTE not
spoken

opening
00:01.000 --> 00:03.000 align:start
<v Bob>Good <00:01.500><c.loud>morning</c>,
<ruby>Ann<rt>an</rt></ruby>.

00:00:25.500 --> 00:00:27.000
4&#50;
"""
LONG = "The next train to Boston leaves from platform four."


def cues(source, input_format):
    return [(block.cue.start_time, block.cue.end_time, block.text) for block in read_document(source, input_format)]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("source", "input_format"), [(SRT, "srt"), (VTT, "vtt")], ids=["srt", "vtt"])
def test_numbers_times_and_tags_are_not_read(source, input_format, line_end):
    found = cues("\ufeff" + source.replace("\n", line_end), input_format)
    assert found == [(1, 3, "Good morning, Ann."), (25.5, 27, "42")]


def test_times_are_those_that_other_parsers_find():
    theirs = [(each.start.total_seconds(), each.end.total_seconds()) for each in srt.parse(SRT)]
    assert [cue[:2] for cue in cues(SRT, "srt")] == theirs
    theirs = [each.start_in_seconds for each in webvtt.from_buffer(io.StringIO(VTT))]
    assert [int(cue[0]) for cue in cues(VTT, "vtt")] == theirs


def test_untidy_srt_loses_no_word():
    source = "2\n0:00:05.5 --> 0:00:06\n- A < B\n\n- 7\n1\n00:00:01,000-->00:00:02,000\nFirst\n\n3\n0:07,0 --> 0:08,0\n"
    assert cues(source, "srt") == [(1, 2, "First"), (5.5, 6, "A < B\n\n7")]


def test_rolling_captions_say_each_line_once():
    source = (
        "WEBVTT\n\n00:00.000 --> 00:01.000\n \nso<00:00:00.500><c> far</c>\n\n00:01.000 --> 00:01.010\nso far\n \n\n"
    )
    source += "00:01.010 --> 00:02.000\nso far\nso<00:00:01.500><c> good</c>\n"
    assert cues(source, "vtt") == [(0, 1, "so far"), (1.01, 2, "so good")]


def test_text_outside_a_cue_is_warned_of():
    with pytest.warns(FstselWarning, match="line 6: 'Lost' is in no cue"):
        assert cues("WEBVTT\n\n00:01.000 --> 00:02.000\nKept\n\nLost\n", "vtt") == [(1, 2, "Kept")]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("Just words.", "no cue"),
        ("1\n00:00:01,000 --> soon\nHi", "line 2: times are like"),
        ("1\n00:00:02,000 --> 00:00:01,000\nHi", "line 2: the cue ends before"),
        ("1\n99:00:00,000 --> 99:00:01,000\nHi", "at most 24 hours"),
    ],
)
def test_bad_times_are_named(source, message):
    with pytest.raises(TextError, match=message):
        cues(source, "srt")


@pytest.mark.filterwarnings("error")
def test_each_cue_is_spoken_at_its_time(tts):
    speech = tts.say(SRT, input_format="srt")
    starts = {SRT[word.start : word.end]: word.start_time for word in reversed(speech.words)}
    assert (starts["Good"], starts["42"]) == pytest.approx((1, 25.5), abs=0.03)
    assert speech.end_time == 27
    sounding = np.flatnonzero(speech.samples) / speech.sample_rate
    assert np.all((sounding >= 1) & (sounding <= 3) | (sounding >= 25.5))
    pieces = list(tts.stream(SRT, input_format="srt"))
    assert np.array_equal(np.concatenate([piece.samples for piece in pieces]), speech.samples)
    assert [piece.start_time for piece in pieces[1:]] == pytest.approx([piece.end_time for piece in pieces[:-1]])


@pytest.mark.filterwarnings("error")
def test_a_cue_is_spoken_only_as_much_faster_as_it_must_be(tts):
    assert tts.say(LONG).words[-1].end_time > 2.4
    assert 1.75 < tts.say(f"00:00,0 --> 00:02,0\n{LONG}", input_format="srt").words[-1].end_time <= 2


def test_a_cue_that_cannot_fit_is_spoken_whole_with_a_warning(tts):
    source = f"00:00,0 --> 00:00,5\n{LONG}\n\n00:00,5 --> 00:04,0\nYes.\n\n00:05,0 --> 00:06,0\nNo."
    with pytest.warns(FstselWarning) as caught:
        words = tts.say(source, input_format="srt").words
    too_long, late = (str(each.message) for each in caught)
    assert too_long.startswith("subtitles line 1: the cue does not fit")
    assert late.startswith("subtitles line 4: the cue begins")
    assert " ".join(word.text for word in words) == tts.normalize(f"{LONG} Yes. No.")
    assert words[-1].start_time == pytest.approx(5, abs=0.03)
