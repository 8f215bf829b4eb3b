# The `nap` program. It lies in the package's folder, and loads the Nap that is beside it.

namespace eval ::nap::launcher {
    variable folder [file dirname [file normalize [info script]]]
}

proc ::nap::launcher::LoadNap {} {
    variable folder
    set dir [file dirname $folder]
    source [file join $dir pkgIndex.tcl]
    # Child interpreters and threads should find the same Nap.
    set ::auto_path [linsert $::auto_path 0 $dir]
    package require nap
    namespace eval :: {namespace import ::NAP::*}
}

proc ::nap::launcher::Fail {message {status 1}} {
    puts stderr "nap: $message"
    exit $status
}

# Runs a script as tclsh would, with the remaining words as its arguments.
proc ::nap::launcher::RunScript {path args} {
    if {![file isfile $path]} {
        Fail "cannot run \"$path\": there is no such file"
    }
    set ::argv0 $path
    set ::argv $args
    set ::argc [llength $args]
    try {
        uplevel #0 [list source -encoding utf-8 $path]
    } on error {- options} {
        # What follows the last mention of the script is the launcher's own part of the stack.
        puts stderr [regsub {\n    invoked from within\n"source -encoding (?!.*\n"source -encoding ).*} \
            [dict get $options -errorinfo] {}]
        exit 1
    }
}

proc ::nap::launcher::Main {words} {
    variable folder
    LoadNap
    if {![llength $words]} {
        source -encoding utf-8 [file join $folder prompt.tcl]
        Prompt
    } else {
        RunScript {*}$words
    }
}

::nap::launcher::Main $argv
