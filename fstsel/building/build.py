"""Builds a voice: analyse every recording, store the audio, cut units, train the predictor, write the index."""

import contextlib
import dataclasses
import json
import os
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import soxr

from fstsel.building.analysis import Analysis, analyse
from fstsel.building.corpus import Corpus, Unusable, read_corpus
from fstsel.building.penalties import robust_z, unit_penalties
from fstsel.building.training import train_predictor
from fstsel.building.units import Cut, cut_units
from fstsel.errors import CorpusError, OutputError
from fstsel.files import checksum
from fstsel.progress import progress
from fstsel.text.language import english
from fstsel.voice import audio_store, layout
from fstsel.voice.context import END_OF_RECORDING, VOCABULARY_SIZE, Column, Contexts, column_sizes
from fstsel.voice.index import KEY_LEVELS, UnitIndex
from fstsel.voice.phones import SILENCE, PhoneSet
from fstsel.voice.voice import FORMAT, FORMAT_VERSION, MANIFEST, Recording, manifest_checksum
from fstsel.workers import workers

LEAST_SECONDS = 60
# A recording whose phones fit the aligner's model this much worse than the corpus's do is not what its transcript says.
MISFIT_DEVIATIONS = 6.0


def build_voice(
    corpus_folder: Path,
    out: Path,
    report: Callable[[str, str], None] = lambda name, reason: None,
    *,
    name: str | None = None,
    compress: bool = False,
    force: bool = False,
    jobs: int | None = None,
) -> None:
    """`report` is told the name of each recording that is left out, and why."""
    corpus = read_corpus(corpus_folder)
    with _new_folder(out, force) as folder:
        analyses = _analyse_all(corpus, jobs)
        for left_out in corpus.left_out.items():
            report(*left_out)
        seconds = sum(analysis.seconds for analysis in analyses)
        if seconds < LEAST_SECONDS:
            raise CorpusError(
                f"{corpus_folder} has {seconds:.0f} seconds of usable speech; a voice needs at least a minute to "
                "speak at all, and about an hour to speak well"
            )
        manifest: dict[str, Any] = {"format": FORMAT, "version": FORMAT_VERSION, "name": name or out.resolve().name}
        manifest |= {"language": english().name, "seconds": round(seconds, 1), "recordings": len(analyses)}
        recordings = _store_audio(folder, manifest, corpus, analyses, compress)
        _write_units(folder, manifest, analyses, {entry.name: entry for entry in recordings}, english().phone_set)
        manifest["left_out"] = corpus.left_out
        _write_manifest(folder, manifest, recordings)


@contextlib.contextmanager
def _new_folder(out: Path, force: bool) -> Iterator[Path]:
    """Yields a folder beside `out`, which takes its place once the voice in it is whole."""
    out = out.resolve()
    partial, old = (out.with_name(f".{out.name}.{os.getpid()}.{state}") for state in ("partial", "old"))
    try:
        if (out / MANIFEST).exists() and not force:
            raise OutputError(f"{out} already holds a voice; choose another folder, or replace it with --force")
        if out.exists() and not (out / MANIFEST).exists() and (out.is_file() or any(out.iterdir())):
            raise OutputError(f"{out} exists and is not a voice; choose a new or empty folder")
        partial.mkdir(parents=True)
        yield partial
        if out.exists():
            _keep_other_files(out, partial)
            out.rename(old)
        partial.rename(out)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as cause:
        raise OutputError(f"cannot write {out}: {cause.strerror}") from None
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _keep_other_files(old: Path, new: Path) -> None:
    """Carries over what its owner keeps in a voice's folder, such as a card or a script."""
    for path in old.iterdir():
        if not (new / path.name).exists() and path.name != MANIFEST:
            (shutil.copytree if path.is_dir() else shutil.copy2)(path, new / path.name)


def _analyse_all(corpus: Corpus, jobs: int | None) -> list[Analysis]:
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


def _store_audio(
    folder: Path, manifest: dict[str, Any], corpus: Corpus, analyses: list[Analysis], compress: bool
) -> list[Recording]:
    if corpus.voice is not None:
        # Copied as it is: compressing it again would lose quality, and stored paths would sound different.
        shutil.copytree(corpus.voice.folder / "audio", folder / "audio")
        manifest |= {"sample_rate": corpus.voice.sample_rate, "audio": corpus.voice.manifest["audio"]}
        places = [range(entry.start, entry.end) for entry in corpus.voice.recordings]
        recordings = corpus.voice.recordings
    else:
        rate = Counter(analysis.sample_rate for analysis in analyses).most_common(1)[0][0]
        sounds = (analysis.source.read() for analysis in analyses)
        resampled = (samples if own == rate else soxr.resample(samples, own, rate) for samples, own in sounds)
        places = audio_store.write_raw(folder, resampled, rate)
        manifest |= {"sample_rate": rate, "audio": [audio_store.RAW_FILE]}
        recordings = [
            Recording(analysis.source.name, analysis.source.text, place.start, place.stop, analysis.fingerprint)
            for analysis, place in zip(analyses, places, strict=True)
        ]
    if compress and manifest["audio"] == [audio_store.RAW_FILE]:
        manifest["audio"] = audio_store.compress(folder, places, manifest["sample_rate"])
    return recordings


