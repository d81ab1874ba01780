"""A job, however it is given, as the text and the files that the library takes."""
import json
import numbers
import os
from dataclasses import dataclass, field
from typing import Any, Mapping, Optional, Union

import numpy as np

from quench.errors import BadInput
from quench.potential import ROWS, tabulate

PathLike = Union[str, "os.PathLike[str]"]
Job = Union[Mapping[str, Any], PathLike]


@dataclass
class Source:
    text: Optional[str] = None
    path: Optional[str] = None
    files: dict[str, str] = field(default_factory=dict)  # by job key


def plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (Mapping, range)):
        return dict(value) if isinstance(value, Mapping) else list(value)
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    raise BadInput(f"a job holds numbers, words, lists and dicts, not {value!r}"[:300]
                   + ("; a function belongs in model.potential" if callable(value) else ""))


def as_yaml(value: Any, indent: Optional[int] = None) -> str:
    """JSON is YAML too."""
    try:
        return json.dumps(value, default=plain, ensure_ascii=False, indent=indent)
    except BadInput:
        raise
    except (TypeError, ValueError, RecursionError) as error:
        raise BadInput(f"cannot read the job: {error}") from None


def table_model(model: Mapping[str, Any], name: str) -> tuple[dict[str, Any], str]:
    """The section for the table that stands for model.potential, and that table's text."""
    section = dict(model)
    potential = section.pop("potential")
    if not callable(potential) or section.get("type", "table") != "table" or "file" in section:
        raise BadInput("model.potential is a function u(r), and takes the place of model.type and "
                       "model.file", "model.potential")
    given = {"cutoff": section.pop("cutoff", None), "core": section.pop("core", 0),
             "rows": section.pop("rows", ROWS)}
    if given["cutoff"] is None:
        raise BadInput("model.cutoff is missing; give the distance beyond which u(r) is 0",
                       "model.cutoff")
    for key, value in given.items():
        if not isinstance(value, numbers.Integral if key == "rows" else numbers.Real):
            raise BadInput(f"model.{key} takes one {'whole ' * (key == 'rows')}number when "
                           f"model.potential is given, not {value!r}"[:300], f"model.{key}")
    rows, core = tabulate(potential, float(given["cutoff"]), float(given["core"]), given["rows"])
    text = "# r u\n" + "".join(f"{r!r} {u!r}\n" for r, u in rows.tolist())
    return {**section, "type": "table", "file": name, "core": core}, text


def source_of(job: Job, table_name: str = "the potential") -> Source:
    if isinstance(job, Mapping):
        model, files = job.get("model"), {}
        if isinstance(model, Mapping) and "potential" in model:
            model, files["model.file"] = table_model(model, table_name)
            job = {**job, "model": model}
        return Source(as_yaml(job, 2) + "\n", None, files)
    if not isinstance(job, (str, os.PathLike)):
        raise BadInput(f"a job is a dict, a file's path or its text, not {type(job).__name__}")
    is_text = isinstance(job, str) and ("\n" in job or ": " in job) and not os.path.exists(job)
    return Source(text=os.fspath(job)) if is_text else Source(path=os.fspath(job))


def override_texts(overrides: Optional[Mapping[str, Any]]) -> list[str]:
    """As the arguments of --set. None removes a key."""
    if not isinstance(overrides or {}, Mapping):
        raise BadInput('overrides must be a dict, such as {"model.lambda": 0.1}')
    return [f"{key}={'' if value is None else as_yaml(value)}"
            for key, value in (overrides or {}).items()]
