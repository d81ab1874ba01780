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
    quench.write("src/core/b.c", "#include <math.h>\n")
    quench.write(path, line + "\n")
    done = subprocess.run(quench.root / "mk/check-includes.sh", cwd=quench.folder, text=True,
                          capture_output=True)
    assert (done.returncode == 0) == is_allowed == (path not in done.stdout)


@pytest.mark.parametrize("files, complaint", [
    ({"mc/a.c": "mc/a.h", "mc/a.h": "mc/b.h", "mc/b.h": "core/c.h"}, ""),
    ({"mc/a.isa.c": "mc/b.h", "mc/b.c": "mc/c.h", "mc/c.h": "mc/a.h"}, "in a cycle"),
    ({"mc/a.c": "core/c.h", "job/a.c": "core/c.h"}, "src/mc/a.c: src/job/a.c has the same name"),
])
def test_cycles_and_shared_names_are_refused(quench, files, complaint):
    quench.write("include/quench/a.h", "")
    for path, header in files.items():
        quench.write(f"src/{path}", f'#include "{header}"\n')
    done = subprocess.run(quench.root / "mk/check-includes.sh", cwd=quench.folder, text=True,
                          capture_output=True)
    assert done.returncode == bool(complaint) and complaint in done.stdout


def test_an_old_compiler_is_refused_by_name(quench, machine):
    status, message, _ = machine(["make", f"BUILD={quench.folder}/build", "CC=old-cc"],
                                 old_cc='exec gcc -w -U__GNUC__ -D__GNUC__=7 "$@"')
    assert status != 0 and "too old" in message and "GCC 8" in message


@pytest.mark.parametrize("flag", ["-ffast-math", "-Ofast", "-ffinite-math-only",
                                  "-funsafe-math-optimizations"])
def test_fast_math_is_switched_off(quench, machine, flag):
    source = quench.write("exact.c", """
        #include "core/compiler.h"
        volatile double zero = 0, tiny = 1e-308, one = 1, huge = 1e30;
        int main(void)
        {
            double nan = zero / zero, large = huge;
            return nan == nan || tiny / 100 == 0 || (one + large) - large != 0;
        }""")
    rule = f"exact:; $(COMPILE) -c -o {source}.o {source} && " \
           f"$(CC) $(CFLAGS) $(LDFLAGS) -o {source}.out {source}.o && {source}.out"
    status, message, _ = machine(["make", "--eval", rule, "exact", f"CFLAGS=-O2 {flag}"])
    assert status == 0, message


def test_fast_math_is_refused_in_a_build_of_ones_own(machine):
    status, message, _ = machine(["cc", "-ffast-math", "-fsyntax-only", "src/core/compiler.h"])
    assert status != 0 and "-fno-fast-math" in message
