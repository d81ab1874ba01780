"""quench export, read back with csv, ASE and gsd and compared with the result file."""
import csv
import io
import shutil

import ase.io
import gsd.hoomd
import h5py
import numpy as np
import pytest

pytestmark = pytest.mark.sanitized

JOB = """
model: {type: square-well, lambda: [0.1, 0.25]}
system: {particles: 60, packing_fraction: 0.15, temperature: {from: 0.3, to: 0.4, count: 4}}
run: {sweeps: 300, samples: 3, replicas: 2, frames: 3}
"""
AT = ("--at", "lambda=0.25,temperature=0.3333333", "--replica", 1)
TASK = (1, 1, 1)


@pytest.fixture(scope="module")
def result(module_quench):
    return module_quench.run(JOB)


@pytest.fixture(scope="module")
def data(result):
    with h5py.File(result) as file:
        return {name: dataset[...] for name, dataset in file.items()}


def table(quench, result, *arguments):
    quench("export", result, "-o", "out.csv", *arguments)
    with open(quench.folder / "out.csv", newline="") as file:
        header, *rows = csv.reader(file, strict=True)
    assert len(set(header)) == len(header) and {len(row) for row in rows} == {len(header)}
    return dict(zip(header, zip(*rows)))


def assert_column(column, expected):
    np.testing.assert_array_equal(np.array(column, float), np.ravel(expected))


def test_maps_are_exact(quench, result, data):
    columns = table(quench, result)
    assert list(columns)[:2] == ["lambda", "temperature"]
    assert_column(columns["lambda"], np.repeat(data["lambda"], 4))
    assert_column(columns["temperature"], np.tile(data["temperature"], 2))
    for name in [name for name in data if name.startswith("map_")] + ["replicas_done"]:
        assert_column(columns[name], data[name])
    with h5py.File(result) as file:
        regimes = np.array(file["map_regime"].attrs["flag_meanings"].split())
    assert columns["map_regime_name"] == tuple(regimes[data["map_regime"].astype(int).ravel()])
    assert quench("export", result, "-o", "-").stdout == (quench.folder / "out.csv").read_text()


def test_series_are_exact(quench, result, data):
    columns = table(quench, result, "--series")
    for name in "energy", "crystal_yield", "n_200", "acceptance", "msd":
        assert_column(columns[name], data[name])
    assert_column(columns["time"], np.repeat(data["time"][:, :, None], 2, axis=2))
    assert_column(table(quench, result, *AT)["energy"], data["energy"][TASK])
    columns = table(quench, result, "--series", "--at", "system.temperature=0.4")
    assert_column(columns["msd"], data["msd"][:, 3])


def test_named_datasets_come_in_long_form(quench, result, data):
    columns = table(quench, result, "seconds", "frame_positions")
    assert list(columns) == ["lambda", "temperature", "replica", "frame", "particle", "xyz",
                             "frame_time", "seconds", "frame_positions"]
    assert_column(columns["frame_positions"], data["frame_positions"])
    assert_column(columns["seconds"], np.repeat(data["seconds"], 3 * 60 * 3))
    assert columns["xyz"][:4] == ("x", "y", "z", "x")


def test_listed_points_and_awkward_words(quench):
    name = '=a,"b".xyz'
    quench.write(name, '2\nLattice="5 0 0 0 5 0 0 0 5"\nX 0 0 0\nX 2 0 0\n')
    result = quench.run(f"""
model: {{type: square-well, lambda: 0.1}}
system: {{particles: 9, density: 0.1, start: [random, '{name}']}}
points: [{{temperature: 0.5, replicas: 2}}, {{temperature: 0.7, method.type: spmc}}]
run: {{sweeps: 1, samples: 1}}""")
    columns = table(quench, result, "status")
    assert columns["start"] == ("random",) * 3 + ("'" + name,) * 3
    assert columns["temperature"] == ("0.5", "0.5", "0.7") * 2
    assert table(quench, result, "--at", "method_type=SPMC,lambda=0.1")["point"] == ("1", "1")
    for at, count in (f"start={name},temperature=0.7", 2), ("point=0, start=random", 9):
        quench("export", result, "-o", "out.xyz", "--at", at)
        assert len(ase.io.read(quench.folder / "out.xyz")) == count
    done = quench("export", result, "-o", "no.xyz", "--at", "point=1,start=random", "--replica", 1,
                  status=2)
    assert "replicas 0 to 0" in done.stderr


def trajectory(data):
    return [*data["frame_positions"][TASK], data["positions"][TASK]]


def assert_clusters(labels, positions, box, bond):
    apart = positions[:, None] - positions
    joined = np.linalg.norm(apart - box * np.round(apart / box), axis=2) <= bond
    for _ in range(6):
        joined = joined @ joined
    assert np.array_equal(labels[:, None] == labels, joined)
    assert np.all(np.diff(np.bincount(labels)) <= 0)


def test_ase_reads_a_trajectory(quench, result, data):
    quench("export", result, "-o", "out.xyz", *AT)
    frames = ase.io.read(quench.folder / "out.xyz", ":")
    assert [atoms.info["Time"] for atoms in frames] == list(data["time"][TASK[:2]])
    for atoms, positions in zip(frames, trajectory(data), strict=True):
        assert np.array_equal(atoms.positions, positions) and atoms.pbc.all()
        assert np.array_equal(atoms.cell.lengths(), data["box"][TASK])
        assert_clusters(atoms.arrays["cluster"], positions, data["box"][TASK], 1.25)


