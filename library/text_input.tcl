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
    set numbered {}
    set number 0
    foreach line $lines {
        if {[incr number] > $skip && ![regexp -nocase {^[\s,;\"]*(?:$|#|sep=.\"?$)} $line]} {
            dict set numbered $number $line
        }
    }
    return $numbered
}

# Splits each of a dict of numbered lines into a list of fields. An empty cell becomes _.
#
# The lines share one separator: semicolons, commas or white space. Decimal commas become points
# where nothing else can be meant, and are an error elsewhere.
proc ::NAP::text::split_fields {path lines} {
    set lines [Unquote $lines]
    set text [join [dict values $lines] \n]
    if {[string first ";" $text] >= 0} {
        set rows [Split_cells $path $lines ";"]
    } elseif {[string first , $text] >= 0 && ![Has_tabs_and_decimal_commas $text]} {
        return [Split_cells $path $lines ,]
    } else {
        set rows [dict map {number line} $lines {Words $line}]
    }
    if {[string first , $text] >= 0} {
        return [Read_decimal_commas $path $rows]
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

proc ::NAP::text::Has_tabs_and_decimal_commas {text} {
    expr {[regexp {\S *\t+ *\S} $text] && ![regexp {\D,|,\D} " $text "]}
}

proc ::NAP::text::Words {line} {
    lsearch -all -inline -exact -not [split [string trim $line] " \t\f\v"] {}
}

# Splits at a separator. The columns at either edge that are empty throughout are dropped.
proc ::NAP::text::Split_cells {path lines separator} {
    set first Inf
    set last 0
    set rows [dict map {number line} $lines {
        if {[regexp "\[^\\s$separator\]\\s+\[^\\s$separator\]" $line]} {
            fail_at $path $number "fields are parted both by \"$separator\" and by spaces; use one\
                separator, with a point for decimals and no mark for thousands"
        }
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

# Commas within fields are decimal, unless every one could as well mark thousands.
proc ::NAP::text::Read_decimal_commas {path rows} {
    set proven 0
    set doubt {}
    dict for {number fields} $rows {
        foreach field [lsearch -all -inline $fields *,*] {
            if {![regexp {^[-+\u2212]?[1-9]\d{0,2},\d{3}$} $field]} {
                set proven 1
            } elseif {$doubt eq ""} {
                set doubt [list $number "the comma in \"$field\" could mark decimals or thousands"]
            }
        }
    }
    if {!$proven && $doubt ne ""} {
        fail_at $path {*}$doubt
    }
    dict map {number fields} $rows {
        set field [lsearch -inline -regexp $fields {\d\.\d|,.*,}]
        if {$field ne ""} {
            fail_at $path $number "\"$field\" is unclear in a file that has decimal commas"
        }
        lmap field $fields {string map {, .} $field}
    }
}
