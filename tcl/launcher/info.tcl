# `nap info FILE`: a summary of a netCDF or HDF4 file.

proc ::nap::launcher::Info {args} {
    if {[llength $args] != 1} {
        Fail "usage: nap info FILE" 2
    }
    set path [lindex $args 0]
    set get [list ::NAP::nap_get [::nap::FileKind $path]]
    set file '$path'
    set dimensions {}
    set variables {}
    set attributes {}
    set names [split [{*}$get -list $file] \n]
    foreach name $names {
        if {[string index $name 0] eq ":"} {
            lappend attributes [list [string range $name 1 end] [Attribute $get $file $name]]
        } elseif {![string match *:* $name]} {
            lappend variables [Variable $get $file $name $names dimensions]
        }
    }
    puts $path
    PrintTable Dimensions [dict values $dimensions]
    PrintTable Variables $variables
    PrintTable Attributes $attributes
}

# Returns the row of a variable, and adds those of its dimensions to a dict.
proc ::nap::launcher::Variable {get file name names dimensionsVar} {
    upvar 1 $dimensionsVar rows
    if {[catch {{*}$get -datatype $file $name} type]} {
        return [list $name "" "" "(a type that Nap cannot read)"]
    }
    set dimensions [{*}$get -dimension $file $name]
    set number -1
    foreach dimension $dimensions size [{*}$get -shape $file $name] {
        incr number
        # A coordinate variable has no coordinates itself, so a later variable may tell more.
        set key $dimension/$size
        if {![dict exists $rows $key] || [lindex [dict get $rows $key] 2] eq ""} {
            set coordinate [{*}$get -coordinate $file $name $number]
            dict set rows $key [list $dimension $size [Span $coordinate]]
        }
    }
    set text [lmap attribute {units long_name} {
        expr {"$name:$attribute" in $names ? [Attribute $get $file $name:$attribute] : ""}
    }]
    list "${name}([join $dimensions {, }])" $type {*}$text
}

proc ::nap::launcher::Span {coordinate} {
    if {$coordinate eq ""} {
        return ""
    }
    ::NAP::nap "coordinate = coordinate"
    if {[$coordinate nels] == 0 || [$coordinate datatype] eq "c8"} {
        return ""
    }
    set ends [[::NAP::nap "coordinate({0 -1})"] value -format %.7g]
    string cat [join $ends " to "] " " [string map {(NULL) ""} [$coordinate unit]]
}

# Returns the start of an attribute's value, on one line.
proc ::nap::launcher::Attribute {get file name} {
    if {[catch {[{*}$get $file $name] value} value]} {
        return ""
    }
    regsub {^(.{70}).+} [string trim [regsub -all {[\s[:cntrl:]]+} $value " "]] {\1...}
}

proc ::nap::launcher::PrintTable {title rows} {
    if {![llength $rows]} return
    set widths [lmap cell [lindex $rows 0] {expr {0}}]
    foreach row $rows {
        set widths [lmap cell $row width $widths {expr {max($width, [string length $cell])}}]
    }
    puts \n$title
    foreach row $rows {
        set cells [lmap cell $row width $widths {format %-*s $width $cell}]
        puts [string trimright "  [join $cells {  }]"]
    }
}
