# Grids as text: the GRIDASCII format of ARC/INFO, and that of Surfer.

::NAP::lib::include common.tcl ../text_input.tcl

# The matrix in a GRIDASCII file. Its coordinates are latitudes and longitudes, unless they are
# given a unit.
proc ::NAP::get_gridascii {file {unit ''}} {
    set path [lib::string_of "get_gridascii: the file name" file]
    set unit [lib::string_of "get_gridascii: the unit" unit]
    set lines [text::data_lines [text::read_lines $path]]
    lassign [geo::GridHeader $path $lines] columns rows west south size missing

    set body [lrange $lines 12 [expr {min(12 + 2 * $rows, [llength $lines]) - 1}]]
    set fields [geo::SplitRows $path $body $columns]
    if {[dict size $fields] < $rows} {
        text::fail_at $path [lindex $lines end-1] \
            "the file ends after [dict size $fields] of its $rows rows"
    }
    nap "result = f32([text::to_matrix $path $fields])"
    $result set missing "f32($missing)"
    nap "x = west + ((1 .. columns) - 0.5) * size"
    nap "y = south + ((rows .. 1) - 0.5) * size"
    if {$unit eq ""} {
        geo::Georeference $result $y $x
    } else {
        $y set unit $unit
        $x set unit $unit
        $result set coordinate y x
    }
    return $result
}

# Writes the matrix that a Nap expression gives as a GRIDASCII file. Its cells must be square.
proc put_gridascii {expression file {missing 1e9}} {
    ::NAP::lib::evaluate grid $expression
    ::NAP::geo::WriteLines $file [::NAP::geo::GridasciiLines $grid $missing]
}

# Writes the matrix that a Nap expression gives as a Surfer grid, to a file or standard output.
proc put_text_surfer {expression {file ""} {format %g}} {
    ::NAP::lib::evaluate grid $expression
    ::NAP::geo::WriteLines $file [::NAP::geo::SurferLines $grid $format]
}

# Returns the six values that start the numbered lines of a GRIDASCII file.
proc ::NAP::geo::GridHeader {path lines} {
    set keywords {ncols nrows xllcorner yllcorner cellsize nodata_value}
    set layout {^[\s,;\"]*(\w+)\"?(?:\s*;|,|\s)[\s\"]*(.*[^\s,;\"])}
    lmap keyword $keywords {number line} [lrange $lines 0 11] {
        if {$number eq ""} {
            lib::fail FILE "\"$path\" ends before its $keyword line"
        }
        if {![regexp $layout $line -> word field] || ![string equal -nocase $word $keyword]} {
            text::fail_at $path $number "expected $keyword and its value, but got \"$line\""
        }
        # There is only one value, so a comma within it is a decimal point.
        set value [text::to_number $path $number [regsub {^(-?\d+),(?!\d{3}$)} $field {\1.}]]
        switch -- $keyword {
            ncols - nrows {
                set is_valid [expr {[string is integer $value] && $value > 0}]
            }
            cellsize {
                set is_valid [expr {$value ni {_ Inf} && $value > 0}]
            }
            xllcorner - yllcorner {
                set is_valid [expr {$value ni {_ Inf -Inf}}]
            }
            default {
                set is_valid 1
            }
        }
        if {!$is_valid} {
            text::fail_at $path $number "$keyword cannot be $field"
        }
        AsConstant $value
    }
}

# Returns a Tcl number as a Nap constant. A whole number that is too large for i32 becomes f64.
proc ::NAP::geo::AsConstant {number} {
    if {[string is entier $number] && abs($number) >= 2**31 - 1} {
        return $number.0
    }
    string map {Inf 1i} $number
}

proc ::NAP::geo::GridasciiLines {grid missing} {
    CheckMatrix $grid "the grid" 2 2
    nap "y = coordinate_variable(grid, 0)"
    nap "x = coordinate_variable(grid, 1)"
    nap "height = abs(f64(y(1)) - y(0))"
    nap "width = f64(x(1)) - x(0)"
    if {[$y step] ne "AP" || [$x step] ne "AP" || ![[nap "width > 0"]]} {
        lib::fail VALUE "the coordinates must have even steps, and those of the columns must ascend"
    }
    if {[[nap "abs(height - width) > 0.01 * width"]]} {
        lib::fail VALUE "the cells must be square, not [$width] wide and [$height] high"
    }
    lassign [$grid shape] rows columns
    set lines [list "NCOLS $columns" "NROWS $rows" \
        "XLLCORNER [[nap {min(x) - width / 2}] value -format %.9g]" \
        "YLLCORNER [[nap {min(y) - height / 2}] value -format %.9g]" \
        "CELLSIZE [$width value -format %g]" "NODATA_VALUE $missing"]
    foreach row [[nap ">= y"] value] {
        lappend lines [[nap "grid(row, )"] value -missing $missing]
    }
    return $lines
}

proc ::NAP::geo::SurferLines {grid format} {
    CheckMatrix $grid "the grid"
    nap "y = coordinate_variable(grid, 0)"
    nap "x = coordinate_variable(grid, 1)"
    set ranges [lmap name {x y grid} {[nap "geo::Extent($name)"] value -format $format}]
    list DSAA [lreverse [$grid shape]] {*}$ranges [[nap "grid(<= y, <= x)"] value -format $format]
}
