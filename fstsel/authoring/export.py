"""Writes a grammar's machines as an OpenFst archive."""

from pathlib import Path

import pywrapfst

from fstsel.errors import GrammarError, OutputError
from fstsel.system.files import replacing
from fstsel.text.normalization.user_grammar import UserGrammar


def export(grammar: UserGrammar, path: Path) -> list[str]:
    """Writes the archive, and returns the names of the rules in it."""
    in_key_order = {"prompts": grammar.prompts(), "rewrites": grammar.rule}
    rules = {name: rule for name, rule in in_key_order.items() if rule is not None}
    if not rules:
        raise GrammarError(f"{grammar.path} has no rewrites or prompts to export; add rewrites.tsv or grammar.py")
    with replacing(path) as partial:
        writer = pywrapfst.FarWriter.create(str(partial))
        for name, rule in rules.items():
            writer.add(name, pywrapfst.convert(rule, "vector"))
        failed = writer.error()
        del writer  # which is what writes the archive's index
        if failed:
            raise OutputError(f"cannot write {path}; check that the disk has room")
    return list(rules)
