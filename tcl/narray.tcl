# The Tcl part of the package narray.
