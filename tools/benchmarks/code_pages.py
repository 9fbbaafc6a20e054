"""How often text in a code page is read rightly, on the translated messages that a Linux system has."""

import argparse
import gettext
import random
import warnings
from collections import Counter
from pathlib import Path

from fstsel.errors import TextError
from fstsel.system.files import decode

CASES = {
    "Western": "fr:cp1252 de:cp1252 es:cp1252 pt_BR:cp1252 it:cp1252 sv:cp1252 da:cp1252 fi:cp1252 ca:cp1252",
    "other Latin": "pl:cp1250 pl:iso8859-2 cs:cp1250 cs:iso8859-2 hu:cp1250 hr:cp1250 tr:cp1254 lt:cp1257",
    "Cyrillic, Greek": "ru:cp1251 ru:koi8-r ru:cp866 uk:cp1251 bg:cp1251 el:cp1253",
    "CJK": "ja:cp932 ja:euc-jp zh_CN:gbk zh_TW:big5 ko:cp949",
}
SAMPLES = 30


def messages(folder: Path, code_page: str) -> list[str]:
    found = []
    for name in ("apt", "coreutils", "glib20", "gtk30"):
        if (path := folder / "LC_MESSAGES" / f"{name}.mo").exists():
            with path.open("rb") as file:
                found += gettext.GNUTranslations(file)._catalog.values()
    lines = (line for line in found if 20 < len(line) < 120 and not line.isascii() and not set(line) & set("%\n"))
    return [line for line in lines if line.encode(code_page, "replace").decode(code_page) == line]


def outcome(text: str, code_page: str) -> str:
    with warnings.catch_warnings(record=True, action="always") as warned:
        try:
            read = decode(text.encode(code_page), "sample", TextError)
        except TextError:
            return "refused"
    return "right" if read == text else "wrong, warned" if warned else "wrong, silent"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("locales", type=Path, nargs="?", default=Path("/usr/share/locale"))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    for group, cases in CASES.items():
        pools = [
            (messages(options.locales / language, code_page), code_page)
            for language, code_page in (case.split(":") for case in cases.split())
        ]
        for lines in (1, 20):
            outcomes = Counter(
                outcome("\n".join(rng.sample(pool, lines)), code_page)
                for pool, code_page in pools
                for _ in range(SAMPLES if len(pool) >= 100 else 0)
            )
            print(f"{group}, {lines} lines:", dict(outcomes.most_common()))


if __name__ == "__main__":
    main()
