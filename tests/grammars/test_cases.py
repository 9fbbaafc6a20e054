import pytest

from fstsel.files import SHIPPED_GRAMMARS
from fstsel.text.word_lists import rows

CASES = [
    pytest.param(*row, id=f"{path.stem}: {row[0]}")
    for path in sorted((SHIPPED_GRAMMARS / "en" / "cases").glob("*.tsv"))
    for row in rows(path)
]


@pytest.mark.parametrize(("written", "spoken"), CASES)
def test_case(tts, written, spoken):
    assert tts.normalize(written) == spoken
