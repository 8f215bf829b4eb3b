# The interactive prompt.

# Reads and runs commands until the input ends. Events are served meanwhile, so windows stay alive.
proc ::nap::launcher::Prompt {} {
    set ::tcl_interactive [expr {![catch {fconfigure stdin -mode}]}]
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
    if {$::tcl_interactive} {
        puts -nonewline $prompt
        flush stdout
        fileevent stdin readable {set ::nap::launcher::ready 1}
        vwait ::nap::launcher::ready
        fileevent stdin readable {}
    }
    expr {[gets stdin line] >= 0}
}
