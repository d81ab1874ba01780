"""Two dimensions, constant pressure and jumps, through the program. tests/long/ has the published
values under every method."""
import h5py
import numpy as np
import pytest
from frame_files import FRAMES, analyze

RELEASED_COLUMNS = (
    "frame,particles,crystalline_count,weakly_bonded_count,crystal_count,lsc_count,"
    "lsc_with_crystal_count,lsc_without_crystal_count,lsc_particles,crystal_particles,bonds,"
    "cluster_count,largest_cluster,mean_cluster_size,largest_laves_cluster,mgzn2_fraction,"
    "mgcu2_fraction,mgni2_fraction,crystal_yield,n_200,n_212,n_312,n_323,n_423,n_424,n_434,n_444,"
    "n_545,n_555,n_666,n_433").split(",") + [f"n_b_histogram_{k}" for k in range(17)] + [
    f"largest_clusters_{k}" for k in range(1, 7)]

DISCS = """
model: {type: square-well, lambda: 0.3}
system: {dimensions: 2, particles: 200, density: 0.45, temperature: 0.8}
method: {type: [spmc, vmmc, gibbs]}
run: {sweeps: 6000, equilibrate: 1000, samples: 240, measure: none}
"""
SHRINKING = """
model: {type: square-well, lambda: 0.2}
system: {dimensions: [2, 3], particles: 60, density: 0.02, temperature: 1, beta_pressure: 0.5}
method: {type: vmmc, clock: sweeps}
run: {sweeps: 1200, equilibrate: 400, samples: 12, frames: 4}
"""


def sets(*changes):
    return [word for change in changes for word in ("--set", change)]


def assert_estimate(file, name, expected, uncertainty, largest_error):
    values, errors = file[name][..., 0], file[f"{name}_error"][..., 0]
    assert np.all(errors < largest_error), errors
    assert np.all(abs(values - expected) < 4 * np.hypot(errors, uncertainty)), (values, errors)


def test_analyze_keeps_the_columns_of_the_first_release_in_their_places(quench):
    row = analyze(quench, FRAMES / "crystal.xyz", "--signatures", "433", bond=1.03)[0]
    assert list(row)[:len(RELEASED_COLUMNS)] == RELEASED_COLUMNS
    assert row["ordered_fraction"] > 0.9 and np.isnan(row["psi6"])


def test_square_well_discs_have_the_reference_energy(quench):
    with h5py.File(quench.run(DISCS)) as file:
        assert_estimate(file, "mean_energy", -1.277, 0.003, 0.02)
        assert np.all(file["positions"][..., 2] == 0) and np.all(file["box"][..., 2] == 1)
        assert file["regime"].attrs["flag_meanings"].split()[int(file["regime"][0, 0])] == "fluid"
        assert file["density_gas"].attrs["units"] == "sigma^-2"
        assert not {"crystal_yield", "n_200", "lsc_count", "liquid_crystal_yield"} & set(file)


def test_hard_spheres_have_the_reference_densities(quench):
    job = """
    model: {type: hard-sphere}
    system: {particles: 256, density: 0.3, beta_pressure: [1.6345, 4.0085]}
    method: {type: spmc, step: 0.2}
    run: {sweeps: 4000, equilibrate: 1000, samples: 200, measure: none}
    """
    with h5py.File(quench.run(job.replace("\n    ", "\n"))) as file:
        assert_estimate(file, "mean_density", [0.502, 0.700], 0.002, 0.004)
        assert_estimate(file, "mean_pressure", [1.6345, 4.0085], 0, 0.15)
        np.testing.assert_allclose(file["volume"][:, 0, -1], file["box"][:, 0].prod(-1))
        np.testing.assert_allclose(file["mean_packing_fraction"][...],
                                   np.pi / 6 * file["mean_density"][...])


@pytest.mark.parametrize("dimensions", [2, 3])
def test_an_ideal_gas_that_is_compressed_tenfold_has_the_exact_observables(quench, dimensions):
    quench.write("ideal.txt", "0 0\n1 0\n")
    job = f"""
    model: {{type: table, file: ideal.txt}}
    system: {{dimensions: {dimensions}, particles: 200, density: 0.1, temperature: 1,
             beta_pressure: 1}}
    method: {{type: spmc, step: 0.1}}
    run: {{sweeps: 5000, equilibrate: 500, samples: 200, wavenumbers: 4, pair_range: 9,
          pair_bin: 0.25}}
    """
    diffusion = 1 / (3 * np.pi)
    with h5py.File(quench.run(job.replace("\n    ", "\n"))) as file:
        for name, exact in (("mean_density", 1), ("mean_pressure", 1), ("mean_volume", 201),
                            ("diffusion_constant", diffusion),
                            ("tau_alpha", 1 / (diffusion * file["scattering_q"][0, 0]**2))):
            assert_estimate(file, name, exact, 0, 0.1 * exact)
        assert file["scattering_q"][0, 0] == pytest.approx(4, rel=0.1)
        r, g = file["r"][...], file["pair_distribution"][0]
        half = 0.5 * 200**(1 / dimensions)
        np.testing.assert_allclose(g[(r > 1) & (r < 0.75 * half)], 1, atol=0.03)
        assert np.isnan(g[r > half]).all()
        assert np.nanmean(file["structure_factor"][0, 20:]) == pytest.approx(1, abs=0.02)


