"""Analyses all of a corpus's recordings, in parallel."""

from fstsel.building.analysis import Analysis, analyse
from fstsel.building.corpus import Corpus, Unusable
from fstsel.building.options import CorpusOptions
from fstsel.progress import progress
from fstsel.text.language import english
from fstsel.workers import workers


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
    return analyses
