"""Analyses all of a corpus's recordings, in parallel."""

import numpy as np

from fstsel.building.analysis import Analysis, analyse
from fstsel.building.corpus import Corpus, Unusable
from fstsel.building.options import CorpusOptions
from fstsel.building.penalties import robust_z
from fstsel.progress import progress
from fstsel.text.language import english
from fstsel.workers import workers

# A recording whose phones fit the aligner's model this much worse than the corpus's do is not what its transcript says.
MISFIT_DEVIATIONS = 6.0


def analyse_all(corpus: Corpus, options: CorpusOptions, jobs: int | None) -> list[Analysis]:
    english().grammar  # noqa: B018 - compiled here once, not by every worker
    analyses = []
    with workers(jobs) as pool:
        results = progress(pool.map(analyse, corpus.sources, chunksize=4), "aligning", len(corpus.sources))
        for result, source in zip(results, corpus.sources, strict=True):
            if isinstance(result, Unusable):
                corpus.left_out[source.name] = str(result)
            else:
                analyses.append(result)
    if len(analyses) >= 10:
        misfits = -robust_z(np.array([np.nanmean(analysis.fits) for analysis in analyses]))
        for analysis in (analyses[number] for number in np.flatnonzero(misfits > MISFIT_DEVIATIONS)):
            corpus.left_out[analysis.source.name] = "its transcript fits the speech badly"
    return [analysis for analysis in analyses if analysis.source.name not in corpus.left_out]
