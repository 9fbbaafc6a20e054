import numpy as np
import pytest
from lattices import cost_of, oracle_cost, search_of

from fstsel import SettingsError, Synthesizer
from fstsel.selection.preset import Preset, shipped_presets

TEXT = "Either route, they said, leads to the old market."


@pytest.mark.parametrize(("units", "joins_at"), [("diphone", "right"), ("phone", "left")])
def test_larger_units_are_joined_at_one_kind_of_boundary_only(units, joins_at):
    for path in Synthesizer(settings={"search.units": units}).nbest(TEXT, 5, distinct="audible"):
        assert {unit.half for unit in path.units if unit.joined} == {joins_at}


def test_a_beam_never_beats_the_exact_search_and_a_wide_one_equals_it(lj):
    def cost(beam):
        search = search_of(TEXT, lj, Preset(settings={"search.beam": beam, "search.whole_phones": False}))
        assert cost_of(search, search.best) == pytest.approx(oracle_cost(search), abs=0.01)
        assert not beam or (search.lattice.arc_weights < np.inf).any(axis=2).sum(axis=1).max() <= beam
        return oracle_cost(search) - search.choice_costs[search.best.targets[::2] // 2].sum()

    assert cost(1) > cost(0) == pytest.approx(cost(100))


def test_best_first_order_finds_the_same_path(tts):
    assert (Synthesizer(settings={"search.order": "best-first"}).say(TEXT).samples == tts.say(TEXT).samples).all()


def test_a_preset_lies_over_its_base(tmp_path):
    (tmp_path / "low.toml").write_text("join.pitch = 7\njoin.energy = 7\n")
    (tmp_path / "high.toml").write_text('base = "low.toml"\njoin.energy = 8\n')
    preset = Preset(tmp_path / "high.toml")
    assert (preset["join.pitch"], preset["join.energy"]) == (7, 8)
    (tmp_path / "low.toml").write_text('base = "high.toml"')
    with pytest.raises(SettingsError, match="its own base"):
        Preset(tmp_path / "high.toml")


@pytest.mark.parametrize("preset", shipped_presets())
def test_every_preset_works_on_a_small_voice_with_n_best_bans_and_pins(small_voice, preset):
    tts, text = Synthesizer(small_voice, preset=preset), "Either beige toy, please. Oh?"
    paths = tts.nbest(text, 3)
    assert (paths[0].speech().samples == tts.say(text).samples).all()
    assert len({tuple(unit.id for unit in path.units) for path in paths}) == 3
    for path in paths:
        assert path.cost == pytest.approx(path._path.weight, rel=1e-3, abs=0.01)
        assert (tts.replay(path.to_dict()).samples == path.speech().samples).all()
    banned = paths[0].units[1].id
    (steered,) = tts.nbest(text, 1, ban=banned, pin={"toy": paths[2]})
    assert banned not in [unit.id for unit in steered.units]
    assert [u.id for u in steered.units if u.word == 2] == [u.id for u in paths[2].units if u.word == 2]