def test_gsd_reads_a_trajectory(quench, result, data):
    quench("export", result, "-o", "out.gsd", *AT)
    box = data["box"][TASK]
    with gsd.hoomd.open(quench.folder / "out.gsd") as file:
        for frame, positions in zip(file, trajectory(data), strict=True):
            assert np.allclose(frame.configuration.box, [*box, 0, 0, 0])
            assert np.abs(frame.particles.position - (positions - box / 2)).max() < 1e-6
            assert_clusters(frame.log["particles/cluster"], positions, box, 1.25)


def test_classes_agree_with_the_stored_yield(quench):
    result = quench.run(f"""
model: {{type: square-well, lambda: 0.03}}
system: {{temperature: 0.28, start: '{quench.root}/tests/frames/crystal.xyz'}}
run: {{sweeps: 1, samples: 1}}""")
    with h5py.File(result) as file:
        crystalline = round(1000 * file["crystal_yield"][0, -1])
    assert crystalline > 500
    for name in "out.xyz", "out.gsd", "out.sph":
        quench("export", result, "-o", name)
    classes = ase.io.read(quench.folder / "out.xyz").arrays["structure"]
    assert np.sum(classes == 4) == crystalline
    with gsd.hoomd.open(quench.folder / "out.gsd") as file:
        assert np.array_equal(file[0].log["particles/structure"], classes)
    lines = (quench.folder / "out.sph").read_text().splitlines()
    words = [word for line in lines if line.startswith("# structure") for word in line.split()[2:]]
    assert np.array_equal(np.array(words, int), classes)


def test_every_format_serves_in_analyze_and_as_a_start(quench, result, data):
    ends = []
    for name in "out.xyz", "out.gsd", "out.sph":
        quench("export", result, "-o", name, *AT)
        rows = csv.DictReader(io.StringIO(quench("analyze", name, "--bond", 1.25).stdout))
        assert_column([row["n_200"] for row in rows], data["n_200"][TASK])
        again = quench.run("{model: {type: square-well, lambda: 0.25}, run: {sweeps: 5}, "
                           f"system: {{temperature: 1, start: {name}}}}}", name=name)
        with h5py.File(again) as file:
            assert file["energy"][0, 0] == data["energy"][TASK][-1]
            ends.append(file["positions"][...])
    assert np.array_equal(ends[0], ends[1]) and np.array_equal(ends[0], ends[2])


@pytest.mark.parametrize("frame, index", [(0, 0), (3, 3), ("last", 3)])
def test_one_frame(quench, result, data, frame, index):
    quench("export", result, "-o", "out.xyz", "--frame", frame, *AT)
    atoms, = ase.io.read(quench.folder / "out.xyz", ":")
    assert np.array_equal(atoms.positions, trajectory(data)[index])


def test_what_has_not_run_is_nan_or_refused(quench):
    quench.write("job.yaml", JOB)
    quench("run", "job.yaml", "--shard", "0/16")
    quench("gather", "job.yaml", status=None)
    columns = table(quench, "job.h5")
    assert columns["map_energy"].count("nan") == columns["replicas_done"].count("0") == 7
    point = columns["replicas_done"].index("0")
    at = f"lambda={columns['lambda'][point]},temperature={columns['temperature'][point]}"
    done = quench("export", "job.h5", "-o", "out.xyz", "--at", at, status=2)
    assert "has not run" in done.stderr and not list(quench.folder.glob("out.xyz*"))


@pytest.mark.parametrize("words, message", [
    ("-o old.xyz", "--at lambda=0.1,temperature=0.3"),
    ("-o old.csv --at lambda=0.2", "the values there are: 0.1 0.25"),
    ("-o old.csv --at lambda=0,1", "decimal points"),
    ("-o old.csv --at lamda=0.1", "did you mean 'lambda'"),
    ("-o old.csv --at 0.1", "KEY=VALUE"),
    ("-o old.csv --replica 2", "replicas 0 to 1"),
    ("-o old.csv enrgy", "did you mean energy"),
    ("-o old.csv energy cluster_size_counts", "export them separately"),
    ("-o old.csv map_energy --replica 0", "has no replicas"),
    ("-o old.xyz --at lambda=0.1,temperature=0.3 --frame 4", "frames 0 to 3"),
    ("-o old.xyz --at lambda=0.1,temperature=0.3 --second-box", "no second box"),
    ("-o old.xyz --series", "need a .csv"),
    ("-o old.txt", "end it in .csv"),
    ("-o absent/old.csv", "cannot write absent/old.csv"),
])
def test_a_bad_request_overwrites_nothing(quench, result, words, message):
    old = [quench.write(name, "old") for name in ("old.csv", "old.xyz")]
    assert message in quench("export", result, *words.split(), status=2).stderr
    assert sorted(quench.folder.iterdir()) == old and {path.read_text() for path in old} == {"old"}


def test_the_result_is_never_its_own_output(quench, result):
    shutil.copy(result, quench.folder / "result.csv")
    assert "itself" in quench("export", "result.csv", "-o", "./result.csv", status=2).stderr
