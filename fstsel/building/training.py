"""Trains the target predictor: Gaussian likelihood, Adam, dropout, all in numpy and seeded."""

import itertools

import numpy as np

from fstsel.progress import progress
from fstsel.voice import layout
from fstsel.voice.context import Column
from fstsel.voice.predictor import LEAST_LOG_VARIANCE, Predictor

HIDDEN = (256, 256)
BATCH, EPOCHS, FEWEST_STEPS, MOST_STEPS = 256, 16, 600, 20_000
LEARNING_RATE, WEIGHT_DECAY = 2e-3, 0.1
# How often a column is hidden in training. Words most, or the predictor would learn the recordings by heart.
COLUMN_DROPOUT = {Column.WORD: 0.2, Column.PREVIOUS_WORD: 0.3, Column.NEXT_WORD: 0.3}
COLUMN_DROPOUT |= {Column.BEFORE_PREVIOUS: 0.15, Column.AFTER_NEXT: 0.15}
# Prosody is a few columns among many spectral ones, and would otherwise get little of the network.
PROSODY_EMPHASIS = 3.0


def _emphasis() -> np.ndarray:
    prosody = layout.columns_of(layout.LOG_F0) | layout.columns_of(layout.ENERGY)
    prosody[layout.DURATION] = True
    return np.where(prosody, PROSODY_EMPHASIS, 1).astype(np.float32)


def gradients(layers: list[np.ndarray], inputs: np.ndarray, truth: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
    """Of the batch's mean weighted negative log likelihood, for each layer."""
    activations = [inputs]
    for layer in layers[:-1]:
        activations.append(np.maximum(activations[-1] @ layer[:-1] + layer[-1], 0))
    outputs = activations[-1] @ layers[-1][:-1] + layers[-1][-1]
    error, log_variance = outputs[:, : layout.WHOLE] - truth, outputs[:, layout.WHOLE :]
    pull = error * np.exp(-np.maximum(log_variance, LEAST_LOG_VARIANCE))
    spread = 0.5 * (1 - pull * error)
    spread[(log_variance < LEAST_LOG_VARIANCE) & (spread > 0)] = 0
    # Clipped, so that a mislabelled unit cannot throw the network.
    upstream = np.hstack((np.clip(pull, -30, 30) * weights, np.maximum(spread, -15) * weights)) / len(inputs)
    result = []
    for layer, below in zip(layers[::-1], activations[::-1], strict=True):
        result.append(np.vstack((below.T @ upstream, upstream.sum(axis=0))))
        if below is not inputs:
            upstream = (upstream @ layer[:-1].T) * (below > 0)
    return result[::-1]


def train_predictor(contexts: np.ndarray, features: np.ndarray, column_sizes: tuple[int, ...]) -> Predictor:
    """`features` is (units, WHOLE), as stored."""
    chance = np.random.default_rng(0)
    sizes = (sum(column_sizes), *HIDDEN, 2 * layout.WHOLE)
    layers = [
        chance.normal(0, 0.05, (inputs + 1, outputs)).astype(np.float32)
        for inputs, outputs in itertools.pairwise(sizes)
    ]
    layers[-1] *= 0.1
    predictor = Predictor(column_sizes, layers)
    momenta, powers = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    kept = np.array([1 - COLUMN_DROPOUT.get(column, 0) for column in Column], np.float32)
    emphasis = _emphasis()
    steps = int(np.clip(EPOCHS * len(contexts) // BATCH, FEWEST_STEPS, MOST_STEPS))

    for step in progress(range(1, steps + 1), "training the target predictor"):
        batch = chance.integers(len(contexts), size=BATCH)
        inputs = np.zeros((BATCH, sizes[0]), np.float32)
        shown = (chance.random((BATCH, len(kept))) < kept) / kept
        np.put_along_axis(inputs, predictor.input_places(contexts[batch]), shown, axis=1)
        truth = features[batch] / np.float32(layout.STEPS_PER_DEVIATION)
        rate = LEARNING_RATE * min(step / 100, 1) * (1 - step / (steps + 1))
        for layer, gradient, momentum, power in zip(
            layers, gradients(layers, inputs, truth, emphasis), momenta, powers, strict=True
        ):
            gradient += 1e-12  # an unused weight's moments would decay into denormals, which are slow
            momentum += 0.1 * (gradient - momentum)
            power += 0.01 * (gradient * gradient - power)
            layer *= 1 - rate * WEIGHT_DECAY
            layer -= rate * momentum / (np.sqrt(power) + 1e-6)
    return predictor
