"""How replicas become maps, at the end and at other times, and the marks that qualify them."""
import csv
import io
import json
import re
import shutil
from xml.etree import ElementTree

import ase.io
import h5py
import numpy as np
import pytest

from campaigns import load

JOB = """
model: {type: square-well, lambda: [0.1, 0.25]}
system: {particles: 40, packing_fraction: 0.15, temperature: [0.3, 0.6]}
run: {time: 8, samples: 20, replicas: 2, frames: 4}
"""


@pytest.fixture(scope="module")
def result(module_quench):
    return module_quench.run(JOB)


@pytest.fixture(scope="module")
def extending(module_quench, result):
    """Gathered when half of the tasks have been extended."""
    path = shutil.copy(result, module_quench.folder / "longer.h5")
    longer = "job.yaml", "-o", path, "--set", "time=16"
    module_quench("run", *longer, "--shard", "0/2")
    module_quench("gather", *longer, status=None)
    return path


def table(quench, *arguments):
    rows = list(csv.DictReader(io.StringIO(quench("export", *arguments, "-o", "-").stdout)))
    return {name: [row[name] for row in rows] for name in rows[0]}


def numbers(column):
    return np.array(column, float)


def words(quench, *arguments):
    quench("plot", *arguments, "-o", "figure.svg")
    root = ElementTree.parse(quench.folder / "figure.svg").getroot()
    return " ".join(" ".join(root.itertext()).split())


def report(quench, path):
    quench("report", path, "-o", "report.html")
    page = (quench.folder / "report.html").read_text()
    return json.loads(re.search(r'application/json">(.*?)</script>', page, re.S)[1])


def body(text):
    """What `show` prints below its title."""
    return text.split("\n\n", 1)[1]


@pytest.mark.sanitized
def test_a_map_at_a_time_is_that_of_each_points_nearest_sample(quench, result):
    data, columns = load(result), table(quench, result, "--time", 3.3)
    times = data["time"].reshape(4, -1)
    sample = abs(times - 3.3).argmin(1)
    energy = data["energy"].reshape(4, 2, -1)[range(4), :, sample]
    np.testing.assert_array_equal(numbers(columns["time"]), times[range(4), sample])
    np.testing.assert_allclose(numbers(columns["map_energy"]), energy.mean(1), 1e-13)
    np.testing.assert_allclose(numbers(columns["map_energy_error"]), np.ptp(energy, 1) / 2, 1e-12)
    assert columns["time_unit"] == ["t0"] * 4 and "map_regime" not in columns
    series = table(quench, result, "--time", 3.3, "--series")
    np.testing.assert_array_equal(numbers(series["energy"]), energy.ravel())
    shown = quench("show", result, "energy", "--time", 3.3).stdout
    assert f"at time {times[range(4), sample].min():.6g} to " in shown and "last" not in shown
    np.testing.assert_allclose(numbers(re.findall(r"(\S+) \+-\d", shown)), energy.mean(1),
                               atol=0.00501)
    late, end = table(quench, result, "--time", 1e300), table(quench, result)
    assert all(late[name] == end[name] for name in late.keys() & end.keys())


def test_each_point_takes_the_time_in_its_own_unit(quench):
    path = quench.run("model: {type: square-well, lambda: 0.1}\nmethod: {type: [spmc, edmc]}\n"
                      "system: {particles: 30, density: 0.1, temperature: 1}\n"
                      "run: {time: 4, samples: 4, measure: none}")
    assert " t0 or 1 tau" in quench("show", path, "energy", "--time", 1.2).stdout
    assert table(quench, path, "--time", 1.2)["time_unit"] == ["t0", "tau"]


@pytest.mark.sanitized
@pytest.mark.parametrize("arguments, message", [
    ("show regime --time 4", "regime describes a whole run"),
    ("show mean_energy --time 4", "--set time="),
    ("show seconds --time 4", "no map"),
    ("show --time -1", "starts at time 0"),
    ("show --time soon", "--time: "),
    ("export map_regime --time 4 -o -", "regime describes a whole run"),
    ("export nucleation_time --time 4 -o -", "keeps the later work"),
    ("export positions --time 4 -o -", "frame file"),
    ("export --point 0 --time 4 --frame 1 -o a.xyz", "give one of them"),
    ("plot regime --time 4 -o a.png", "regime describes a whole run"),
])
def test_what_has_no_time_is_refused(quench, result, arguments, message):
    command, *rest = arguments.split()
    assert message in quench(command, result, *rest, status=2).stderr
    assert not list(quench.folder.iterdir())


