import numpy as np
import pytest
from lattices import cost_of, every_path, search_of

from fstsel.selection.methods import adaptive_duration as method
from fstsel.selection.preset import Preset
from fstsel.voice import layout

TEXT = "Nobody rang me last night."
FINE = {"duration.step_ms": 0.5, "duration.steps": 200, "path.duration": 1, "search.candidates": 3}


def by_the_paper(errors, error):
    mean, costs = 0, []
    for n, each in enumerate(np.abs(errors) if error == "absolute" else errors, 1):
        costs.append(abs(mean - each))
        mean = (mean * (n - 1) + each) / n
    return np.array(costs)


def errors_along(search, targets, units):
    voice, units = search.targets.voice, np.array(units)
    scores = search.targets.means[list(targets), layout.DURATION]
    wanted = np.exp(scores * voice.feature_deviations[layout.DURATION] + voice.feature_means[layout.DURATION])
    halves = 1000 * (wanted - np.diff(voice.starts)[units] / voice.sample_rate)
    halves[[0, -1]] = 0  # the silences
    return halves[::2] + halves[1::2]


@pytest.mark.parametrize(("error", "expected"), [("absolute", [10, 0, 20, 4]), ("signed", [10, 20, 30, 2])])
def test_a_case_worked_from_equations_7_1_to_7_3(lj, monkeypatch, error, expected):
    # The means before each diphone are 0, 10, 10, 16.67 if absolute, and 0, 10, 0, 10 if signed.
    last = {"absolute": 50 / 3 + 4, "signed": 12}[error]
    halves = np.array([0, 10, -4, -6, 35, -5, last, 0], np.float32)[:, None]
    monkeypatch.setattr(method, "duration_errors_ms", lambda candidates: halves + 0 * candidates.units)
    search = search_of("Take.", lj, Preset("adaptive-duration", FINE | {"duration.error": error}))
    assert search.costs(search.best)["path.duration"][1::2] == pytest.approx(expected, abs=0.25)


@pytest.mark.parametrize("units", ["diphone", "half-phone", "phone"])
@pytest.mark.parametrize("error", ["absolute", "signed"])
def test_the_rounded_cost_follows_the_exact_one(lj, error, units):
    settings = FINE | {"duration.error": error, "search.units": units, "search.runs": 0}
    search = search_of(TEXT, lj, Preset("adaptive-duration", settings))
    exact = by_the_paper(errors_along(search, search.best.targets, search.best.units), error)
    # A rounding of at most 0.25 ms at diphone i is i / n of that in the mean at n.
    bound = 0.25 * np.arange(1, len(exact) + 1) / 2 + 0.01
    assert (np.abs(search.costs(search.best)["path.duration"][1::2] - exact) <= bound).all()


def test_the_search_finds_the_path_that_is_best_by_the_exact_formula(lj):
    search = search_of("Take.", lj, Preset("adaptive-duration", FINE | {"duration.error": "signed"}))
    search.lattice.target_terms["none"] = np.zeros(search.lattice.target_cost.shape)
    exact = [
        cost + by_the_paper(errors_along(search, targets, units), "signed").sum()
        for cost, targets, units in every_path(search)
        if (np.diff(units)[::2] == 1).all()
    ]
    assert cost_of(search, search.best) == pytest.approx(min(exact), abs=1)


@pytest.mark.parametrize("error", ["absolute", "signed"])
def test_the_cost_makes_the_errors_more_alike(lj, error):
    def unevenness(weight):
        search = search_of(TEXT, lj, Preset("adaptive-duration", {"duration.error": error, "path.duration": weight}))
        return by_the_paper(errors_along(search, search.best.targets, search.best.units), error).mean()

    assert unevenness(0.1) < 0.7 * unevenness(0)
