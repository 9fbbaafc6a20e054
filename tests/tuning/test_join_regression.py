"""The listeners here are simulated: each has a bias and noise, and all share weights that the fit must find."""

import json
from pathlib import Path

import numpy as np
import pytest

from fstsel.errors import FstselError
from fstsel.evaluation.answers import read_key
from fstsel.selection.preset import Preset
from fstsel.tuning.join_regression import JoinRatings, fit_joins

SENTENCES = "The ferry leaves at half past nine.\nPlease keep your ticket until the end of the trip.\n"


def grades(badness, listeners, rng):
    heard = 4.6 - badness + rng.normal(0, 0.3, (listeners, 1)) + rng.normal(0, 0.4, (listeners, len(badness)))
    return np.rint(heard).clip(1, 5)


def simulated(slopes, sounds=300):
    rng = np.random.default_rng(0)
    is_joined = np.arange(sounds) % 10 > 0
    costs = rng.uniform(0, 1, (sounds, 4)) * is_joined[:, None] * [1, 1, 1, 0]
    ratings = grades(costs @ slopes + 0.5 * is_joined, 8, rng)
    return JoinRatings(["spectrum", "pitch", "energy", "boundary"], costs, is_joined, ratings)


EVEN = {"spectrum": 1, "pitch": 1, "energy": 1, "boundary": 1, "silence": 1}


def test_known_weights_are_found_though_a_harsh_listener_heard_only_the_worst_pitch():
    rated = simulated([1.5, 0.6, 0, 0])
    rated.ratings[:4] = np.where(rated.sub_costs[:, 1] > 0.6, rated.ratings[:4] - 2, np.nan)
    fit = fit_joins(rated, EVEN)
    assert fit.slopes == pytest.approx({"spectrum": 1.5, "pitch": 0.6, "energy": 0}, abs=0.1)
    assert fit.intervals["energy"][1] < fit.intervals["pitch"][0] < 0.6 < fit.intervals["pitch"][1]
    assert sum(fit.weights.values()) == pytest.approx(3, rel=0.05)
    assert fit.is_clear
    assert fit.correlation > fit.correlation_before


def test_ratings_that_follow_no_sub_cost_give_no_clear_fit():
    assert not fit_joins(simulated([0, 0, 0, 0]), EVEN).is_clear
    alike = simulated([0, 0, 0, 0])
    alike.ratings[:] = 3
    assert not fit_joins(alike, EVEN).is_clear
    with pytest.raises(FstselError, match="only 9 joins"):
        fit_joins(simulated([1, 1, 1, 1], 10), EVEN)


def test_a_test_of_real_joins_gives_a_preset_with_the_listeners_weights(run, fails):
    Path("lines.txt").write_text(SENTENCES + "A cold wind blew over the harbour, and nobody knew when it would end.\n")
    assert run("eval", "listen", "joins", "default", "-f", "lines.txt", "--joins", 100, "-o", "test")[0] == 0
    key = read_key(Path("test.key.json"))
    trials = list(key.trials.values())
    uncut = [trial for trial in trials if "uncut" in trial.sounds.values()]
    assert (len(trials), len(uncut)) == (100, 10)
    assert not any(cost for trial in uncut for cost in trial.sub_costs.values())
    assert "sub_costs" not in Path("test/index.html").read_text()

    costs = {term: np.array([trial.sub_costs[term] for trial in trials]) for term in trials[0].sub_costs}
    true = {term: 0.4 / costs[term].std() for term in ("spectrum", "energy")}
    ratings = grades(sum(true[term] * costs[term] for term in true), 12, np.random.default_rng(0))
    Path("answers").mkdir()
    for number, row in enumerate(ratings.tolist()):
        pairs = zip(key.trials.items(), row, strict=True)
        answers = {id: {"scores": dict.fromkeys(trial.sounds, grade), "seconds": 1} for (id, trial), grade in pairs}
        head = {"format": "fstsel listening answers", "version": 1, "test": key.test, "listener": number, "name": ""}
        Path(f"answers/{number}.json").write_text(json.dumps(head | {"answers": answers}))

    command = "voice", "tune", "heart", "--ratings", "test.key.json", "answers"
    status, out, error = run(*command, "-o", "rated.toml")
    assert status == 0, error
    fitted = Preset("rated.toml")
    ratio = fitted["join.spectrum"] / fitted["join.energy"]
    assert ratio == pytest.approx(true["spectrum"] / true["energy"], rel=0.25), out
    assert fitted["join.pitch"] * costs["pitch"].std() < 0.15 * fitted["join.energy"] * costs["energy"].std()
    assert fitted["join.closure"] == Preset()["join.closure"]
    assert run("say", "Hello.", "--preset", "rated.toml", "-o", "hello.wav")[0] == 0
    assert "uncut" in run("eval", "summarise", "test.key.json", "answers")[1]
    assert "--preset" in fails(*command, "--preset", "chatr", "-o", "other.toml")
    assert run(*command)[0] == 2
    status, _, error = run("eval", "listen", "joins", "default", "-f", "lines.txt", "-n", 1, "--joins", 999, "-o", "x")
    assert status == 1
    assert "lower --joins" in error
