"""Follows docs/tutorial.md as a reader would."""
import re
import shlex
import subprocess
import sys


def follow(quench, page, is_shortened=True):
    """Saves the page's job, runs its commands and its Python, and returns what each printed."""
    text = page.read_text(encoding="utf-8")
    if is_shortened:
        text = re.sub(r"\b(time[:=] ?)([\d.e]+)", lambda m: f"{m[1]}{float(m[2]) / 500:g}", text)
    printed = []
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M):
        if kind == "yaml":
            quench.write("first.yaml", block)
        elif kind == "sh":
            for program, *arguments in map(shlex.split, block.splitlines()):
                assert program == "quench"
                printed.append(quench(*arguments).stdout)
                if "-o" in arguments:
                    assert (quench.folder / arguments[arguments.index("-o") + 1]).stat().st_size
        elif kind == "python":
            printed.append(subprocess.run([sys.executable, "-c", block], cwd=quench.folder,
                                          check=True, stdout=subprocess.PIPE, text=True).stdout)
    return "".join(printed)