@pytest.mark.sanitized
@pytest.mark.parametrize("time, index", [(0, 0), (2.9, 1), (3.1, 2), (7.5, 4), (1e300, 4)])
def test_a_time_chooses_the_nearest_frame(quench, result, time, index):
    data = load(result)
    done = quench("export", result, "--point", 3, "--replica", 1, "--time", time, "-o", "a.xyz")
    atoms, = ase.io.read(quench.folder / "a.xyz", ":")
    frames = [*data["frame_positions"][1, 1, 1], data["positions"][1, 1, 1]]
    assert np.array_equal(atoms.positions, frames[index])
    assert f"at time {atoms.info['Time']:g}" in done.stderr


def test_the_cure_for_a_whole_run_quantity_works(quench, result):
    path = shutil.copy(result, quench.folder / "job.h5")
    earlier = table(quench, path, "--time", 4)
    refusal = quench("show", path, "regime", "--time", 4, status=2).stderr
    cure = re.search(r"\(--set (\S+)\)", refusal)
    quench.run(JOB, "--set", cure[1])
    assert table(quench, path)["map_energy"] == earlier["map_energy"]
    shown = quench("show", path, "regime")
    assert "/2)" in shown.stdout and not shown.stderr
    longer = "job.yaml", "--set", "time=16"
    quench("run", *longer, "--shard", "0/2")
    assert "is ahead of job.h5" in quench("show", "job.h5").stderr
    quench("gather", *longer, status=None)
    assert re.search(r"at time [78]\.\d+.*last finished length", quench("show", path).stdout)


def test_the_finished_map_stays_visible_during_an_extension(quench, result, extending):
    shown = quench("show", extending, "energy").stdout
    assert "last finished length" in shown
    assert body(shown).startswith(body(quench("show", result, "energy").stdout))
    assert "shorter job (--set time=8)" in quench("show", extending, "regime").stdout
    assert numbers(table(quench, extending, "--time", 8)["replicas_done"]).sum() == 8
    assert numbers(table(quench, extending, "--time", 12)["replicas_done"]).sum() == 4
    text = words(quench, extending)
    assert "last finished length" in text and "not run" not in text and "some rep" not in text
    page = report(quench, extending)
    assert page["samples"] == 21 and "last finished length" in page["maps"]["energy"]["remark"]


@pytest.mark.sanitized
def test_show_says_when_the_campaign_is_ahead(quench):
    quench.write("job.yaml", JOB)
    quench("run", "job.yaml", "--shard", "0/2")
    log = quench("show", "job.h5", status=2).stderr
    assert "stopped with 4 of 8 tasks done" in log and "has not written job.h5 yet" in log
    quench("gather", "job.yaml", status=None)
    assert not quench("show", "job.h5").stderr
    quench("run", "job.yaml", "--shard", "1/2")
    shown = quench("show", "job.h5")
    assert "8 of 8 tasks done, and is ahead of job.h5" in shown.stderr
    shutil.rmtree(quench.folder / "job.h5.work")
    (quench.folder / "job.h5.work/manifest").mkdir(parents=True)  # reading it fails
    assert quench("show", "job.h5").stdout == shown.stdout


def test_an_error_is_never_below_what_the_replicas_own_imply(quench, result):
    data = load(result)
    own = np.sqrt((data["mean_energy_error"]**2).sum(-1)) / 2
    scatter = np.ptp(data["mean_energy"], axis=-1) / 2
    np.testing.assert_allclose(data["map_mean_energy_error"], np.maximum(own, scatter), 1e-12)
    path = quench.run(JOB, "--set", "replicas=1")
    one = load(path)
    np.testing.assert_allclose(one["map_mean_energy_error"], one["mean_energy_error"][..., 0],
                               equal_nan=False)
    assert len(re.findall(r"\d \+-\d", quench("show", path, "mean_energy").stdout)) == 4


def test_the_file_counts_agreement(result):
    data = load(result)
    is_tied = data["regime"][..., 0] != data["regime"][..., 1]
    np.testing.assert_array_equal(data["map_regime_tied"], is_tied)
    np.testing.assert_array_equal(data["map_regime_agreement"], 2 - is_tied)


