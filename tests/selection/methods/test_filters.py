import numpy as np
import pytest
from lattices import search_of

from fstsel.selection.methods import filters as method
from fstsel.selection.preset import Preset
from fstsel.voice import layout
from fstsel.voice.context import NUCLEUS, RIGHT, Column

TEXT = "Nobody rang me on Monday morning, so I took the boy fishing."


@pytest.mark.parametrize(("fewest", "expected"), [(1, (6, 7)), (2, (5, 7)), (3, (3, 7)), (5, (1, 7)), (9, (1, 7))])
def test_filters_are_relaxed_from_the_last_and_the_label_never(fewest, expected):
    # In base 4: the label, then each of three filters' answers for the two phones.
    keys = np.array([int(key, 4) << 16 for key in ["0333", "1033", "1233", "1303", "1323", "1330", "1333", "2333"]])
    assert np.concatenate(method.passing(keys, keys[6:7], 3, fewest)).tolist() == list(expected)


def test_the_candidates_are_those_of_equation_6_3_by_a_scan_of_the_voice(lj):
    preset = Preset("filters", {"filters.order": "stress phrase-end coda", "search.preselected": 2000})
    targets = search_of("Take the huge oyster.", lj, preset).targets
    found = method.filtered_diphones(targets, lj.index)

    def answers(rows):
        spoken = rows[..., Column.PHONE] > 1
        asked = (rows[..., Column.STRESS] > 0, rows[..., Column.ENDING] > 0, rows[..., Column.SYLLABLE_PART] == 2)
        return np.stack((rows[..., Column.PHONE], *(answer & spoken for answer in asked)), axis=-1)

    firsts = np.flatnonzero(lj.contexts[:, Column.HALF] == RIGHT)
    recorded, levels = answers(lj.contexts[firsts[:, None] + [0, 1]]), set()
    for link, wanted in enumerate(answers(targets.contexts).reshape(-1, 2, 4)):
        passes = (recorded == wanted).all(axis=1).cumprod(axis=1).astype(bool)
        level = max((level for level in range(4) if passes[:, level].sum() >= 10), default=0)
        if passes[:, level].any():
            expected = set(firsts[passes[:, level]])
            assert set(found[2 * link]) <= expected
            assert len(set(found[2 * link])) == min(len(expected), 2000)
            assert (found[2 * link + 1] == found[2 * link] + 1).all()
            levels.add(level)
    assert len(levels) > 1


def test_the_stress_filter_gives_vowels_their_stress(lj):
    def wrong_stresses(text, order):
        search = search_of(text, lj, Preset("filters", {"filters.order": order}))
        wanted, said = search.targets.contexts[search.best.targets], lj.contexts[search.best.units]
        differs = (wanted[:, Column.STRESS] > 0) != (said[:, Column.STRESS] > 0)
        return (differs & (wanted[:, Column.SYLLABLE_PART] == NUCLEUS)).sum()

    texts = [
        TEXT,
        "A rebel may rebel, but a permit permits nothing.",
        "Seven yellow tomatoes fell into an empty canoe.",
    ]
    with_filter, without = (sum(wrong_stresses(text, order) for text in texts) for order in ("stress", ""))
    assert with_filter < without / 2


def test_a_syllable_rises_by_its_f0_from_its_first_phone_to_its_last(lj):
    phones = search_of("Take black.", lj, Preset("filters")).targets.phones.contexts
    pitch = np.array([9, 0, 5, 5, 2, 7, 7, 7, 1, 9]) / lj.feature_deviations[layout.LOG_F0]
    assert method._movements(phones, pitch[:-1], pitch[1:], lj) == pytest.approx([0, 2, 2, 2, -1, -1, -1, -1, 0])


def test_only_the_three_join_costs_are_charged_and_only_between_diphones(lj):
    search = search_of("Nobody rang me.", lj, Preset("filters"))
    charged = {name: costs for name, costs in search.costs(search.best).items() if costs.any()}
    assert {name for name in charged if "grammar" not in name} == {"join.spectrum", "join.energy", "join.pitch"}
    assert not charged["join.spectrum"][1::2].any()
