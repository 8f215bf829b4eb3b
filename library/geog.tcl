# Geography: cells and their weights, wind, and geographic text files.

::NAP::lib::include geo/acof.tcl geo/cells.tcl geo/grid_files.tcl geo/wind.tcl
