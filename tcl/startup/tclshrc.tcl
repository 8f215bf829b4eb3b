# A start-up file for tclsh. Copy it to ~/.tclshrc, and put what is your own in ~/my.tcl.

if {![info exists ::tclshrc_done]} {
    set ::tclshrc_done 1
    history keep 999
    package require nap
    catch {package require caps}
    namespace import ::NAP::*
    if {[file readable ~/my.tcl]} {
        source ~/my.tcl
    }
    if {
        $::tcl_interactive
        && !([info exists ::env(TCLSHRC_MUTE)] && [string is true -strict $::env(TCLSHRC_MUTE)])
    } {
        puts "home: [file normalize ~]"
        puts "tcl_library: $::tcl_library"
        puts "loaded nap$::nap_patchLevel"
    }
}
