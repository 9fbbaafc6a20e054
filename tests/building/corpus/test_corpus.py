import gzip
import os

import numpy as np
import pytest
import soundfile

from fstsel.batch.steering import bans_in
from fstsel.building.corpus import read_corpus
from fstsel.building.labels.label_files import read_labels
from fstsel.building.options import CorpusOptions
from fstsel.errors import CorpusError, FstselWarning
from fstsel.voice.unit_names import unit_names, units_named
from fstsel.voice.voice import Voice

TONE = 0.3 * np.sin(np.arange(4000) / 5)
SAID = {"a": "One, two; three: go.", "b": '"Stop," she said.'}
FESTIVAL = "separator ;\nnfields 1\n#\n0.1 125 pau\n0.2 125 ah\n"
HTK = "0 1000000 sil\n1000000 2000000 ah\n"


@pytest.fixture
def corpus(tmp_path):
    """Writes a tone under each name given, and the files of a dictionary."""

    def corpus(recordings, files=(), **options):
        for name, content in (dict.fromkeys(recordings) | dict(files)).items():
            path = tmp_path / "corpus" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if content is None:
                with path.open("wb") as file:
                    kind = {"sph": "NIST"}.get(name[-3:], path.suffix[1:])
                    soundfile.write(file, TONE, 16000, format=kind)
            else:
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
        options = {key: tmp_path / "corpus" / at if isinstance(at, str) else at for key, at in options.items()}
        return read_corpus(tmp_path / "corpus", CorpusOptions(**options))

    return corpus


def texts(corpus):
    return {source.name: source.text for source in corpus.sources}


@pytest.mark.parametrize("place", ["etc/txt.done.data", "txt.done.data", "wav/txt.done.data", "x/etc/utts.data"])
def test_festvox_prompts_are_found_wherever_they_are_kept(corpus, place):
    read = corpus(["wav/a.wav", "wav/b.wav"], {place: f'( a "{SAID["a"]}" )\n(b "\\"Stop,\\" she said.")\n'})
    assert (texts(read), read.left_out) == (SAID, {})


@pytest.mark.parametrize(
    "rows",
    [
        "a|{a}\nb|{b}",
        "a|1, 2; 3: go.|{a}\nb|{b}|",
        "a|1, 2; 3: go.|{a}\nb|{b}",
        "a.wav|mary|{a}\nb.WAV|mary|{b}",
        "wavs/a.wav|Mary Smith of Leeds.|{a}\nwavs\\b.wav|Mary Smith of Leeds.|{b}",
        "/home/mary/set/wavs/a.wav|{a}|0\n./b|{b}|0",
        "audio_file|text|speaker_name\na|{a}|mary\nb|{b}|mary",
        'a|{a}\nb|"""Stop,"" she said."',
    ],
)
def test_metadata_csv_in_its_dialects(corpus, rows):
    read = corpus(["wavs/a.wav", "wavs/b.wav"], {"metadata.csv": rows.format(**SAID)})
    assert (texts(read), read.left_out) == (SAID, {})


@pytest.mark.parametrize(
    "rows",
    [
        "; Prompts: all\n\na: {a}\nb:\t{b}\n",
        "a\t{a}\nb\t{b}",
        "a {a}\nb {b}",
        "client_id\tpath\tsentence_id\tsentence\nx\ta.mp3\t77f\t{a}\nx\tb.mp3\t78f\t{b}",
        'Session one\nNo.,Text,File name,Notes\n1,"{a}",a.wav,\n,,,\n2,"""Stop,"" she said.",b.wav,a cough at the end',
        'sep=;\nid;transcript\na;"{a}"\nb;"""Stop,""\nshe said."',
        "id\ttext\tnormalized_text\na\t1 2 3\t{a}\nb\t{b}\t",
        'a,{a}\nb,"""Stop,"" she said."',
    ],
)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_a_list_or_table_of_any_form(corpus, rows, pack):
    read = corpus(["a.wav", "b.wav"], {"list": pack(rows.format(**SAID)), "a.txt": "Not this."}, transcripts="list")
    assert (texts(read), read.left_out) == (SAID, {})


def test_row_numbers_are_not_names_but_names_may_lose_their_zeros(corpus):
    recordings = ["001.wav", "002.wav"]
    for rows in ("n,file,text\n1,002,Two.\n2,001,One.", "2,Two.\n1,One."):
        assert texts(corpus(recordings, {"list": rows}, transcripts="list")) == {"001": "One.", "002": "Two."}


