"""Started by the program as: COMMAND PROGRAM RESULT DESCRIPTOR [NAME VALUE]..."""
import importlib
import sys
from pathlib import Path

MODULES = {"plot": "quench.figures.plot", "report": "quench.figures.report",
           "refine": "quench.refine"}


def main() -> int:
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from quench.result import BadInput, Result

    command, program, path, descriptor, *pairs = sys.argv[1:]
    try:
        importlib.import_module(MODULES[command]).run(
            Result(path, program, int(descriptor)), dict(zip(pairs[::2], pairs[1::2])))
    except (BadInput, OSError) as error:
        print(f"quench: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
