# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes a SOFA file of made-up responses with the netCDF library, as real ones are written.

    write_sofa.py FILE [DIRECTIONS [TAPS]]
"""
import sys
from typing import Any

import netCDF4  # type: ignore
import numpy as np

RING = 72  # directions at one elevation


def write_sofa(path: str, count: int = RING, length: int = 64, rate: int = 48000, *,
               delays: Any = ((0, 0),), kind: str = "f8", seed: int = 1) -> Any:
    """Returns the taps. Measurement m is at 5 * m degrees, and the first ring is at ear level."""
    ring, place = np.divmod(np.arange(count), RING)
    elevation = 4 * ((ring + 1) // 2) * (-1) ** ring
    noise = np.random.default_rng(seed).normal(size=(count, 2, length))
    taps = (0.2 * noise * np.exp(-6 * np.arange(length) / length)).astype("f4")
    cartesian = {"Type": "cartesian", "Units": "metre"}
    variables: dict[str, tuple[str, Any, dict[str, str]]] = {
        "ListenerPosition": ("IC", [[0, 0, 0]], cartesian),
        "ListenerUp": ("IC", [[0, 0, 1]], {}),
        "ListenerView": ("IC", [[1, 0, 0]], cartesian),
        "ReceiverPosition": ("RCI", [[[0], [0.09], [0]], [[0], [-0.09], [0]]], cartesian),
        "EmitterPosition": ("ECI", [[[0], [0], [0]]], cartesian),
        "SourcePosition": ("MC", np.stack([5 * place, elevation, np.ones(count)], 1),
                           {"Type": "spherical", "Units": "degree, degree, metre"}),
        "Data.IR": ("MRN", taps, {}),
        "Data.SamplingRate": ("I", [rate], {"Units": "hertz"}),
        "Data.Delay": ("IR" if len(delays) == 1 else "MR", delays, {}),
    }
    with netCDF4.Dataset(path, "w", format="NETCDF4") as file:
        file.setncatts({
            "Conventions": "SOFA", "Version": "1.0", "SOFAConventions": "SimpleFreeFieldHRIR",
            "SOFAConventionsVersion": "1.0", "DataType": "FIR", "RoomType": "free field",
            "APIName": "write_sofa", "APIVersion": "1", "Title": "Decaying noise",
            "DatabaseName": "tests", "ListenerShortName": "nobody", "License": "CC0"})
        for name, size in dict(I=1, C=3, R=2, E=1, N=length, M=count).items():
            file.createDimension(name, size)
        for name, (dimensions, values, attributes) in variables.items():
            # libmysofa takes only chunks of fewer than 2^20 values.
            chunks = [min(size, 2**18 // length) for size in np.shape(values)[:1]]
            variable = file.createVariable(
                name, kind if name == "Data.IR" else "f8", tuple(dimensions), zlib=True,
                complevel=1, shuffle=True, chunksizes=chunks + list(np.shape(values)[1:]))
            variable.setncatts(attributes)
            variable[:] = values
    return taps.astype("f8")


if __name__ == "__main__":
    write_sofa(sys.argv[1], *map(int, sys.argv[2:]))