def test_asterisk_names_have_folders_and_notes_are_not_speech(corpus):
    rows = "a: Ah.\nletters/a: A [a]\nletters/b: B.\nbeep: [a beep]\nsilence/1: (1 second)\nx: Go (now) on. (tone)"
    recordings = ["a.wav", "letters/a.wav", "phonetic/b.wav", "beep.wav", "silence/1.wav", "x.wav"]
    read = corpus(recordings, {"list": rows}, transcripts="list")
    assert texts(read) == {"a": "Ah.", "letters/a": "A", "x": "Go (now) on."}
    assert read.left_out == {
        "letters/b": "it has no audio file",
        "phonetic/b": "it has no transcript",
        "beep": "its transcript describes a sound: [a beep]",
        "silence/1": "its transcript describes a sound: (1 second)",
    }


def test_rows_that_cannot_be_used_are_named_by_line(corpus):
    rows = "a|One.\na|One.\na|Other.\nnonsense\nc|Which?\nb|\nd|Four."
    read = corpus(["a.wav", "b.wav", "x/c.wav", "y/c.wav", "x/d.wav"], {"metadata.csv": rows})
    assert texts(read) == {"a": "One.", "x/d": "Four."}
    assert set(read.left_out) == {"b", "x/c", "y/c", *(f"metadata.csv, line {line}" for line in (3, 4, 5))}


def test_several_speakers_get_a_warning(corpus):
    rows = "a|ann|One.\nb|ann|Two.\nc|bob|Three.\nd|bob|Four."
    with pytest.warns(FstselWarning, match="2 speakers"):
        assert texts(corpus([f"{name}.wav" for name in "abcd"], {"metadata.csv": rows}))["d"] == "Four."


def test_each_subfolder_may_have_its_own_list(corpus):
    read = corpus(["x/wavs/1.wav", "y/wavs/1.wav"], {"x/metadata.csv": "1|Ex.", "y/metadata.csv": "1|Why."})
    assert texts(read) == {"x/1": "Ex.", "y/1": "Why."}


def test_transcripts_beside_recordings_and_in_a_tree_of_their_own(corpus):
    files = {"x/1.txt": "Ex\r\none.\n", "y/1.LAB": "1 2 3", "y/2.txt": "Lost.", "y/README.txt": "Hello."}
    files |= {"l/3.original.txt": "Dr. Who", "l/3.normalized.txt": "Doctor Who", "txt/p1/p1_001.txt": "Call."}
    read = corpus(["x/1.wav", "y/1.wav", "x/2.wav", "l/3.wav", "wav48_silence_trimmed/p1/p1_001_mic1.flac"], files)
    assert texts(read) == {"x/1": "Ex one.", "y/1": "1 2 3", "l/3": "Doctor Who", "p1/p1_001_mic1": "Call."}
    assert read.left_out == {"y/2.txt": "it has no audio file", "x/2": "it has no transcript"}


def test_short_transcripts_have_their_code_page_told_together(corpus):
    said = {"a": "Да.", "b": "Она подняла с тротуара корзинку и пошла через улицу.", "c": "Нет."}
    with pytest.warns(FstselWarning, match="cp1251"):
        read = corpus([f"{name}.wav" for name in said], {f"{name}.txt": said[name].encode("cp1251") for name in said})
    assert texts(read) == said


@pytest.mark.parametrize(
    "files", [{"metadata.csv": "a|One.\na-3|Own.\nb|Two."}, {"a.txt": "One.", "a-3.txt": "Own.", "b.txt": "Two."}]
)
def test_takes_share_a_transcript_but_not_an_alignment(corpus, files):
    read = corpus(["a.wav", "a-2.wav", "a (2).wav", "a-3.wav", "b_take1.wav", "b Take 2.wav"], files | {"a.rec": HTK})
    assert texts(read) == {
        "a": "One.",
        "a-2": "One.",
        "a (2)": "One.",
        "a-3": "Own.",
        "b_take1": "Two.",
        "b Take 2": "Two.",
    }
    assert [source.name for source in read.sources if source.labels] == ["a"]
    assert not read.left_out


def test_every_format_is_read_and_the_best_copy_is_taken(corpus):
    kinds = [
        "a.WAV",
        "b.aiff",
        "c.ogg",
        "d.sph",
        "e.caf",
        "f.mp3",
        "f.flac",
        "g.flac",
        "h.htk",
        os.fsdecode(b"\xe9.wav"),
    ]
    rows = "".join(f"{name}|Text.\n" for name in "abcdefghié")
    read = corpus(kinds, {"metadata.csv": rows, "g.wav": b"RIFF", "i.m4a": b"?", "features.mat": b"?"})
    assert [source.path.name for source in read.sources] == [kind for kind in kinds if kind != "f.mp3"]
    assert all(abs(len(source.read()[0]) - len(TONE)) < 100 for source in read.sources)
    assert set(read.left_out) == {"f.mp3", "g.wav", "i"}
    assert "convert" in read.left_out["i"]


