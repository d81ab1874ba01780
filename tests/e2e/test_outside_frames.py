"""Frames as ASE, HOOMD-blue and other programs write them: analysed, annotated and as starts."""
import bz2
import json
import lzma

import ase
import ase.build
import ase.io
import gsd.fl
import h5py
import numpy as np
import pytest
from ase.neighborlist import neighbor_list
from frame_files import OUTSIDE, analyze, open_gsd, snapshot, write_gsd

BOX = 'Lattice="8 0 0 0 8 0 0 0 8"'
WELL = "{type: square-well, lambda: 0.1}"


def start(quench, path, model=WELL, system="", method="spmc", status=0):
    """The result's path, or the refusal."""
    quench.write("job.yaml", f"""{{model: {model}, method: {{type: {method}}},
        system: {{start: '{path}', temperature: 0.5, {system}}},
        run: {{time: 0.001, samples: 1}}}}""")
    done = quench("run", "job.yaml", "-o", "job.h5", "--fresh", status=status)
    return done.stderr if status else quench.folder / "job.h5"


def first(result, name):
    with h5py.File(result) as file:
        return file[name][0, 0]


def test_each_sample_has_its_bonds_and_says_what_was_assumed(quench):
    bonds = {"type-shapes.gsd": 0, "empty-value.xyz": 0}
    notes = {"fifth-column.xyz": "taken for a radius", "feasst.xyz": "taken for a periodic box",
             "unnamed-style.data": "taken for full"}
    for path in OUTSIDE.iterdir():
        done = quench("analyze", path, "--bond", 1.3)
        row = dict(zip(*(line.split(",") for line in done.stdout.splitlines())))
        assert int(row["bonds"]) == bonds.get(path.name, 1), path
        assert notes[path.name] in done.stderr if path.name in notes else not done.stderr


@pytest.mark.filterwarnings("ignore")
def test_ases_cells_give_its_own_neighbours(quench):
    primitive = ase.build.bulk("Cu", "fcc", a=3.6).repeat(5)
    frames = [primitive, ase.build.bulk("Mg", "hcp", a=2.55).repeat((5, 5, 3)),
              ase.build.fcc111("Cu", (4, 4, 3), a=3.6)]
    for pbc in (True, False, True), True:
        frames.append(primitive.copy())
        frames[-1].rattle(0.3, seed=len(frames))
        frames[-1].rotate(40, (1, 2, 3), rotate_cell=True)
        frames[-1].pbc = pbc
    frames[-1].info = {"note": "", "nested": {"pbc": [1, 2]}, "words": 'a "b" = c'}
    ase.io.write(quench.folder / "all.xyz.gz", frames, format="extxyz")
    bonds = [len(neighbor_list("i", atoms, 3.0)) / 2 for atoms in frames]
    for name in "out.xyz", "out.gsd", "out.lammpstrj", "out.sph":
        rows = analyze(quench, "all.xyz.gz", "--annotate", name, bond=3)
        assert [row["bonds"] for row in rows] == bonds
        assert [row["bonds"] for row in analyze(quench, name, bond=3)] == bonds
    assert (rows[0]["n_424"], rows[0]["ordered_fraction"], rows[0]["percolates"]) == (6, 1, 1)
    for before, after in zip(ase.io.read(quench.folder / "all.xyz.gz", ":", format="extxyz"),
                             ase.io.read(quench.folder / "out.xyz", ":")):
        assert before == after and str(before.info) == str(after.info)
        assert set(after.arrays) - set(before.arrays) == {"structure", "cluster"}
    with open_gsd(quench.folder / "out.gsd", "r") as file:
        assert [frame.particles.types for frame in file] == [["Cu"], ["Mg"]] + 3 * [["Cu"]]


