import json
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from support import buzz, needs

from fstsel import OutputError, Speech
from fstsel.audio.encoding import encode, resampled
from fstsel.audio.formats import FORMATS
from fstsel.audio.output import write

RATE = 22050


def tone(rate, seconds=1.0):
    """The same signal at every rate."""
    return np.roll(buzz(200, seconds, rate) * 32767, 1).astype(np.int16)


def output_of(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


def error_db(heard, rate):
    expected = tone(rate).astype(float)
    return 10 * np.log10(np.sum((heard[:rate] - expected) ** 2) / np.sum(expected**2) + 1e-12)


@needs("ffprobe")
@pytest.mark.parametrize(
    ("name", "format", "asked", "codec", "rate"),
    [
        ("a.wav", None, 44100, "pcm_s16le", 44100),
        ("a.FLAC", None, None, "flac", RATE),
        ("a.ogg", None, 16000, "vorbis", 16000),
        ("a.opus", None, None, "opus", 48000),  # Opus is always decoded at this rate
        ("a.mp3", None, None, "mp3", RATE),
        ("a.wav", "ulaw", None, "pcm_mulaw", 8000),
        ("a", "wav-alaw", None, "pcm_alaw", 8000),
    ],
)
def test_ffmpeg_reads_the_file_and_the_stream(tmp_path, name, format, asked, codec, rate):
    Speech(tone(RATE), RATE, []).save(tmp_path / name, format, asked)
    [stream] = json.loads(output_of("ffprobe", "-show_streams", "-of", "json", tmp_path / name))["streams"]
    assert (stream["codec_name"], int(stream["sample_rate"]), stream["channels"]) == (codec, rate, 1)
    assert float(stream["duration"]) == pytest.approx(1, abs=0.08)
    assert error_db(np.frombuffer(output_of("ffmpeg", "-i", tmp_path / name, "-f", "s16le", "-"), "<i2"), rate) < -15

    format = "wav-ulaw" if format == "ulaw" else format or name[2:]
    (tmp_path / "piped").write_bytes(b"".join(encode(np.array_split(tone(RATE), 5), RATE, format, asked)))
    heard = output_of("ffmpeg", "-i", tmp_path / "piped", "-f", "s16le", "-")
    assert 1 <= len(heard) / 2 / rate < 1.12  # a piped MP3 cannot say how much of it is padding


@needs("sox")
@pytest.mark.parametrize(
    ("extensions", "kind", "rate"),
    [("ulaw ul PCMU", "ul", 8000), ("alaw al PCMA", "al", 8000), ("sln", "s16", 8000), ("sln16", "s16", 16000)],
)
def test_sox_hears_the_signal_in_headerless_telephone_files(tmp_path, extensions, kind, rate):
    for path in (tmp_path / f"a.{extension}" for extension in extensions.split()):
        write(path, np.array_split(tone(RATE), 7), RATE)
        heard = np.frombuffer(output_of("sox", "-t", kind, "-r", str(rate), "-c1", path, "-t", "s16", "-"), "<i2")
        assert len(heard) == rate
        assert error_db(heard, rate) < -30


@pytest.mark.parametrize("format", FORMATS)
def test_bytes_come_before_the_last_block_is_taken(format):
    blocks = iter([tone(RATE)] * 20)
    size = 0
    for data in encode(blocks, RATE, format):
        if (size := size + len(data)) > 6000:
            break
    assert next(blocks, None) is not None


def test_resampling_removes_what_would_alias_and_does_not_depend_on_the_blocks():
    whistle = (20000 * np.sin(2 * np.pi * 5000 * np.arange(RATE) / RATE)).astype(np.int16)
    whole = np.concatenate(list(resampled([whistle], RATE, 8000)))
    assert np.abs(whole[500:-500]).max() <= 2
    assert (whole == np.concatenate(list(resampled(np.array_split(whistle, 13), RATE, 8000)))).all()


def test_an_odd_number_of_bytes_is_padded_in_a_file_but_not_in_a_stream(tmp_path):
    write(tmp_path / "a.wav", [tone(8000)[:801]], 8000, "wav-ulaw")
    assert soundfile.info(tmp_path / "a.wav").frames in (801, 802)
    assert (tmp_path / "a.wav").stat().st_size == 58 + 802
    assert len(b"".join(encode([tone(8000)[:801]], 8000, "wav-ulaw"))) == 58 + 801


@pytest.mark.parametrize("name", ["a.wav", "a.mp3"])
def test_a_failure_halfway_leaves_the_old_file(tmp_path, name):
    def blocks():
        yield tone(RATE)
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / name, blocks(), RATE)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(("format", "rate"), [("ulaw", 16000), ("mp3", 20000), ("wav", 0), ("wav", 8e3), ("aac", None)])
def test_a_bad_format_or_rate_is_refused_at_once(format, rate):
    with pytest.raises(OutputError, match="give"):
        encode([], RATE, format, rate)


def test_plain_wav_needs_no_codec_library_and_survives_a_shell_append(tmp_path):
    code = (
        "import sys, numpy, fstsel.cli.say; fstsel.Speech(numpy.ones(9, 'i2'), 22050, []).save('-');"
        "assert not {'soundfile', 'soxr'} & set(sys.modules)"
    )
    with (tmp_path / "a.wav").open("ab") as file:
        subprocess.run([sys.executable, "-c", code], stdout=file, check=True)
    assert soundfile.read(tmp_path / "a.wav", dtype="int16")[0].tolist() == [1] * 9
