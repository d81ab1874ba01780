"""Plausible results that would mislead: crystals that are none, and keys with no effect."""
import h5py
import numpy as np
import pytest

WELL = """
model: {type: square-well, lambda: 0.27}
system: {particles: 256, packing_fraction: %s, temperature: %s}
run: {sweeps: 100, samples: 4}
"""


def test_a_dense_fluid_is_no_crystal_whatever_its_yield(quench):
    with h5py.File(quench.run(WELL % (0.55, 5), "--set", "start=[random, fcc]")) as file:
        assert np.all(file["crystal_yield"][..., -1] > 0.7)
        assert file["map_nucleated"][...].tolist() == [0, 1]
        meanings = file["map_regime"].attrs["flag_meanings"].split()
        fluid, crystal = (meanings[int(flag)] for flag in file["map_regime"])
        assert fluid == "unclassified" and crystal.endswith("-step")


def test_a_mixture_has_laves_order_in_place_of_a_nucleation_time(quench):
    path = quench.run("""
model: {type: wca, size_ratio: 0.78, large_fraction: 0.33}
system: {particles: 150, density: 1.15, temperature: 0.005}
method: {type: edmc}
run: {time: 2, samples: 2, replicas: 2, measure: none}
""")
    with h5py.File(path) as file:
        assert "nucleation_time" not in file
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
