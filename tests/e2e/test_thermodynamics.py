"""The Gibbs ensemble, direct coexistence, the Stokes calibration, and the fit and join commands."""
import csv
import shutil

import h5py
import numpy as np
import pytest
import xarray

GIBBS = """
model: {type: square-well, lambda: 0.5}
system: {particles: 256, density: 0.3, temperature: 1.15}
method: {type: gibbs}
run: {sweeps: 2e4, equilibrate: 5e3, samples: 200, replicas: 12}
"""
MAP = """
model: {type: square-well, lambda: [0.1, 0.5]}
system: {particles: 55, packing_fraction: 0.05, temperature: [0.25, 0.7, 1.1, 3]}
run: {sweeps: 6000, samples: 20}
"""


def rows(done):
    return list(csv.DictReader(done.stdout.splitlines()))


def sets(*changes):
    return [word for change in changes for word in ("--set", change)]


def assert_mean(values, expected, largest_error):
    """Within 4.5 standard errors, which must be small enough to tell."""
    error = np.std(values, ddof=1) / np.sqrt(np.size(values))
    assert error < largest_error and abs(np.mean(values) - expected) < 4.5 * error


def state(file, name):
    return [file[name].attrs["flag_meanings"].split()[int(flag)] for flag in file[name][...].flat]


def test_gibbs_gives_nists_coexisting_densities(quench):
    with h5py.File(quench.run(GIBBS)) as file:
        assert_mean(file["density_gas"][:, 51:].mean(1), 0.09723, 0.008)
        assert_mean(file["density_liquid"][:, 51:].mean(1), 0.5384, 0.012)
        assert set(state(file, "gibbs_state")) <= {"separated", "unsettled"}
        trusted = file["coexisting_liquid_drifts"][...] == 0
        misses = (file["coexisting_liquid"][...] - 0.5384) / file["coexisting_liquid_error"][...]
        assert np.all(abs(misses[trusted]) < 4.5)


@pytest.mark.sanitized
def test_two_boxes_hold_every_particle_and_resume_exactly(quench):
    short = sets("replicas=1", "equilibrate=0", "particles=61")
    whole = quench.run(GIBBS, *short, *sets("sweeps=400", "samples=8"), name="whole",
                       env={"QUENCH_ISA": "portable"})
    quench.run(GIBBS, *short, *sets("sweeps=200", "samples=4"))
    with h5py.File(quench.run(GIBBS, *short, *sets("sweeps=400", "samples=8"))) as file:
        with h5py.File(whole) as other:
            for name in "positions", "box", "second_box", "split", "energy", "exchanges":
                np.testing.assert_array_equal(file[name][...], other[name][...])
        parts = np.split(file["positions"][0], [int(file["split"][0])])
        bonds, sides = 0, [file["box"][0, 0], file["second_box"][0, 0]]
        for positions, side in zip(parts, sides):
            apart = positions[:, None] - positions
            r = np.linalg.norm(apart - side * np.round(apart / side), axis=2)
            r = r[np.triu_indices(len(r), 1)]
            assert np.all(r >= 1)
            bonds += np.sum(r <= 1.5)
        assert file["energy"][0, -1] == -bonds / 61
        assert np.sum(np.power(sides, 3)) == pytest.approx(61 / 0.3)
        assert np.all(file["density_liquid"][...] >= file["density_gas"][...])


@pytest.mark.parametrize("changes, verdict", [
    (["temperature=2", "particles=400"], "mixed"),
    (["temperature=2", "density=0.3", "particles=20"], "emptied"),  # boxes at their least size
    (["lambda=0.12", "temperature=0.42", "particles=200", "density=0.5", "sweeps=2e5",
      "equilibrate=1e5"], "crystallised"),
])
def test_what_is_no_coexistence_is_flagged_and_has_no_densities(quench, changes, verdict):
    base = {"replicas": "1", "sweeps": "1e4", "equilibrate": "4e3"}
    base.update(change.split("=") for change in changes)
    with h5py.File(quench.run(GIBBS, *sets(*map("=".join, base.items())))) as file:
        assert state(file, "gibbs_state") == [verdict]
        assert np.isnan(file["map_coexisting_gas"][()])


