"""The user's own potential from a file, and dynamics as grid axes."""
import h5py
import numpy as np
import pytest

JOB = """
model: {type: table, file: u.txt, core: %s}
system: {particles: 40, density: 0.3, temperature: 0.5}
method: {type: [spmc, vmmc]}
run: {sweeps: 60, samples: 3}
"""
ROWS = [(1.0, -1.25), (1.1, -1.0), (1.25, 0.25), (1.5, 0.0)]
PLAIN = "".join(f"{r} {u}\n" for r, u in ROWS)


def brute_force(file, energy):
    positions, side = file["positions"][...], file["box"][...].flat[0]
    apart = positions[..., :, None, :] - positions[..., None, :, :]
    r = np.linalg.norm(apart - side * np.round(apart / side), axis=-1)
    pairs = r[(..., *np.triu_indices(r.shape[-1], 1))]
    return energy(pairs).sum(-1) / r.shape[-1], pairs.min()


@pytest.fixture(scope="module")
def plain_positions(module_quench):
    module_quench.write("u.txt", PLAIN)
    with h5py.File(module_quench.run(JOB % 1)) as file:
        return file["positions"][...]


@pytest.mark.sanitized
@pytest.mark.parametrize("data", [
    PLAIN.encode(),
    ("r,u\r\n" + PLAIN.replace(" ", ",").replace("\n", "\r\n")).encode("utf-8-sig"),
    ("Ångström table\n\n" + PLAIN.replace(" ", "\t") + "\n\t\n").encode("utf-16"),
    ('"r";"u(r)"\n' + PLAIN.replace(" ", ";") + ";\n").encode(),
    ("# r, u, force\n" + "".join(f"{r}D0, {u}, 7 # x\n" for r, u in ROWS[::-1])).encode(),
    (PLAIN + "1.8 0\n50 0").encode(),
], ids=["plain", "csv", "utf-16", "semicolons", "descending", "zeros"])
def test_the_energy_is_the_tables_however_it_is_saved(quench, plain_positions, data):
    (quench.folder / "u.txt").write_bytes(data)
    with h5py.File(quench.run(JOB % 1)) as file:
        exact, closest = brute_force(file, lambda r: np.interp(r, *zip(*ROWS)))
        assert closest >= 1 and np.all(exact < -0.1)
        np.testing.assert_allclose(file["energy"][..., -1], exact, atol=1e-12)
        np.testing.assert_array_equal(file["positions"], plain_positions)


def test_other_numbers_conflict_with_the_stored_work(quench):
    quench.write("u.txt", PLAIN)
    quench.run(JOB % 1)
    quench.write("u.txt", PLAIN.replace("0.25", "0.26"))
    assert "has changed: system.start or model.file" in quench("run", "job.yaml", status=2).stderr


def test_a_steep_wall_needs_no_core(quench):
    r = np.geomspace(0.85, 2, 700)
    u = 4 * (r**-12 - r**-6) - 4 * (2.0**-12 - 2.0**-6)
    np.savetxt(quench.folder / "u.txt", np.c_[r, u])
    with h5py.File(quench.run(JOB % 0)) as file:
        exact, _ = brute_force(file, lambda at: np.interp(at, r, u))
        np.testing.assert_allclose(file["energy"][..., -1], exact, atol=1e-12)


@pytest.mark.parametrize("text, core, words", [
    ("1 -1\n1.2 nan\n1.5 0\n", 1, "u.txt:2: "),
    ("1 -1\n1,2 -0,5\n1.5 0\n", 1, "u.txt:2: "),
    ("1,0;-1\n1,5;0\n", 1, "comma"),
    ("1,0,-1,5\n1,5,0,0\n", 1, "u.txt:2: "),
    ("1 -1\n1.3 -1\n1.2 -1\n1.5 0\n", 1, "u.txt:3: r = 1.2 follows 1.3"),
    ("1 -1\n1.2\n1.5 0\n", 1, "u.txt:2: one column"),
    ("1 -1\nend\n1.5 0\n", 1, "u.txt:2: "),
    ("1 -1\n1.5 -0.2\n", 1, "u.txt:2: the table ends at u = -0.2"),
    ("1 -1\n1.5 0\n", 0, "set model.core to 1"),
    ("1 -1\n1.5 0\n", 2, "covers all of"),
    ("1 1.0 -1\n2 1.5 0\n", 1, "row numbers"),
    ("100 -1\n150 0\n", 1, "particle diameters"),
    ("# nothing\n", 1, "at least two"),
    ("r u\nO.9 40\n1.1 -1\n1.5 0\n", 0, "line 2 looks like the first row"),
    ("r,force,energy\n1,2,\n1.5,0,\n", 1, "no energy among the 2 columns"),
    ("1 -1\n1.2 1\n1.2 2\n1.2 3\n1.5 0\n", 1, "u.txt:4: this is the third row"),
    ("0 0\n0.9 0\n0.92 4\n0.96 1\n1 0\n1.1 -1\n1.5 0\n", 0, "u.txt:3: the table begins, after"),
    ("r force\n1 2\n1.5 0\n", 1, "names a force, but no energy"),
    ("1 -1\n1.5 0\n&\n1 2\n1.5 0\n", 1, "u.txt:4: a second Grace data set"),
    ("0.9 0 0 -1 1 9 1\n1.5 0 0 0 0 0 0\n", 1, "GROMACS table of several functions"),
    ("U\nN 3 R 1 2\n\n1 1 -1 0\n2 2 0 0\n", 1, "u.txt:1: section U of the LAMMPS table has 2"),
    ("U\nN 2\n\n1 1 -1 0\n2 2 0 0\n3 3 0 0\n", 1, "has more rows than its N = 2"),
    ("U\nN 2 EQ 1\n\n1 1 -1 0\n2 2 0 0\n", 1, "tables of bonds and angles"),
])
def test_a_bad_table_is_explained(quench, text, core, words):
    quench.write("u.txt", text)
    done = quench("run", quench.write("job.yaml", JOB % core), status=2)
    assert words in done.stderr and "job.yaml:2" in done.stderr
    assert not (quench.folder / "job.h5").exists()


def test_one_job_compares_dynamics(quench):
    with h5py.File(quench.run("""
model: {type: lennard-jones, alpha: 6, cutoff: 2}
system: {particles: 60, density: 0.1, temperature: 0.15}
method: {type: vmmc, size_limit: reject, damping: [none, stokes, free-draining, power],
         max_cluster: [1, 2, 60]}
run: {sweeps: 300, samples: 1}
""")) as file:
        assert list(file["damping"].asstr()) == ["none", "stokes", "free-draining", "power"]
        sizes = file["group_size_counts"][:, :, 0]
        assert not sizes[:, 0, 1:].any() and not sizes[:, 1, 2:].any()
        assert sizes[:, 1, 1].all() and sizes[:, 2, 2].all()
