# The Tcl part of the package narray: its array functions and library commands.
#
# The functions m*, outer*, tolist and transpose are built in.

set ::narray_version 0.15
set ::narray_library [file dirname [file normalize [info script]]]
if {[info exists ::env(NARRAY_LIBRARY)]} {
    set ::narray_library $::env(NARRAY_LIBRARY)
}
set ::narray_priv(count) 0

narray define s+ {_n} {[] += _n}
narray define s- {_n} {[] -= _n}
narray define s* {_n} {[] *= _n}
narray define s/ {_n} {[] /= _n}
narray define + {{-array _other}} {[] += _other[]}
narray define - {{-array _other}} {[] -= _other[]}
narray define copy {{-array _other}} {[] = _other[]}
narray define zero {} {[] = 0}
narray define dot {{-array _other}} {
    pre {_dot = 0}
    _dot += [] * _other[]
    post {tcl_append_result(_dot)}
}

namespace eval ::narray {}

# Does nothing: loading the package has defined the array functions.
proc ::narray_init {} {}

proc ::narray_delete {name} {
    uplevel 1 [list rename $name {}]
}

# Prints an array a row at a time, with a blank line between matrices.
proc ::pnarray {name {format ""}} {
    set name [uplevel 1 [list ::narray::Qualify $name]]
    if {$format eq ""} {
        set format [$name svref _format]
    }
    if {$format eq ""} {
        set format %g
    }
    narray::Print [$name call tolist] [llength [$name dimensions]] $format
}

# Creates an array whose command lasts as long as a variable, which holds its name.
proc ::narray_variable {how variable args} {
    upvar 1 $variable owner
    if {$how ni {create fromlist fromnao ncload}} {
        return -code error -errorcode {NAP NAME} \
            "unknown option \"$how\": it must be one of create, fromlist, fromnao, ncload"
    }
    if {[array exists owner]} {
        return -code error -errorcode {NAP NAME} "variable \"$variable\" is a Tcl array"
    }
    while {[namespace which [set name narray[incr ::narray_priv(count)]]] ne ""} {}
    uplevel 1 [list ::narray $how $name {*}$args]
    unset -nocomplain owner
    set owner $name
    trace add variable owner write [list ::narray::RefuseWrite $name]
    trace add variable owner unset [list ::narray::Release $name]
    return $name
}

# Sets the points of an element of a BLT graph: a vector of y, or rows of x and y.
proc ::narray_blt_export_graph {name graph element} {
    set name [uplevel 1 [list ::narray::Qualify $name]]
    set shape [$name dimensions]
    if {[llength $shape] == 1} {
        set y [$name call tolist]
        set x [lsearch -all $y *]
    } elseif {[lrange $shape 1 end] eq "2"} {
        set points [$name call tolist]
        set x [lmap point $points {lindex $point 0}]
        set y [lmap point $points {lindex $point 1}]
    } else {
        return -code error -errorcode {NAP SHAPE} \
            "expected a vector or a matrix of two columns, but \"$name\" has shape {$shape}"
    }
    $graph element configure $element -xdata $x -ydata $y
}

# The full name of an array's command, as seen from the caller.
proc ::narray::Qualify {name} {
    set qualified [uplevel 1 [list namespace which $name]]
    if {$qualified eq ""} {
        return -code error -errorcode {NAP NAME} "\"$name\" is not an narray"
    }
    return $qualified
}

proc ::narray::Print {items rank format} {
    if {$rank == 1} {
        puts [join [lmap value $items {Spell $format $value}]]
        return
    }
    foreach item $items {
        if {$rank > 2 && [incr printed] > 1} {
            puts ""
        }
        Print $item [expr {$rank - 1}] $format
    }
}

# Tcl's format refuses NaN, and a double for %d.
proc ::narray::Spell {format value} {
    if {[regexp {NaN|Inf} $value]} {
        return $value
    }
    format $format [expr {[regexp {%[-+ #0-9.l]*[diouxX]} $format] ? entier($value) : $value}]
}

proc ::narray::RefuseWrite {name variable element operation} {
    upvar 1 [expr {$element eq "" ? $variable : "${variable}($element)"}] owner
    set owner $name
    return -code error "it holds an narray, and is read-only"
}

proc ::narray::Release {name args} {
    if {[namespace which ::$name] ne ""} {
        rename ::$name {}
    }
}
