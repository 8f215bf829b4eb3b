# The miscellaneous Nap functions.

::NAP::lib::include functions/arrays.tcl functions/axes.tcl functions/colours.tcl \
    functions/elemental.tcl functions/grids.tcl
