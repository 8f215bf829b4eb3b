# Reads text files as people save them: any usual encoding, line ending and field separator.
#
# A reader goes through these stages, and may work on the value between any two:
#
#     set lines [::NAP::text::read_lines $path]                 ;# a list of all the lines
#     set lines [::NAP::text::data_lines $lines]                ;# a dict: line number -> text
#     set rows [::NAP::text::split_fields $path $lines]         ;# a dict: line number -> fields
#     nap "matrix = [::NAP::text::to_matrix $path $rows]"
#
# What a file holds is only ever data: it is never run as Tcl or as a Nap expression.

namespace eval ::NAP::text {
    ::NAP::lib::see_nap
}

# Raises an error that names a line of a file.
proc ::NAP::text::fail_at {path number message} {
    lib::fail FILE "\"$path\", line $number: $message"
}

# Returns the lines of a file, without their endings.
proc ::NAP::text::read_lines {path} {
    set text [Decode [lib::with_file channel $path rb {read $channel}]]
    if {[string first \0 $text] >= 0} {
        lib::fail FILE "\"$path\" is not a text file"
    }
    # DOS ends a file with control-Z, and files that were joined have byte-order marks inside.
    set lines [split [string map {\r\r\n \n \r\n \n \r \n \ufeff {} \x1a {}} $text] \n]
    if {[lindex $lines end] eq ""} {
        return [lrange $lines 0 end-1]
    }
    return $lines
}

