"""Patchy particles through the real program: what is measured on them, starts, resume, exports."""
import csv
import itertools

import numpy as np
import pytest

from campaigns import BOOKKEEPING, assert_same, load

TETRAHEDRAL = "type: kern-frenkel, lambda: 0.2, cos_theta: 0.9, patches: tetrahedral"
COLOURED = """\
model:
  type: kern-frenkel
  lambda: 0.25
  cos_theta: 0.8
  species:
    A: {fraction: 0.5, patches: trigonal, cos_theta: 0.85}
    B:
      fraction: 0.5
      diameter: 1.2
      patches:
        - {direction: [2, 0, 0], colour: red}
        - {degrees: 120, colour: blue, cos_theta: 0.5}
  colours: {plain-red: 1, blue-red: 0.8}
  pairs: {A-B: {lambda: 0.3}}
"""
MIXTURE = COLOURED + """\
system: {particles: 60, density: 0.25, temperature: 0.18, polydispersity: 0.03, dimensions: %d}
method: {type: [spmc, vmmc]}
run: {sweeps: 600, samples: 4}
"""


def first_sample(quench, model, positions, box, turns, run=""):
    """What is measured on a frame of discs, each turned by so many degrees."""
    rows = [f"A {x % box[0]:.17g} {y % box[1]:.17g} 0 {np.cos(a):.17g} 0 0 {np.sin(a):.17g}"
            for (x, y), a in zip(positions, np.radians(turns) / 2)]
    quench.write("discs.xyz", f'{len(rows)}\nLattice="{box[0]:.17g} 0 0 0 {box[1]:.17g} 0 0 0 1" '
                 'pbc="T T F" Properties=species:S:1:pos:R:3:quaternion:R:4\n' + "\n".join(rows))
    data = load(quench.run(
        f"{{model: {{type: kern-frenkel, lambda: 0.15, {model}}}, method: {{type: spmc}}, system: "
        f"{{start: discs.xyz, temperature: 0.01}}, run: {{sweeps: 1, samples: 1, {run}}}}}",
        name=f"discs{len(quench.started)}"))
    return {name: values[0, 0] for name, values in data.items() if np.ndim(values) == 2}


def ring(sides, centre):
    """Each disc's x axis points at the middle."""
    angles = np.arange(sides) * 2 * np.pi / sides
    radius = 1.05 / (2 * np.sin(np.pi / sides))
    return centre - radius * np.c_[np.cos(angles), np.sin(angles)], np.degrees(angles)


def test_closed_clusters_have_no_free_patch_and_do_not_wrap(quench):
    """Two pentagons, a hexagon, an open arc of four, a chain round the box, and a lone disc."""
    model = "cos_theta: 0.75, patches: [{degrees: 60}, {degrees: -60}]"
    parts = [ring(5, (0, 3)), ring(5, (5, 3)), ring(6, (0, 8)), [x[:4] for x in ring(5, (5, 8))],
             (np.c_[np.arange(10) * 1.05, np.full(10, 12)], np.full(10, 90)), ([(8, 5)], [0])]
    frame = [np.concatenate(column) for column in zip(*parts)]
    any_size, pentagons = (first_sample(quench, model, frame[0], (10.5, 15), frame[1], run)
                           for run in ("", "closed_size: 5"))
    assert any_size["bonds"] == 29 and any_size["percolates"] == 1
    assert any_size["bonded_patch_fraction"] == pytest.approx(58 / 62)
    assert (any_size["closed_count"], any_size["closed_yield"]) == (3, pytest.approx(16 / 31))
    assert (pentagons["closed_count"], pentagons["closed_yield"]) == (2, pytest.approx(10 / 31))


def test_neighbours_whose_patches_miss_are_not_bonded(quench):
    """The third patch binds nothing, so it is never free."""
    model = ("cos_theta: 0.9, colours: {a-b: 1}, patches: [{degrees: 0, colour: a}, "
             "{degrees: 180, colour: b}, {degrees: 90, colour: idle}]")
    line = [(1.05 * k, 1) for k in range(4)]
    seen = first_sample(quench, model, line, (9, 9), [0, 0, 180, 90])
    assert (seen["bonds"], seen["cluster_count"], seen["bonded_patch_fraction"]) == (1, 3, 0.25)


