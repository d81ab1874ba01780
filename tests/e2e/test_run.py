"""`quench run` and `quench show`: the result file, and what it may and may not depend on."""
import os
import pty
import re
import resource
import shutil
import signal

import h5py
import numpy as np
import pytest
import xarray

from campaigns import (DONE, ENDLESS, FAILED, JOB, OFTEN, PENDING, RUN, assert_same, load,
                       parameters)
from campaigns import fault_fixture, unbroken_fixture  # noqa: F401

MIXED = """\
model: {type: square-well}
system: {particles: 40, packing_fraction: 0.15}
method: {type: vmmc}
points:
  - {lambda: 0.3, temperature: 0.25}
  - {lambda: 0.2, temperature: 0.5, particles: 2, packing_fraction: 0.01, method.type: spmc}
  - {lambda: 0.1, temperature: 0.6, replicas: 3}
run: {sweeps: 240, samples: 6, replicas: 2, seed: 7, frames: 2}
"""


def pair_energy(positions, box, well):
    apart = positions[:, None] - positions[None]
    distance = np.linalg.norm(apart - box * np.round(apart / box), axis=-1)
    distance = distance[np.triu_indices(len(positions), 1)]
    assert distance.min() >= 1
    return -np.sum(distance <= 1 + well) / len(positions)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_opens_the_file_with_named_coordinates(quench, engine):
    pytest.importorskip({"netcdf4": "netCDF4"}.get(engine, engine))
    path = quench.run(JOB, "--set", "method.type=[spmc, vmmc]")
    with xarray.open_dataset(path, engine=engine) as data:
        data.load()
        assert data.energy.dims == ("lambda", "temperature", "type", "replica", "sample")
        assert data.time.dims == ("lambda", "temperature", "type", "sample")
        assert data.frame_positions.dims[-3:] == ("frame", "particle", "xyz")
        assert list(data.type.values) == ["spmc", "vmmc"]
        point = data.sel({"lambda": 0.3, "temperature": 0.25})
        assert point.collective_acceptance.sel(type="vmmc").max() > 0
        assert not point.collective_acceptance.sel(type="spmc").max() > 0
        assert all(data[name].attrs["long_name"] for name in data.variables)


def test_every_dataset_is_labelled_and_the_job_is_kept(unbroken):
    with h5py.File(unbroken) as file:
        assert all(file[name].attrs["units"] and file[name].attrs["long_name"] for name in file)
        assert file.attrs["format_version"] == 2 and file.attrs["job"] == JOB
        assert all(file.attrs[name] for name in
                   ["version", "commit", "vector_path", "mpi_version", "hdf5_version"])
        spent = file["seconds"][()].sum() + file["analysis_seconds"][()].sum()
        assert file.attrs["core_hours"] == pytest.approx(spent / 3600)
        assert "two-step" in file["map_regime"].attrs["flag_meanings"].split()
        np.testing.assert_allclose(file["bond_distance"][:, 0], [1.1, 1.3])
    resolved = parameters(unbroken, (1, 0))
    assert resolved["model.lambda"] == 0.3 and resolved["system.temperature"] == 0.25
    assert resolved["method.step"] == 0.6 and resolved["method.type"] == "vmmc"


def test_series_frames_and_maps_agree_with_each_other(unbroken):
    data = load(unbroken)
    assert (data["status"] == DONE).all() and (data["moves"] == 240 * 40).all()
    np.testing.assert_array_equal(data["sweeps"][0, 0], np.arange(0, 241, 40))
    np.testing.assert_array_equal(data["frame_time"], data["time"][..., [0, 3]])
    assert (data["positions"] >= 0).all() and (data["positions"] < data["box"][..., None, :]).all()
    for task in np.ndindex(data["status"].shape):
        frames = [*data["frame_positions"][task], data["positions"][task]]
        well = data["lambda"][task[0]]
        energies = [pair_energy(each, data["box"][task], well) for each in frames]
        np.testing.assert_allclose(energies, data["energy"][task][[0, 3, 6]])
    last = data["energy"][..., -1]
    np.testing.assert_allclose(data["map_energy"], last.mean(axis=-1))
    np.testing.assert_allclose(data["map_energy_error"], last.std(axis=-1, ddof=1) / np.sqrt(2))
    np.testing.assert_allclose(data["map_n_200_max"], data["n_200"].max(axis=-1).mean(axis=-1))


