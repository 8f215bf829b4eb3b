# The part of a file browser that selects subscripts.
#
# A row is known by a key, made of its dimension's name and size, so what is set for one variable
# is still there for the next. Its state is in the elements from,KEY and to,KEY and step,KEY
# (subscripts), from@,KEY and so on (coordinates), and expression,KEY.

namespace eval ::nap::browser {}

# Shows a row for each of the results of Dimensions.
proc ::nap::browser::ShowSampling {w dimensions} {
    upvar #0 [::nap::gui::State $w] state
    destroy {*}[winfo children $w.sampling]
    set state(rows) {}
    if {![llength $dimensions]} {
        $w.sampling configure -height 1
        return
    }
    set headings {Dimension {from to step} From from "To (or expression)" to "Step (0 = none)" step}
    foreach {label fields} $headings {
        ttk::button $w.sampling.reset[join $fields ""] -text $label \
            -command [list ::nap::browser::ResetColumns $w $fields]
    }
    grid {*}[winfo children $w.sampling] -sticky ew -padx 1
    grid columnconfigure $w.sampling {1 2 3} -weight 1 -uniform field
    foreach dimension $dimensions {
        lassign $dimension name size values unit
        set key [binary encode hex [encoding convertto utf-8 $name]]x$size
        while {$key in $state(rows)} {
            append key +
        }
        set row $w.sampling.row[llength $state(rows)]
        lappend state(rows) $key
        array set state [list size,$key $size values,$key $values row,$key $row]
        if {![info exists state(from,$key)]} {
            Reset $w $key {from to step}
        }
        ttk::button $row -text $name -command [list ::nap::browser::ToggleRow $w $key]
        set cells [lmap field {from to step} {Cell $w $key $field $row$field $unit}]
        grid $row {*}$cells -sticky nsew -padx 1 -pady 2
        ShowRow $w $key
    }
}

proc ::nap::browser::Cell {w key field cell unit} {
    set array [::nap::gui::State $w]
    upvar #0 $array state
    set last [expr {max($state(size,$key) - 1, 1)}]
    ttk::frame $cell -padding {3 0}
    ttk::spinbox $cell.subscript -textvariable ${array}($field,$key) -from 0 -to $last -width 6
    ttk::scale $cell.slider -from 0 -to $last -command [list ::nap::browser::Slide $w $key $field]
    grid $cell.subscript $cell.slider -sticky ew -padx 1
    grid columnconfigure $cell 1 -weight 1
    if {[llength $state(values,$key)]} {
        ttk::entry $cell.coordinate -textvariable ${array}($field@,$key) -width 9
        ttk::label $cell.unit -text $unit -wraplength 150
        grid $cell.coordinate $cell.unit -sticky ew -padx 1
        foreach event {<Return> <FocusOut>} {
            bind $cell.coordinate $event [list ::nap::browser::TakeCoordinate $w $key $field]
        }
    }
    if {$field eq "to"} {
        ttk::entry $cell.expression -textvariable ${array}(expression,$key)
    }
    set show [list ::nap::browser::ShowRow $w $key]
    trace remove variable ${array}($field,$key) write $show
    trace add variable ${array}($field,$key) write $show
    return $cell
}

proc ::nap::browser::Slide {w key field value} {
    set [::nap::gui::State $w]($field,$key) [expr {round($value)}]
}

proc ::nap::browser::IsNumber {text} {
    expr {[string is double -strict $text] && ![string match -nocase *n* $text]}
}

# The nearest subscript that a row has, to one that may be fractional or out of range.
proc ::nap::browser::Nearest {w key subscript} {
    upvar #0 [::nap::gui::State $w] state
    expr {max(0, min(round($subscript), $state(size,$key) - 1))}
}

# The change of coordinate from one element to the next, on average.
proc ::nap::browser::Spacing {values} {
    if {[llength $values] < 2 || "_" in $values} {
        return 0
    }
    expr {abs([lindex $values end] - [lindex $values 0]) / ([llength $values] - 1.0)}
}

