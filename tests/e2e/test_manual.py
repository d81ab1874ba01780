"""The manual in the checkout. test_install.py does the same for the installed copies."""
import re
from pathlib import Path

import links
import tutorial

ROOT = Path(__file__).resolve().parents[2]


def test_the_tutorial_runs(quench):
    printed = tutorial.follow(quench, ROOT / "docs/tutorial.md")
    assert printed.count("lambda \\ temperature") == 3 and "Name: crystal_yield" in printed


def test_the_readmes_job_is_valid(quench):
    job, = re.findall(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    assert "core-hours" in quench("plan", quench.write("a.yaml", job), "--seconds", "0.1").stdout


def test_no_link_is_broken():
    assert links.broken(ROOT) == []


def test_broken_links_are_found(quench):
    quench.write("README.md", "[a](docs/a.md#the-t--13-case) [b](docs/a.md#code)\n"
                              '<img src="lost.png"> `[c](in-code.md)` [d](https://example.org/)')
    quench.write("docs/a.md", "# The `T` = 1/3 case\n```sh\n# code\n```\n[up](README.md)")
    assert [fault.split(": ")[0] for fault in links.broken(quench.folder)] == [
        "README.md:1", "README.md:2", "docs/a.md:5"]


def test_the_contents_list_every_page():
    listed = {target for _, target, _ in links.links(ROOT / "docs/README.md")}
    assert set(links.pages(ROOT)) - listed == {ROOT / "README.md", ROOT / "docs/README.md"}


def test_the_pages_that_the_code_names_exist():
    folders = "src include python mk jobs examples tools".split()
    files = [path for folder in folders for path in (ROOT / folder).rglob("*") if path.is_file()]
    named = {(name.decode(), path) for path in [*files, *ROOT.glob("*.py"), ROOT / "CITATION.cff"]
             if path.suffix not in (".pyc", ".h5")
             for name in re.findall(rb"\bdocs/[\w/-]+\.md", path.read_bytes())}
    assert named and [pair for pair in named if not (ROOT / pair[0]).exists()] == []