@pytest.mark.parametrize("ranks, tcp", [(1, False), (2, False), (5, False), (2, True), (5, True)])
def test_any_number_of_ranks_gives_the_same_bits(quench, unbroken, ranks, tcp):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, ranks=ranks, tcp=tcp)
    assert log.stdout == "" and log.stderr.count("8 of 8 tasks done") == 1
    assert_same(quench.folder / "job.h5", unbroken)


def test_more_ranks_than_tasks_and_no_axes(quench, unbroken):
    path = quench.run(JOB, "--set", "model.lambda=0.3", "--set", "system.temperature=0.6", ranks=3)
    with xarray.open_dataset(path) as data:
        assert data.map_energy.dims == ()
        np.testing.assert_array_equal(data.positions, load(unbroken)["positions"][1, 1])


@pytest.mark.parametrize("isa", ["portable", "avx2", "avx512"])
def test_every_vector_path_gives_the_same_bits(quench, unbroken, isa):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, env={"QUENCH_ISA": isa}, status=None)
    if log.returncode == 2 and isa != "portable":
        pytest.skip(log.stderr)
    assert_same(quench.folder / "job.h5", unbroken)
    with h5py.File(quench.folder / "job.h5") as file:
        assert file.attrs["vector_path"] == isa


@pytest.mark.sanitized
def test_a_trajectory_ignores_its_neighbours_in_the_grid(quench, unbroken):
    path = quench.run(MIXED)
    data, grid = load(path), load(unbroken)
    for name in ["positions", "energy", "msd", "frame_positions"]:
        np.testing.assert_array_equal(data[name][0, :2], grid[name][1, 0])
        np.testing.assert_array_equal(data[name][2, :2], grid[name][0, 1])
    assert np.isfinite(data["positions"][1, 0, :2]).all()
    assert np.isnan(data["positions"][1, 0, 2:]).all() and np.isnan(data["energy"][:2, 2]).all()
    assert data["status"].tolist() == [[DONE, DONE, PENDING]] * 2 + [[DONE] * 3]
    assert data["replicas_done"].tolist() == [2, 2, 3]
    with xarray.open_dataset(path) as opened:
        assert opened.map_energy.coords["lambda"].values.tolist() == [0.3, 0.2, 0.1]
        assert opened.map_energy.coords["method_type"].values.tolist() == ["vmmc", "spmc", "vmmc"]


@pytest.mark.parametrize("changes", [("run.samples=1", "run.frames=0"), ("run.samples=120",),
                                     ("run.spacing=log", "run.frames=7"), OFTEN[1:]])
def test_a_trajectory_ignores_sampling_and_saving(quench, unbroken, changes):
    data = load(quench.run(JOB, *(word for change in changes for word in ("--set", change))))
    expected = load(unbroken)
    for name in ["positions", "moves", "map_energy", "map_msd"]:
        np.testing.assert_array_equal(data[name], expected[name])


def test_neighbouring_seeds_and_replicas_share_no_stream(quench):
    wide = ("--set", "run.replicas=8", "--set", "run.sweeps=6")
    runs = [load(quench.run(JOB, *wide, "--set", f"run.seed={seed}", name=f"seed{seed}"))
            for seed in (7, 8)]
    for name in ["positions", "frame_positions"]:
        first = [data[name].reshape(32, -1)[:, 0] for data in runs]
        assert len(np.unique(np.concatenate(first))) == 64


def test_points_that_come_to_the_same_values_run_once(quench):
    job = MIXED.replace("{lambda: 0.1, temperature: 0.6,", "{lambda: 0.3, temperature: 0.25, "
                        "step: 0.6,")
    quench.write("job.yaml", job)
    assert "5 of 5 tasks" in quench(*RUN).stderr
    data = load(quench.folder / "job.h5")
    np.testing.assert_array_equal(data["positions"][0, :2], data["positions"][2, :2])
    assert data["replicas_done"].tolist() == [2, 2, 3]


