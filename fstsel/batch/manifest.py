"""The manifest: what became of each prompt, as CSV that is safe to open in a spreadsheet."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from fstsel.batch.prompts import Prompt
from fstsel.system.files import replacing
from fstsel.system.tables import spreadsheet_safe


@dataclass(frozen=True, slots=True)
class Outcome:
    prompt: Prompt
    status: Literal["rendered", "unchanged", "failed"]
    file: str = ""
    seconds: float = 0.0
    message: str = ""


def write_manifest(path: Path, outcomes: Iterable[Outcome]) -> None:
    # Without the byte-order mark, Excel takes the file for Windows-1252.
    with replacing(path) as partial, partial.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(["id", "file", "text", "seconds", "status", "line", "message"])
        for outcome in sorted(outcomes, key=lambda outcome: outcome.prompt.line):
            prompt, failed = outcome.prompt, outcome.status == "failed"
            cells = spreadsheet_safe(prompt.id), spreadsheet_safe(outcome.file, "./"), spreadsheet_safe(prompt.text)
            result = ("", "failed") if failed else (round(outcome.seconds, 3), "ok")
            writer.writerow([*cells, *result, prompt.line, spreadsheet_safe(outcome.message)])
