"""A small campaign whose calls to open, read, fstat, write, fsync and rename can fail in turn."""
import errno
import shutil
import signal

import numpy as np

from campaigns import DONE, OFTEN, PARTIAL, PENDING, RUN, assert_same, load

EVERY_CALL = "open read fstat write fsync rename"
SMALL = """\
model: {type: lattice-gas, side: 8}
system: {packing_fraction: 0.125, temperature: 0.5}
method: {type: spmc}
run: {sweeps: 4, samples: 2, replicas: 4}
"""


class Campaign:
    """Of four tasks, one is finished in the result file alone, one in the work folder alone, one is
    begun and one pending."""

    def __init__(self, quench, fault):
        self.quench, self.fault, self.path = quench, fault, quench.folder / "job.h5"
        self.expected = load(quench.run(SMALL, name="unbroken"))
        quench.run(SMALL, "--set", "run.replicas=1")
        shutil.copy(self.path, quench.folder / "one.h5")
        quench(*RUN, *OFTEN, status=75, env=fault(signal.SIGUSR1, 4 * 7, "tasks/"))
        self.before = load(self.path)
        assert self.before["status"].tolist() == [DONE, DONE, PARTIAL, PENDING]
        shutil.move(quench.folder / "one.h5", self.path)
        for path in quench.folder.glob("job.h5.work/tasks/*/*-0*"):
            path.unlink()
        self.files = {path: path.read_bytes() for path in [self.path, *self.work_files()]}
        quench(*RUN, env=fault(0, 10**9, calls=EVERY_CALL, log="calls"))
        self.calls = [line.split() for line in (quench.folder / "calls").read_text().splitlines()]
        assert {call for call, _ in self.calls} == set(EVERY_CALL.split())

    def work_files(self):
        return [path for path in self.quench.folder.glob("job.h5.work/**/*") if path.is_file()]

    def restore(self):
        shutil.rmtree(self.quench.folder / "job.h5.work")
        for path, content in self.files.items():
            self.quench.write(path, content)

    def check(self):
        data = load(self.path)
        assert_same(data, self.expected)
        np.testing.assert_array_equal(data["seconds"][:2], self.before["seconds"][:2])

    def fail_once(self, count):
        """The run carries on by itself."""
        self.restore()
        cause = errno.ESTALE if count % 2 else errno.EIO
        log = self.quench(*RUN, status=None, env=self.fault(-cause, count, calls=EVERY_CALL))
        about = (count, self.calls[count - 1], log.stderr)
        assert log.returncode == 0 and "damaged" not in log.stderr, about
        assert "2 of 4 tasks done, 1 begun" in log.stderr, about
        self.check()

    def fail_for_good(self, count):
        """The run stops with the cause, and the next one finishes."""
        self.restore()
        log = self.quench(*RUN, status=None,
                          env=self.fault(-errno.EIO, count, calls=EVERY_CALL, lasting=1))
        about = (count, self.calls[count - 1], log.stderr)
        assert log.returncode == 1 and "Input/output error" in log.stderr, about
        assert "damaged" not in log.stderr and "everything saved" not in log.stderr, about
        assert self.path.read_bytes() == self.files[self.path], about
        self.quench(*RUN)
        self.check()
