"""Results and simulations as xarray datasets."""
import importlib.util
import os
from typing import TYPE_CHECKING, Any, Mapping

import numpy as np

from quench._library import ArrayStruct, DimensionStruct, short_label
from quench.errors import Failure
from quench.job import PathLike

if TYPE_CHECKING:
    import xarray

CLOCKS = ("time", "frame_time")
COMPONENTS = {"xyz": list("xyz"), "quaternion": list("wxyz")}


def with_clocks(data: "xarray.Dataset") -> "xarray.Dataset":
    return data.set_coords([name for name in CLOCKS if name in data])


def open(path: PathLike) -> "xarray.Dataset":
    """Opens a result file of any release as an xarray Dataset, with `time` as a coordinate.

    Values are read only when they are needed, so the file stays open. Close the dataset when you
    are done, or use it in a `with` block."""
    import xarray

    from quench._view import View
    View(os.fspath(path)).close()  # which refuses a foreign file in the program's words
    engine = next((name for name in ("h5netcdf", "netCDF4") if importlib.util.find_spec(name)), "")
    if not engine:
        raise Failure("xarray needs h5netcdf or netCDF4 to read a result; install either")
    stored = xarray.open_dataset(path, engine=engine.lower())
    data = with_clocks(stored)
    data.set_close(stored.close)
    for name, variable in data.variables.items():
        if "description" not in variable.attrs:
            variable.attrs.update(description=variable.attrs.get("long_name", ""),
                                  long_name=short_label(str(name)))
    return data


def coordinate_of(dimension: DimensionStruct) -> tuple[Any, ...]:
    name, steps = dimension.name.decode(), np.arange(dimension.length)
    values = (dimension.first * dimension.step**steps if dimension.is_geometric
              else dimension.first + dimension.step * steps)
    if np.all(values == np.round(values)):
        values = values.astype(int)
    return name, COMPONENTS.get(name, values), {"long_name": short_label(name),
                                                "units": dimension.units.decode()}


def dataset_of(arrays: Mapping[str, ArrayStruct]) -> "xarray.Dataset":
    import xarray
    variables = {}
    for name, array in arrays.items():
        attributes = {"units": array.units.decode(), "long_name": short_label(name),
                      "description": array.description.decode()}
        if array.flag_meanings:
            attributes["flag_meanings"] = array.flag_meanings.decode()
        variables[name] = xarray.DataArray(
            array.copy(), [coordinate_of(each) for each in array.dimensions[:array.rank]],
            attrs=attributes)
    return with_clocks(xarray.Dataset(variables))
