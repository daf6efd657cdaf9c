import os
import shutil
from pathlib import Path

import h5py
import pytest

from programs import assert_refused, post, post_json, same_counts, samples_in, sim


def counts_of(path):
    with h5py.File(path) as file:
        return file["cycles/21/counts"][:]


def test_seeds_and_types_add_up_in_any_order(small):
    sim("--modulus 6 --samples 1500 --seed 2 -o b.h5")
    sim("--modulus 6 --samples 1200 --cycles 31 -o c.h5")
    post("merge", small, "b.h5", "c.h5", "-o", "all.h5")
    post("merge", "c.h5", "b.h5", small, "-o", "again.h5")
    assert same_counts("all.h5", "again.h5")
    assert samples_in("all.h5") == {"21": 3500, "111": 3500, "31": 1200}
    assert (counts_of("all.h5") == counts_of(small) + counts_of("b.h5")).all()
    status = post_json("status", "all.h5")
    assert status["cycles"]["21"]["streams"] == [{"seed": 1, "samples": 2000},
                                                 {"seed": 2, "samples": 1500}]
    assert status["core_hours"] == pytest.approx(
        sum(post_json("status", part)["core_hours"] for part in (small, "b.h5", "c.h5")))

    before = Path("all.h5").read_bytes()
    assert_refused(sim("--samples 9999 -o all.h5", code=None), "merged")
    assert_refused(post("merge", "all.h5", "b.h5", "-o", "x.h5", code=None), "all.h5 and b.h5")
    assert_refused(post("merge", small, "b.h5", "-o", "all.h5", code=None), "exists")
    assert Path("all.h5").read_bytes() == before


def test_a_stream_never_counts_twice(small):
    shutil.copy(small, "early.h5")
    sim("--samples 2500")
    sim("--modulus 6 --samples 100 --seed 2 -o b.h5")
    before = small.read_bytes()
    for first in ("run.h5", "early.h5"):
        result = post("merge", first, "b.h5", "run.h5", "-o", "all.h5", code=None)
        assert_refused(result, f"{first} and run.h5", "count twice")
    assert small.read_bytes() == before
    assert sorted(os.listdir()) == ["b.h5", "early.h5", "run.h5"]


@pytest.mark.parametrize("flags, cause", [("--density 9", "density is 20 in run.h5 but 9 in b.h5"),
                                          ("--method box --cycles 31", "method is lattice")])
def test_unlike_settings_are_refused(small, flags, cause):
    sim(f"--modulus 6 --samples 100 --seed 2 -o b.h5 {flags}")
    assert_refused(post("merge", "run.h5", "b.h5", "-o", "all.h5", code=None), cause)
    assert not Path("all.h5").exists()
