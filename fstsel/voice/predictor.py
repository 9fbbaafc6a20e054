"""The target predictor's forward pass: from a context to the mean and variance of each acoustic feature."""

import functools
from dataclasses import dataclass

import numpy as np

from fstsel.voice.layout import WHOLE

# No feature is trusted to be surer than this, in log variance of its z-score.
LEAST_LOG_VARIANCE = -4.0
_BLOCK = 10  # contexts whose first-layer rows are fetched together; a whole sentence's would empty the CPU's cache


@dataclass(frozen=True)
class Predictor:
    """A perceptron with rectified hidden layers. Each layer's last row is its bias.

    Its input has one place for every value of every context column, and is 1 at the values that the context has.
    """

    column_sizes: tuple[int, ...]
    layers: list[np.ndarray]

    @functools.cached_property
    def _offsets(self) -> np.ndarray:
        return np.cumsum((0, *self.column_sizes[:-1]))

    def input_places(self, contexts: np.ndarray) -> np.ndarray:
        return contexts + self._offsets

    def predict(self, contexts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Means and log variances, each (contexts, WHOLE), of z-scores."""
        places, ones = self.input_places(contexts), np.ones(contexts.shape[1], np.float32)
        values = np.empty((len(contexts), self.layers[0].shape[1]), np.float32)
        for block in (slice(first, first + _BLOCK) for first in range(0, len(contexts), _BLOCK)):
            np.matmul(ones, self.layers[0].take(places[block], axis=0), out=values[block])
        values += self.layers[0][-1]
        for layer in self.layers[1:]:
            values = np.maximum(values, 0) @ layer[:-1] + layer[-1]
        return values[:, :WHOLE], np.maximum(values[:, WHOLE:], LEAST_LOG_VARIANCE)