@pytest.mark.sanitized
def test_a_changing_box_resumes_exactly_whatever_the_sampling(quench):
    whole = quench.run(SHRINKING, name="whole", env={"QUENCH_ISA": "portable"})
    sparse = quench.run(SHRINKING, *sets("samples=7", "frames=", "measure=none"), name="sparse")
    quench.run(SHRINKING, *sets("sweeps=600", "samples=6", "frames=2"))
    with h5py.File(quench.run(SHRINKING)) as file, h5py.File(whole) as other:
        for name in ("positions", "box", "volume", "msd", "frame_box", "mean_density",
                     "pair_distribution", "scattering_function", "scattering_q", "diffusion_msd"):
            np.testing.assert_array_equal(file[name][...], other[name][...], name)
        with h5py.File(sparse) as other:
            np.testing.assert_array_equal(file["positions"][...], other["positions"][...])
        volumes = file["frame_box"][:, 0].prod(-1)
        assert np.isin(volumes.round(6), file["volume"][...].round(6)).all()
        assert len(np.unique(volumes)) == volumes.size
        bonds = file["bonds"][0, 0, -1]
    quench("export", "job.h5", "--at", "dimensions=2", "-o", "discs.gsd")
    rows = analyze(quench, "discs.gsd", bond=1.2)
    assert rows[-1]["bonds"] == pytest.approx(bonds, abs=1) and 0 < rows[-1]["psi6"] < 1


def test_a_box_that_shrinks_to_twice_the_range_fails_its_task(quench):
    job = SHRINKING.replace("particles: 60", "particles: 4").replace("0.5}", "5}")
    quench.write("job.yaml", job)
    done = quench("run", "job.yaml", status=1)
    assert "twice the range" in done.stdout + done.stderr


def test_a_triangular_crystal_is_perfect_and_goes_through_a_frame_file(quench):
    job = """
model: {type: square-well, lambda: 0.1}
system: {dimensions: 2, particles: 224, packing_fraction: 0.82, temperature: 0.3, start: triangular}
run: {sweeps: 50, samples: 1}
"""
    with h5py.File(quench.run(job)) as file:
        for name, exact in (("psi6", 1), ("global_psi6", 1), ("ordered_fraction", 1),
                            ("largest_crystal", 224), ("energy", -3), ("percolates", 1)):
            assert file[name][0, 0] == pytest.approx(exact), name
        assert file["regime"].attrs["flag_meanings"].split()[int(file["regime"][0])] == "crystal"
        energy, order = file["energy"][0, -1], file["psi6"][0, -1]
    quench("export", "job.h5", "-o", "last.xyz")
    row = analyze(quench, "last.xyz", bond=1.1)[-1]
    assert row["psi6"] == pytest.approx(order) and row["ordered_fraction"] == 1
    assert np.isnan([row["crystal_yield"], row["lsc_count"], row["mgzn2_fraction"]]).all()
    again = job.replace("dimensions: 2, particles: 224, packing_fraction: 0.82, ", "")
    with h5py.File(quench.run(again.replace("triangular", "last.xyz"), name="again")) as file:
        assert file["energy"][0, 0] == energy and np.all(file["positions"][..., 2] == 0)


def test_jumps_keep_the_equilibrium_and_report_no_kinetics(quench):
    changes = sets("method.type=vmmc", "jump_moves=[0, 0.5]", "measure=all")
    with h5py.File(quench.run(DISCS, *changes)) as file:
        assert_estimate(file, "mean_energy", -1.277, 0.003, 0.02)
        for name in "msd", "diffusion_msd", "scattering_function", "nucleation_exposure":
            assert np.isfinite(file[name][0]).any() and np.isnan(file[name][1]).all(), name


@pytest.mark.parametrize("changes, words", [
    (["method.type=gibbs", "beta_pressure=1"], "system.beta_pressure"),
    (["method.type=gibbs", "polydispersity=0.05"], "system.polydispersity"),
    (["method.type=gibbs", "method.jump_moves=0.1"], "jump_moves"),
    (["method.type=edmc", "sweeps=", "time=2000", "beta_pressure=1"], "system.beta_pressure"),
    (["dimensions=3", "start=slab", "beta_pressure=1"], "system.beta_pressure"),
    *[([f"start={start}"], start)
      for start in ("fcc", "bcc-cluster", "seed", "slab", "tetrahedron")],
])
def test_what_is_not_supported_is_refused_by_name(quench, changes, words):
    quench.write("job.yaml", DISCS.replace("[spmc, vmmc, gibbs]", "spmc"))
    assert words in quench("run", "job.yaml", *sets(*changes), status=2).stderr
