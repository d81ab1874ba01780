"""Forward flux against plain runs, and against itself. `pytest -s` prints the figures."""
import h5py
import numpy as np
import pytest

REFERENCE = """
model: {type: square-well, lambda: 0.5}
system: {particles: 400, density: 0.04, temperature: 0.905}
rate: {order: largest_cluster, target: 100, successes: 20}
run: {replicas: 8}
"""
VAPOUR = """
model: {type: square-well, lambda: 0.5}
system: {particles: 80, density: 0.01, temperature: 0.66}
method: {type: spmc, step: 1.5}
"""
VAPOUR_RATE = VAPOUR + "rate: {target: 40, successes: 16, %s}\nrun: {replicas: 12}\n"
CRYSTALS = {
    "edmc": ("""
model: {type: hard-sphere}
system: {particles: 108, packing_fraction: 0.519}
method: {type: edmc}
""", 80, "successes: 12, interval: 1", 10, "time: 800, samples: 400, replicas: 40, measure: none"),
    "vmmc": ("""
model: {type: square-well, lambda: 0.1}
system: {particles: 108, packing_fraction: 0.527, temperature: 6}
method: {type: vmmc, step: 0.08, translations: 0.9}
""", 50, "successes: 5", 18, "sweeps: 120000, samples: 375, replicas: 30"),
}


def flux_rate(path):
    """The rate with its error, and the size up to which the state is metastable."""
    with h5py.File(path) as file:
        assert np.mean(file["rate_outcome"][...] == 0) > 0.7
        seconds = file["seconds"][...].sum(), file["analysis_seconds"][...].sum()
        print(f"\n{path.name}: critical size {file['map_critical_size'][()]:.1f} +- "
              f"{file['map_critical_size_error'][()]:.1f}, {sum(seconds):.0f} s, of which "
              f"{seconds[1] / sum(seconds):.0%} in checks")
        return (file["map_rate"][()], file["map_rate_error"][()]), file["map_metastable_size"][()]


def plain_rate(path, order, target, basin):
    """The events over the volume times the time waited, which ends where the last climb begins."""
    with h5py.File(path) as file:
        times, series, volume = file["time"][...], file[order][...], file["box"][0].prod()
    events = waited = 0
    for sizes in series:
        arrival = np.argmax(sizes >= target)
        events += arrival > 0
        waited += times[np.flatnonzero(sizes[:arrival] <= basin)[-1]] if arrival else times[-1]
    return np.array([events, np.sqrt(events)]) / (volume * waited)


def assert_agree(first, second):
    print("{:.3g} +- {:.2g} against {:.3g} +- {:.2g}".format(*first, *second))
    assert first[1] < 0.4 * first[0] and second[1] < 0.4 * second[0]
    assert abs(first[0] - second[0]) < 3 * np.hypot(first[1], second[1])


def test_the_rate_of_150_plain_runs_of_the_first_release(quench):
    assert_agree(flux_rate(quench.run(REFERENCE, name="reference"))[0], (5.4e-9, 0.5e-9))


@pytest.mark.parametrize("method", CRYSTALS)
def test_crystals_nucleate_as_in_plain_runs(quench, method):
    system, target, effort, replicas, run = CRYSTALS[method]
    found, basin = flux_rate(quench.run(
        f"{system}rate: {{order: largest_crystal, target: {target}, {effort}}}\n"
        f"run: {{replicas: {replicas}}}\n", name=method))
    plain = quench.run(f"{system}run: {{{run}}}\n", name=f"{method}-plain")
    assert_agree(found, plain_rate(plain, "largest_crystal", target, basin))


@pytest.fixture(scope="module")
def vapour(module_quench):
    return module_quench.run(VAPOUR + "run: {sweeps: 1e5, samples: 250, replicas: 40}\n",
                             name="vapour-plain")


@pytest.mark.parametrize("probability, interval", [(0.25, 32), (0.1, 32), (0.6, 32), (0.25, 4)])
def test_neither_the_interfaces_nor_the_checks_matter(quench, vapour, probability, interval):
    found, basin = flux_rate(quench.run(
        VAPOUR_RATE % f"probability: {probability}, interval: {interval}",
        name=f"vapour-{probability}-{interval}"))
    assert_agree(found, plain_rate(vapour, "largest_cluster", 40, basin))