@pytest.fixture(scope="module")
def planted(module_quench, result):
    """The first point has a tie, a drift, one replica that nucleated, and no last frame."""
    path = shutil.copy(result, module_quench.folder / "planted.h5")
    with h5py.File(path, "r+") as file:
        for name, everywhere, first in [
                ("regime", 0, [2, 1]), ("map_regime", 0, 1), ("map_mean_energy_drifts", 0, 1),
                ("nucleation_time", np.nan, [5, np.nan]), ("map_nucleation_time", np.nan, 5),
                ("map_nucleation_time_error", np.nan, np.nan)]:
            file[name][...] = everywhere
            file[name][0, 0] = first
        file["positions"][0, 0] = np.nan
        file.attrs["usual_map"] = "regime"
    return path


@pytest.mark.sanitized
def test_show_marks_what_qualifies_a_value(quench, planted):
    assert re.search(r"0.1 +liquid\? \(1/2\) +gas \(2/2\)", quench("show", planted).stdout)
    assert re.search(r"0.1 +5 \(1/2\) +- ", quench("show", planted, "nucleation_time").stdout)
    shown = quench("show", planted, "mean_energy").stdout
    assert len(re.findall(r"\d~", shown)) == 1 and "still drifts" in shown


def test_figures_and_the_report_carry_the_same_marks(quench, planted):
    text = words(quench, planted)
    assert "a tie" in text and text.count("1/2") == 1 and text.count("2/2") == 3
    page = report(quench, planted)
    labels = {name: [mark["label"] for mark in each["marks"]]
              for name, each in page["maps"].items()}
    assert next(iter(labels)) == "regime" and labels["regime"] == ["a tie"]
    assert "only some replicas have a value" in labels["nucleation_time"]
    assert labels["mean_energy"] == ["the average still drifts"]
    assert len(set(page["maps"]["regime"]["colours"])) == len(page["maps"]["regime"]["flags"])
    assert "cut from a longer run" in page["frames"][0][0]["missing"]


def test_a_task_without_a_last_frame_says_so(quench, planted):
    assert "no last frame" in words(quench, planted, "snapshot", "--at", "lambda=0.1")
    assert "no last frame" in quench("export", planted, "--point", 0, "--frame", "last",
                                     "-o", "a.xyz", status=2).stderr
    assert "at time 6" in quench("export", planted, "--point", 0, "--time", 8, "-o", "a.xyz").stderr


def test_a_rate_is_bounded_where_nothing_nucleated(quench, result):
    data = load(result)
    exposure = 2 * data["box"][..., 0, :].prod(-1) * data["end_time"]
    assert not data["map_nucleated"].any() and not data["map_nucleation_rate"].any()
    np.testing.assert_allclose(data["map_nucleation_rate_bound"], 3 / exposure)
    assert f"<{3 / exposure[0, 0]:.2g}" in quench("show", result, "nucleation_rate").stdout


def test_a_dense_fluid_is_not_shown_as_a_crystal(quench):
    path = quench.run("model: {type: square-well, lambda: 0.4}\nmethod: {type: edmc}\n"
                      "system: {particles: 300, packing_fraction: 0.45, temperature: 5}\n"
                      "run: {time: 3, samples: 1, measure: none}")
    title, *_, value = quench("show", path).stdout.strip().splitlines()
    assert title.startswith("map_ordered_fraction") and float(value) < 0.1
    assert load(path)["map_crystal_yield"] > 0.2
    assert "does not prove that there is a crystal" in quench("show", path, "crystal_yield").stdout


@pytest.mark.sanitized
@pytest.mark.parametrize("job, usual", [
    ("square-well", "crystal_yield"), ("capsid", "capsid_yield"), ("gibbs", "density_liquid"),
    ("lattice-gas", "domain_length")])
def test_files_of_the_first_release_have_a_usual_map_and_times(quench, job, usual):
    path = quench.root / f"tests/formats/v1/{job}.h5"
    assert quench("show", path).stdout.startswith(f"map_{usual}:")
    np.testing.assert_allclose(numbers(table(quench, path, "--time", 0)["map_energy"]),
                               load(path)["energy"][..., 0].mean(-1).ravel())


def test_points_that_the_first_release_finished_keep_their_map(quench, result):
    path = shutil.copy(result, quench.folder / "resumed.h5")
    with h5py.File(path, "r+") as file:
        file["ordered_fraction"][0, 0, 0] = np.nan
    assert re.search(r"map_ordered_fraction.*\(1/2\)", quench("show", path).stdout, re.S)
    with h5py.File(path, "r+") as file:
        file["map_ordered_fraction"][0, 0] = np.nan
    assert quench("show", path).stdout.startswith("map_crystal_yield")
