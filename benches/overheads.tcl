# What Nap costs besides its loops: start-up, small statements, memory, and growth with size.
#
#   TCLLIBPATH=target/package tclsh benches/overheads.tcl

package require nap
namespace import ::NAP::*

# Returns the least of several times, in microseconds.
proc best {script {runs 7}} {
    tcl::mathfunc::min {*}[lmap run [lrepeat $runs {}] {lindex [uplevel 1 [list time $script]] 0}]
}

proc report {what format args} {
    puts [format "%-44s $format" $what {*}$args]
}

# Returns by how many MB the peak memory of a new process rises while it runs `script`.
proc memory_of {setup script} {
    exec [info nameofexecutable] << [string map [list @SETUP@ $setup @SCRIPT@ $script] {
        package require nap
        namespace import ::NAP::*
        proc peak {} {
            set status [open /proc/self/status]
            regexp {VmHWM:\s*(\d+)} [read $status] - kilobytes
            close $status
            expr {$kilobytes / 1024.0}
        }
        @SETUP@
        set before [peak]
        @SCRIPT@
        puts [expr {[peak] - $before}]
    }]
}

proc start_up {} {
    set shell [info nameofexecutable]
    set loading [best {exec $shell << {package require nap; NAP::nap "1 + 1"}}]
    report "package require and a first expression" "%.0f ms" \
        [expr {($loading - [best {exec $shell << {}}]) / 1e3}]
}

proc nap_loop {count} {
    nap "s = 0.0"
    for {set i 0} {$i < $count} {incr i} {nap "s = s + i * 0.5"}
}

proc expr_loop {count} {
    set s 0.0
    for {set i 0} {$i < $count} {incr i} {set s [expr {$s + $i * 0.5}]}
}

proc small_statements {} {
    set own [best {nap_loop 100000}]
    report "a scalar statement" "%.2f us, %.0f times expr" \
        [expr {$own / 1e5}] [expr {double($own) / [best {expr_loop 100000}]}]
    foreach size {100 10000000} {
        nap "x = reshape(0.0, size)"
        report "set value of one element in $size" "%.2f us" \
            [expr {[best {time {$x set value 1 7} 10000}] / 1e4}]
    }
    foreach rows {1000 10000} {
        report "appending $rows rows of 10" "%.0f ms" [expr {[best {
            nap "row = 1.0 .. 10"
            nap "x = reshape(row, {0 10})"
            time {nap "x = x // row"} $rows
        } 3] / 1e3}]
    }
}

proc memory_use {} {
    set inputs {nap "a = 1.0 .. 8e6"; nap "b = 2.0 .. 8000001"}
    foreach {what expression} [list \
        "a formula of 80 steps, with a 61 MB result" [string repeat a*b+ 40]1 \
        "a reduction of a formula" "sum((a - b) ** 2)"] {
        report $what "%.0f MB" [memory_of $inputs [list nap "r = $expression"]]
    }
    report "a million statements" "%.0f MB" \
        [memory_of {nap "s = 0.0"} {for {set i 0} {$i < 1e6} {incr i} {nap "s = s + $i * 0.5"}}]
}

# Both sizes are beyond the processor's cache, so that it is not what is compared.
proc growth {} {
    foreach expression {sqrt(x*x+1) sum(x) psum(x) (x>0.5)#x sort(x)} {
        lassign [lmap size {1e7 1e8} {
            nap "x = random(reshape(1.0, size))"
            best {nap "r = $expression"; unset r} 3
        }] small large
        report "ten times the data in $expression" "%.1f times" [expr {double($large) / $small}]
    }
}

start_up
small_statements
memory_use
growth