def test_boxes_whose_volume_has_not_settled_say_so(quench):
    """The volume is made slow, so this holds however fast the default becomes."""
    changes = sets("particles=200", "sweeps=6000", "equilibrate=2000", "samples=120",
                   "volume_moves=0.05", "temperature=1.05")
    path = quench.run(GIBBS, *changes, *sets("replicas=2"))
    with h5py.File(path) as file:
        assert state(file, "gibbs_state") == ["unsettled"] * 2
        assert file["map_coexisting_gas_drifts"][()] == 2
        assert file["map_coexisting_liquid_drifts"][()] == 2
    done = quench("fit", path)
    assert "coexisting_gas still drifts in 2 of 2 replicas" in done.stderr
    assert rows(done)[0]["drifting"] == "1"
    points = "points: [{lambda: 0.5, replicas: 2}, {lambda: 0.6, replicas: 3}]\n"
    quench.run(GIBBS + points, *changes, "--reuse", path, name="uneven")
    assert "coexisting_gas still drifts in 2 of 2 replicas" in quench("fit", "uneven.h5").stderr


def test_boxes_that_exchange_no_particles_do_not_coexist(quench):
    changes = sets("particles=200", "density=0.8", "temperature=3", "sweeps=200", "equilibrate=100",
                   "samples=20", "replicas=1", "exchanges=0.001")
    with h5py.File(quench.run(GIBBS, *changes)) as file:
        assert state(file, "gibbs_state") == ["unsettled"]


def test_a_dense_fluid_in_two_boxes_is_no_crystal(quench):
    changes = sets("particles=200", "density=0.92", "lambda=0.4", "temperature=100", "sweeps=400",
                   "equilibrate=200", "samples=20", "replicas=1")
    with h5py.File(quench.run(GIBBS, *changes)) as file:
        assert file["liquid_crystal_yield"][0, 11:].max() > 0.6
        assert state(file, "gibbs_state") != ["crystallised"]


def plant_binodal(quench):
    """A result whose densities lie exactly on an Ising binodal with T_c = 1.2 at 0.31."""
    path = quench.run(GIBBS, *sets("temperature=[0.9, 1, 1.1, 1.15]", "sweeps=9", "samples=1",
                                   "equilibrate=0", "replicas=1"), name="gibbs")
    with h5py.File(path, "r+") as file:
        depth = 1.2 - file["temperature"][...]
        for phase, sign in ("gas", -0.5), ("liquid", 0.5):
            file[f"map_coexisting_{phase}"][...] = 0.31 + 0.1 * depth + sign * 0.95 * depth**0.326
    return path


@pytest.mark.sanitized
def test_the_fit_recovers_a_planted_critical_point(quench):
    (fit,) = rows(quench("fit", plant_binodal(quench)))
    names = "critical_temperature", "critical_density", "amplitude", "diameter_slope"
    assert [float(fit[name]) for name in names] == pytest.approx([1.2, 0.31, 0.95, 0.1], 1e-5)
    quench("plot", "gibbs.h5", "-o", "binodal.png")


def test_join_warns_of_drift(quench):
    gibbs, path = plant_binodal(quench), quench.run(MAP, *sets("sweeps=20"))
    assert "drifts" not in quench("join", path, gibbs).stderr + quench("fit", gibbs).stderr
    with h5py.File(gibbs, "r+") as file:
        file["map_coexisting_gas_drifts"][2] = 1
    assert "at temperature=1.1: coexisting_gas still drifts" in quench("join", path, gibbs).stderr