def test_hidden_files_loops_and_synthetic_prompts_are_not_recordings(corpus, tmp_path):
    (tmp_path / "corpus/wav").mkdir(parents=True)
    for link, target in {"wav/loop": "..", "again": "wav", "up": "..", "b.wav": "gone", "self": "self"}.items():
        (tmp_path / "corpus" / link).symlink_to(target)
    files = {"txt.done.data": '( a "One." )\n( c "Three." )', "wav/._a.wav": b"\0", "prompt-lab/a.lab": FESTIVAL}
    read = corpus(["wav/a.wav", "wav/.x.wav", "__MACOSX/a.wav", "prompt-wav/c.wav"], files)
    assert [(source.name, source.labels) for source in read.sources] == [("a", None)]
    expected = {"wav/loop/", "again/", "up/", "b.wav", "self", "wav/.x.wav", "prompt-wav/", "prompt-lab/", "c"}
    assert set(read.left_out) == expected


def test_alignments_are_found_beside_and_in_parallel_trees(corpus):
    found = {"in/x/1": "out/x/1.TextGrid", "in/y/1": "out/y/1.TextGrid", "2": "lab/2.lab", "3": "3.lab"}
    files = dict(zip(found.values(), ["", "", FESTIVAL, HTK], strict=True)) | {"in/x/1.lab": "Words."}
    recordings = ["in/x/1.wav", "in/y/1.wav", "wav/2.wav", "3.wav"]
    read = corpus(recordings, files)
    assert {source.name: source.labels.as_posix().split("/corpus/")[1] for source in read.sources} == found
    assert texts(read) == {"in/x/1": "Words.", "in/y/1": "", "2": "", "3": ""}
    assert [(source.name, source.labels) for source in corpus([], ignore_alignments=True).sources] == [("in/x/1", None)]
    assert [source.name for source in corpus([], alignments="out").sources] == ["in/x/1", "in/y/1"]


def test_a_master_label_file_gives_each_recording_its_lines(corpus):
    master = f'#!MLF!#\n"*/a.lab"\n{HTK}.\n"/data/b.rec"\n0 5 sil\n5 9 b\n9 12 iy\n.\n'
    read = corpus(["a.wav", "b.wav"], {"phones.mlf": master, "words.mlf": '#!MLF!#\n"*/a.lab"\nAH\n.\n'})
    assert [[segment.name for segment in read_labels(source)] for source in read.sources] == [
        ["sil", "ah"],
        ["sil", "b", "iy"],
    ]
    assert list(read.left_out) == ["words.mlf"]


@pytest.mark.parametrize(
    ("recordings", "files", "options", "complaint"),
    [
        ([], {"a.txt": "One."}, {}, "no WAV, FLAC"),
        (["a.wav"], {}, {}, "looked for txt.done.data, metadata.csv"),
        (["a.wav"], {"metadata.csv": "b|Two."}, {}, "names none of the recordings"),
        (["a.wav"], {}, {"transcripts": "list"}, "cannot read"),
        (["a.wav"], {"list": gzip.compress(b"a: One.")[:-9]}, {"transcripts": "list"}, "damaged gzip"),
        (["a.wav"], {}, {"transcripts": "a.wav"}, "not a text file"),
        (["a.wav"], {"x/b.lab": HTK}, {"alignments": "x"}, "aligns none"),
        ([], {"a.m4a": b"?", "a.txt": "One."}, {}, "convert it"),
    ],
)
def test_what_is_no_corpus_gets_one_line(corpus, recordings, files, options, complaint):
    with pytest.raises(CorpusError, match=complaint):
        corpus(recordings, files, **options)


def test_odd_names_survive_in_bans_pins_and_dumps(small_corpus, tmp_path, run):
    rows = []
    for number, source in enumerate(read_corpus(small_corpus).sources):
        name = f"día {number % 2}/a@{number}, 5% (2)"
        (tmp_path / "corpus" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "corpus" / f"{name}.wav").symlink_to(source.path)
        rows.append(f"{name}: {source.text}\n")
    (tmp_path / "list").write_text("".join(rows), encoding="utf-8")
    assert run("voice", "build", "corpus", "--transcripts", "list", "-o", "voice", "--jobs", 1)[0] == 0
    voice = Voice(tmp_path / "voice")
    (unit,) = bans_in(unit_names(voice, np.array([5]))[0])
    assert list(units_named(voice, unit)) == [5]
    assert 5 in units_named(voice, voice.recordings[0].name)
    assert run("nbest", "--voice", "voice", "Yellow.", "--json", "-o", "paths.json")[0] == 0
    assert run("say", "--voice", "voice", "Yellow.", "--pin", "yellow=paths.json", "--ban", unit, "-o", "x.wav")[0] == 0
