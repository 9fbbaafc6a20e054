"""Decides, with the whole corpus in view, which recordings are left out and which phones are penalised."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fstsel.building.analysis import Analysis
from fstsel.building.penalties import robust_z
from fstsel.errors import CorpusError

LEAST_SECONDS = 60
MISFIT_DEVIATIONS = 6.0


@dataclass(frozen=True)
class Screening:
    kept: list[Analysis]  # a damaged phone's fit is DAMAGED
    left_out: dict[str, str]  # each name's reason
    penalised: dict[str, str]


def screen(analyses: Sequence[Analysis]) -> Screening:
    left_out = {}
    if len(analyses) >= 10:
        misfits = -robust_z(np.array([np.nanmean(analysis.fits) for analysis in analyses]))
        for analysis in (analyses[number] for number in np.flatnonzero(misfits > MISFIT_DEVIATIONS)):
            left_out[analysis.source.name] = "its transcript fits the speech badly"
    return Screening([analysis for analysis in analyses if analysis.source.name not in left_out], left_out, {})


def require_enough(analyses: Sequence[Analysis], corpus: Path) -> None:
    seconds = sum(analysis.seconds for analysis in analyses)
    if seconds < LEAST_SECONDS:
        raise CorpusError(
            f"{corpus} has {int(seconds)} seconds of usable speech, {LEAST_SECONDS - int(seconds)} too few; a voice "
            "needs at least a minute to speak at all, and about an hour to speak well"
        )
