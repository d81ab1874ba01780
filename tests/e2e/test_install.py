"""Installs from a copy of the checkout, removes the copy, and uses what is left."""
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import h5py
import links
import numpy as np
import pytest
import tutorial

JOB = """
model: {type: square-well, lambda: [0.1, 0.2]}
system: {particles: 30, packing_fraction: 0.1, temperature: [0.3, 0.5]}
run: {sweeps: 20, samples: 2, replicas: 2}
"""


# Prints a job's numbers exactly, and then a half in its own locale.
HOST = r"""
#include <locale.h>
#include <stdio.h>
#include <quench/quench.h>

int main(int count, char **words)
{
    struct quench_error error;
    struct quench_simulation *run;
    if (!setlocale(LC_ALL, ""))
        return 1;
    for (int k = 1; k < count; k++) {
        if (quench_simulation_open(words[k], NULL, 0, &run, &error) ||
            quench_simulation_finish(run, &error))
            puts(error.message);
        const char *name;
        for (size_t n = 0, size; run && (name = quench_simulation_name(run, n)); n++) {
            const double *values = quench_simulation_values(run, name, QUENCH_LATEST, &size);
            const unsigned char *bytes = (const unsigned char *)values;
            printf("\n%s ", name);
            for (size_t b = 0; b < size * sizeof *values; b++)
                printf("%02x", bytes[b]);
        }
        quench_simulation_close(run);
    }
    printf("\n%g\n", 0.5);
}
"""


