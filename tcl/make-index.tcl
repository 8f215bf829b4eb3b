# Writes the tclIndex of a library folder: tclsh make-index.tcl FOLDER
#
# auto_mkindex would do, but its index sources files in the system's encoding, and lets them replace
# a script's own procedures.

set folder [lindex $argv 0]
set index [open [file join $folder tclIndex] w]
puts $index "# Tcl autoload index file, version 2.0"
set paths [glob -nocomplain -tails -directory $folder *.tcl */*.tcl]
foreach path [lsort $paths] {
    set source [open [file join $folder $path]]
    set definitions [regexp -all -inline -line {^proc\s+(\S+)} [read $source]]
    close $source
    foreach {- name} $definitions {
        # Tcl looks up a global command without its leading colons, and any other with them.
        set name [string trimleft $name :]
        set key [expr {[string match *::* $name] ? "::$name" : $name}]
        puts $index "set [list auto_index($key)]\
            \[list ::NAP::loader::load_file \[file join \$dir [list $path]\]\]"
    }
}
close $index
