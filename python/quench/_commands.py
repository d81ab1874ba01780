"""Started by the program as: COMMAND PROGRAM RESULT [NAME VALUE]..."""
import math
import os
import re
import sys
from pathlib import Path
from typing import Any, Optional

INCHES = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72}


def number(name: str, text: str) -> float:
    from quench import BadInput
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise BadInput(f"--{name} takes numbers such as 0.5, not '{text}'")


def size_of(text: str) -> list[float]:
    """From "3.4", "8.6cm,6cm" or "86x60mm", in inches."""
    parts = [re.fullmatch(r"\s*(.*?)\s*(in|cm|mm|pt)?\s*", each, re.S)
             for each in re.split("[,x×]", text)]
    lengths = [(part[1], part[2]) for part in parts if part]
    return [round(number("size", length) * INCHES[unit or lengths[-1][1] or "in"], 9)
            for length, unit in lengths]


def range_of(text: str) -> list[Optional[float]]:
    return [number("range", end) if end.strip() else None for end in re.split("[,:]", text)]


def keywords(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    """The options as the Python functions take them."""
    found: dict[str, Any] = {}
    for name, text in pairs:
        if name in ("at", "style"):
            found.setdefault(name, []).append(text)
        elif name in ("time", "dpi", "budget", "level"):
            found[name] = number(name, text)
        else:
            read: Any = {"size": size_of, "range": range_of, "replica": int,
                         "series": lambda _: True, "axes": lambda _: text.split(",")}
            found[name] = read.get(name, str)(text)
    return found


def main() -> int:
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    import quench
    from quench._library import SONAME

    command, program, path, *words = sys.argv[1:]
    if Path(program).with_name(SONAME).exists():
        os.environ.setdefault("QUENCH_LIBRARY", str(Path(program).with_name(SONAME)))
    try:
        made = getattr(quench, command)(path, **keywords(list(zip(words[::2], words[1::2]))))
    except (quench.Error, OSError) as error:
        print(f"quench: {error}", file=sys.stderr)
        return 2 if isinstance(error, quench.BadInput) else 1
    for note in [made] if isinstance(made, str) else getattr(made, "notes", []):
        print(f"quench: {note}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