# Brings the sliders and coordinates of a row into line with its subscripts.
proc ::nap::browser::ShowRow {w key args} {
    upvar #0 [::nap::gui::State $w] state
    set row $state(row,$key)
    if {$key ni $state(rows) || ![winfo exists ${row}step]} {
        return
    }
    foreach field {from to step} {
        set subscript $state($field,$key)
        if {[IsNumber $subscript]} {
            $row$field.slider configure -value $subscript
            set state($field@,$key) [expr {
                $field eq "step"
                ? [format %.6g [expr {$subscript * [Spacing $state(values,$key)]}]]
                : [lindex $state(values,$key) [Nearest $w $key $subscript]]
            }]
            set state(shown,$field,$key) $state($field@,$key)
        }
    }
    if {$state(step,$key) == 0} {
        place ${row}to.expression -relwidth 1 -relheight 1
    } else {
        place forget ${row}to.expression
    }
}

# Sets a subscript from the coordinate that has been typed under it.
proc ::nap::browser::TakeCoordinate {w key field} {
    upvar #0 [::nap::gui::State $w] state
    set typed $state($field@,$key)
    set spacing [Spacing $state(values,$key)]
    if {![IsNumber $typed] || $typed == $state(shown,$field,$key)} {
        return
    } elseif {$field ne "step"} {
        set state($field,$key) [Subscript $w $key $typed]
    } elseif {$spacing > 0} {
        set state(step,$key) [format %.6g [expr {abs($typed) / $spacing}]]
    }
}

# The subscript of the element that is nearest to a coordinate.
proc ::nap::browser::Subscript {w key coordinate} {
    upvar #0 [::nap::gui::State $w] state
    if {![llength $state(values,$key)]} {
        return [Nearest $w $key $coordinate]
    }
    [::NAP::nap "f64({$state(values,$key)}) @@ [expr {double($coordinate)}]"] value -format %d
}

proc ::nap::browser::Defaults {w key} {
    upvar #0 [::nap::gui::State $w] state
    dict create from 0 to [expr {max($state(size,$key) - 1, 0)}] step 1
}

proc ::nap::browser::Reset {w key fields} {
    upvar #0 [::nap::gui::State $w] state
    foreach field $fields {
        set state($field,$key) [dict get [Defaults $w $key] $field]
    }
    if {"to" in $fields} {
        set state(expression,$key) ""
    }
}

proc ::nap::browser::ResetColumns {w fields} {
    upvar #0 [::nap::gui::State $w] state
    foreach key $state(rows) {
        Reset $w $key $fields
    }
}

proc ::nap::browser::IsWhole {w key} {
    upvar #0 [::nap::gui::State $w] state
    expr {[list from $state(from,$key) to $state(to,$key) step $state(step,$key)] eq \
        [Defaults $w $key]}
}

# Swaps a row between its defaults and what it was before.
proc ::nap::browser::ToggleRow {w key} {
    upvar #0 [::nap::gui::State $w] state
    if {![IsWhole $w $key]} {
        set state(saved,$key) [concat {*}[lmap field {from to step expression} {
            list $field,$key $state($field,$key)
        }]]
        Reset $w $key {from to step}
    } elseif {[info exists state(saved,$key)]} {
        array set state $state(saved,$key)
    }
}

# The Nap expression for the subscripts of a row.
proc ::nap::browser::RowIndex {w key} {
    upvar #0 [::nap::gui::State $w] state
    foreach field {from to step} {
        if {![IsNumber $state($field,$key)]} {
            throw {NAP VALUE} "\"$field\" must be a number, not \"$state($field,$key)\""
        }
    }
    set step [expr {double(abs($state(step,$key)))}]
    set ends [lmap field {from to} \
        {expr {max(0.0, min($state($field,$key), $state(size,$key) - 1))}}]
    if {$step == 0 && [string trim $state(expression,$key)] ne ""} {
        return ($state(expression,$key))
    } elseif {$step == 0 || [lindex $ends 0] == [lindex $ends 1]} {
        return [Nearest $w $key [lindex $ends 0]]
    } elseif {[IsWhole $w $key]} {
        return
    }
    lassign [lsort -real $ends] from to
    return "i32($from + $step * (0 .. [expr {entier(($to - $from) / $step + 1e-9)}]) + 0.5)"
}
