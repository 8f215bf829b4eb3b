# Geography: cells and their weights, wind, and geographic text files.

source [file join [file dirname [info script]] geo cells.tcl]
source [file join [file dirname [info script]] geo wind.tcl]