def test_the_pressure_fit_leaves_out_replicas_whose_slab_melted(quench):
    path = quench.run("""
model: {type: hard-sphere}
method: {type: edmc}
points:
  - {start: slab, particles: 1536, density: 0.988, crystal_density: 1.02}
  - {start: slab, particles: 1536, density: 0.988, crystal_density: 1.06}
  - {start: fcc, particles: 256, density: 1.02}
  - {start: fcc, particles: 256, density: 1.06}
run: {time: 0.01, samples: 1, replicas: 2, measure: none}
""")
    with h5py.File(path, "r+") as file:
        file["coexisting_fluid"][:2] = [[0.94, np.nan], [0.94, 0.94]]
        file["mean_pressure_zz"][:2] = [[11.5, 14], [11.5, 11.5]]
        file["mean_pressure_zz_drifts"][:2] = [[0, 1], [0, 1]]
        file["mean_pressure"][2:] = [[11, 11], [12, 12]]
    (fit,) = rows(quench("fit", path))
    assert [float(fit["pressure"]), float(fit["crystal_density"])] == pytest.approx([11.5, 1.04])
    assert (fit["extrapolated"], fit["drifting"]) == ("no", "1")


def test_hard_sphere_slabs_give_the_coexistence_pressure(quench):
    path = quench.run("""
model: {type: hard-sphere}
method: {type: edmc}
points:
  - {start: slab, particles: 1536, density: 0.988, crystal_density: 1.025}
  - {start: slab, particles: 1536, density: 0.988, crystal_density: 1.05}
  - {start: fcc, particles: 256, density: 1.025}
  - {start: fcc, particles: 256, density: 1.05}
run: {time: 250, equilibrate: 75, samples: 50, replicas: 2, measure: none}
""")
    (fit,) = rows(quench("fit", path))
    # Smallenburg et al.'s value for N = 6144. A box this small may shift it by up to 1%.
    assert float(fit["pressure_error"]) < 0.15
    assert abs(float(fit["pressure"]) - 11.557) < 4.5 * float(fit["pressure_error"]) + 0.12
    quench("plot", path, "-o", "crossing.png")


def test_a_cold_slab_keeps_its_density_and_a_hot_one_melts(quench):
    with h5py.File(quench.run("""
model: {type: square-well, lambda: 0.1}
system: {start: slab, particles: 500, packing_fraction: 0.25, slab_fraction: 1,
         temperature: [0.3, 5]}
method: {type: spmc}
run: {sweeps: 3000, equilibrate: 1500, samples: 40, measure: none}
""")) as file:
        assert state(file, "slab_state") == ["coexisting", "melted"]
        crystal, fluid = file["coexisting_crystal"][:, 0], file["coexisting_fluid"][:, 0]
        assert 2**0.5 / 1.1**3 < crystal[0] < 2**0.5 and fluid[0] < 0.01 and np.isnan(crystal[1])
        profile = file["density_profile"][0, 0]
        assert profile.mean() == pytest.approx(0.25 * 6 / np.pi)
        assert profile[25:75].sum() > 0.99 * profile.sum()  # centred, with next to no vapour


def test_tetrahedra_diffuse_as_the_damping_says(quench):
    path = quench.run("""
model: {type: square-well, lambda: 0.11}
system: {start: tetrahedron, edge: [1, 2, 3, 4], temperature: 0.01}
method: {type: vmmc, damping: [stokes, free-draining]}
run: {time: 500, samples: 1, replicas: 8}
""")
    with h5py.File(path) as file:
        assert file["particle_count"][:, 0].tolist() == [2, 8, 20, 40]
        assert_mean(file["translational_diffusion"][0], 1 / (3 * np.pi), 0.002)
        assert np.isnan(file["rotational_diffusion"][0]).all()
        # Four spheres 1.055 apart are 1.055 sqrt(3/8) from their centre.
        assert file["map_hydrodynamic_radius"][1, 0] == pytest.approx(
            np.sqrt(0.25 + 2.5 * 2 / 3 * 1.055**2 * 3 / 8))
    stokes, draining = rows(quench("fit", path))
    for motion, law in ("translation", -1), ("rotation", -3):
        slope = float(stokes[f"{motion}_slope"])
        assert abs(slope - law) < 0.5  # nearer Stokes' exponent than any other whole one
        assert float(draining[f"{motion}_slope"]) < slope
    quench("plot", path, "-o", "stokes.png")


