# Times narray's map beside the same loop in a Tcl procedure, and checks that they agree.
#
#     target/bin/nap benches/narray.tcl

package require narray

set size 1000

proc scale_in_tcl {values} {
    set count [llength $values]
    for {set i 0} {$i < $count} {incr i} {
        lset values $i [expr {2.0 * [lindex $values $i] + 1.0}]
    }
    return $values
}

# With in_place, each point sees the new values of those before it.
proc stencil_in_tcl {size in_place old} {
    set new $old
    set source [expr {$in_place ? "new" : "old"}]
    upvar 0 $source u
    for {set row 1} {$row < $size - 1} {incr row} {
        set end [expr {($row + 1) * $size - 1}]
        for {set i [expr {$row * $size + 1}]} {$i < $end} {incr i} {
            lset new $i [expr {
                0.25 * ([lindex $u [expr {$i - 1}]] + [lindex $u [expr {$i + 1}]]
                + [lindex $u [expr {$i - $size}]] + [lindex $u [expr {$i + $size}]])
            }]
        }
    }
    return $new
}

# The least milliseconds in several runs of script, each after prepare.
proc best {prepare script} {
    for {set run 0} {$run < 5} {incr run} {
        uplevel 1 $prepare
        lappend times [lindex [uplevel 1 [list time $script]] 0]
    }
    expr {[tcl::mathfunc::min {*}$times] / 1000.0}
}

proc compare {name options code procedure} {
    set values [[nap "reshape([start tonao])"] tolist]
    set tcl [best {set expected {}} {set expected [{*}$procedure $values]}]
    set map [best {a call copy start} {a map {*}$options $code}]
    if {[[nap "reshape([a tonao])"] tobytes] ne [binary format d* $expected]} {
        error "$name: the answers differ"
    }
    puts [format "%-18s %9.2f %9.1f %7.1f" $name $map $tcl [expr {$tcl / $map}]]
}

narray create start $size $size
narray create a $size $size
start map {[] = drand48()}
set stencil {
    if @0 > 0 && @0 < @#0 - 1 && @1 > 0 && @1 < @#1 - 1 {
        [] = 0.25 * (u[@-1 - 1] + u[@-1 + 1] + u[-1, @-1] + u[1, @-1])
    }
}

puts [format "%-18s %9s %9s %7s" "million elements" "map ms" "Tcl ms" speed]
compare "scale and shift" {} {[] = 2 * [] + 1} scale_in_tcl
compare "five-point stencil" {-array u start} $stencil [list stencil_in_tcl $size 0]
compare "the same, in place" {-array u a} $stencil [list stencil_in_tcl $size 1]
