"""Prints each variable of the files named as netCDF4 reads it, with _ for a masked element."""

import sys

import netCDF4
import numpy as np

for path in sys.argv[1:]:
    with netCDF4.Dataset(path) as file:
        for variable in file.variables.values():
            values = np.ma.masked_invalid(variable[:].astype("f8")).ravel()
            print(*("_" if value is np.ma.masked else f"{value:.10g}" for value in values))
