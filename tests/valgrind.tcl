# Replays transcripts under valgrind: tclsh valgrind.tcl PATH...
#
# Only memory errors are sought. Whether the replies are right is for check.tcl to say.

proc case_files {path} {
    if {![file isdirectory $path]} {
        return [expr {[file extension $path] eq ".case" ? [list [file normalize $path]] : {}}]
    }
    concat {*}[lmap child [lsort [glob -nocomplain -directory $path *]] {case_files $child}]
}

set check [file join [file dirname [file normalize [info script]]] conformance check.tcl]
close [file tempfile replies]
set faulty 0
set paths [concat {*}[lmap path $argv {case_files $path}]]
foreach path $paths {
    set channel [open $path]
    set number -1
    set cases [lmap heading [regexp -all -inline -line {^== } [read $channel]] {incr number}]
    close $channel
    puts "[file tail $path]: [llength $cases] cases"
    incr faulty [catch {
        exec valgrind --quiet --error-exitcode=1 [info nameofexecutable] $check \
            -worker $path $replies {*}$cases << "" > /dev/null 2>@ stderr
    }]
}
file delete $replies
puts "[expr {[llength $paths] - $faulty}] files clean, $faulty with errors"
exit [expr {$faulty > 0}]
