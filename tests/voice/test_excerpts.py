import numpy as np
import pytest

from fstsel.voice.excerpts import read_excerpts


@pytest.mark.parametrize("from_file", [False, True])
def test_each_span_comes_with_its_margins_and_only_neighbours_stay_neighbours(from_file, tmp_path):
    stream = np.arange(1, 101, dtype="<i2")
    stream.tofile(tmp_path / "raw")
    starts, ends = np.array([40, 50, 2, 90, 40]), np.array([50, 55, 10, 99, 50])
    with (tmp_path / "raw").open("rb") as file:
        audio, firsts, lasts = read_excerpts(file if from_file else stream, starts, ends, 5)
    padded = np.pad(stream, 5)
    for start, end, first, last in zip(starts, ends, firsts, lasts, strict=True):
        assert audio[first - 5 : last + 5].tolist() == padded[start : end + 10].tolist()
    assert (firsts[1:] == lasts[:-1]).tolist() == [True, False, False, False]
