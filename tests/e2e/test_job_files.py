"""Job files as people save them, and bad ones, through the real program."""
import h5py
import numpy as np
import pytest

pytestmark = pytest.mark.sanitized

JOB = """\
# After Castagnède
model:
  type: square-well
  lambda: [0.1, 0.2]
system:
  particles: 20
  packing_fraction: 0.1
  temperature: 0.5
method:
  type: vmmc
run:
  sweeps: 10
  samples: 2
"""
FROM_FRAME = JOB.replace("  particles: 20\n  packing_fraction: 0.1\n", "  start: two.xyz\n")
FRAME = '2\nLattice="{0} 0 0 0 {0} 0 0 0 {0}" Properties=species:S:1:pos:R:3\nX 0 0 0\nX {1} 0 0\n'


def positions(path):
    with h5py.File(path) as file:
        return file["positions"][...]


@pytest.fixture(scope="module")
def plain(module_quench):
    return positions(module_quench.run(JOB))


@pytest.mark.parametrize("saved", [
    JOB.encode("utf-8-sig"),
    JOB.replace("\n", "\r\n").encode("utf-16"),
    JOB.replace("\n", "\r").encode("utf-16-be"),
    JOB.replace(": ", ":\xa0").encode("latin-1"),
    JOB.replace("20", "2e1").replace("vmmc", "VMMC").replace("0.5", "5.0D-1").encode(),
], ids=["bom", "utf-16-crlf", "utf-16-be-cr", "latin-1-nbsp", "spellings"])
def test_a_job_runs_alike_however_it_was_saved(quench, plain, saved):
    assert np.array_equal(positions(quench.run(saved)), plain)


def test_a_frame_is_found_beside_the_job_however_it_was_saved(quench):
    quench.write("a/two.xyz", FRAME.format(5, 1.05))
    quench.write("b/two.xyz", FRAME.format(5, "1.05D+00").replace("X ", "X\t").encode("utf-16"))
    a, b = (positions(quench.run(FROM_FRAME, name=f"{folder}/job")) for folder in "ab")
    assert a.shape == (2, 1, 2, 3) and np.array_equal(a, b)


def test_the_job_in_the_help_runs(quench):
    result = quench.run(quench("help", "job").stdout, "--set", "run.time=0.1", "--set=samples=1")
    assert positions(result).shape == (2, 5, 2, 200, 3)


def refusal(quench, job, output="out.h5", **options):
    quench.write("job.yaml", job)
    before = sorted(quench.folder.iterdir())
    done = quench("run", "job.yaml", "-o", output, status=2, **options)
    assert done.stdout == "" and sorted(quench.folder.iterdir()) == before
    lines = [line for line in done.stderr.splitlines() if line.startswith("quench:")]
    assert len(lines) == 1
    return lines[0]


@pytest.mark.parametrize("old, new, ranks, message", [
    ("lambda", "lamda", 3, "job.yaml:4: unknown key 'model.lamda'; did you mean 'model.lambda'?"),
    ("0.2]", "0.10]", None, "job.yaml:4: model.lambda has the duplicate value 0.1"),
    ("0.5", "0,5", None, "job.yaml:8: system.temperature: '0,5' has a comma"),
    ("0.5", "[" * 100000, None, "nested deeper"),
    ("fraction: 0.1", "fraction: [0.1, 0.8]", 3, "job.yaml:7: at lambda=0.1, packing_fraction=0.8"),
    ("0.2]", "2]", 2, "job.yaml:6: at lambda=2: the box is too small for the range"),
], ids=["key", "duplicate", "comma", "nesting", "density", "box"])
def test_a_bad_job_is_refused_once_before_any_work(quench, old, new, ranks, message):
    assert message in refusal(quench, JOB.replace(old, new), ranks=ranks)


@pytest.mark.parametrize("frame, ranks, message", [
    (FRAME.format(5, 4.5), 2, "overlap"),
    (FRAME.format(2.1, 1.05), None, "too small for the range"),
    (FRAME.format(5, "nan"), None, "two.xyz:4"),
    (None, 2, "cannot read two.xyz"),
], ids=["overlap", "box", "nan", "absent"])
def test_a_bad_frame_is_refused(quench, frame, ranks, message):
    if frame:
        quench.write("two.xyz", frame)
    line = refusal(quench, FROM_FRAME, ranks=ranks)
    assert "job.yaml:6" in line and message in line


@pytest.mark.parametrize("ranks", [None, 2])
def test_an_unwritable_output_is_refused(quench, ranks):
    assert "job.yaml/out.h5" in refusal(quench, JOB, output="job.yaml/out.h5", ranks=ranks)
