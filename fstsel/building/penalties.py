"""Marks doubtful units when a voice is built: those that the aligner finds unlike their label."""

import numpy as np

from fstsel.voice.context import Column
from fstsel.voice.layout import STEPS_PER_PENALTY

# In robust deviations: how unusual a phone may be before it is doubted.
TOLERANCE = 1.5


def robust_z(values: np.ndarray) -> np.ndarray:
    """Deviations from the median, scaled by the median deviation, so that outliers do not hide each other."""
    deviations = values - np.median(values)
    return deviations / (1.4826 * np.median(np.abs(deviations)) + 1e-6)


def unit_penalties(contexts: np.ndarray, fits: np.ndarray) -> np.ndarray:
    """By how much worse than others of its phone each unit fitted the aligner's model."""
    misfit = np.zeros(len(fits))
    for phone in np.unique(contexts[:, Column.PHONE]):
        units = (contexts[:, Column.PHONE] == phone) & ~np.isnan(fits)
        if units.sum() >= 10:
            misfit[units] = -robust_z(fits[units])
    return np.clip((misfit - TOLERANCE) * STEPS_PER_PENALTY, 0, 255).astype(np.uint8)
