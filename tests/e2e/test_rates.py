"""Jobs with a rate section, and the seed start. The statistics are among the long tests."""
import base64
import json
import random
import re
import signal
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from campaigns import (BOOKKEEPING, DONE, OFTEN, PARTIAL, RUN, assert_same,  # noqa: F401
                       fault_fixture, load)

PLAIN = """\
model: {type: square-well, lambda: 0.5}
system: {particles: 30, density: 0.03, temperature: 0.9}
method: {type: spmc, step: 1.5}
run: {replicas: 2}
"""
JOB = PLAIN + "rate: {target: 16, successes: 5, interval: 4}\n"
MEASURED, IMMEDIATE, OUT_OF_BUDGET, BELOW_FLOOR = range(4)


def sets(**values):
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


@pytest.fixture(scope="module")
def whole(module_quench):
    return module_quench.run(JOB, name="whole")


def clusters(positions, box, bond):
    """The members of each particle's cluster, by brute force."""
    apart = positions[:, None] - positions
    joined = np.linalg.norm(apart - box * np.round(apart / box), axis=2) <= bond
    for _ in range(len(positions).bit_length()):
        joined = joined.astype(int) @ joined > 0
    return joined


@pytest.mark.sanitized
def test_the_datasets_tell_one_story(whole):
    data = load(whole)
    assert (data["rate_outcome"] == MEASURED).all() and np.isnan(data["rate_bound"]).all()
    np.testing.assert_allclose(data["rate"],
                               data["flux"] * np.nanprod(data["interface_probability"], 1))
    np.testing.assert_allclose(data["rate"], data["flux"] * data["reach_probability"][:, -1])
    assert data["map_rate"] == pytest.approx(data["rate"].mean(), rel=1e-12, abs=0)
    assert data["map_rate_error"] == pytest.approx(np.ptp(data["rate"]) / 2, rel=1e-12, abs=0)
    for replica in range(2):
        own = {name: values[replica] for name, values in data.items()
               if np.shape(values)[:1] == (2,)}
        sizes = own["interface_size"][np.isfinite(own["interface_size"])]
        assert (np.diff([own["metastable_size"], *sizes]) > 0).all() and sizes[-1] == 16
        kept = np.isfinite(own["frame_size"])
        joined = [clusters(positions, own["box"], 1.5)
                  for positions in own["frame_positions"][kept]]
        assert [each.sum(1).max() for each in joined] == list(own["frame_size"][kept])
        assert (np.diff(own["frame_path_time"][kept]) > 0).all()
        assert clusters(own["positions"], own["box"], 1.5).sum(1).max() >= 16
        nucleus, critical = own["critical_nucleus"] == 1, int(own["critical_frame"])
        assert nucleus.sum() == own["frame_size"][critical]
        assert (joined[critical][nucleus] == nucleus).all()
    with h5py.File(whole) as file:
        assert file["map_rate"].attrs["units"] in ("1/(sigma^3 t0)", b"1/(sigma^3 t0)")


DENSE = "order: largest_crystal, target: 10"
SYSTEMS = {
    "vmmc": ("type: square-well, lambda: 0.5", "density: 0.03, temperature: 1.2", "type: vmmc", ""),
    "edmc": ("type: square-well, lambda: 0.5", "density: 0.03, temperature: 0.9", "type: edmc", ""),
    "crystal": ("type: hard-sphere", "particles: 30, density: 0.78, dimensions: 2",
                "type: edmc", DENSE),
    "smooth": ("type: lennard-jones", "density: 0.03, temperature: 0.8", "type: spmc, step: 1",
               "target: 9"),
    "capsid": ("type: capsid, binding: 5, theta_max: 1", "particles: 15, density: 0.11",
               "type: spmc, step: 1", "target: 3"),
    "patches": ("type: kern-frenkel, lambda: 0.3, cos_theta: 0.7, patches: polar",
                "density: 0.1, temperature: 0.5", "type: vmmc", "target: 7"),
    "lattice": ("type: lattice-gas, side: 16", "density: 0.1, temperature: 1", "type: vmmc", ""),
    "discs": ("type: square-well, lambda: 0.5", "density: 0.08, temperature: 1, dimensions: 2",
              "type: spmc", ""),
    "pressure": ("type: square-well, lambda: 0.5",
                 "density: 0.03, temperature: 1.2, beta_pressure: 0.027", "type: spmc", ""),
    "polydisperse": ("type: square-well, lambda: 0.5",
                     "density: 0.03, temperature: 0.9, polydispersity: 0.1", "type: edmc", ""),
}


def job_of(name):
    model, system, method, rate = SYSTEMS[name]
    count = "" if name == "lattice" or "particles" in system else "particles: 30, "
    interval = "" if "edmc" in method else ", interval: 2"
    return (f"model: {{{model}}}\nsystem: {{{count}{system}}}\nmethod: {{{method}}}\n"
            f"rate: {{{rate or 'target: 16'}, successes: 3{interval}}}\n")