def _pronunciation_counts(analyses: list[Analysis], phone_set: PhoneSet) -> dict[str, Counter[str]]:
    """How often the speaker used each pronunciation of the words that have several."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for analysis in analyses:
        for word, had_choice in zip(analysis.words, analysis.had_choice, strict=True):
            if had_choice:
                counts[word.text][phone_set.unstressed(word.pronunciations[0].phones)] += 1
    return dict(sorted(counts.items()))


def _quantised(cuts: list[Cut], is_speech: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The stored features, with the means and deviations that made them z-scores. Edges and means share theirs."""
    features = np.concatenate([cut.features for cut in cuts])
    means, deviations = features[is_speech].mean(axis=0), features[is_speech].std(axis=0) + 1e-6
    for statistic in (means, deviations):
        statistic[layout.MEAN] = statistic[layout.LEFT_EDGE]
    steps = np.rint((features - means) * (layout.STEPS_PER_DEVIATION / deviations))
    return np.clip(steps, -127, 127).astype(np.int8), means, deviations


def _write_units(
    folder: Path,
    manifest: dict[str, Any],
    analyses: list[Analysis],
    recordings: dict[str, Recording],
    phone_set: PhoneSet,
) -> None:
    words = Counter(word.text for analysis in analyses for word in analysis.words)
    vocabulary = [word for word, count in words.most_common(VOCABULARY_SIZE) if count >= 10]
    context_maker = Contexts(phone_set, vocabulary)
    cuts = [cut_units(analysis, context_maker) for analysis in analyses]
    contexts = np.concatenate([cut.contexts for cut in cuts])
    features, means, deviations = _quantised(cuts, contexts[:, Column.PHONE] > SILENCE)
    units = np.flatnonzero(contexts[:, Column.HALF] != END_OF_RECORDING)
    predictor = train_predictor(contexts[units], layout.whole_units(features)[units], column_sizes(phone_set))
    index = UnitIndex.of(contexts)
    silent_energies = features[contexts[:, Column.HALF] == END_OF_RECORDING, layout.ENERGY]
    starts = [
        recordings[analysis.source.name].start + np.rint(cut.times * manifest["sample_rate"]).astype(np.int64)
        for analysis, cut in zip(analyses, cuts, strict=True)
    ]

    layers = {f"predictor/{number}.npy": layer for number, layer in enumerate(predictor.layers)}
    arrays = {
        "starts.npy": np.concatenate(starts),
        "contexts.npy": contexts,
        "features.npy": features,
        "penalties.npy": unit_penalties(contexts, np.concatenate([cut.fits for cut in cuts])),
        "keys.npy": index.keys,
        "order.npy": index.order,
    }
    (folder / "predictor").mkdir()
    for name, array in (arrays | layers).items():
        np.save(folder / name, array, allow_pickle=False)
    manifest |= {
        "units": len(units),
        "phone_set": phone_set.table,
        "vocabulary": vocabulary,
        "pronunciation_counts": _pronunciation_counts(analyses, phone_set),
        "feature_means": means.tolist(),
        "feature_deviations": deviations.tolist(),
        "silence_energy": float(np.median(silent_energies)) / layout.STEPS_PER_DEVIATION,
        "key_levels": KEY_LEVELS,
        "predictor": {"column_sizes": predictor.column_sizes, "layers": list(layers)},
    }


def _write_manifest(folder: Path, manifest: dict[str, Any], recordings: list[Recording]) -> None:
    rows = ",\n".join(json.dumps(dataclasses.asdict(recording)) for recording in recordings)
    (folder / "recordings.json").write_text(f"[\n{rows}\n]\n", encoding="utf-8")
    manifest["files"] = {
        path.relative_to(folder).as_posix(): {"bytes": path.stat().st_size, "crc32": checksum(path)}
        for path in sorted(folder.rglob("*"))
        if path.is_file()
    }
    manifest["checksum"] = manifest_checksum(manifest)
    fields = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in manifest.items())
    (folder / MANIFEST).write_text(f"{{\n{fields}\n}}\n", encoding="utf-8")
