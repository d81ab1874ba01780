"""The lattice gas, the capsid and the clustodal, through the real program."""
import csv

import numpy as np
import pytest

from campaigns import BOOKKEEPING, assert_same, load

LATTICE = """\
model: {type: lattice-gas, side: 32}
system: {density: 0.1, temperature: 0.1}
method: {type: [spmc, vmmc]}
run: {sweeps: 8000, samples: 4, replicas: 2}
"""
CAPSID = """\
model: {type: capsid, binding: 18, theta_max: 1}
system: {particles: 60, density: 0.11}
method: {type: [spmc, vmmc]}
run: {sweeps: 1200, samples: 4, frames: 2}
"""
FROM_FRAME = "{model: {%s}, system: {start: %s, temperature: 1}, method: {type: vmmc}," \
             " run: {sweeps: 1, samples: 1}}"


def test_the_cold_lattice_coarsens_by_collective_moves(quench):
    data = load(quench.run(LATTICE))
    single, collective = data["map_domain_length"]
    assert collective > single > data["domain_length"][..., 0].max()
    assert data["largest_cluster"][1, :, -1].min() > 2 * data["largest_cluster"][0, :, -1].max()
    np.testing.assert_allclose(data["energy"], -data["bonds"] / 102)
    np.testing.assert_array_equal(data["time"], data["sweeps"])
    np.testing.assert_array_equal(data["positions"], np.round(data["positions"]))
    assert (data["box"] == [32, 32, 1]).all() and not data["positions"][..., 2].any()


@pytest.mark.sanitized
def test_capsid_results_hold_orientations_and_intermediates(quench):
    data = load(quench.run(CAPSID))
    np.testing.assert_allclose(np.linalg.norm(data["orientations"], axis=-1), 1, atol=1e-10)
    assert (data["frame_orientations"][:, :, 0] != data["orientations"]).all()
    assert (data["cluster_size_counts"] @ data["size"] == 60).all()
    assert (data["bonds"][..., -1] > data["bonds"][..., 0]).all()
    assert (data["cluster_count"] >= 60 - data["bonds"]).all() and not data["capsid_yield"].any()


@pytest.mark.parametrize("job, sweeps", [(LATTICE, 4000), (CAPSID, 600)], ids=["lattice", "capsid"])
def test_a_lengthened_run_equals_an_unbroken_one(quench, job, sweeps):
    job = job.replace(", frames: 2", "")
    quench.run(job, "--set", f"run.sweeps={sweeps}", "--set", "run.samples=2")
    assert_same(quench.run(job), quench.run(job, name="unbroken"), but=BOOKKEEPING)


@pytest.mark.parametrize("suffix", ["xyz", "gsd"])
@pytest.mark.parametrize("job, model", [(LATTICE, "type: lattice-gas, side: 32"),
                                        (CAPSID, "type: capsid, binding: 18, theta_max: 1")],
                         ids=["lattice", "capsid"])
def test_an_exported_frame_starts_a_run(quench, job, model, suffix):
    first = load(quench.run(job))
    quench("export", "job.h5", "--at", "type=vmmc", "-o", f"last.{suffix}")
    second = load(quench.run(FROM_FRAME % (model, f"last.{suffix}"), name="second"))
    assert second["energy"][0, 0] == pytest.approx(first["energy"][1, 0, -1], abs=1e-4)


def test_a_snapshot_of_capsids_calls_no_subunit_a_gas(quench):
    quench("plot", quench.run(CAPSID), "snapshot", "-o", "shells.svg")
    drawn = (quench.folder / "shells.svg").read_text()
    assert ">largest cluster<" in drawn and ">gas<" not in drawn


def test_exported_capsid_clusters_follow_its_own_bonds(quench):
    data = load(quench.run(CAPSID))
    quench("export", "job.h5", "--at", "type=vmmc", "--frame", "last", "-o", "last.xyz")
    lines = (quench.folder / "last.xyz").read_text().splitlines()
    columns = lines[1].split("Properties=")[1].split()[0].split(":")
    at = sum(map(int, columns[2:columns.index("cluster"):3]))
    assert len({line.split()[at] for line in lines[2:]}) == data["cluster_count"][1, 0, -1] > 1


@pytest.mark.parametrize("model, depth, words", [
    ("type: lattice-gas, side: 8", 1, "off the lattice"),
    ("type: capsid, binding: 16", 8, "need orientations")])
def test_a_frame_that_does_not_fit_the_model_is_refused(quench, model, depth, words):
    quench.write("bad.xyz", f'2\nLattice="8 0 0 0 8 0 0 0 {depth}"\nA 1 1 0\nA 3.5 1 0\n')
    quench.write("job.yaml", FROM_FRAME % (model, "bad.xyz"))
    assert words in quench("run", "job.yaml", status=2).stderr


def test_the_clustodal_places_the_example_of_the_paper(quench):
    """At a density of 0.1 and T = 0.2, clusters of 30 move as wholes, and those of 300 do not."""
    rows = list(csv.DictReader(quench("clustodal", "--density", "0.1").stdout.splitlines()))
    assert [row["size"] for row in rows] == ["30", "300"]
    assert float(rows[0]["temperature"]) > 0.2 > float(rows[1]["temperature"])
    assert len(quench("clustodal").stdout.splitlines()) == 1 + 2 * 49
    assert "--size is 1" in quench("clustodal", "--size", "1", status=2).stderr
    assert "--density" in quench("clustodal", "--density", "much", status=2).stderr
