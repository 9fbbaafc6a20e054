import pytest

from fstsel import OutputError
from fstsel.batch.names import FileNames


@pytest.mark.parametrize(
    "id", ["", "../a", "/a", "a/../../b", "a//b", "a/", "a\\b", "C:a", ".a", "a\0", "NUL", "é" * 150]
)
def test_an_id_that_is_not_a_portable_name_inside_the_folder_is_refused(id):
    with pytest.raises(OutputError):
        FileNames(".wav").claim(id, 1)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a", "a"),
        ("a", "A"),
        ("a", "a.wav"),
        ("\u00e9", "e\u0301"),
        ("a", "a.wav/b"),
        ("a.wav/b", "A"),
        ("d/1", "D./1"),
    ],
)
def test_two_ids_never_share_a_file(first, second):
    names = FileNames(".wav")
    names.claim(first, 3)
    with pytest.raises(OutputError, match="line 3"):
        names.claim(second, 4)


def test_the_manifest_keeps_its_name():
    with pytest.raises(OutputError, match="the manifest"):
        FileNames(".wav").claim("Manifest.csv/a", 1)


def test_ids_keep_their_dots_and_folders():
    names = FileNames(".ulaw")
    files = [names.claim(id, 1) for id in ("v1.1", "v1.2", "digits", "digits/5", "hello.wav")]
    assert files == ["v1.1.ulaw", "v1.2.ulaw", "digits.ulaw", "digits/5.ulaw", "hello.ulaw"]
