"""Corpora laid out for other programs: the Montreal Forced Aligner, Common Voice, Kaldi and TIMIT."""

import numpy as np
import pytest
import soundfile

from fstsel.building.corpus import Unusable, read_corpus
from fstsel.building.options import CorpusOptions
from fstsel.errors import CorpusError, FstselWarning
from fstsel.voice.voice import Voice

RATE = 16000
SOUND = (8000 * np.sin(np.arange(3 * RATE) ** 1.1 / 20)).astype(np.int16)


def write(folder, files):
    for name, text in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        if text is None:
            soundfile.write(path, SOUND, RATE, format="NIST" if name.endswith(".WAV") else None)
        else:
            path.write_text(text, encoding="utf-8")
    return folder


def grid(**tiers):
    text = f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n3\n<exists>\n{len(tiers)}\n'
    for name, intervals in tiers.items():
        text += f'"IntervalTier"\n"{name}"\n0\n3\n{len(intervals)}\n'
        for start, end, mark in intervals:
            text += f'{start}\n{end}\n"' + mark.replace('"', '""') + '"\n'
    return text


def texts(corpus):
    return {source.name: source.text for source in corpus.sources}


@pytest.mark.parametrize("tier", ["Ann", "words", "segments"])
@pytest.mark.parametrize("ignore", [False, True])
def test_each_sentence_of_a_tier_is_a_recording(tmp_path, tier, ignore):
    tiers = {tier: [(0, 1, "Go on."), (1, 1.5, ""), (1.5, 3, "Say\nno.")], "notes": [(0, 3, "a bit loud")]}
    write(tmp_path, {"a.wav": None, "a.TextGrid": grid(**tiers)})
    corpus = read_corpus(tmp_path, CorpusOptions(ignore_alignments=ignore))
    assert (texts(corpus), corpus.left_out) == ({"a/001": "Go on.", "a/002": "Say no."}, {})
    assert corpus.sources[1].labels is None
    assert np.array_equal(corpus.sources[1].read()[0], SOUND[24000:])


@pytest.mark.parametrize("tier", ["Ann", "words"])
def test_a_tier_of_words_is_one_transcript(tmp_path, tier):
    words = grid(**{tier: [(0, 0.3, "good"), (0.3, 0.7, "morning"), (0.7, 3, "sil")]})
    assert texts(read_corpus(write(tmp_path, {"a.wav": None, "a.TextGrid": words}))) == {"a": "good morning"}


def test_a_dialogue_is_refused(tmp_path):
    write(tmp_path, {"a.wav": None, "a.TextGrid": grid(Ann=[(0, 1, "Go on.")], Bob=[(1, 3, "Not now.")])})
    with pytest.raises(CorpusError, match=r"several speakers.*Ann, Bob"):
        read_corpus(tmp_path)


def recorded(folder, lj):
    for entry in lj.recordings[1000:1030]:
        soundfile.write(folder / f"{entry.name}.wav", lj.audio[entry.start : entry.end], lj.sample_rate)
        yield entry, (entry.end - entry.start) / lj.sample_rate


def test_the_aligners_input_builds_an_english_voice(run, lj, tmp_path):
    (corpus := tmp_path / "corpus").mkdir()
    for entry, seconds in recorded(corpus, lj):
        write(corpus, {f"{entry.name}.TextGrid": grid(Linda=[(0, seconds, entry.text)])})
    assert run("voice", "build", corpus, "-o", "voice", "--no-tune", "--jobs", 1)[0] == 0
    voice = Voice(tmp_path / "voice")
    assert voice.manifest["language"] == "en"
    assert {entry.text for entry in voice.recordings} <= {entry.text for entry in lj.recordings}
    assert run("say", "Hello there.", "--voice", tmp_path / "voice", "-o", "a.wav")[0] == 0


@pytest.mark.parametrize(
    ("step", "names", "cause"), [(0.4, "one two six", "too long for phones"), (0.1, "qq", "has no")]
)
def test_labels_that_are_not_phones_build_no_voice(run, lj, tmp_path, monkeypatch, step, names, cause):
    monkeypatch.setenv("FSTSEL_CACHE", str(tmp_path / "cache"))
    (corpus := tmp_path / "corpus").mkdir()
    for entry, seconds in recorded(corpus, lj):
        rows = zip(np.arange(step, seconds, step), names.split() * 200, strict=False)
        write(corpus, {f"{entry.name}.lab": "#\n" + "".join(f"{end:.2f} 125 {name}\n" for end, name in rows)})
    status, _, error = run("voice", "build", corpus, "-o", "voice", "--no-tune", "--jobs", 1)
    assert (status, (tmp_path / "voice").exists()) == (1, False)
    assert cause in error
    assert "done before" not in error
    assert "reused" not in error


