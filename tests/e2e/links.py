"""Finds the broken links of the manual, in a checkout or in an installed copy.

    python3 tests/e2e/links.py FOLDER    # the folder that holds README.md and docs/
"""
import re
import sys
from collections import Counter
from pathlib import Path

FENCED = re.compile(r"^ *```.*?^ *```", re.S | re.M)
TARGETS = re.compile(r"\]\(([^)\s]+)\)|(?:src|href)=\"([^\"]+)\"")


def prose(page):
    """The page without its blocks of code, on the same lines."""
    return FENCED.sub(lambda block: "\n" * block[0].count("\n"), page.read_text(encoding="utf-8"))


def anchors(page):
    """The names that GitHub gives to the page's headings."""
    seen, names = Counter(), set()
    for heading in re.findall(r"^#+ +(.*?) *$", prose(page), re.M):
        words = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", heading).lower()
        name = re.sub(r"[^\w\- ]", "", words).replace(" ", "-")
        names.add(f"{name}-{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return names


def pages(folder):
    return [folder / "README.md", *sorted((folder / "docs").rglob("*.md"))]


def links(page):
    """Yields the line, the file and the anchor of each link, but for those to other sites."""
    for line, text in enumerate(prose(page).splitlines(), 1):
        for found in TARGETS.finditer(re.sub(r"`[^`]*`", "", text)):
            name, _, anchor = (found[1] or found[2]).partition("#")
            if not re.match(r"\w+:", name):
                yield line, (page.parent / name if name else page).resolve(), anchor


def broken(folder):
    faults = []
    for page in pages(folder):
        for line, target, anchor in links(page):
            place = f"{page.relative_to(folder)}:{line}"
            if not target.exists():
                faults.append(f"{place}: there is no {target}")
            elif anchor and (target.suffix != ".md" or anchor not in anchors(target)):
                faults.append(f"{place}: {target.name} has no heading #{anchor}")
    return faults


if __name__ == "__main__":
    sys.exit("\n".join(broken(Path(sys.argv[1]))) or None)