def test_a_start_file_and_the_default_output(quench):
    (quench.folder / "jobs").mkdir()
    shutil.copy(quench.root / "tests" / "frames" / "droplet.xyz", quench.folder / "jobs")
    quench.write("jobs/drop.yaml",
                 "model: {type: square-well, lambda: 0.03}\nmethod: {type: vmmc}\n"
                 "system: {start: droplet.xyz, temperature: 0.28}\nrun: {sweeps: 2, frames: 1}\n")
    quench("run", "jobs/drop.yaml")
    given = np.loadtxt(quench.folder / "jobs" / "droplet.xyz", skiprows=2, usecols=(1, 2, 3))
    np.testing.assert_allclose(load(quench.folder / "drop.h5")["frame_positions"][0, 0], given,
                               atol=1e-6)
    log = quench("run", "jobs/drop.yaml", "-o", "jobs/droplet.xyz", "--fresh", status=2)
    assert "is an input too" in log.stderr


def test_the_costliest_task_starts_first_and_every_rank_works(quench, fault):
    quench.write("job.yaml", JOB.replace("particles: 40", "particles: [10, 300, 40]")
                 .replace("[0.1, 0.3]", "0.1").replace("[0.25, 0.6]", "0.5")
                 .replace("replicas: 2", "replicas: 1"))
    for rank, point in [(0, 1), (1, 2)]:
        log = quench.folder / f"rank{rank}.log"
        quench(*RUN, "--fresh", ranks=2, env=fault(0, 10**9, "tasks/", rank=rank, log=log))
        key = load(quench.folder / "job.h5")["point_key"][point].decode().split("-")[0]
        assert key in log.read_text().splitlines()[0]


def test_one_failed_task_is_explained_and_the_others_finish(quench):
    quench.write("job.yaml", "model: {type: square-well, lambda: 0.1}\nmethod: {type: vmmc}\n"
                 "system: {particles: [2e5, 30], packing_fraction: 0.05, temperature: 1}\n"
                 "run: {sweeps: 1, samples: 1}\n")

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (40 << 20, 40 << 20))
    log = quench(*RUN, status=1, preexec_fn=limit_memory)
    assert re.search(r"particles=(2e\+?0?5|200000), replica 0 failed: out of memory", log.stderr)
    with h5py.File(quench.folder / "job.h5") as file:
        assert file["status"][:, 0].tolist() == [FAILED, DONE]
        assert np.isnan(file["map_energy"][()]).tolist() == [True, False]
        assert b"out of memory" in file["failure"][0, 0] and file["failure"][1, 0] == b""
    xarray.open_dataset(quench.folder / "job.h5").close()
    assert "out of memory" in quench("status", "job.h5").stdout

    assert "1 of 2 tasks done" in quench(*RUN).stderr
    with h5py.File(quench.folder / "job.h5") as file:
        assert (file["status"][()] == DONE).all() and "failure" not in file
        assert np.isfinite(file["positions"][0, 0, -1]).all()


@pytest.mark.parametrize("arguments, words", [
    (("--set", "model.lamda=0.1"), "lambda"),
    (("--set", "system.packing_fraction=[0.1, 0.7]"), "packing_fraction=0.7"),
    (("--set", "system.start=missing.xyz"), "missing.xyz"),
    (("-o", "no/such/folder.h5"), "cannot write no/such/folder.h5"),
    (("--shard", "2/2"), "--shard takes I/N"),
])
def test_refusals_come_once_and_before_any_work_under_mpirun(quench, arguments, words):
    quench.write("job.yaml", JOB)
    log = quench("run", "job.yaml", *arguments, ranks=3, status=2,
                 env={"OMPI_MCA_odls_base_sigkill_timeout": "0"})
    assert words in log.stderr and log.stderr.count("quench: ") == 1
    assert os.listdir(quench.folder) == ["job.yaml"]


