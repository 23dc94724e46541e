"""A series as one compressed value: a zip of NumPy arrays beside a JSON header with a format version."""

import io
import json
import zipfile

import numpy as np
from numpy.lib.format import read_array, write_array

from windfit.core.models.base import Notice
from windfit.core.models.series import Site, Source
from windfit.core.series import Series

FORMAT = 1


def pack(series: Series) -> bytes:
    header = {
        "format": FORMAT,
        "site": series.site.model_dump(),
        "source": series.source.model_dump(),
        "warnings": [warning.model_dump() for warning in series.warnings],
    }
    time_steps = None
    if series.timestamps is not None:
        # Even steps compress to almost nothing. Those around NaT overflow, and wrap back when summed.
        time_steps = np.diff(series.timestamps.astype("datetime64[ms]").view(np.int64), prepend=0)
    arrays = {"speeds": series.speeds, "time_steps": time_steps, "directions": series.directions}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("header.json", json.dumps(header))
        for name, array in arrays.items():
            if array is not None:
                with archive.open(f"{name}.npy", "w") as member:
                    write_array(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(packed: bytes) -> Series:
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        header = json.loads(archive.read("header.json"))
        if header["format"] != FORMAT:
            raise RuntimeError(f"A newer windfit stored this series, in format {header['format']}.")
        arrays = {
            name.removesuffix(".npy"): read_array(archive.open(name), allow_pickle=False)
            for name in archive.namelist()
            if name.endswith(".npy")
        }
    return Series(
        speeds=arrays["speeds"],
        timestamps=np.cumsum(arrays["time_steps"]).view("datetime64[ms]") if "time_steps" in arrays else None,
        directions=arrays.get("directions"),
        site=Site(**header["site"]),
        source=Source(**header["source"]),
        warnings=tuple(Notice(**warning) for warning in header["warnings"]),
    )
