# Makes the Tcl library load on demand, a file at a time, without touching auto_path.

set ::nap_library [file join [file dirname [file normalize [info script]]] library]

apply {{dir} {
    global auto_index
    source -encoding utf-8 [file join $dir tclIndex]
}} $::nap_library
