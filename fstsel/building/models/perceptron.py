"""Trains a perceptron with rectified hidden layers by Adam, in numpy. Each layer's last row is its bias."""

import itertools
from collections.abc import Callable, Iterable, Sequence

import numpy as np

BATCH, LEARNING_RATE, WEIGHT_DECAY = 256, 2e-3, 0.1

# From a batch's outputs, the gradient of each example's loss with respect to them.
LossGradient = Callable[[np.ndarray], np.ndarray]


def random_layers(sizes: Sequence[int], rng: np.random.Generator) -> list[np.ndarray]:
    layers = [rng.normal(0, 0.05, (a + 1, b)).astype(np.float32) for a, b in itertools.pairwise(sizes)]
    layers[-1] *= 0.1
    return layers


def activations(layers: Sequence[np.ndarray], inputs: np.ndarray) -> list[np.ndarray]:
    """The inputs, each hidden layer's values, and the outputs."""
    values = [inputs]
    for layer in layers[:-1]:
        values.append(np.maximum(values[-1] @ layer[:-1] + layer[-1], 0))
    return [*values, values[-1] @ layers[-1][:-1] + layers[-1][-1]]


def gradients(layers: Sequence[np.ndarray], inputs: np.ndarray, loss_gradient: LossGradient) -> list[np.ndarray]:
    """Gradients of the batch's mean loss, for each layer."""
    *values, outputs = activations(layers, inputs)
    upstream, result = loss_gradient(outputs) / len(inputs), []
    for layer, below in zip(layers[::-1], values[::-1], strict=True):
        result.append(np.vstack((below.T @ upstream, upstream.sum(axis=0))))
        if below is not inputs:
            upstream = (upstream @ layer[:-1].T) * (below > 0)
    return result[::-1]


def train(layers: Sequence[np.ndarray], batches: Iterable[tuple[np.ndarray, LossGradient]], steps: int) -> None:
    """Trains the layers in place, by one Adam step a batch."""
    momenta, powers = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    for step, batch in enumerate(batches, 1):
        rate = LEARNING_RATE * min(step / 100, 1) * (1 - step / (steps + 1))
        for layer, gradient, momentum, power in zip(layers, gradients(layers, *batch), momenta, powers, strict=True):
            gradient += 1e-12  # an unused weight's moments would decay into denormals, which are slow
            momentum += 0.1 * (gradient - momentum)
            power += 0.01 * (gradient * gradient - power)
            layer *= 1 - rate * WEIGHT_DECAY
            layer -= rate * momentum / (np.sqrt(power) + 1e-6)
