"""An oriented interaction, a move and an observable are one file each: examples/extensions/."""
import subprocess

import h5py
import numpy as np
import pytest

PAIR = """
model: {type: janus, reach: 1.5}
system: {particles: 2, density: 0.05, temperature: 0.5}
method: {type: [spmc, vmmc], step: 0.3, hop_moves: [0, 0.3]}
run: {sweeps: 1e5, samples: 500, replicas: 2}
"""


@pytest.fixture
def extended(quench):
    build = quench.program.parent
    if not (build / "extended/quench").exists():  # make run-tests has built it otherwise
        subprocess.run(["make", "-s", "-C", quench.root, f"BUILD={build}",
                        build / "extended/quench"], check=True)
    quench.program = build / "extended/quench"
    return quench


def test_two_janus_spheres_bind_as_often_as_they_should(extended):
    """A quarter of the orientations attract, with or without hops, under either method."""
    shell, outside = 4 * np.pi / 3 * (1.5**3 - 1), 40 - 4 * np.pi / 3 * 1.5**3
    bonded = shell / 4 * np.exp(2)
    total = bonded + 3 * shell / 4 + outside
    with h5py.File(extended.run(PAIR)) as file:
        for name, exact in ("energy", -bonded / total / 2), ("lone_fraction", 1 - bonded / total):
            blocks = file[name][..., 1:].reshape(4, 20, 50).mean(2)
            errors = blocks.std(1, ddof=1) / np.sqrt(20)
            assert np.all(abs(blocks.mean(1) - exact) < 4.5 * errors) and np.all(errors < 0.03)


def test_a_new_move_has_a_key_and_takes_over_from_a_fast_path(extended):
    job = """
    model: {type: square-well, lambda: 0.1}
    system: {particles: 100, density: 0.001, temperature: 1}
    method: {type: vmmc, hop_moves: [0, 0.5]}
    run: {sweeps: 20, samples: 1}
    """
    assert "method.hop_moves" in extended("help", "vmmc").stdout
    with h5py.File(extended.run(job.replace("\n    ", "\n"))) as file:
        without, hopping = file["msd"][..., -1].ravel()
        assert without < 1 and hopping == pytest.approx(10 * 0.6 * (20 * 0.2)**2, rel=0.4)
