"""Every job in jobs/ can be planned at full size, and the commands in its heading draw a tiny
version of it."""
import re

import pytest

from shipped_jobs import FOLDER, JOBS, run_tiny


@pytest.mark.parametrize("name", JOBS)
def test_its_commands_draw(quench, name):
    text = run_tiny(quench, name)
    commands = [line.split() for line in re.findall(r"^#     quench (.*)", text, re.M)]
    assert commands or name == "demo.yaml"
    for words in commands:
        if "--plain" in words:
            run_tiny(quench, f"examples/{words[words.index('--plain') + 1][:-3]}.yaml")
        quench(*words)
        assert "-o" not in words or (quench.folder / words[-1]).read_bytes().count(b"\n") > 1


@pytest.mark.parametrize("name", JOBS)
def test_it_can_be_planned(quench, name):
    lines = quench("plan", FOLDER / name, "--seconds", 0.1).stdout.splitlines()
    assert float(next(line for line in lines if line.startswith("core-hours")).split()[1]) > 0
