import pytest

from fstsel import TextError
from fstsel.system.files import read_text, replacing


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_read_as_people_save_it(tmp_path, encoding, line_end):
    (tmp_path / "text").write_bytes(f"It’s €5{line_end}at the café".encode(encoding))
    assert read_text(tmp_path / "text", TextError) == "It’s €5\nat the café"


def test_a_binary_file_is_refused(tmp_path):
    (tmp_path / "sound").write_bytes(b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x81\x8d")
    with pytest.raises(TextError, match="not a text file"):
        read_text(tmp_path / "sound", TextError)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "file") as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