@pytest.mark.sanitized
@pytest.mark.parametrize("name", SYSTEMS)
def test_every_kind_of_system_has_a_rate_and_goes_on_under_a_larger_budget(quench, name):
    expected = load(quench.run(job_of(name), name="whole"))
    assert expected["rate_outcome"] == MEASURED and expected["rate"] > 0
    for share in (0.1, 0.98):
        short = load(quench.run(job_of(name), *sets(time=share * expected["time_reached"][0])))
        assert short["rate_outcome"] == OUT_OF_BUDGET and np.isnan(short["map_rate"])
        assert short["map_rate_bound"] == short["rate_bound"] > 0
    assert_same(quench.run(job_of(name)), expected, but=BOOKKEEPING)
    assert (np.ptp(expected["frame_box"][0, :2, 0]) > 0) == (name == "pressure")


def test_kills_ranks_and_shards_change_nothing(quench, whole, fault):
    quench.write("job.yaml", JOB)
    dice = random.Random(0)
    for _ in range(6):
        quench(*RUN, *OFTEN, status=-signal.SIGKILL,
               env=fault(signal.SIGKILL, dice.randint(1, 60), ".work/tasks"))
    quench(*RUN, *OFTEN, status=75, env=fault(signal.SIGTERM, 20, ".work/tasks"))
    assert PARTIAL in load(quench.folder / "job.h5")["status"]
    status = quench("status", "job.h5").stdout
    assert "is looking for the metastable state" in status and "whole budget" in status
    quench(*RUN, ranks=2)
    assert_same(quench.folder / "job.h5", whole)


def test_replicas_are_added_and_reused(quench, whole):
    first = quench.run(JOB, *sets(replicas=1), name="first")
    plan = quench("plan", "first.yaml", "--seconds", "0.01").stdout
    assert "estimated from the finished replicas" in plan
    plan = quench("plan", "first.yaml", "--fresh", "--seconds", "0.01").stdout
    assert "whole budget until" in plan
    grown = load(quench.run(JOB, "--reuse", first))
    assert grown["seconds"][0] == load(first)["seconds"][0]
    assert_same(grown, whole)


def test_the_result_file_alone_goes_on_and_a_smaller_budget_loses_nothing(quench, whole):
    half = load(whole)["time_reached"].min() / 2
    short = quench.run(JOB, *sets(time=half), name="short")
    assert f"<{load(short)['map_rate_bound']:.2g}" in quench("show", short).stdout
    assert_same(quench.run(JOB, "--reuse", short), whole, but=BOOKKEEPING)
    seconds = load(quench.folder / "job.h5")["seconds"]
    assert_same(quench.run(JOB, *sets(time=half)), short, but=BOOKKEEPING)
    again = load(quench.run(JOB))
    assert_same(again, whole, but=BOOKKEEPING)
    np.testing.assert_array_equal(again["seconds"], seconds)


@pytest.mark.parametrize("change", ["target=17", "successes=6", "interval=5", "probability=0.3",
                                    "order=largest_crystal", "floor=1e-30", "equilibrate=9"])
def test_a_changed_section_is_not_mistaken_for_stored_work(quench, whole, change):
    (quench.folder / "job.h5").write_bytes(whole.read_bytes())
    quench.write("job.yaml", JOB)
    assert change.split("=")[0] + " is" in quench(*RUN, "--set", change, status=2).stderr


def test_plain_runs_are_not_mistaken_for_rates(quench):
    quench.run(PLAIN, *sets(sweeps=5))
    quench.write("job.yaml", JOB)
    log = quench(*RUN, status=2).stderr
    assert "conflicts" in log and "rate.target" in log


def test_points_without_a_rate_are_flagged(quench):
    data = load(quench.run(JOB, *sets(temperature="[0.4, 3]", floor=1e-9, replicas=1)))
    assert list(data["map_rate_outcome"]) == [IMMEDIATE, BELOW_FLOOR]
    assert (data["status"] == DONE).all() and np.isnan(data["map_rate"]).all()
    assert np.isnan(data["map_rate_bound"][0]) and 0 < data["map_rate_bound"][1] < 1e-9
    shown = quench("show", "job.h5", "rate_outcome").stdout
    assert "immediate" in shown and "below_floor" in shown


def test_the_path_is_exported_with_its_own_times(quench, whole):
    quench("export", whole, "-o", "path.xyz")
    times = [float(word[5:]) for word in (quench.folder / "path.xyz").read_text().split()
             if word.startswith("Time=")]
    stored = load(whole)["frame_path_time"][0]
    np.testing.assert_allclose(times, stored[np.isfinite(stored)])
    quench("export", whole, "-o", "rates.csv")
    assert "rate" in (quench.folder / "rates.csv").read_text().splitlines()[0]
    for command in (("show", whole), ("export", whole, "-o", "one.xyz")):
        assert "leave out --time" in quench(*command, "--time", "1", status=2).stderr


