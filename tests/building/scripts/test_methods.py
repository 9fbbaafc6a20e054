import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from fstsel.building.scripts.covering import Line, choose_script, greedy_covering, within
from fstsel.building.scripts.exchange import exchanged_covering
from fstsel.building.scripts.lagrangian import lagrangian_covering
from fstsel.building.scripts.methods import Reduction


def random_pool(seed, lines=60, units=40):
    rng = np.random.default_rng(seed)
    sets = [frozenset(rng.integers(units, size=rng.integers(2, 9)).tolist()) for _ in range(lines)]
    return [Line(str(number), each, len(each) + rng.uniform(0, 3)) for number, each in enumerate(sets)]


def seconds(lines):
    return sum(line.seconds for line in lines)


def covered(lines, times=1):
    return sum(min(count, times) for count in Counter(unit for line in lines for unit in line.units).values())


def solved(pool, times, whole):
    """By HiGHS: the shortest covering or, if lines need not be taken whole, the best that any bound can be."""
    has = np.array([[unit in line.units for line in pool] for unit in {u for line in pool for u in line.units}], int)
    needs, costs = LinearConstraint(has, np.minimum(has.sum(axis=1), times)), [line.seconds for line in pool]
    return milp(costs, constraints=needs, integrality=whole, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize("times", [1, 3])
def test_the_bound_and_the_covering_closely_bracket_the_exact_optimum(times):
    excesses = []
    for pool in map(random_pool, range(10)):
        found, shortest = lagrangian_covering(pool, times), solved(pool, times, 1)
        assert covered(found.lines, times) == covered(pool, times)
        assert 0.995 * solved(pool, times, 0) <= found.least_seconds <= shortest + 1e-6
        assert shortest - 1e-6 <= seconds(found.lines) <= seconds(greedy_covering(pool, times)) + 1e-6
        excesses.append([seconds(lines) / shortest - 1 for lines in (found.lines, greedy_covering(pool, times))])
    lagrangian, greedy = np.mean(excesses, axis=0)
    assert lagrangian < 0.01 < 0.03 < greedy


@pytest.mark.parametrize(("times", "limit"), [(1, math.inf), (2, math.inf), (1, 30), (2, 60)])
def test_exchange_beats_greedy_and_leaves_no_swap_that_helps(times, limit):
    def worth(lines):
        return covered(lines, times), -round(seconds(lines), 6)

    wins = 0
    for pool in map(random_pool, range(8)):
        script, greedy = exchanged_covering(pool, times, limit), within(greedy_covering(pool, times), limit)
        assert seconds(script) <= limit
        assert worth(script) >= worth(greedy)
        wins += worth(script) > worth(greedy)
        for out, new in itertools.product(script, set(pool) - set(script)):
            swapped = set(script) - {out} | {new}
            assert seconds(swapped) > limit or worth(swapped) <= worth(script)
    assert wins >= 3


@pytest.mark.parametrize("method", ["greedy", "lagrangian", "exchange"])
@pytest.mark.parametrize("limit", [1, 40, 150])
def test_every_method_fills_the_hours_and_stops(method, limit):
    script = choose_script(random_pool(0), limit / 3600, cover=Reduction(method))
    assert len(set(script)) == len(script)
    assert limit - 11 < seconds(script) <= limit


def test_the_command_reports_the_bound_and_covers_twice(run, tmp_path):
    (tmp_path / "pool.txt").write_text("Go home.\nGo home!\nGo, home.\nGo home...\n")
    status, out, error = run("voice", "script", "pool.txt", "--method", "lagrangian")
    assert status == 0
    assert "at most 0.00% longer than the shortest" in error
    assert len(run("voice", "script", "pool.txt", "--times", 2)[1].splitlines()) > len(out.splitlines())
