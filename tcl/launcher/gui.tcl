# nap --gui: the console tkcon, with Nap loaded and its menu open.

proc ::nap::launcher::Gui {} {
    variable folder
    set console [lindex [auto_execok tkcon] 0]
    if {$console eq ""} {
        Fail "--gui needs the console tkcon, which is not installed (Debian's package is tkcon)"
    }
    set ::argv {}
    if {[catch {package require Tk} message]} {
        Fail "cannot open a window: $message"
    }
    # The console runs commands in an interpreter of its own, which must find this same Nap.
    set start [list apply {dir {
        package require Tk
        source [file join $dir pkgIndex.tcl]
        package require nap
        namespace eval :: {namespace import -force ::NAP::*}
        ::nap::gui::UseOwnTheme
        caps_nap_menu
    }} [file dirname $folder]]
    set ::argv0 $console
    set ::argv [list -slave $start]
    set ::argc 2
    uplevel #0 [list source $console]
    tkwait window .
}
