# Plain binary files, Fortran's unformatted files, and CIF files.

::NAP::lib::include binary/records.tcl binary/cif.tcl binary/datasets.tcl
