# The interactive prompt.

# Reads and runs commands until the input ends. Events are served meanwhile, so windows stay alive.
proc ::nap::launcher::Prompt {} {
    set ::tcl_interactive [expr {![catch {fconfigure stdin -mode}]}]
    variable editing [expr {$::tcl_interactive && ![catch StartEditor]}]
    set failed 0
    while {[ReadCommand command]} {
        if {[catch {uplevel #0 $command} result]} {
            puts stderr $result
            set failed 1
        } elseif {$::tcl_interactive && $result ne ""} {
            puts $result
        }
    }
    exit [expr {$failed && !$::tcl_interactive}]
}

# Line editing and history come from tclreadline, where that is installed.
proc ::nap::launcher::StartEditor {} {
    package require tclreadline
    set history [file normalize ~/.nap_history]
    ::tclreadline::readline initialize $history
    ::tclreadline::readline eof {set ::nap::launcher::ended 1}
    trace add execution exit enter [list apply {{history args} {
        catch {::tclreadline::readline write $history}
    }} $history]
}

proc ::nap::launcher::ReadCommand {commandVar} {
    upvar 1 $commandVar command
    set command ""
    set prompt "nap% "
    while {$command eq "" || ![info complete $command]} {
        if {![ReadLine $prompt line]} {
            return [expr {$command ne ""}]
        }
        append command $line \n
        set prompt "   > "
    }
    return 1
}

proc ::nap::launcher::ReadLine {prompt lineVar} {
    upvar 1 $lineVar line
    variable editing
    variable ended
    if {$editing} {
        # A failed history expansion, as of `!x`, is an error.
        if {[catch {::tclreadline::readline read $prompt} line]} {
            puts stderr $line
            set line ""
        }
        return [expr {![info exists ended]}]
    }
    if {$::tcl_interactive} {
        puts -nonewline $prompt
        flush stdout
        chan event stdin readable {set ::nap::launcher::ready 1}
        vwait ::nap::launcher::ready
        chan event stdin readable {}
    }
    expr {[gets stdin line] >= 0}
}
