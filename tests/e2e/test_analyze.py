"""quench analyze, and through it the readers and writers of frame files."""
import gzip
import random
import struct
import subprocess

import ase
import ase.build
import ase.io
import h5py
import numpy as np
import pytest
from frame_files import FRAMES, analyze, open_gsd, snapshot, write_gsd

HEADER = 'Lattice="8 0 0 0 9 0 0 0 10" Properties=species:S:1:pos:R:3:radius:R:1 pbc="T T T"'
# A triangle across the box's corner, a small sphere that misses it, and a lone one.
LINES = ["X 0 0 0 0.5", "X 7.0 9 -1e-17 0.5", "X -0.5 0.87 10 0.5", "X 1 0 0 0.4", "X 4 4 4 0.5"]
XYZ = "\n".join(["5", HEADER, *LINES, ""])
SPH = "\n".join(["5", "8 9 10", *(line.replace("X", "a") for line in LINES), ""])


def test_a_row_for_each_frame_named_as_the_datasets(quench):
    names = ["gas", "droplet", "crystal"]
    path = quench.write("all.xyz", "".join((FRAMES / f"{n}.xyz").read_text() for n in names) + XYZ)
    rows = analyze(quench, path, "--signatures", "100,8_12_8", bond=1.03)
    assert [row["frame"] for row in rows] == [0, 1, 2, 3]
    assert [row["particles"] for row in rows] == [1000, 1000, 1000, 5]
    assert [row["bonds"] for row in rows] == [758, 2214, 4671, 3]
    assert [row["crystal_yield"] for row in rows] == [0, 0.142, 0.915, 0]
    assert [row["n_424"] for row in rows] == [0, 0.139, 1.915, 0]
    assert [row["largest_cluster"] for row in rows] == [33, 451, 991, 3]
    assert [row["crystalline_count"] for row in rows] == [0, 6, 237, 0]
    assert [row["n_b_histogram_12"] for row in rows] == [0, 6, 237, 0]
    assert [rows[3][f"largest_clusters_{k}"] for k in range(1, 7)] == [3, 1, 1, 0, 0, 0]
    assert rows[3]["n_100"] == 0.6 and rows[3]["n_8_12_8"] == 0
    assert {name for name, value in rows[0].items() if np.isnan(value)} == {"psi6", "global_psi6"}


def test_rows_come_while_the_pipe_is_still_open(quench):
    process = quench.start("analyze", "-", "--bond", "1.03", stdin=subprocess.PIPE)
    process.stdin.write((FRAMES / "gas.xyz").read_text() * 4)
    process.stdin.flush()
    assert process.stdout.readline().startswith("frame,particles,")
    assert process.stdout.readline().startswith("0,1000,")
    process.stdin.close()
    assert len(process.stdout.readlines()) == 3 and process.wait() == 0


SAME = {
    "sph": SPH,
    "sph with comments": "# a run\n&" + SPH.replace("\na", "\n# sphere\na").replace("8 9", "\n8 9"),
    "sph with velocities": SPH.replace("0.5\n", "0.5 1 2 3\n"),
    "sph with nine sides": SPH.replace("8 9 10", "8 0 0 0 9 0 0 0 10"),
    "utf-16 and crlf": XYZ.replace("\n", "\r\n").encode("utf-16"),
    "bom and no last line end": XYZ.strip().encode("utf-8-sig"),
    "latin-1": XYZ.replace("pbc", 'note="Å = 1" pbc').encode("latin-1"),
    "gzip in two members": gzip.compress(XYZ[:70].encode()) + gzip.compress(XYZ[70:].encode()),
    "empty values": XYZ.replace("pbc", 'a= b = "" c= pbc'),
    "tabs": XYZ.replace(" ", "\t"),
    "fortran": XYZ.replace("0.87", "8.7D-01").replace("7.0", "0.7d+01"),
    "blank lines": "\n" + XYZ + "\n\n",
    "keys in other ways": XYZ.replace('Lattice="8', 'step = 3 flag lattice = " 8'),
    "brackets": XYZ.replace('"8 0 0 0 9 0 0 0 10"', "[[8, 0, 0], [0, 9, 0], [0, 0, 10]]"),
    "curly quotes": XYZ.replace('="', "=“").replace('"', "”"),
    "a key inside a value": XYZ.replace("pbc", 'old="a \\" Lattice=1" pbc'),
    "diameters": XYZ.replace("radius", "diameter").replace("0.5\n", "1\n").replace("0.4", "0.8"),
    "other columns": XYZ.replace("species:S:1", "species:S:1:velo:R:2").replace("X", "X nan 2"),
}