def call(*command, cwd=None, **variables):
    outer = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    done = subprocess.run(command, cwd=cwd, env={**outer, **variables}, text=True,
                          capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def flags_for(prefix):
    return call("pkg-config", "--cflags", "--libs", "quench",
                PKG_CONFIG_PATH=f"{prefix}/lib/pkgconfig").split()


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.fixture(scope="module")
def place(module_quench):
    """Holds `stage/opt/quench`, `removed` after make uninstall, and on Debian the package."""
    folder, checkout = module_quench.folder, module_quench.folder / "checkout"
    shutil.copytree(module_quench.root, checkout,
                    ignore=shutil.ignore_patterns(".*", "build", "build-*", "*.h5*", "tests"))
    # The objects come along with their times, which spares compiling them again.
    for part in "src", "generated":
        shutil.copytree(module_quench.program.parent / part, checkout / "build" / part,
                        ignore=shutil.ignore_patterns("*.new"))
    call("make", "install", f"DESTDIR={folder}/stage", "PREFIX=/opt/quench", cwd=checkout)
    for target in "install", "uninstall":
        call("make", target, f"PREFIX={folder}/removed with space", cwd=checkout)
    if shutil.which("dpkg-shlibdeps"):
        call("make", "deb", cwd=checkout)
        shutil.move(next(checkout.glob("build/*.deb")), folder / "quench.deb")
    shutil.rmtree(checkout)
    return folder


@pytest.fixture
def package(place):
    if not (place / "quench.deb").exists():
        pytest.skip("Debian's packaging tools are absent")
    return place / "quench.deb"


@pytest.fixture(params=["make install", "package"])
def prefix(request, place, tmp_path):
    if request.param == "make install":
        return place / "stage/opt/quench"
    call("dpkg-deb", "--extract", request.getfixturevalue("package"), tmp_path / "root")
    return tmp_path / "root/usr"


def test_it_runs_a_map_without_python(quench, prefix):
    quench.program = prefix / "bin/quench"
    quench.run(JOB, env={"PATH": "/nowhere"})
    quench("run", prefix / "share/quench/jobs/demo.yaml", "--set", "run.sweeps=1", ranks=2)


def test_the_example_builds_and_agrees_with_the_program(quench, prefix):
    source = prefix / "share/quench/examples/energy.c"
    assert len(source.read_text().splitlines()) <= 30
    flags = flags_for(prefix)
    call("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", source, *flags, "-o",
         "energy", cwd=quench.folder)
    # The package belongs under /usr, where the loader looks by itself.
    loader = {"LD_LIBRARY_PATH": str(prefix / "lib")} if prefix.name == "usr" else {}
    printed = call(quench.folder / "energy", "run.time=20", **loader).splitlines()
    job = "\n".join(re.findall(r'"(\w+: \{.*\})\\n"', source.read_text()))
    with h5py.File(quench.run(job, "--set", "run.time=20")) as file:
        stored = [file["time"][...], file["energy"][0], file["largest_cluster"][0]]
    assert printed[1:] == ["%g,%g,%g" % tuple(row) for row in np.transpose(stored)]


@pytest.mark.parametrize("language", [("cc", "-xc", "-std=c99"), ("c++", "-xc++", "-std=c++11")],
                         ids=["C", "C++"])
def test_each_public_header_alone_compiles_and_links(quench, place, language):
    prefix = place / "stage/opt/quench"
    functions = set()
    for header in (prefix / "include/quench").iterdir():
        code = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
        declared = re.findall(r"\b(quench_\w+)\(", code)
        functions.update(declared)
        uses = "".join(f"void (*use_{name})(void) = (void (*)(void)){name};\n" for name in declared)
        source = quench.write("alone.txt", f"#include <quench/{header.name}>\n{uses}"
                                           "int main(void) { return 0; }\n")
        call(*language, "-pedantic", "-Wall", "-Wextra", "-Werror", source, *flags_for(prefix),
             "-o", quench.folder / "alone")
    assert functions >= {"quench_frame_free", "quench_simulation_open"}


def test_the_shared_library_exports_the_headers_functions_with_a_version(place):
    prefix = place / "stage/opt/quench"
    code = "".join(header.read_text() for header in (prefix / "include/quench").iterdir())
    declared = set(re.findall(r"\b(quench_\w+)\(", re.sub(r"/\*.*?\*/", "", code, flags=re.S)))
    symbols = call("nm", "-D", "--defined-only", prefix / "lib/libquench.so")
    assert set(re.findall(r"(\w+)@@QUENCH_\d", symbols)) == declared
    needs = call("readelf", "-d", prefix / "lib/libquench.so")
    assert "[libquench.so.1]" in needs and not re.search("libmpi|libhdf5", needs)


def test_python_finds_the_package_and_the_program_draws(quench, prefix):
    """Through the .pth file or, in Debian's package, in the folder where its Python looks."""
    site, = [path.parent for path in prefix.glob("lib/*/*/quench.pth")] or [
        prefix / "lib/python3/dist-packages"]
    point = {"lambda": 0.1, "temperature": 1}
    code = (f"import site; site.addsitedir({str(site)!r}); import quench; "
            f"print(quench.Simulation({JOB!r}, overrides={point}).samples)")
    assert call(sys.executable, "-B", "-c", code, cwd=quench.folder, QUENCH_LIBRARY="") == "1\n"
    quench.program = prefix / "bin/quench"
    quench("report", quench.root / "tests/formats/v1/lattice-gas.h5", "-o", "a.html",
           env={"QUENCH_LIBRARY": ""})


def test_a_hosts_locale_changes_nothing_and_is_kept(quench, place):
    """Turkish has a decimal comma, and its I is not the capital of i."""
    call("localedef", "-i", "tr_TR", "-f", "ISO-8859-9", quench.folder / "tr_TR")
    host = quench.folder / "host"
    call("cc", quench.write("host.c", HOST), *flags_for(place / "stage/opt/quench"), "-o", host)
    system = "system: {particles: 80, packing_fraction: 0.15, temperature: 0.45}"
    jobs = [f"{{model: {{type: salr}}, {system}, run: {{sweeps: 20, samples: 2}}}}",
            f"{{model: {{type: square-well, lambda: 0.2}}, {system}, run: {{sweeps: 20,"
            " measure: [scattering_function], wavenumbers: [3.5]}}",
            f"{{model: {{type: hard-sphere}}, {system.replace('0.15', '0.655')},"
            " run: {time: 1}}"]
    plain, turkish = (call(host, *jobs, LOCPATH=str(quench.folder), LC_ALL=name,
                           QUENCH_ISA="PORTABLE").splitlines() for name in ("C", "tr_TR"))
    assert (plain.pop(), turkish.pop()) == ("0.5", "0,5")
    assert sum(line.startswith("energy ") for line in plain) == 2, plain
    assert "0.655 (density" in "".join(plain) and turkish == plain


def test_the_manual_and_completion_are_installed(place):
    share = place / "stage/opt/quench/share"
    page = (share / "man/man1/quench.1").read_text()
    assert page.startswith(".TH QUENCH 1") and "quench export" in page and "model.lambda" in page
    assert "_quench" in call("bash", "-c", '. "$0"; complete -p quench',
                             share / "bash-completion/completions/quench")
    assert all(name.startswith("opt/quench/") for name in files(place / "stage"))


def test_the_installed_manual_has_no_broken_link(prefix):
    manual = prefix / "share/doc/quench"
    assert (manual / "docs/README.md").exists() and (manual / "CITATION.cff").exists()
    assert links.broken(manual) == []
    assert all(prefix in target.parents
               for page in links.pages(manual) for _, target, _ in links.links(page))


def test_the_installed_program_follows_its_tutorial(quench, place, monkeypatch):
    monkeypatch.delenv("QUENCH_LIBRARY", raising=False)
    prefix = place / "stage/opt/quench"
    quench.program = prefix / "bin/quench"
    assert "Name: crystal_yield" in tutorial.follow(quench,
                                                    prefix / "share/doc/quench/docs/tutorial.md")


def test_uninstall_leaves_no_file(place):
    assert (place / "removed with space/bin").is_dir() and files(place / "removed with space") == []


def test_the_packages_dependencies_can_be_met(package):
    needs = call("dpkg-deb", "--field", package, "Depends")
    assert "libhdf5" in needs and "python3-matplotlib" in needs
    assert "Inst quench" in call("apt-get", "--simulate", "--reinstall", "install", package)


def test_dist_holds_the_sources_and_their_commit(quench):
    if not (quench.root / ".git").exists():
        pytest.skip("make dist needs a git clone")
    call("make", "dist", f"BUILD={quench.folder}", cwd=quench.root)
    version = quench("--version").stdout.split()[1]
    with tarfile.open(quench.folder / f"quench-{version}.tar.gz") as archive:
        names = {str(Path(name).relative_to(f"quench-{version}")) for name in archive.getnames()}
        commit = archive.extractfile(f"quench-{version}/COMMIT").read().decode().strip()
    assert names >= set(call("git", "ls-tree", "-r", "--name-only", "HEAD",
                             cwd=quench.root).splitlines())
    assert call("git", "rev-parse", "HEAD", cwd=quench.root).startswith(commit)
