"""Builds libquench with make, and puts it into the package. The rest is in pyproject.toml."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent


class BuildWithLibrary(build_py):
    def run(self):
        super().run()
        if not shutil.which("make"):
            raise SystemExit("libquench is built with make and a C compiler; see "
                             "docs/how-to/install.md")
        jobs = [f"-j{min(os.cpu_count() or 1, 8)}"] * ("-j" not in os.environ.get("MAKEFLAGS", ""))
        if subprocess.call(["make", "-s", *jobs, "library", "BUILD=build"], cwd=ROOT):
            raise SystemExit("libquench could not be built; the reason is above")
        # An editable install finds it in build/.
        if not getattr(self, "editable_mode", False):
            library = (ROOT / "build/libquench.so").resolve()
            shutil.copy(library, Path(self.build_lib, "quench", library.name))


class WithLibrary(Distribution):
    def has_ext_modules(self):
        return True


class WheelForAnyPython(bdist_wheel):
    """ctypes ties the package to a platform, but to no version of Python."""

    def get_tag(self):
        return "py3", "none", super().get_tag()[2]


setup(version=re.search(r"^VERSION := (\S+)", (ROOT / "Makefile").read_text(), re.M)[1],
      distclass=WithLibrary,
      cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython})
