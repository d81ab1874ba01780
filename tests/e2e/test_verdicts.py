"""Plausible results that would mislead: crystals that are none, and keys with no effect."""
import ase.io
import h5py
import numpy as np
import pytest

WELL = """
model: {type: square-well, lambda: 0.27}
system: {particles: 256, packing_fraction: %s, temperature: %s}
run: {sweeps: 100, samples: 4}
"""


def words(file, name):
    meanings = file[name].attrs["flag_meanings"].split()
    return [meanings[int(flag)] for flag in file[name][...].ravel()]


def test_a_dense_fluid_is_no_crystal_whatever_its_yield(quench):
    with h5py.File(quench.run(WELL % (0.55, 5), "--set", "start=[random, fcc]")) as file:
        assert np.all(file["crystal_yield"][..., -1] > 0.7)
        assert file["map_nucleated"][...].tolist() == [0, 1]
        assert words(file, "regime") == ["fluid", "crystal"]


def test_a_threshold_of_density_does_not_depend_on_the_rounding_of_the_box(quench):
    with h5py.File(quench.run("""
model: {type: hard-sphere}
system: {packing_fraction: [0.2, 0.2001], particles: {from: 40, to: 51, step: 1}}
run: {sweeps: 10, samples: 1}
""")) as file:
        assert words(file, "regime") == ["gas"] * 12 + ["fluid"] * 12


def test_a_hard_sphere_fluid_is_painted_as_no_crystal(quench):
    path = quench.run("""
model: {type: hard-sphere}
system: {particles: 300, packing_fraction: [0.45, 0.48]}
method: {type: edmc}
run: {time: 20, samples: 10, measure: none}
""")
    with h5py.File(path) as file:
        assert np.all(file["crystal_yield"][:, 0, 1:].mean(-1) > [0.45, 0.65])
        assert file["ordered_fraction"][...].max() < 0.03
        assert words(file, "regime") == ["fluid", "fluid"] and not file["nucleated"][...].any()
        volume = 300 * np.pi / 6 / np.array([0.45, 0.48])
        np.testing.assert_allclose(file["map_nucleation_exposure"], 20 * volume)
    quench("export", path, "--at", "packing_fraction=0.48", "-o", "fluid.xyz")
    assert np.mean(ase.io.read(quench.folder / "fluid.xyz").arrays["structure"] == 4) < 0.03


def test_crystals_are_ordered_at_their_melting_points(quench):
    with h5py.File(quench.run("""
model: {type: hard-sphere}
system: {start: [fcc, hcp], particles: 256, packing_fraction: 0.545}
method: {type: edmc}
run: {time: 5, samples: 5, measure: none}
""")) as file:
        assert file["ordered_fraction"][...].min() > 0.9 and file["percolates"][...].all()


def test_a_thin_bcc_crystal_has_the_signatures_of_a_thick_one(quench):
    with h5py.File(quench.run("""
model: {type: square-well, lambda: 0.3}
system: {start: bcc, particles: [54, 128], packing_fraction: 0.6, temperature: 1}
run: {sweeps: 1, samples: 1}
""")) as file:
        assert file["n_444"][:, 0, 0].tolist() == [3, 3]
        assert file["n_666"][:, 0, 0].tolist() == [4, 4]
        assert words(file, "regime") == ["crystal", "crystal"]


def test_a_bcc_slab_coexists_only_until_it_melts(quench):
    with h5py.File(quench.run("""
model: {type: square-well}
system: {start: slab, slab_structure: bcc, particles: 600, packing_fraction: 0.2,
         slab_fraction: 0.9}
points: [{lambda: 0.5, temperature: 1}, {lambda: 0.35, temperature: 0.3}]
method: {type: spmc, step: 0.15}
run: {sweeps: 1500, equilibrate: 750, samples: 20, measure: none}
""")) as file:
        assert words(file, "slab_state") == ["melted", "coexisting"]
        melted, cold = file["coexisting_crystal"][:, 0]
        # A cell of two spheres is at most a bond wide, and at least as wide as they let it be.
        assert np.isnan(melted) and 2 / 1.35**3 < cold < 2 / (2 / 3**0.5)**3


