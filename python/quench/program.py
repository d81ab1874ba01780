"""Whole campaigns, which the program runs."""
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Mapping, Optional

from quench._library import find_library
from quench.errors import BadInput, Failure
from quench.files import replacing
from quench.job import Job, PathLike, override_texts, source_of

TABLE = "\0table"  # stands for the table's name until its text is known


def find_program() -> str:
    """The one that was built or installed with the library, else the one on PATH."""
    folder = Path(find_library()).parent
    beside = [folder / "quench", folder / "../bin/quench"] if folder.is_absolute() else []
    found = os.environ.get("QUENCH") or next(
        (str(path) for path in beside if path.is_file()), shutil.which("quench"))
    if not found:
        raise Failure("quench.run needs the program, which pip does not build; install it with "
                      "`make install`, name it in QUENCH, or loop over quench.Simulation")
    return found


def write_job(job: Job, output: Path) -> str:
    """Its path. A dict is written into the working folder, which its own paths are relative to."""
    source = source_of(job, TABLE)
    if source.text is None:
        return str(source.path)
    for table in source.files.values():
        name = f"potential-{hashlib.sha256(table.encode()).hexdigest()[:12]}.txt"
        source.text = source.text.replace("\\u0000table", name)
        with replacing(name) as temporary:
            temporary.write_text(table)
    path = f"{output.name}.yaml"
    with replacing(path) as temporary:
        temporary.write_text(source.text, "utf-8")
    return path


def run(job: Job, output: PathLike, *, ranks: int = 1, fresh: bool = False,
        overrides: Optional[Mapping[str, Any]] = None) -> Path:
    """Runs a job, which may have axes, as `quench run` does. Returns the result file's path.

    A job given as a dict or as text is first written to the current folder, under the output's name
    with .yaml added. A potential given as a function is written there too, as a table. After
    Ctrl-C, the same call resumes the run."""
    program = find_program()
    command = [*["mpirun", "-n", str(ranks)] * (ranks != 1), program, "run",
               os.path.join(".", write_job(job, Path(output))), "-o", os.fspath(output),
               *["--fresh"] * fresh, *(f"--set={each}" for each in override_texts(overrides))]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          start_new_session=True, encoding="utf-8", errors="replace") as process:
        try:
            log = process.communicate()[1]
        except BaseException:
            process.send_signal(signal.SIGUSR1)  # it saves and stops
            process.communicate()
            raise
    if process.returncode:
        lines = [line[8:] for line in log.splitlines() if line.startswith("quench: ")]
        raise (BadInput if process.returncode == 2 else Failure)("\n".join(lines[-5:]) or log)
    print(log.strip().rpartition("\n")[2], file=sys.stderr)
    return Path(output)