def test_common_voice_gives_its_validated_clips(tmp_path):
    header = "client_id\tpath\tsentence_id\tsentence\tsentence_domain\tup_votes\tdown_votes\tage\tsegment\n"
    rows = 'f1\tcv_1.mp3\tab12\t"Stop, he said.\t\t2\t0\t\t\nf2\tcv_2.mp3\tcd34\tOne: two.\tgeneral\t2\t1\tteens\t\n'
    files = {"en/validated.tsv": header + rows, "en/invalidated.tsv": header + "f1\tcv_3.mp3\tef\tNo.\t\t0\t2\t\t\n"}
    write(tmp_path, files | {f"en/clips/cv_{number}.mp3": None for number in (1, 2, 3)})
    with pytest.warns(FstselWarning, match="2 speakers"):
        corpus = read_corpus(tmp_path)
    assert texts(corpus) == {"en/cv_1": '"Stop, he said.', "en/cv_2": "One: two."}
    assert corpus.left_out == {"en/cv_3": "it has no transcript"}


@pytest.mark.parametrize("start", ["", "data/train"])
def test_kaldi_paths_are_read_and_its_commands_are_not_run(tmp_path, start):
    script = f"u1 audio/x y.wav\nu2 {tmp_path}/audio/z.wav\nu3 touch {tmp_path}/ran |\nu4 gone.wav\n"
    files = {"data/train/wav.scp": script, "data/train/text": "u1 One, two.\nu2\tGo: on\n\nu3 No\nu4 No\nu5 No\n"}
    corpus = read_corpus(write(tmp_path, files | {"audio/x y.wav": None, "audio/z.wav": None}) / start)
    assert texts(corpus) == {"u1": "One, two.", "u2": "Go: on"}
    assert [source.path.name for source in corpus.sources] == ["x y.wav", "z.wav"]
    assert set(corpus.left_out) == {"u3", "u4", "u5"}
    assert "command" in corpus.left_out["u3"]
    assert not (tmp_path / "ran").exists()


def test_kaldi_segments_cut_a_recording(tmp_path):
    files = {"wav.scp": "r a.wav\n", "segments": "u1 r 0.5 1\nu2 r 2 -1\nu3 r 2 9\n", "text": "u1 A\nu2 B\nu3 C\n"}
    first, second, third = read_corpus(write(tmp_path, files | {"a.wav": None, "some": "u2 Bee\n"})).sources
    assert np.array_equal(first.read()[0], SOUND[8000:16000])
    assert np.array_equal(second.read()[0], SOUND[32000:])
    with pytest.raises(Unusable, match="2 to 9 s"):
        third.read()
    assert texts(read_corpus(tmp_path, CorpusOptions(transcripts=tmp_path / "some"))) == {"u2": "Bee"}


@pytest.mark.parametrize(
    ("line", "text", "first"),
    [("0 48000 Go on.", "Go on.", 0), ("8000 48000 Go on.", "Go on.", 8000), ("10 1984 cars", "10 1984 cars", 0)],
)
def test_timit_offsets_are_not_words(tmp_path, line, text, first):
    (source,) = read_corpus(write(tmp_path, {"DR1/FAB0/SA1.WAV": None, "DR1/FAB0/SA1.TXT": f"{line}\n"})).sources
    assert source.text == text
    assert np.array_equal(source.read()[0], SOUND[first:])


@pytest.mark.parametrize("row", ['"a"|"Go, now."', '"a.wav"\t"Go, now."'])
def test_quotes_around_every_cell_are_not_text(tmp_path, row):
    assert texts(read_corpus(write(tmp_path, {"a.wav": None, "metadata.csv": row}))) == {"a": "Go, now."}


def test_votes_are_not_a_transcript(tmp_path):
    with pytest.raises(CorpusError, match="transcript is empty"):
        read_corpus(write(tmp_path, {"a.wav": None, "validated.tsv": "client_id\tpath\tup_votes\nf\ta.mp3\t2\n"}))
