from hypothesis import given
from hypothesis import strategies as st

from fstsel.building.scripts.covering import Line, choose_script, read_pool

pools = st.lists(st.tuples(st.frozensets(st.integers(0, 15), min_size=1), st.integers(1, 9)), min_size=1).map(
    lambda rows: [Line(str(number), *row) for number, row in enumerate(rows)]
)


def units_of(lines):
    return {unit for line in lines for unit in line.units}


@given(pools)
def test_a_script_covers_its_pool_with_no_redundant_line(pool):
    script = choose_script(pool)
    assert units_of(script) == units_of(pool)
    for line in script:
        assert units_of(set(script) - {line}) != units_of(pool)


@given(pools, st.integers(1, 100))
def test_hours_are_filled_but_not_passed(pool, seconds):
    script = choose_script(pool, (seconds + 0.5) / 3600)
    total = sum(line.seconds for line in script)
    assert len(set(script)) == len(script)
    assert total <= seconds
    assert len(script) == len(pool) or total > seconds - 9


def test_the_greedy_first_choice_is_removed_once_it_is_redundant():
    pool = [Line("greedy", frozenset("bcde"), 1), Line("left", frozenset("abc"), 1), Line("right", frozenset("def"), 1)]
    assert [line.text for line in choose_script(pool)] == ["left", "right"]


def test_stress_and_phrase_position_make_different_units():
    early, late = read_pool(["Nine nine nine.", "Nine."])
    assert len(early.units) > len(late.units) + 4
    stressed, unstressed = read_pool(["Trusty.", "Trustee."])
    assert stressed.units != unstressed.units


def test_the_command_writes_a_script_and_reports_coverage(run, tmp_path):
    (tmp_path / "pool.txt").write_bytes("Go home.\r\n\r\nGo home!\r\nIt’s a café.\r\n".encode("cp1252"))
    status, out, error = run("voice", "script", "pool.txt")
    assert (status, sorted(out.splitlines())) == (0, ["Go home.", "It’s a café."])
    assert "2 of 3 sentences" in error
    assert "100.0% are covered" in error


def test_a_script_of_sandwiches_keeps_a_line_whose_diphones_are_all_covered(run, tmp_path):
    # "Tack" has the diphones of the others, but only it has the sandwich T AE K.
    (tmp_path / "pool.txt").write_text("Tap.\nPack.\nTack.\n")
    for unit, lines in (("diphone", {"Tap.", "Pack."}), ("sandwich", {"Tap.", "Pack.", "Tack."})):
        run("voice", "script", tmp_path / "pool.txt", "--unit", unit, "-o", tmp_path / "script.txt")
        assert set((tmp_path / "script.txt").read_text().split()) == lines