@pytest.mark.parametrize("arguments, words", [
    (("-o", "."), "not an ordinary file"),
    (("-o", "./"), "not an ordinary file"),
    (("-o", "/dev/null"), "not an ordinary file"),
    (("-o", "job.yaml", "--fresh"), "is an input too"),
    (("-o", "notes.txt"), "not a Quench result file"),
    (("-o", "x" * 300), "too long"),
    (("--walltime", "1:2:3:4"), "--walltime takes"),
    (("--walltime", "0"), "--walltime takes"),
    (("--shard", "-1/2"), "--shard takes"),
    (("--shard", "0/2", "--fresh"), "other shards"),
    (("--reuse", "missing.h5"), "missing.h5"),
    (("--set", "run.frames=1e6", "--set", "system.particles=1e6"), "GB of memory"),
])
def test_refusals_leave_the_folder_as_it_was(quench, arguments, words):
    quench.write("job.yaml", JOB)
    notes = quench.write("notes.txt", "keep me")
    assert words in quench("run", "job.yaml", *arguments, status=2).stderr
    assert sorted(os.listdir(quench.folder)) == ["job.yaml", "notes.txt"]
    assert notes.read_text() == "keep me"


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_terminal_gets_a_bar(quench, ranks):
    quench.write("job.yaml", JOB)
    screen, terminal = pty.openpty()
    process = quench.start(*RUN, *ENDLESS, ranks=ranks, stderr=terminal, env={"TERM": "xterm"})
    os.close(terminal)
    seen = b""
    while seen.count(b"tasks done") < 2:
        seen += os.read(screen, 4096)
    process.send_signal(signal.SIGUSR1)
    assert process.wait() == 75
    os.close(screen)
    assert re.search(rb"\r\[[#.]{30}\] 0/8 tasks done, 0%", seen)


def test_a_log_gets_few_plain_lines(quench):
    quench.write("job.yaml", JOB)
    log = quench(*RUN, "--set", "run.replicas=50", "--set", "run.sweeps=6").stderr
    assert "\033" not in log and "200 of 200 tasks done" in log and len(log.splitlines()) < 10


@pytest.mark.sanitized
def test_show_prints_maps(quench, unbroken):
    data = load(unbroken)
    text = quench("show", unbroken, "energy").stdout
    assert "\033" not in text and re.search(r"lambda \\ temperature +0.25 +0.6", text)
    row = re.search(r"^ +0.3 +(\S+) \+-(\S+) +(\S+) \+-(\S+)", text, re.M).groups()
    expected = np.stack([data["map_energy"][1], data["map_energy_error"][1]], axis=1).ravel()
    np.testing.assert_allclose([float(cell) for cell in row], expected, atol=0.00501)
    assert quench("show", unbroken, "map_energy").stdout == text
    assert "map_ordered_fraction" in quench("show", unbroken).stdout
    assert "gas" in quench("show", unbroken, "regime").stdout
    coloured = quench("show", unbroken, env={"CLICOLOR_FORCE": "1", "NO_COLOR": ""}).stdout
    assert "\033[48;5;" in coloured
    assert "nucleation_time" in quench("show", unbroken, "--list").stdout
    assert "did you mean 'energy'" in quench("show", unbroken, "enrgy", status=2).stderr
    assert "no map" in quench("show", unbroken, "positions", status=2).stderr


@pytest.mark.parametrize("changes, words", [
    (("model.lambda=0.1", "system.temperature=1"), "map_ordered_fraction"),
    (("model.lambda=0.1",), "temperature"),
    (("method.type=[spmc, vmmc]", "system.particles=[10, 20]"), "lambda = 0.3"),
])
def test_show_copes_with_any_number_of_axes(quench, changes, words):
    path = quench.run(JOB, "--set", "run.sweeps=6",
                      *(word for change in changes for word in ("--set", change)))
    text = quench("show", path).stdout
    assert words in text and len(re.findall(r"\d \+-\d", text)) == load(path)["map_energy"].size


@pytest.mark.sanitized
@pytest.mark.parametrize("command", ["show", "status"])
def test_other_files_are_refused(quench, unbroken, command):
    quench.write("cut.h5", unbroken.read_bytes()[:5000])
    quench.write("text.h5", JOB)
    h5py.File(quench.folder / "foreign.h5", "w").close()
    shutil.copy(unbroken, quench.folder / "later.h5")
    with h5py.File(quench.folder / "later.h5", "a") as file:
        file.attrs["format_version"] = 99
    for name in ["cut.h5", "text.h5", "foreign.h5", "missing.h5", "later.h5"]:
        log = quench(command, name, status=2).stderr
        assert name in log and len(log.splitlines()) == 1
