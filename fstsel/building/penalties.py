"""Marks doubtful units when a voice is built: those that are damaged, or unlike their label."""

import numpy as np

from fstsel.voice.context import Column
from fstsel.voice.layout import STEPS_PER_PENALTY

# In robust deviations: how unusual a phone may be before it is doubted.
TOLERANCE = 1.5
# The fit of a phone that is known to be damaged.
DAMAGED = -np.inf
HIGHEST_PENALTY = 255


def robust_z(values: np.ndarray) -> np.ndarray:
    """Deviations from the median, scaled by the median deviation, so that outliers do not hide each other."""
    deviations = values - np.median(values)
    return deviations / (1.4826 * np.median(np.abs(deviations)) + 1e-6)


def unit_penalties(contexts: np.ndarray, fits: np.ndarray) -> np.ndarray:
    """By how much worse than others of its phone each unit fitted the aligner's model."""
    misfit = np.zeros(len(fits))
    for phone in np.unique(contexts[:, Column.PHONE]):
        units = (contexts[:, Column.PHONE] == phone) & np.isfinite(fits)
        if units.sum() >= 10:
            misfit[units] = -robust_z(fits[units])
    # The units on both sides too: they end in the damage, and the silences at the edges have no fit of their own.
    damaged = np.convolve(fits == DAMAGED, np.ones(3), "same") > 0
    misfit[damaged] = np.inf
    return np.clip((misfit - TOLERANCE) * STEPS_PER_PENALTY, 0, HIGHEST_PENALTY).astype(np.uint8)