def test_plain_xyz_is_open_unless_it_gets_a_box(quench):
    atoms = ase.Atoms("Ar2", [[0.5, 1, 0], [7.5, 1, 0]], cell=[8, 8, 8], pbc=True)
    ase.io.write(quench.folder / "plain.xyz", [atoms] * 2, format="xyz", comment='the "1st" try')
    ase.io.write(quench.folder / "vectors.xyz", [atoms] * 2, vec_cell=True)
    ase.io.write(quench.folder / "ase.data", atoms, format="lammps-data", atom_style="full")
    for arguments, bonds in [(["plain.xyz"], [0, 0]), (["vectors.xyz"], [1, 1]),
                             (["ase.data"], [1]), (["plain.xyz", "--box", "8,8"], [1, 1]),
                             (["plain.xyz", "--box", "8,9,9", "--annotate", "b.xyz"], [1, 1])]:
        assert [row["bonds"] for row in analyze(quench, *arguments)] == bonds
    assert ase.io.read(quench.folder / "b.xyz").info["comment"] == 'the "1st" try'
    assert first(start(quench, "b.xyz"), "energy") == -0.5
    assert "--box" in start(quench, "plain.xyz", status=2)


@pytest.mark.parametrize("name", ["open.xyz", "sheared.lammpstrj", "labels.data"])
def test_annotating_text_only_adds_to_its_lines(quench, name):
    ending = name.split(".")[1]
    analyze(quench, OUTSIDE / name, "--annotate", f"once.{ending}")
    analyze(quench, f"once.{ending}", "--annotate", f"twice.{ending}")
    once = (quench.folder / f"once.{ending}").read_text()
    assert (quench.folder / f"twice.{ending}").read_text() == once
    before = (OUTSIDE / name).read_text().replace(" cluster", "").replace(" 7\n", "\n").splitlines()
    assert len(before) == len(once.splitlines())
    assert all(new.startswith(old) for old, new in zip(before, once.splitlines()))
    if ending == "lammpstrj":  # the lines are not in the order of their ids
        assert [line.split()[-2] for line in once.splitlines()[-3:]] == ["0", "0", "1"]


def test_annotating_gsd_keeps_every_chunk(quench):
    turns = [[0.5, 0.5, 0.5, 0.5]] * 2
    frames = [snapshot([[0, 0, 0], [x, 0, 0]], [8, 8, 8, 0.3, 0, 0], velocity=[[x, 2, 3]] * 2,
                       types=["unused", "a b"], typeid=[1, 1], orientation=turns)
              for x in (1, 1, 2)]
    for k, frame in enumerate(frames):
        frame.log["particles/mine"] = np.arange(2) + k
    source = write_gsd(quench.folder / "in.gsd", *frames)
    for name in "out.gsd", "out.xyz":
        analyze(quench, source, "--annotate", name)
    analyze(quench, "out.xyz", "--annotate", "again.gsd")
    with open_gsd(source, "r") as old, open_gsd(quench.folder / "out.gsd", "r") as new:
        for k in range(3):
            for name in old.file.find_matching_chunk_names(""):
                assert old.file.chunk_exists(k, name) == new.file.chunk_exists(k, name)
                if old.file.chunk_exists(k, name):
                    assert np.array_equal(old.file.read_chunk(k, name),
                                          new.file.read_chunk(k, name))
        assert [list(frame.log["particles/cluster"]) for frame in new] == [[0, 0], [0, 0], [0, 1]]
    with open_gsd(quench.folder / "again.gsd", "r") as file:
        for frame, original in zip(file, frames):
            assert np.allclose(frame.particles.orientation, turns)
            assert np.allclose(frame.particles.position, original.particles.position, atol=1e-6)
            assert np.allclose(frame.configuration.box, original.configuration.box)


def test_hoomds_sizes_by_type(quench):
    old = write_gsd(quench.folder / "old.gsd",
                    snapshot([[0, 0, 0], [3, 0, 0]], [8, 8, 8, 0, 0, 0], types=["s", "l"],
                             typeid=[1, 0]))
    with open_gsd(old, "r") as source:
        chunks = {name: source.file.read_chunk(0, name)
                  for name in source.file.find_matching_chunk_names("")}
        mode = source.file.mode.replace("r", "w")
    with gsd.fl.open(str(old), mode, "HOOMD-blue 2", "hoomd", [1, 2]) as file:
        for name, data in {**chunks, "state/hpmc/sphere/radius": np.float32([0.39, 0.5])}.items():
            file.write_chunk(name, data)
        file.end_frame()
    for path, sizes, names in ((old, [1, 0.78], "l s"),
                               (OUTSIDE / "type-shapes.gsd", [1, 0.5, 0.5], "big small")):
        with h5py.File(start(quench, path, "{type: hard-sphere}")) as file:
            assert list(file["diameters"][0]) == sizes
            assert json.loads(file.attrs["parameters"])["system.species_names"] == names