@pytest.mark.parametrize("name", SAME)
def test_files_read_as_people_save_them(quench, name):
    for path, content in ("clean", XYZ), ("other", SAME[name]):
        row, = analyze(quench, quench.write(path, content), "--annotate", f"{path}.lammpstrj")
        assert (row["bonds"], row["cluster_count"]) == (3, 3)
    clean, other = ([line.split()[-6:] for line in (quench.folder / f"{path}.lammpstrj").open()]
                    for path in ("clean", "other"))
    assert other[:8] == clean[:8] and other[9:] == clean[9:]


WRONG = [
    ("", "holds no frame"),
    (XYZ.replace("8 0 0 0 9", "8 0 0 4 0"), ":2: the box has no volume"),
    (XYZ.replace(" 0 0 10", " 0 0 0"), "frame 0: the box is two-dimensional, but z runs"),
    (gzip.compress(XYZ.encode(), mtime=0)[:-20], "gzip file is cut short"),
    (XYZ.replace('"8', '"-8'), ":2: the box side along x"),
    (XYZ.replace("pbc", 'Lattice="9 9 9" pbc'), ":2: Lattice is given twice"),
    (XYZ.replace("pos:R:3", "pos:R:2"), ":2: Properties gives pos 2 columns"),
    (XYZ.replace("radius:R:1", "radius:R:1e9"), ":2: Properties names more than the limit"),
    (XYZ.replace(":radius:R:1", ""), ":3: particle 1 has 5 columns"),
    (XYZ.replace("0.87", "0,87"), ":5: in column 3"),
    (XYZ.replace("0.87", "nan"), ":5: in column 3"),
    (XYZ.replace("0.87", "1e200"), ":5: 1e+200 in column 3"),
    (XYZ.replace("0.4", "0"), ":6: the size of particle 4"),
    ("6" + XYZ[1:], ":7: the file ends after 5 of the 6"),
    ("6" + XYZ[1:] + XYZ, ":8: particle 6 has 1 column"),
    ("4" + XYZ[1:], ":7: a frame must begin with its number"),
    ("99999999" + XYZ[1:], ":7: the file ends after 5"),
    ("1e12" + XYZ[1:], ":1: a frame can hold from 1 to"),
    (SPH.replace("8 9 10", "8 9"), ":2: the box has 2 numbers"),
    (SPH.replace(" 0.4", ""), ":6: particle 4 has 4 columns"),
    (SPH.replace("8 9 10", "8 2 10"), "too small for --bond"),
    ("2000\n9 9 9\n" + "a 0 0 0 0.5\n" * 2000, "over 1000 neighbours"),
    (b"\x89HDF\r\n\x1a\n\0\0", "quench export"),
]


@pytest.mark.parametrize("content, words", WRONG, ids=[words for _, words in WRONG])
def test_bad_frames_are_refused_by_file_and_line(quench, content, words):
    kept = quench.write("kept.gsd", "as it was")
    message = quench("analyze", quench.write("bad.xyz", content), "--bond", 1.05,
                     "--annotate", kept, status=2).stderr
    assert "bad.xyz" in message and words in message
    assert kept.read_text() == "as it was" and len(list(quench.folder.iterdir())) == 2


@pytest.mark.parametrize("options, words", [
    ([], "--bond"), (["--bond", "1,03"], "decimal point"), (["--bond", "-1"], "above 0"),
    (["--bond", "1", "--signatures", "421"], "fcc is 424"),
    (["--bond", "1", "--box", "8"], "three sides"), (["--bond", "1", "--box", "8,8,8"], "its own"),
    (["--bond", "1", "--replica", "0"], "only to a result"),
    (["--bond", "1", "--annotate", "a.pdb"], ".gsd"),
    (["--bond", "1", "--annotate", "./a.xyz"], "itself"),
    (["--bond", "1", "--annotate", "no/a.xyz"], "cannot write")])
def test_bad_options_are_refused(quench, options, words):
    result = quench("analyze", quench.write("a.xyz", XYZ), *options, status=2)
    assert words in result.stderr and not result.stdout


def test_ases_frames_periodic_or_not(quench):
    crystal = ase.build.bulk("Cu", "fcc", a=3.6, cubic=True).repeat(4)
    slab, cluster = crystal.copy(), crystal.copy()
    slab.pbc, cluster.pbc, cluster.cell = [True, True, False], False, None
    ase.io.write(quench.folder / "copper.xyz", [crystal, slab, cluster])
    rows = analyze(quench, "copper.xyz", bond=3)
    assert [row["bonds"] for row in rows] == [6 * 256, 6 * 256 - 4 * 32, 3 * 8 * 7 * 7]
    assert rows[0]["n_424"] == 6