# Returns a dict from line number to text, of the lines after the first `skip` that hold data.
#
# Left out are blank lines, comments that start with #, and what spreadsheets add: rows of bare
# separators, and the line that names the separator.
proc ::NAP::text::data_lines {lines {skip 0}} {
    # A spreadsheet's error, such as #N/A or #DIV/0!, is a cell and not a comment.
    set no_data {^[\s,;\"]*(?:$|#(?!N/A\M|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)|[Ss]ep=.\"?$)}
    set numbered {}
    set number 0
    foreach line $lines {
        if {[incr number] > $skip && ![regexp $no_data $line]} {
            dict set numbered $number $line
        }
    }
    return $numbered
}

# Splits each of a dict of numbered lines into a list of fields. An empty cell becomes _.
#
# The lines share one separator: semicolons, commas or white space. A comma within a number is
# read as its decimal mark, or as grouping thousands, only where nothing else can be meant.
proc ::NAP::text::split_fields {path lines} {
    set lines [Unquote $lines]
    set text [join [dict values $lines] \n]
    set has_commas [expr {[string first , $text] >= 0}]
    if {[string first ";" $text] >= 0} {
        set rows [SplitCells $lines ";"]
    } elseif {$has_commas && ![HasTabsAndInnerCommas $text]} {
        return [SplitCells $lines ,]
    } else {
        set rows [SplitWords $lines]
    }
    if {$has_commas} {
        return [ReadInnerCommas $path $rows]
    }
    return $rows
}

# Returns an f64 matrix from a dict of numbered rows of fields, which must be equally long.
#
# A field is a decimal number, in C's or Fortran's spelling, or an element of an array constant.
proc ::NAP::text::to_matrix {path rows} {
    if {[dict size $rows] == 0} {
        lib::fail FILE "\"$path\" holds no numbers"
    }
    native::parse_rows $path $rows
}

# Returns one field as a Tcl number, or _ if it is missing.
proc ::NAP::text::to_number {path number field} {
    set values [lib::numbers [to_matrix $path [dict create $number [list $field]]]]
    if {[llength $values] != 1} {
        fail_at $path $number "expected one number, but got \"$field\""
    }
    return $values
}

# Without a mark, UTF-16 shows by its zero bytes. Tcl reads what is not UTF-8 as a Western page.
proc ::NAP::text::Decode {bytes} {
    set start [binary encode hex [string range $bytes 0 3]]
    switch -glob -- $start {
        fffe0000 - 0000feff {
            binary scan $bytes [expr {$start eq "fffe0000" ? "iu*" : "Iu*"}] units
            set units [lmap unit $units {expr {$unit > 0xffff ? 0xfffd : $unit}}]
        }
        fffe* - ??00??00 {
            binary scan $bytes su* units
        }
        feff* - 00??00?? {
            binary scan $bytes Su* units
        }
        default {
            return [encoding convertfrom utf-8 $bytes]
        }
    }
    encoding convertfrom unicode [binary format t* $units]
}

# Drops the quotes around cells. If any hold a comma, the commas between cells become semicolons.
proc ::NAP::text::Unquote {lines} {
    set text [join [dict values $lines] \n]
    if {[string first \" $text] < 0} {
        return $lines
    }
    set quotes_commas [regexp -line {^[^\"]*(?:\"[^\"]*\"[^\"]*)*\"[^\",]*,} $text]
    set separators [expr {$quotes_commas ? {, ;} : {}}]
    dict map {number line} $lines {
        set unquoted ""
        foreach {outside inside} [split $line \"] {
            append unquoted [string map $separators $outside] $inside
        }
        set unquoted
    }
}

proc ::NAP::text::HasTabsAndInnerCommas {text} {
    expr {[regexp {\S *\t+ *\S} $text] && ![regexp {\D,|,\D} " $text "]}
}

# Splits at runs of white space, unless only single tabs around empty cells make the rows even.
proc ::NAP::text::SplitWords {lines} {
    set rows [dict map {number line} $lines {
        lsearch -all -inline -exact -not [split [string trim $line] " \t\f\v"] {}
    }]
    if {[IsEven $rows]} {
        return $rows
    }
    set cells [SplitCells $lines \t]
    set is_tabular [expr {[IsEven $cells] && ![regexp {\S +\S} [join [dict values $lines] \n]]}]
    expr {$is_tabular ? $cells : $rows}
}

proc ::NAP::text::IsEven {rows} {
    expr {[llength [lsort -unique [lmap fields [dict values $rows] {llength $fields}]]] <= 1}
}

# Splits at a separator. The columns at either edge that are empty throughout are dropped.
proc ::NAP::text::SplitCells {lines separator} {
    set first Inf
    set last 0
    set rows [dict map {number line} $lines {
        set cells [lmap cell [split $line $separator] {string trim $cell}]
        set filled [lsearch -all -exact -not $cells {}]
        if {[llength $filled]} {
            set first [expr {min($first, [lindex $filled 0])}]
            set last [expr {max($last, [lindex $filled end])}]
        }
        set cells
    }]
    dict map {number cells} $rows {
        lmap cell [lrange $cells [expr {min($first, $last)}] $last] {
            if {$cell eq ""} {
                set cell _
            }
            set cell
        }
    }
}

# Commas within numbers group thousands if the file has decimal points, and are otherwise decimal.
proc ::NAP::text::ReadInnerCommas {path rows} {
    set grouped {^[-+\u2212]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$}
    set all [concat {*}[dict values $rows]]
    set has_points [expr {[lsearch -regexp $all {^[-+\u2212]?[\d,]*\.\d}] >= 0}]
    set with_commas [lsearch -all -inline -regexp $all {^[-+\u2212]?[\d.]*,\d}]
    set ungrouped [lsearch -inline -not -regexp $with_commas $grouped]
    if {$has_points && $ungrouped ne ""} {
        FailAtField $path $rows $ungrouped "has a decimal comma, but the file also uses points"
    }
    if {!$has_points && $ungrouped eq "" && [llength $with_commas]} {
        FailAtField $path $rows [lindex $with_commas 0] \
            "has a comma that could mark decimals or thousands"
    }
    set change [list , [expr {$has_points ? "" : "."}]]
    dict map {number fields} $rows {
        lmap field $fields {string map $change $field}
    }
}

proc ::NAP::text::FailAtField {path rows field problem} {
    dict for {number fields} $rows {
        if {$field in $fields} {
            fail_at $path $number "\"$field\" $problem"
        }
    }
}