@pytest.mark.parametrize("model, method", [
    (WELL, "vmmc"), (WELL, "edmc"), ("{type: wca}", "spmc")], ids=["well", "edmc", "soft"])
def test_species_survive_by_name(quench, model, method):
    names = ["C", "A", "B", "A"]
    lines = "".join(f"{name} {2 * k} 1 1\n" for k, name in enumerate(names))
    quench.write("in.xyz", f"4\n{BOX}\n{lines}")
    result = start(quench, "in.xyz", model, method=method)
    with h5py.File(result) as file:
        assert list(file["species"][0]) == [2, 0, 1, 0]
    for ending in ("xyz", "gsd", "sph", "lammpstrj", "data") if method == "vmmc" else ():
        quench("export", result, "-o", f"out.{ending}")
        analyze(quench, f"out.{ending}", "--annotate", "back.gsd")
        with open_gsd(quench.folder / "back.gsd", "r") as file:
            assert [file[0].particles.types[t] for t in file[0].particles.typeid] == names
        assert list(ase.io.read(quench.folder / "out.xyz").arrays["element"]) == names


def test_two_large_species_are_both_large_in_g_of_r(quench):
    quench.write("in.sph", "3\n9 9 9\na 1 1 1 0.5\nb 3 1 1 0.5\nc 5 5 5 0.3\n")
    result = quench.run("""{model: {type: hard-sphere}, system: {start: in.sph},
        method: {type: spmc}, run: {sweeps: 2, samples: 2, measure: [pair_distribution]}}""")
    with h5py.File(result) as file:
        assert file["pair_distribution_ll"][0].max() > 0
        assert not np.nan_to_num(file["pair_distribution_ls"][0]).any()


def test_each_point_has_its_own_names_and_they_are_not_in_the_key(quench):
    for name, z in ("Ar", 1), ("Xe", 2):
        quench.write(f"{name}.xyz", f"2\n{BOX}\n{name} 1 1 1\nKr 3 1 {z}\n")
    job = """{model: {type: wca}, system: {start: [Ar.xyz, Xe.xyz], temperature: 1},
              run: {sweeps: 1}}"""
    result = quench.run(job)
    renamed = quench.run(job, "--reuse", result, "--set", "species_names=[Ne, He]", name="renamed")
    for path, point, symbols in (result, 0, "ArKr"), (result, 1, "XeKr"), (renamed, 0, "NeHe"):
        quench("export", path, "--point", point, "-o", "out.xyz")
        assert str(ase.io.read(quench.folder / "out.xyz").symbols) == symbols
    with h5py.File(result) as one, h5py.File(renamed) as other:
        assert list(one["point_key"]) == list(other["point_key"])
    assert "has 2 species" in start(quench, "Ar.xyz", system="species_names: [a, b, c]", status=2)


def test_starts_in_other_units_and_equivalent_boxes(quench):
    crystal = ase.build.bulk("Ar", "fcc", a=3.405 * 2 ** 0.5, cubic=True).repeat(3)
    a, b, c = crystal.cell
    crystal.set_cell([a, b + 2 * a, c - b])
    crystal.rotate(25, (1, 2, 3), rotate_cell=True)
    ase.io.write(quench.folder / "argon.xyz", crystal)
    assert first(start(quench, "argon.xyz", system="start_unit: 3.405"), "energy") == -6
    crystal.arrays["radius"] = np.full(len(crystal), 1.7025)
    ase.io.write(quench.folder / "argon.xyz", crystal)
    assert "system.start_unit to 3.405" in start(quench, "argon.xyz", status=2)
    assert first(start(quench, "argon.xyz", system="start_unit: 3.405"), "energy") == -6
    assert first(start(quench, OUTSIDE / "ase-digits.xyz"), "energy") == -0.5


