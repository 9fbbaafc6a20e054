"""A grammar's cases as tests of your own suite.

@pytest.mark.parametrize("case", fstsel.testing.cases("my-grammar"), ids=str)
def test_grammar(case):
    case.check()
"""

from collections.abc import Mapping, Sequence
from typing import Any

from fstsel.authoring import cases as _cases
from fstsel.authoring.case_results import failure_of
from fstsel.authoring.project import Project
from fstsel.system.files import PathLike

__all__ = ["Case", "cases"]


class Case:
    """One row of cases.tsv. The grammar compiles at the first `check`, so a mistake in it fails tests, not imports."""

    def __init__(self, row: _cases.Case, project: Project) -> None:
        self._row, self._project = row, project
        self.written, self.spoken = row.written, row.spoken
        self.id = f"{row.path.name}:{row.line}: {row.written}"
        self.__name__ = self.id  # pytest names a parameter by this when it is given no `ids`

    def __repr__(self) -> str:
        return self.id

    def check(self) -> None:
        """Raises AssertionError with the word-level diff if the case fails."""
        __tracebackhide__ = True
        if failure := failure_of(self._row, self._project.front_end):
            raise AssertionError(str(failure))


def cases(
    grammar: PathLike,
    *,
    grammars: Sequence[PathLike] = (),
    lexicons: Sequence[PathLike] = (),
    settings: Mapping[str, Any] | None = None,
    voice: PathLike | None = None,
) -> list[Case]:
    """The cases of a grammar, given by its folder or shipped name. `grammars` stack over it.

    `voice` is needed for a language other than English.
    """
    project = Project(grammar, grammars, lexicons, settings=settings, voice=voice)
    return [Case(row, project) for row in project.required_cases()]