ROOT3 = np.sqrt(3)
LATTICES = {  # the patches, the cell, and each site with its turn
    "kagome": ("cos_theta: 0.8, patches: polar", (2, 2 * ROOT3),
               [(x + dx, y + dy, turn) for dx, dy in [(0, 0), (1, ROOT3)]
                for x, y, turn in [(0, 0, 30), (1, 0, 150), (0.5, ROOT3 / 2, 90)]]),
    "honeycomb": ("cos_theta: 0.9, patches: trigonal", (3, ROOT3),
                  [(0, 0, 0), (1, 0, 60), (1.5, ROOT3 / 2, 0), (2.5, ROOT3 / 2, 60)]),
    "square": ("cos_theta: 0.9, patches: square", (1, 1), [(0, 0, 0)]),
}


@pytest.mark.parametrize("name", LATTICES)
def test_open_lattices_count_as_crystals(quench, name):
    model, cell, sites = LATTICES[name]
    discs = np.array([(x + i * cell[0], y + j * cell[1], turn) for x, y, turn in sites
                      for i in range(7) for j in range(7)])
    seen = first_sample(quench, model, 1.05 * discs[:, :2], 1.05 * 7 * np.array(cell), discs[:, 2])
    assert seen["bonded_patch_fraction"] == seen["open_lattice_fraction"] == 1
    assert seen["largest_crystal"] == len(discs) and seen["closed_count"] == 0


def chill_plus(positions, box, bond):
    """Cubic, hexagonal and clathrate shares. By the addition theorem, the product of two q3 is a
    sum of Legendre polynomials over pairs of bonds, so no spherical harmonic is needed."""
    lines = positions[None] - positions[:, None]
    lines -= box * np.round(lines / box)
    distances = np.linalg.norm(lines, axis=-1)
    near = [np.flatnonzero((row > 0) & (row <= bond)) for row in distances]
    units = [lines[i, own] / distances[i, own, None] for i, own in enumerate(near)]

    def product(i, j):
        cosines = units[i] @ units[j].T
        return (2.5 * cosines ** 3 - 1.5 * cosines).sum()

    kinds = []
    for i in (i for i, own in enumerate(near) if len(own) == 4):
        c = np.array([product(i, j) / np.sqrt(product(i, i) * product(j, j)) for j in near[i]])
        kinds.append(((c < -0.8).sum(), ((c > -0.35) & (c < 0.25)).sum()))
    return [kinds.count(kind) / len(positions) for kind in [(4, 0), (3, 1), (0, 4)]]


def stacked_diamond(layers):
    """Close-packed layers at the given places, with a second sphere 1 above each site."""
    side = np.sqrt(8 / 3)
    box = np.array([4 * side, 2 * ROOT3 * side, 4 / 3 * len(layers)])
    return np.array([((i + j / 2) * side, (j / 2 + place / 3) * ROOT3 * side, 4 / 3 * z + up)
                     for z, place in enumerate(layers)
                     for i, j, up in itertools.product(range(4), range(4), range(2))]) % box, box


@pytest.mark.parametrize("layers, noise, exact", [
    ([0, 1, 2, 0, 1, 2], 0, [1, 0, 0]), ([0, 1, 0, 1], 0, [0, 1, 0]),
    ([0, 1, 0, 2], 0, [0.5, 0.5, 0]), ([0, 1, 0, 2, 0, 1, 2], 0.13, None)])
def test_analyze_tells_cubic_from_hexagonal_diamond(quench, layers, noise, exact):
    positions, box = stacked_diamond(layers)
    positions += np.random.default_rng(1).normal(0, noise, positions.shape)
    quench.write("ice.xyz", '%d\nLattice="%.17g 0 0 0 %.17g 0 0 0 %.17g"\n' % (len(positions), *box)
                 + "".join("A %.17g %.17g %.17g\n" % tuple(row) for row in positions))
    row, = csv.DictReader(quench("analyze", "ice.xyz", "--bond", 1.3).stdout.splitlines())
    shares = [float(row[f"{name}_fraction"])
              for name in ("cubic_diamond", "hexagonal_diamond", "clathrate")]
    assert shares == pytest.approx(exact or chill_plus(positions, box, 1.3))
    assert exact or 0.2 < sum(shares) < 0.9
    assert float(row["diamond_fraction"]) == pytest.approx(shares[0] + shares[1])