@pytest.mark.parametrize("name, model, words", [
    ("triclinic.xyz", WELL, "the box is tilted"), ("open.xyz", WELL, "periodic along z"),
    ("twins.xyz", "{type: wca}", "particles 1 and 2"),
    ("near.xyz", "{type: lennard-jones}", "particles 2 and 3 (counting from 1) overlap")])
def test_starts_that_cannot_run_are_refused(quench, name, model, words):
    quench.write("near.xyz", f"3\n{BOX}\nX 4 4 4\nX 0.1 1 1\nX 7.8 1 1\n")
    message = start(quench, name if name == "near.xyz" else OUTSIDE / name, model, status=2)
    assert name in message and words in message


@pytest.mark.parametrize("name", ["flat.gsd", "flat.xyz"])
def test_a_flat_frame_starts_discs_unless_the_job_asks_for_spheres(quench, name):
    assert "system.dimensions" in start(quench, OUTSIDE / name, system="dimensions: 3", status=2)
    result = start(quench, OUTSIDE / name, "{type: square-well, lambda: 0.2}")
    assert first(result, "bonds") == 1 and first(result, "psi6") == 0


def test_a_results_frames_give_what_the_run_measured(quench):
    result = quench.run("""{model: {type: square-well, lambda: [0.2, 0.4]},
        system: {particles: 100, packing_fraction: 0.2, temperature: 0.5},
        run: {sweeps: 20, samples: 3, frames: 3, replicas: 2}}""")
    rows = analyze(quench, result, bond=None)
    assert len({(row["lambda"], row["replica"], row["frame"]) for row in rows}) == len(rows) >= 12
    with h5py.File(result) as file:
        for row in rows:
            point, replica = int(row["point"]), int(row["replica"])
            sample = list(file["time"][point]).index(row["time"])
            for name in "bonds", "largest_cluster", "n_200":
                assert row[name] == file[name][point, replica, sample]
    chosen = analyze(quench, result, "--at", "lambda=0.2", "--replica", 1, "--signatures", "100",
                     bond=1.4)
    assert {(row["point"], row["replica"]) for row in chosen} == {(0, 1)}
    assert chosen[-1]["bonds"] > rows[len(rows) // 2 - 1]["bonds"] and chosen[-1]["n_100"] > 0


@pytest.mark.filterwarnings("ignore")
def test_other_formats_are_named_with_a_way_to_convert_them(quench):
    atoms = ase.build.bulk("Cu", "fcc", cubic=True)
    for form, words in [("proteindatabank", "PDB"), ("vasp", "POSCAR"), ("cif", "CIF"),
                        ("gromacs", ".gro"), ("traj", "ASE trajectory"), ("cfg", "CFG")]:
        ase.io.write(str(quench.folder / "file"), atoms, format=form)
        message = quench("analyze", "file", "--bond", 1, status=2).stderr
        assert words in message and "ase convert" in message
    dump, data = ((OUTSIDE / f"pair.{ending}").read_text() for ending in ("lammpstrj", "data"))
    for content, words in [
            (bz2.compress(dump.encode()), "bzip2"), (lzma.compress(dump.encode()), "xz"),
            (dump.replace("OF ATOMS", "OF ENTRIES"), ":3: this LAMMPS dump is of style local"),
            (dump.replace("x y z", "vx vy vz"), ":9: this LAMMPS dump has no positions"),
            (dump.replace("\n2 1", "\n1 1"), "the id 1 is given twice"),
            (dump + dump[:40], "ends before a frame's atoms"),
            (data.replace("2 atoms", "1 atoms"), ":13: there are more atoms"),
            (data.replace("0 8 x", "0 8,5 x"), ":6: '0 8,5 xlo xhi' does not fit"),
            (data.replace(" # atomic", "").replace("1 1 1 1 1", 7 * "1 "), "full or sphere")]:
        path = quench.write("file", content)
        assert words in quench("analyze", path, "--bond", 1, status=2).stderr
