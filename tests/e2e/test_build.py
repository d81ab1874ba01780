"""What make says and does on a machine that lacks something. Package tools are stand-ins."""
import os
import shutil
import subprocess

import pytest


@pytest.fixture
def machine(quench):
    """Runs a command as a user with stand-in programs first on PATH; gives its output too."""
    def run(command, **programs):
        programs = {"apt_get": 'echo "$@" >>"$LOG"', "sudo": "exit 1", "id": "echo 0",
                    "dpkg_query": 'case $4 in libgsl-dev) exit 1 ;; esac; echo installed',
                    **programs}
        for name, body in programs.items():
            quench.write("bin/" + name.replace("_", "-"), f"#!/bin/sh\n{body}\n").chmod(0o755)
        log = quench.write("log", "")
        environment = {"PATH": f"{quench.folder}/bin:{os.environ['PATH']}", "LOG": str(log)}
        done = subprocess.run(command, cwd=quench.root, env=environment, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True)
        return done.returncode, done.stderr, log.read_text()
    return run


def test_plain_make_explains_and_installs_nothing(quench, machine):
    status, message, log = machine(["make", f"BUILD={quench.folder}/build", "GSL_LIBS=-labsent"])
    assert status != 0 and log == ""
    assert "GSL:" in message and "libyaml:" not in message and "libgsl-dev" in message


@pytest.mark.parametrize("target", ["demo", "test"])
def test_demo_and_test_install_what_is_missing(quench, machine, target):
    _, _, log = machine(["make", target, f"BUILD={quench.folder}/build", "GSL_LIBS=-labsent"])
    assert log.splitlines()[1].endswith("install --no-install-recommends libgsl-dev")


def test_sudo_is_used_where_it_works(machine):
    status, _, log = machine(["mk/packages.sh", "install", "build"], id="echo 1000",
                             sudo='[ "$1" = -n ] || { echo sudo >>"$LOG"; "$@"; }')
    assert status == 0 and log.count("sudo") == 2 and "libgsl-dev" in log


@pytest.mark.parametrize("programs, cause", [({"id": "echo 1000"}, "needs root"),
                                             ({"apt_get": "exit 100"}, "failed")])
def test_advice_where_nothing_can_be_installed(machine, programs, cause):
    status, message, log = machine(["mk/packages.sh", "install", "build"], **programs)
    assert status == 1 and log == ""
    assert cause in message and "apt-get install --no-install-recommends libgsl-dev\n" in message


@pytest.mark.parametrize("path, line, is_allowed", [
    ("src/job/a.c", '#include "model/model.h"', True),
    ("src/mc/square_well/a.h", '#include "job/job.h"', False),
    ("src/mc/a.c", "#include <mpi.h>", False),
    ("include/quench/a.h", '#include "core/text.h"', False),
])
def test_the_direction_of_includes_is_checked(quench, path, line, is_allowed):
    shutil.copytree(quench.root / "include", quench.folder / "include")
    quench.write("src/core/a.c", "#include <math.h>\n")
    quench.write(path, line + "\n")
    done = subprocess.run(quench.root / "mk/check-includes.sh", cwd=quench.folder, text=True,
                          capture_output=True)
    assert (done.returncode == 0) == is_allowed == (path not in done.stdout)
