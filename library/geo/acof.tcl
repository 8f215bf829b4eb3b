# ASCII coastal outline files: for each polyline a name, a count, and a line for each point.

::NAP::lib::include common.tcl ../text_input.tcl

# The polylines of a file, as a boxed vector of matrices whose rows are longitudes and latitudes.
#
# Longitudes are brought into the turn that starts at min_lon, and lines are cut at its ends.
proc ::NAP::acof2boxed {file {min_lon -180f32}} {
    set path [lib::string_of "acof2boxed: the file name" file]
    lib::hold min_lon
    set type [lib::floating_type $min_lon]
    nap "west = f64([lib::number {acof2boxed: the least longitude} min_lon])"
    lassign [geo::AcofLines $path] counts lines
    nap "points = f64(f32([geo::AcofPoints $path $lines]))"

    set pieces {}
    set start 0
    foreach count $counts {
        nap "part = points(start .. start + count - 1 ... 1, )"
        lappend pieces {*}[geo::CutAtSeam $part $west $type]
        incr start $count
    }
    nap "result = (0, 0)([llength $pieces] # 0)"
    set index -1
    foreach piece $pieces {
        $result set value "box($piece)" [incr index]
    }
    return $result
}

# Returns the count of each polyline in a file, and a dict of the numbered lines of all the points.
proc ::NAP::geo::AcofLines {path} {
    set all [text::read_lines $path]
    set filled [lsearch -all -regexp $all {[^\s,;\"]}]
    set counts {}
    set lines {}
    set at 0
    while {$at < [llength $filled]} {
        # The name comes first, unless it is blank.
        set count [CountIn $all [lindex $filled $at+1]]
        if {$count ne ""} {
            incr at
        } elseif {[lindex $filled $at] > ($at ? [lindex $filled $at-1] + 1 : 0)} {
            set count [CountIn $all [lindex $filled $at]]
        }
        if {$count eq ""} {
            text::fail_at $path [expr {[lindex $filled $at] + 2}] \
                "expected the number of points of \"[lindex $all [lindex $filled $at]]\""
        }
        if {$at + $count >= [llength $filled]} {
            text::fail_at $path [expr {[lindex $filled $at] + 1}] \
                "the file ends before these $count points do"
        }
        foreach index [lrange $filled $at+1 $at+$count] {
            dict set lines [expr {$index + 1}] [lindex $all $index]
        }
        lappend counts $count
        incr at [expr {$count + 1}]
    }
    list $counts $lines
}

# Returns the count that is all there is on one of some lines, or else nothing.
proc ::NAP::geo::CountIn {lines index} {
    if {$index ne "" && [regexp {^[\s,;\"]*\+?(\d+)[\s,;\"]*$} [lindex $lines $index] -> digits]} {
        return [scan $digits %lld]
    }
}

# Returns a new matrix with a row for each of a dict of numbered lines.
proc ::NAP::geo::AcofPoints {path lines} {
    if {[dict size $lines] == 0} {
        return [nap "reshape(0.0, {0 2})"]
    }
    nap "points = [text::to_matrix $path [SplitRows $path $lines 2]]"
    set bad [[nap "(count(points - points, 1) < 2) @@@ 1"]]
    if {$bad ne "_"} {
        text::fail_at $path [lindex [dict keys $lines] $bad] "expected two finite numbers"
    }
    nap "+points"
}

# Returns new matrices of a type, for the pieces into which the meridian west cuts a polyline.
#
# Each row of points is a longitude and a latitude.
proc ::NAP::geo::CutAtSeam {points west type} {
    nap "x = points(, 0) - 360 * floor((points(, 0) - west) / 360)"
    nap "y = points(, 1)"
    nap "steps = geo::Steps(x)"
    nap "entry_x = entry_y = f64{}"
    set pieces {}
    set start 0
    foreach end [[nap "(abs(steps) > 180) # (1 .. nels(steps) ... 1)"] value] {
        nap "turn = steps(end - 1) < 0 ? 360 : -360"
        nap "exit_x = west + (turn >>> 0)"
        nap "exit_y = y(end - 1)
                + (y(end) - y(end - 1)) * (exit_x - x(end - 1)) / (steps(end - 1) + turn)"
        lappend pieces [nap "type((entry_x // x(start .. end - 1) // exit_x)
                /// (entry_y // y(start .. end - 1) // exit_y))"]
        nap "entry_x = exit_x - turn"
        nap "entry_y = exit_y"
        set start $end
    }
    nap "rest = start .. nels(x) - 1 ... 1"
    lappend pieces [nap "type((entry_x // x(rest)) /// (entry_y // y(rest)))"]
}