def test_a_figure_has_the_rate_the_plain_runs_and_the_probability(quench, whole):
    plain = quench.run(PLAIN, *sets(sweeps=3000, temperature="[0.8, 0.9]"), name="plain")
    quench("plot", whole, "--plain", plain, "-o", "rate.svg")
    words = "".join(ElementTree.parse(quench.folder / "rate.svg").getroot().itertext()).lower()
    for expected in ("forward flux", "plain runs", "probability", "critical size"):
        assert expected in words
    other = quench.run(PLAIN, *sets(sweeps=1, particles=31), name="other")
    log = quench("plot", whole, "--plain", other, "-o", "rate.svg", status=2).stderr
    assert "system.particles is 31 there and 30 here" in log


def test_the_report_shows_the_critical_nucleus(quench, whole):
    quench("report", whole, "-o", "report.html")
    page = (quench.folder / "report.html").read_text()
    shown = json.loads(re.search(r'<script id="data".*?>(.*?)</script>', page, re.S)[1])
    data = load(whole)
    rate = np.frombuffer(base64.b64decode(shown["maps"]["rate"]["values"]), "<f4")
    assert rate == pytest.approx(np.log10(data["map_rate"]))
    for path, nucleus in zip(shown["frames"][0], data["critical_nucleus"], strict=True):
        frame = [*path["earlier"], path][path["opening"]]
        assert list(base64.b64decode(frame["kinds"])) == list(nucleus)


@pytest.mark.parametrize("job, words", [
    (PLAIN + "rate:\n", "rate section is empty"),
    (PLAIN + "rate: {successes: 5}\n", "rate.target is missing"),
    (PLAIN + "points: [{target: 9}, {lambda: 0.3}]\n", "rate.target is missing"),
    (JOB.replace("target: 16", "target: 31"), "only 30 particles"),
    (JOB.replace("0.9", "{schedule: [[0, 1], [9, 0.5]]}"), "follows a schedule"),
    (JOB.replace("replicas", "samples"), "run.samples has no effect"),
    (JOB.replace("spmc, step: 1.5", "gibbs").replace("30", "300"), "gibbs has no dynamics"),
    (JOB.replace("step: 1.5", "jump_moves: 0.1"), "jump moves make time unphysical"),
    (job_of("lattice").replace("target", "order: largest_crystal, target"), "a lattice has no"),
])
def test_what_has_no_rate_is_refused_by_name(quench, job, words):
    quench.write("job.yaml", job)
    assert words in quench(*RUN, status=2).stderr


SEED = """\
model: {%s}
system: {particles: 400, %s, start: seed, seed_particles: 87, seed_phase: %s}
method: {type: spmc}
run: {sweeps: 1, samples: 1, frames: 1}
"""


@pytest.mark.sanitized
@pytest.mark.parametrize("phase, neighbours, second", [("fcc", 12, 2 ** 0.5),
                                                       ("bcc", 8, 2 / 3 ** 0.5)])
@pytest.mark.parametrize("model, state", [
    ("type: square-well, lambda: 0.1", "packing_fraction: 0.05, temperature: 0.4"),
    ("type: hard-sphere", "packing_fraction: 0.49"),
    ("type: wca, size_ratio: 0.8, large_fraction: 0.5", "density: 0.8, temperature: 1"),
    ("type: capsid, binding: 10", "density: 0.11")])
def test_a_seed_is_a_ball_of_its_lattice(quench, model, state, phase, neighbours, second):
    data = load(quench.run(SEED % (model, state, phase)))
    outward = np.linalg.norm(data["frame_positions"][0, 0] - data["box"][0] / 2, axis=1)
    seed = data["frame_positions"][0, 0, :87]
    apart = np.sort(np.linalg.norm(seed - seed[outward[:87].argmin()], axis=1))[1:]
    np.testing.assert_allclose(apart[:neighbours + 6] / apart[0], [1] * neighbours + [second] * 6)
    assert outward[:87].max() < 3.2 * apart[0] < 2 * np.median(outward[87:])
    if "largest_crystal" in data:
        assert 60 < data["largest_crystal"][0, 0] < 130


def test_a_large_seed_grows_and_a_small_one_dissolves(quench):
    job = SEED % ("type: square-well, lambda: 0.1", "packing_fraction: 0.1, temperature: 0.38",
                  "fcc")
    sizes = load(quench.run(job, *sets(seed_particles="[13, 135]", sweeps=6000)))["largest_crystal"]
    assert sizes[0, 0, -1] == 0 and sizes[1, 0, -1] > 135


@pytest.mark.parametrize("model, state, words", [
    ("type: hard-sphere", "density: 0.5, seed_density: 1.5", "hard cores overlap in the seed"),
    ("type: hard-sphere", "density: 0.5, dimensions: 2", "three-dimensional"),
    ("type: hard-sphere", "density: 0.5, aspect_z: 0.1", "leaves no fluid")])
def test_a_seed_that_cannot_be_is_refused(quench, model, state, words):
    quench.write("job.yaml", SEED % (model, state, "fcc"))
    assert words in quench(*RUN, status=2).stderr
