from pathlib import Path

import pytest

from fstsel.system.files import SHIPPED_GRAMMARS
from fstsel.text.word_lists import rows

CASES = [
    pytest.param(*row, id=f"{path.stem}: {row[0]}")
    for path in sorted((SHIPPED_GRAMMARS / "en" / "cases").glob("*.tsv"))
    for row in rows(path)
]
HARD_TEXT = rows(Path(__file__).with_name("hard-text.tsv"))[1:]
READINGS = rows(Path(__file__).with_name("readings.tsv"))[1:]


@pytest.mark.parametrize(("written", "spoken"), CASES)
def test_case(tts, written, spoken):
    assert tts.normalize(written) == spoken


@pytest.mark.parametrize(("written", "accepted"), [pytest.param(*row[1:], id=row[0]) for row in HARD_TEXT])
def test_hard_text(tts, written, accepted):
    # The file writes the letter A without its full stop.
    assert tts.normalize(written).replace(".", "") in accepted.split(" | ")


@pytest.mark.parametrize(("written", "accepted"), [pytest.param(*row[1:], id=row[0]) for row in READINGS])
def test_reported_faults(tts, written, accepted):
    assert tts.normalize(written.replace("\\n", "\n")).replace(".", "") in accepted.replace(".", "").split(" | ")