@pytest.mark.sanitized
@pytest.mark.parametrize("species", ["", ", species: {A: {fraction: 0.5}, B: {fraction: 0.5}}, "
                                     "pairs: {A-A: {epsilon: 0}, B-B: {epsilon: 0}}"])
def test_the_diamond_starts_have_every_bond(quench, species):
    data = load(quench.run(f"""\
model: {{{TETRAHEDRAL}{species}}}
system: {{particles: 216, temperature: 0.1}}
points:
  - {{start: diamond, density: 0.5}}
  - {{start: diamond-seed, density: 0.1, seed_particles: 35}}
  - {{start: random, density: 0.5}}
run: {{sweeps: 50, samples: 1}}
"""))
    assert data["energy"][0, 0, 0] == -2 and data["bonded_patch_fraction"][0, 0, 0] == 1
    assert data["cubic_diamond_fraction"][0, 0, 0] == 1 and data["largest_crystal"][0, 0, 0] == 216
    assert data["nucleation_time"][0, 0] == 0 and data["nucleated"][:, 0].tolist() == [1, 0, 0]
    assert data["largest_cluster"][1, 0, 0] >= 35 and 5 <= data["largest_crystal"][1, 0, 0] < 35
    assert not data["ordered_fraction"][2].any()
    rows = list(csv.DictReader(quench("analyze", "job.h5").stdout.splitlines()))
    assert float(rows[0]["diamond_fraction"]) == data["diamond_fraction"][0, 0, -1] > 0.5


@pytest.mark.sanitized
@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_coloured_mixture_resumes_exports_and_starts_again(quench, dimensions):
    job = MIXTURE % dimensions
    quench.run(job, "--set", "run.sweeps=300", "--set", "run.samples=2")
    assert_same(quench.run(job), quench.run(job, name="unbroken"), but=BOOKKEEPING)
    data = load(quench.folder / "job.h5")
    assert (data["bonds"][..., -1] > 10).all()
    assert data["patch_species"][0, 0].tolist() == [0, 0, 0, 1, 1]
    assert data["patch_colour"][0, 0].tolist() == [1, 1, 1, 2, 0]  # blue, plain, red
    assert np.cos(data["patch_half_angle"][0, 0]) == pytest.approx([0.85] * 3 + [0.8, 0.5])
    assert data["patch_direction"][0, 0, 3].tolist() == [1, 0, 0]
    assert dimensions == 3 or not data["orientations"][..., 1:3].any()

    rows = list(csv.DictReader(quench("analyze", "job.h5").stdout.splitlines()))
    assert [int(row["bonds"]) for row in rows] == data["bonds"][:, 0, -1].tolist()
    for suffix in "xyz", "gsd":
        quench("export", "job.h5", "--at", "type=vmmc", "-o", f"last.{suffix}")
        again = load(quench.run(COLOURED + f"system: {{start: last.{suffix}, temperature: 0.18}}\n"
                                "run: {sweeps: 1, samples: 1}\n", name=suffix))
        assert again["energy"][0, 0] == pytest.approx(data["energy"][1, 0, -1])


def test_a_tilted_disc_is_refused(quench):
    quench.write("bad.xyz", '2\nLattice="8 0 0 0 8 0 0 0 1" pbc="T T F" Properties=species:S:1:'
                 'pos:R:3:quaternion:R:4\nA 1 1 0 1 0 0 0\nA 3 1 0 0.8 0.6 0 0\n')
    quench.write("job.yaml", "{model: {type: kern-frenkel, lambda: 0.2, cos_theta: 0.9, patches: "
                 "polar}, system: {start: bad.xyz, temperature: 1}, run: {sweeps: 1}}")
    assert "particle 2 is tilted" in quench("run", "job.yaml", status=2).stderr