def test_ase_and_gsd_read_what_is_written(quench):
    original = ase.io.read(FRAMES / "droplet.xyz")
    path = quench.write("two.xyz", (FRAMES / "droplet.xyz").read_text() + XYZ)
    for ending in "xyz", "gsd", "sph":
        analyze(quench, path, "--annotate", f"out.{ending}", bond=1.03)
    large, small = ase.io.read(quench.folder / "out.xyz", ":")
    assert np.array_equal(large.positions, original.positions) and large.pbc.all()
    assert np.array_equal(large.cell, original.cell)
    assert (large.arrays["structure"] == 4).sum() == 142
    assert np.bincount(large.arrays["cluster"])[0] == 451 and large.arrays["cluster"].max() == 145
    assert small.arrays["radius"][3] == 0.4
    with open_gsd(quench.folder / "out.gsd", "r") as file:
        assert len(file) == 2
        for frame, atoms in zip(file, (large, small)):
            box, particles = frame.configuration.box[:3], frame.particles
            assert np.all(np.abs(particles.position) < box / 2)
            apart = particles.position - atoms.positions
            assert np.allclose(apart % box, box / 2, atol=4e-6)
            radii = atoms.arrays.get("radius", np.full(len(atoms), 0.5))
            assert np.allclose(particles.diameter, 2 * radii)
            assert [particles.types[t] for t in particles.typeid] == \
                ["A" if radius == 0.5 else "B" for radius in radii]
            for name in "structure", "cluster":
                assert np.array_equal(frame.log[f"particles/{name}"], atoms.arrays[name])
    lines = (quench.folder / "out.sph").read_text().splitlines()
    noted = [int(n) for line in lines if line.startswith("# cluster") for n in line.split()[2:]]
    assert noted == [*large.arrays["cluster"], *small.arrays["cluster"]]


@pytest.mark.parametrize("ending", ["xyz", "gsd", "sph"])
def test_every_format_reads_back_bit_for_bit(quench, ending):
    generator = np.random.default_rng(1)
    text = ""
    for count, box in (40, generator.uniform(5, 9, 3)), (1, [1e5, 3, 7]), (9, [6, 6, 1]):
        position = generator.uniform(0, 1, (count, 3)) * box * [1, 1, box[2] != 1]
        position[0, 0] = np.nextafter(box[0], 0)
        rows = np.column_stack([position, generator.uniform(0.3, 0.5, count)])
        text += f"{count}\n" + " ".join(f"{x:.17g}" for x in box) + "\n"
        text += "".join("a " + " ".join(f"{x:.17g}" for x in row) + "\n" for row in rows)
    analyze(quench, quench.write("first.sph", text), "--annotate", "direct.xyz")
    analyze(quench, "first.sph", "--annotate", f"between.{ending}")
    analyze(quench, f"between.{ending}", "--annotate", "again.xyz")
    assert (quench.folder / "again.xyz").read_text() == (quench.folder / "direct.xyz").read_text()


def test_orientations_keep_each_formats_order(quench):
    turn = [0.5, 0.1, 0.7, -0.5]  # w, x, y, z
    quench.write("in.xyz", '1\nLattice="5 5 5" Properties=pos:R:3:quaternion:R:4\n'
                 "1 2 3 0.5 0.1 0.7 -0.5\n")
    analyze(quench, "in.xyz", "--annotate", "a.xyz")
    analyze(quench, "a.xyz", "--annotate", "b.gsd")
    analyze(quench, "b.gsd", "--annotate", "c.xyz")
    with open_gsd(quench.folder / "b.gsd", "r") as file:
        assert np.allclose(file[0].particles.orientation, [turn])
    assert np.allclose(ase.io.read(quench.folder / "c.xyz").arrays["orientation"],
                       [turn[1:] + turn[:1]])


def test_gsds_frames_inherit_from_the_first(quench):
    box, pair = [8, 8, 8, 0, 0, 0], [[-3.9, 0, 0], [3.2, 0, 0], [0, 0, 0]]
    sizes = dict(diameter=[1, 0.78, 1], types=["L", "S"], typeid=[0, 1, 0])
    write_gsd(quench.folder / "in.gsd",
              snapshot(pair, box, **sizes), snapshot(pair, box, **sizes),
              snapshot([[0, 0, 0], [0.95, 0, 0], [0, 3, 0]], box, **sizes),
              snapshot([[0, 0, 0], [0.95, 0, 0]], box))
    rows = analyze(quench, "in.gsd", "--annotate", "o.xyz")
    assert [row["bonds"] for row in rows] == [1, 1, 0, 1]
    assert list(ase.io.read(quench.folder / "o.xyz", 2).arrays["radius"]) == [0.5, 0.39, 0.5]


