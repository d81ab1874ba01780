"""Writing a file so that it is whole or absent."""
import contextlib
import os
import uuid
from pathlib import Path
from typing import Iterator, Optional

from quench.errors import BadInput
from quench.job import PathLike


@contextlib.contextmanager
def replacing(path: PathLike, source: Optional[PathLike] = None) -> Iterator[Path]:
    """A temporary file, which takes the path's name only when it is complete. It never replaces
    the source that it is made from."""
    target = Path(path)
    if target.is_dir() or (source and target.exists() and target.samefile(source)):
        raise BadInput(f"cannot write over {path}; choose another name for the output")
    temporary = target.with_name(f".quench-{uuid.uuid4().hex}")
    try:
        temporary.touch()
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}; choose another output") from None
    try:
        yield temporary
        with open(temporary, "rb") as file:
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
