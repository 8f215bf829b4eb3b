# The prompt.

# Reads and runs commands until the input ends. A pipe's commands are run silently, like a script's.
proc ::nap::launcher::Prompt {} {
    set ::tcl_interactive [expr {![catch {fconfigure stdin -mode}]}]
    if {$::tcl_interactive} {
        RestoreTerminalAtExit
    }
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

# A window's button may end the program while a line is being edited.
proc ::nap::launcher::RestoreTerminalAtExit {} {
    if {![catch {exec stty -g <@ stdin} settings]} {
        trace add execution ::exit enter [list apply {{settings args} {
            catch {exec stty $settings <@ stdin}
        }} $settings]
    }
}

proc ::nap::launcher::ReadCommand {commandVar} {
    upvar 1 $commandVar command
    set command ""
    while {$command eq "" || ![info complete $command]} {
        lassign [ReadLine [expr {$command eq "" ? "nap% " : "   > "}]] outcome line
        switch -- $outcome {
            line {append command $line \n}
            interrupted {set command ""}
            ended {return [expr {$command ne ""}]}
        }
    }
    return 1
}

proc ::nap::launcher::ReadLine {prompt} {
    if {$::tcl_interactive} {
        flush stdout
        set history [expr {[info exists ::env(HOME)] ? "$::env(HOME)/.nap_history" : ""}]
        return [EditLine $prompt $history]
    }
    expr {[gets stdin line] < 0 ? "ended" : [list line $line]}
}
