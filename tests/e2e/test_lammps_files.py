"""LAMMPS writes dumps and data files, and reads ours. Bonds and energies must be its own."""
import os
import subprocess

import ase.io
import h5py
import numpy as np
import pytest
from conftest import ENVIRONMENT
from frame_files import analyze

BOND = 1.25
# Half the sum of the coordination numbers is the number of bonds.
MEASURE = f"""
pair_style lj/cut 2.5
pair_coeff * * 1 1
pair_modify shift yes
compute near all coord/atom cutoff {BOND}
compute ends all reduce sum c_near
thermo_style custom step pe c_ends
thermo_modify norm no format line "row%d %.15g %.15g"
"""
DUMPS = {
    "atom.dump": "atom 20 {}",
    "image.dump": "custom 20 {} iz z type ix x id iy y",
    "unwrapped.dump.gz": "custom/gz 20 {} zu vx xu yu element id",
    "scaled.dump": "custom 20 {} type xsu ysu zsu",
}


def lammps(quench, script):
    """The energy and twice the bonds, for each line of LAMMPS's log."""
    done = subprocess.run(["lmp", "-log", "none"], input=script, text=True, cwd=quench.folder,
                          capture_output=True, env={**os.environ, **ENVIRONMENT}, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    rows = [line.split() for line in done.stdout.splitlines() if line.startswith("row")]
    return [(float(row[1]), float(row[2])) for row in rows]


def melt(quench, boundary, region, dimension=3):
    dumps = "".join(f"dump d{k} all {style.format(name)}\n"
                    f"dump_modify d{k} format float %.15g time yes units yes\n"
                    for k, (name, style) in enumerate(DUMPS.items()))
    dumps = dumps.replace("d0 format float %.15g", 'd0 format line "%d %d %.15g %.15g %.15g"')
    return lammps(quench, f"""
dimension {dimension}
boundary {boundary}
lattice {"fcc" if dimension == 3 else "sq"} 0.8
region box {region}
create_box 2 box
create_atoms 1 box
set group all type/fraction 2 0.3 1
mass * 1
velocity all create 2 1
{MEASURE}
atom_modify sort 1 1
fix move all nve
{dumps}
thermo 20
run 40
write_data last.data
""")


def energy_of(quench, start):
    result = quench.run(f"""{{model: {{type: lennard-jones, alpha: 6, cutoff: 2.5}},
        system: {{start: {start}, temperature: 1}}, method: {{type: spmc}},
        run: {{sweeps: 1, samples: 1}}}}""", "--fresh")
    with h5py.File(result) as file:
        return file["energy"][0, 0] * file["particle_count"][()]


@pytest.mark.parametrize("boundary, region, dimension", [
    ("p p p", "block -1 3 0 4 2 6", 3), ("p p p", "prism 0 4 0 4 -2 2 1.5 -1 1", 3),
    ("p s p", "block 0 4 0 3 0 4", 3), ("p p p", "prism 0 9 0 9 -0.5 0.5 -3 0 0", 2),
], ids=["rectangular", "tilted", "open", "flat"])
def test_its_files_give_its_bonds_and_energy(quench, boundary, region, dimension):
    log = melt(quench, boundary, region, dimension)
    bonds = [ends / 2 for _, ends in log]
    assert len(set(bonds)) == 3
    for name in DUMPS:
        assert [row["bonds"] for row in analyze(quench, name, bond=BOND)] == bonds
    if boundary == "p p p":
        assert analyze(quench, "last.data", bond=BOND)[0]["bonds"] == bonds[-1]
    if region.startswith("block -1"):
        for start in "last.data", "unwrapped.dump.gz":
            assert energy_of(quench, start) == pytest.approx(log[-1][0], rel=1e-6)
    if region.startswith("prism 0 4"):  # through formats that hold a tilt in other ways
        for first, second in ("image.dump", "a.xyz"), ("a.xyz", "b.lammpstrj"):
            analyze(quench, first, "--annotate", second, bond=BOND)
        analyze(quench, "last.data", "--annotate", "c.xyz", bond=BOND)
        analyze(quench, "c.xyz", "--annotate", "c.data", bond=BOND)
        again = lammps(quench, f"read_data c.data\n{MEASURE}thermo 1\n"
                               "rerun b.lammpstrj dump x y z box yes")
        assert np.allclose(again, log, rtol=1e-9)


def test_its_atom_styles(quench):
    styles = ["charge", "bond", "full", "dipole", "ellipsoid", "sphere"]
    sizes = {"sphere": "set atom 2 diameter 0.5", "ellipsoid": "set atom 2 shape 0.5 0.5 0.5"}
    lammps(quench, "".join(f"""clear
atom_style {style}
region box block 0 9 0 9 0 9
create_box 2 box
create_atoms 1 single 0.3 1 1
create_atoms 2 single 8.4 1 1
create_atoms 2 single 0.3 2 1
{sizes.get(style, "mass * 1")}
write_data {style}.data
""" for style in styles) + "write_dump all custom sphere.dump radius x y z")
    for style in styles:
        assert analyze(quench, f"{style}.data")[0]["bonds"] == (1 if style in sizes else 2)
    assert analyze(quench, "sphere.dump")[0]["bonds"] == 1


def test_it_reads_every_exported_frame_and_starts_from_one(quench):
    result = quench.run("""{model: {type: lennard-jones, alpha: 6, cutoff: 2.5},
        system: {particles: 200, density: 0.6, temperature: 1, species_names: core},
        method: {type: spmc}, run: {sweeps: 30, samples: 3, frames: 3}}""")
    for name in "film.lammpstrj", "last.data":
        quench("export", result, "-o", name)
    rows = analyze(quench, result, bond=BOND)
    log = lammps(quench, f"read_data last.data\n{MEASURE}thermo 1\nrun 0\n"
                         "rerun film.lammpstrj dump x y z box yes")
    with h5py.File(result) as file:
        samples = [list(file["time"]).index(row["time"]) for row in rows]
        energies = 200 * file["energy"][0][samples]
    assert len(rows) >= 3 and [ends / 2 for _, ends in log[1:]] == [row["bonds"] for row in rows]
    assert np.allclose([energy for energy, _ in log], [energies[-1], *energies], rtol=1e-6)
    film = ase.io.read(quench.folder / "film.lammpstrj", ":", format="lammps-dump-text")
    last = ase.io.read(quench.folder / "last.data", format="lammps-data", style="atomic")
    assert len(film) == len(rows) and np.array_equal(film[-1].positions, last.positions)


def test_it_reads_sizes_orientations_and_planes(quench):
    header = '2\nLattice="8 0 0 0 8 0 0 0 {}" Properties=species:S:1:pos:R:3:radius:R:1{}\n'
    quench.write("sphere.xyz", header.format(0, "") + "L 1 1 0 0.5\nS 2 1 0 0.25\n")
    quench.write("ellipsoid.xyz", header.format(8, ":quaternion:R:4")
                 + "L 1 1 1 0.5 0 1 0 0\nS 2 1 1 0.25 0.6 0 0 0.8\n")
    for style in "sphere", "ellipsoid":
        analyze(quench, f"{style}.xyz", "--annotate", f"{style}.data")
    lammps(quench, """dimension 2
atom_style sphere
read_data sphere.data
write_dump all custom sphere.dump type diameter
clear
dimension 3
atom_style ellipsoid
read_data ellipsoid.data
compute own all property/atom shapex quatw quatk
dump d all custom 1 ellipsoid.dump type mass c_own[*]
run 0
""")
    spheres, ellipsoids = (np.loadtxt(quench.folder / f"{style}.dump", skiprows=9)
                           for style in ("sphere", "ellipsoid"))
    assert np.allclose(spheres, [[1, 1], [2, 0.5]])
    assert np.allclose(ellipsoids[:, [0, 1, 3, 4]], [[1, 1, 0, 0], [2, 1, 0.6, 0.8]])