def test_gsd_version_1_with_its_padded_names(quench):
    analyze(quench, quench.write("a.xyz", XYZ), "--annotate", "new.gsd")
    data = bytearray((quench.folder / "new.gsd").read_bytes())
    at, = struct.unpack_from("<Q", data, 24)
    names = data[at:data.index(b"\0\0", at)].split(b"\0") + [b""]
    struct.pack_into("<QQ", data, 24, len(data), len(names))
    struct.pack_into("<I", data, 44, 1 << 16)
    old = quench.write("old.gsd", bytes(data + b"".join(name.ljust(64, b"\0") for name in names)))
    with open_gsd(old, "r") as file:
        assert file.file.gsd_version == (1, 0) and file[0].particles.N == 5
    assert analyze(quench, old)[0]["bonds"] == 3


def test_an_edited_gsd_frame_counts_and_not_its_stale_log(quench):
    analyze(quench, quench.write("a.xyz", XYZ), "--annotate", "a.gsd")
    with open_gsd(quench.folder / "a.gsd", "r") as file:
        frame = file[0]
    frame.particles.position = frame.particles.position * np.float32([[1], [0.5], [1], [1], [1]])
    assert analyze(quench, write_gsd(quench.folder / "b.gsd", frame))[0]["bonds"] == 1


def test_damaged_gsd_files_are_refused_or_read(quench):
    analyze(quench, quench.write("a.xyz", XYZ * 2), "--annotate", "a.gsd")
    whole, generator = (quench.folder / "a.gsd").read_bytes(), random.Random(1)
    for size in 100, 300, len(whole) - 40:
        cut = quench.write("cut.gsd", whole[:size])
        assert "cut.gsd: this GSD file is damaged" in \
            quench("analyze", cut, "--bond", 1, status=2).stderr
    for _ in range(20):
        spoilt = bytearray(whole)
        for _ in range(8):
            spoilt[generator.randrange(8, len(whole))] = generator.choice([0, 1, 127, 255])
        result = quench("analyze", quench.write("s.gsd", bytes(spoilt)), "--bond", 1, status=None)
        assert result.returncode == 0 or (result.returncode == 2 and "s.gsd" in result.stderr)


def start_from(quench, path, status=0):
    quench.run(f"""{{model: {{type: square-well, lambda: 0.03}}, method: {{type: spmc}},
                   system: {{start: {path.name}, temperature: 0.3}},
                   run: {{sweeps: 1, samples: 1, replicas: 1}}}}""", status=status)
    if status == 0:
        with h5py.File(quench.folder / "job.h5") as file:
            return file["bonds"][0, 0], file["box"][0]


def overlaps(position, side):
    apart = (position[:, None].astype(float) - position + side / 2) % side - side / 2
    return ((apart ** 2).sum(axis=2)[np.triu_indices(len(position), 1)] < 1).sum()


def test_gsd_starts_although_rounding_made_overlaps(quench):
    steps = np.random.default_rng(1).normal(size=(60, 3)) * [0.1, 0.2, 0.2] + [1, 0, 0]
    chain = np.cumsum(steps / np.linalg.norm(steps, axis=1)[:, None], axis=0) - [30, 0, 0]
    assert overlaps(np.float32(chain), 70.1) > 10
    path = write_gsd(quench.folder / "chain.gsd", snapshot(chain, [70.1] * 3 + [0] * 3))
    bonds, box = start_from(quench, path)
    assert bonds == 59 and list(box) == [70.1] * 3


def test_a_close_packed_gsd_start_is_enlarged_by_a_hair(quench):
    crystal = ase.build.bulk("X", "fcc", a=2 ** 0.5, cubic=True).repeat(4)
    side = crystal.cell[0, 0]
    position = crystal.positions - side / 2 + 0.1
    assert overlaps(np.float32(position), side) > 100
    path = write_gsd(quench.folder / "fcc.gsd", snapshot(position, [side] * 3 + [0] * 3))
    bonds, box = start_from(quench, path)
    assert bonds == 6 * 256 and np.allclose(box, side, rtol=3e-6, atol=0)


def test_a_real_overlap_in_gsd_is_refused(quench):
    frame = snapshot([[0, 0, 0], [0.9999, 0, 0]], [9, 9, 9, 0, 0, 0])
    start_from(quench, write_gsd(quench.folder / "pair.gsd", frame), status=2)
    assert not (quench.folder / "job.h5").exists()
