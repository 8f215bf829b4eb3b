# Makes the Tcl library load on demand, a file at a time, without touching auto_path.

set ::nap_library [file join [file dirname [file normalize [info script]]] library]

namespace eval ::NAP::loader {}

# Sources a file of the library, but keeps those of its commands that a script has defined itself.
proc ::NAP::loader::load_file {path} {
    variable count
    set kept {}
    foreach {name script} [array get ::auto_index] {
        if {$script eq [info level 0] && [namespace which ::$name] ne ""} {
            dict set kept ::$name ::NAP::loader::kept[incr count]
        }
    }
    dict for {name aside} $kept {
        rename $name $aside
    }
    try {
        uplevel #0 [list source -encoding utf-8 $path]
    } finally {
        dict for {name aside} $kept {
            catch {rename $name {}}
            rename $aside $name
        }
    }
}

apply {{dir} {
    global auto_index
    source -encoding utf-8 [file join $dir tclIndex]
}} $::nap_library
