"""Result files and checkpoints that a release wrote must open whole and resume, for ever."""
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray

from campaigns import DONE, PARTIAL, checkpoints, load

pytestmark = pytest.mark.sanitized
JOBS = sorted(Path(__file__).parents[1].glob("formats/v*/*.yaml"))
each_job = pytest.mark.parametrize("job", JOBS, ids=lambda job: f"{job.parent.name}-{job.stem}")


@each_job
def test_a_stored_result_opens_whole(quench, job):
    path = job.with_suffix(".h5")
    with xarray.open_dataset(path) as data:
        data.load()
        assert f"v{data.attrs['format_version']}" == job.parent.name
        assert set(data.status.values.ravel()) == {PARTIAL, DONE}
    assert "the last finished length" in quench("show", path, "energy").stdout
    assert " 1 of " in quench("status", path).stdout


def assert_state_was_carried_over(job, new):
    """vN-resumed.json holds how each trajectory ends when that release itself resumes it. The Gibbs
    ensemble has new volume moves, so test_gibbs_state.c looks at its state as it is loaded."""
    if job.stem == "gibbs" and job.parent.name == "v1":
        assert (np.diff(new["exchanges"]) > 0).all() and (np.diff(new["exchanges"]) < 120).all()
        return
    ends = json.loads(Path(f"{job.parent}-resumed.json").read_text())[job.stem]
    np.testing.assert_allclose(new["energy"][..., -1].ravel(), ends["energy"], atol=1e-5)
    np.testing.assert_allclose(new["positions"][..., 0, :].reshape(-1, 3), ends["first_position"],
                               atol=1e-4)


@each_job
def test_a_stored_extension_can_be_undone(quench, job):
    """Each was stopped on its way from half its length; one task had got to the end."""
    shutil.copy(job, quench.folder)
    shutil.copy(job.with_suffix(".h5"), quench.folder)
    halves = [word for key, value in
              re.findall(r"\b(sweeps|time|samples|frames): (\d+)", job.read_text())
              for word in ("--set", f"run.{key}={int(value) // 2}")]
    quench("run", job.name, *halves)
    old, new = load(job.with_suffix(".h5")), load(quench.folder / f"{job.stem}.h5")
    assert (new["status"] == DONE).all()
    np.testing.assert_array_equal(new["energy"], old["energy"][..., :len(new["sample"])])
    assert "1 of " in quench("run", job.name).stderr


@each_job
@pytest.mark.parametrize("suffix", [".h5", ".h5.work"])
def test_stored_work_resumes(quench, job, suffix):
    source = job.with_suffix(suffix)
    shutil.copy(job, quench.folder)
    (shutil.copytree if source.is_dir() else shutil.copy)(source, quench.folder / source.name)
    log = quench("run", job.name).stderr
    assert "resuming" in log and "damaged" not in log
    assert ("is from release 0.1" in log) == (job.parent.name == "v1")
    old, new = load(job.with_suffix(".h5")), load(quench.folder / f"{job.stem}.h5")
    assert (new["status"] == DONE).all() and np.isfinite(new["map_energy"]).all()
    assert (new["seconds"] >= old["seconds"]).all()
    done = old["status"] == DONE
    np.testing.assert_array_equal(new["seconds"][done], old["seconds"][done])
    np.testing.assert_array_equal(new["positions"][done], old["positions"][done])
    for name in ["time", "energy", "frame_positions"]:
        measured = np.isfinite(old[name])
        np.testing.assert_array_equal(new[name][measured], old[name][measured])
    assert_state_was_carried_over(job, new)


def test_a_later_checkpoint_is_refused_and_not_taken_for_damage(quench):
    def absorb(total, word):
        mixed = (total ^ word) * 0x9E3779B97F4A7C15 % 2**64
        return (mixed << 29 | mixed >> 35) % 2**64 * 0xBF58476D1CE4E5B9 % 2**64
    job = JOBS[0]
    shutil.copytree(job.with_suffix(".h5.work"), quench.folder / "job.h5.work")
    path = checkpoints(quench.folder)[0]
    content = bytearray(path.read_bytes())
    content[8] = 99
    total = 1
    for word in [16, *(int.from_bytes(content[at:at + 8], "little") for at in (0, 8)), 0]:
        total = absorb(total, word)
    content[16:24] = total.to_bytes(8, "little")
    path.write_bytes(content)
    assert "from a later release" in quench("run", job, "-o", "job.h5", status=2).stderr
    assert path.read_bytes() == content
