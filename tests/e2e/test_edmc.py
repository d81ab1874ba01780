"""Event-driven Monte Carlo through the program."""
import h5py
import numpy as np
import pytest

GRID = """\
model: {type: square-well, lambda: [0.2, 0.3]}
system: {particles: 48, packing_fraction: 0.2, temperature: [1.5, 3]}
method: {type: [edmc, spmc, vmmc]}
run: {time: 600, equilibrate: 30, samples: 400, measure: [none]}
"""

COOLED = """\
model: {type: wca, size_ratio: 0.78, large_fraction: 0.33}
system:
  particles: 90
  density: 1
  temperature: {schedule: [[0, 0.1], [17, 0.1], [18, 0.09]]}
method: {type: edmc}
run: {time: 20, samples: 5}
"""


def test_all_three_kernels_run_one_grid_and_agree(quench):
    with h5py.File(quench.run(GRID, ranks=1)) as result:
        energy, error = result["mean_energy"][..., 0], result["mean_energy_error"][..., 0]
    assert energy.shape == (2, 2, 3)
    assert np.all(error < 0.02 * np.abs(energy))
    difference = energy[..., 1:] - energy[..., :1]
    assert np.all(np.abs(difference) < 4 * np.hypot(error[..., 1:], error[..., :1]))


@pytest.mark.sanitized
def test_the_sampling_and_the_vector_path_leave_no_trace(quench):
    quench.write("job.yaml", COOLED)
    quench("run", "job.yaml", "-o", "one.h5")
    quench("run", "job.yaml", "-o", "other.h5", "--set", "samples=37",
           env={"QUENCH_ISA": "portable"})
    with h5py.File(quench.folder / "one.h5") as one, h5py.File(quench.folder / "other.h5") as other:
        assert one["moves"][0] == other["moves"][0] > 10000
        assert np.array_equal(one["positions"], other["positions"])
        assert one["energy"][0, -1] == other["energy"][0, -1] > 0
