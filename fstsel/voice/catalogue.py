"""The published corpora that `fstsel voice get` makes voices of."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

CATALOGUE = Path(__file__).with_suffix(".toml")


@dataclass(frozen=True)
class Offer:
    name: str
    description: str
    url: str
    sha256: str
    folder: str
    members: list[str]

    @property
    def file_name(self) -> str:
        return self.url.rpartition("/")[2]


def offers() -> dict[str, Offer]:
    return {name: Offer(name, **facts) for name, facts in tomllib.loads(CATALOGUE.read_text("utf-8")).items()}