def test_a_gel_keeps_its_neighbours_whatever_the_sampling_and_a_hot_one_does_not(quench):
    job = """
model: {type: square-well, lambda: 0.27}
system: {start: '%s/tests/frames/gel.xyz', temperature: [0.3, 5]}
run: {time: 120, samples: %d, measure: none}
"""
    kept = []
    for samples in 1, 7:
        with h5py.File(quench.run(job % (quench.root, samples), name=f"by{samples}")) as file:
            assert words(file, "regime") == ["gel", "gas"]
            kept.append(file["neighbour_survival"][:, 0, -1].tolist())
    assert kept[0] == kept[1] and kept[0][0] > 0.9 and kept[0][1] < 0.1


def test_a_lennard_jones_drop_is_a_liquid_until_it_evaporates(quench):
    with h5py.File(quench.run("""
model: {type: lennard-jones, alpha: 6, cutoff: 2.5}
system: {start: fcc-cluster, particles: 147, density: 0.05, temperature: [0.2, 0.62, 3]}
method: {type: spmc, step: 0.3}
run: {sweeps: 2500, samples: 2, measure: none}
""")) as file:
        assert words(file, "regime") == ["crystal", "liquid", "gas"]


def test_a_mixture_is_mapped_by_its_laves_order(quench):
    path = quench.run("""
model: {type: wca, size_ratio: 0.78, large_fraction: 0.33}
system: {particles: 150, density: 1.15, temperature: 0.005}
method: {type: edmc}
run: {time: 2, samples: 2, replicas: 2, measure: none}
""")
    with h5py.File(path) as file:
        assert file["nucleated"][...].tolist() == [0, 0]
        mean, error = file["map_mean_pressure"][()], file["map_mean_pressure_error"][()]
    assert quench("show", path).stdout.startswith("map_largest_laves_cluster")
    shown = quench("show", path, "mean_pressure").stdout.split()
    assert float(shown[-1].removeprefix("+-")) == pytest.approx(error, rel=0.5)
    assert float(shown[-2]) == pytest.approx(mean, abs=error)


@pytest.mark.parametrize("changes, cure", [
    (["damping_exponent=2"], "unless method.damping is power"),
    (["link_order=isotropic"], "unless method.size_limit is force"),
    (["model.lambda=", "model.type=wca", "size_ratio=0.78"], "add model.large_fraction"),
])
def test_a_key_without_effect_is_refused(quench, changes, cure):
    words = [word for change in changes for word in ("--set", change)]
    assert cure in quench("run", quench.write("job.yaml", WELL % (0.1, 0.3)), *words,
                          status=2).stderr


def test_an_axis_shows_no_trend_where_it_has_no_effect(quench):
    with h5py.File(quench.run(WELL % (0.1, 0.3), "--set", "damping=[stokes, power]",
                              "--set", "damping_exponent=[0, 3]")) as file:
        stokes, power = file["map_msd"][...]
        assert stokes[0] == stokes[1] and power[0] > power[1]


def test_wavenumbers_ask_for_their_measurement(quench):
    with h5py.File(quench.run(WELL % (0.1, 0.3), "--set", "wavenumbers=[3]")) as file:
        assert file["scattering_q"][0, 0] == pytest.approx(3, rel=0.16)


@pytest.mark.sanitized
def test_oriented_frames_restart_alike_from_every_format(quench):
    job = "model: {type: capsid, binding: 12}\nrun: {sweeps: 20, samples: 1}\nsystem: {%s}\n"
    first, ends = quench.run(job % "particles: 30, density: 0.1"), []
    for kind in "xyz", "gsd":
        quench("export", first, "-o", f"frame.{kind}")
        with h5py.File(quench.run(job % f"start: frame.{kind}", name=kind)) as file:
            ends.append(file["orientations"][...])
    np.testing.assert_array_equal(*ends)