def test_a_rigid_tetrahedron_turns_at_the_exact_rate(quench):
    """In so narrow a well every rotation takes the whole cluster. Of a sweep's 4 p_r rotations,
    2/4 pass the size limit and (R_0 / R_H)^3 the damping; each adds 1/3 to the squared angle."""
    width, step, share = 0.002, 0.5, 0.25
    path = quench.run(f"""
model: {{type: square-well, lambda: {width}}}
system: {{start: tetrahedron, edge: 2, temperature: 0.01}}
method: {{type: vmmc, step: {step}, translations: {share}}}
run: {{time: 4000, samples: 1, replicas: 8}}
""")
    arms = np.array([[0, 0, 0], [1, 1, 0], [1, 0, 1], [0, 1, 1]]) * (1 + width / 2) / 2**0.5
    axes = np.random.default_rng(1).normal(size=(400000, 1, 3))
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    radii = np.sqrt(0.25 + 2.5 * (np.cross(arms, axes)**2).sum(2).mean(1))
    squared_angle = 2 * (1 - share) * np.mean((0.5 / radii)**3) / 3
    exact = squared_angle / (6 * 0.3 * np.pi * share * step**2)
    with h5py.File(path) as file:
        assert_mean(file["rotational_diffusion"][...], exact, 0.015 * exact)


@pytest.mark.sanitized
def test_join_stores_the_curves_and_xarray_opens_them(quench):
    crystals = quench.run(MAP, *sets("start=[fcc-cluster, bcc-cluster]"), name="crystals")
    path = quench.run(MAP)
    quench("join", path, crystals)
    quench("join", path, plant_binodal(quench), crystals)
    with xarray.open_dataset(path) as data, xarray.open_dataset(crystals) as solid:
        # The planted vapour has the map's density, 0.0955, just below T = 1.1.
        depth = 1.2 - float(data.boundary_gas_liquid.sel({"lambda": 0.5}))
        assert 0.31 + 0.1 * depth - 0.475 * depth**0.326 == pytest.approx(0.3 / np.pi, 0.01)
        assert np.isnan(data.boundary_gas_liquid[0])
        packed = (solid.map_n_423 + solid.map_n_424).sel(start="fcc-cluster")
        melting = float(data.boundary_finite_crystal[0])
        assert np.interp(melting, data.temperature, packed[0]) == pytest.approx(1)
        onset = float(data.boundary_liquid_order[0])
        assert np.interp(onset, data.temperature, data.map_n_200_max[0]) == pytest.approx(0.1)
        distance = np.maximum((packed - data.map_n_423 - data.map_n_424) / 6,
                              (solid.map_n_666.sel(start="bcc-cluster") - data.map_n_666) / 4)
        np.testing.assert_allclose(data.distance_to_equilibrium, distance, atol=1e-12)
    quench("plot", path, "-o", "map.svg")
    assert "finite crystal" in (quench.folder / "map.svg").read_text()


def test_crystals_may_leave_out_some_ranges(quench):
    path = quench.run(MAP)
    both = "start=[fcc-cluster, bcc-cluster]"
    quench("join", path, quench.run(MAP, *sets(both, "lambda=0.1"), name="some"))
    with xarray.open_dataset(path) as data:
        assert np.isfinite(data.distance_to_equilibrium[0]).all()
        assert np.isnan(data.distance_to_equilibrium[1]).all()
    none = quench.run(MAP, *sets(both, "lambda=0.2"), name="none")
    assert "no lambda in common" in quench("join", path, none, status=2).stderr


def test_grids_that_do_not_match_change_nothing(quench):
    path = quench.run(MAP)
    before = shutil.copy(path, quench.folder / "before.h5").read_bytes()
    other = quench.run(MAP, *sets("start=fcc-cluster", "temperature=[0.25, 0.8]"), name="other")
    done = quench("join", path, other, status=2)
    assert "no fcc-cluster at lambda=0.1, temperature=0.7" in done.stderr
    assert "gives no phase boundary" in quench("join", path, path, status=2).stderr
    assert "nothing to fit" in quench("fit", path, status=2).stderr
    assert path.read_bytes() == before
