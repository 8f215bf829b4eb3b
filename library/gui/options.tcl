# The options of the commands that make windows.

namespace eval ::nap::gui {}

# The options among `words` as a dictionary, by their full names without the dash.
# Each may be cut to a unique prefix.
proc ::nap::gui::ParseOptions {names words} {
    set spellings [lmap name $names {string cat - $name}]
    set options {}
    for {set index 0} {$index < [llength $words]} {incr index 2} {
        set word [lindex $words $index]
        set matches [expr {$word in $spellings ? [list $word] : [tcl::prefix all $spellings $word]}]
        if {![llength $matches]} {
            throw {NAP NAME} "unknown option \"$word\": it must be one of [join $spellings {, }]"
        } elseif {[llength $matches] > 1} {
            throw {NAP NAME AMBIGUOUS} \
                "ambiguous option \"$word\": it could be [join $matches {, }]"
        } elseif {$index + 1 == [llength $words]} {
            throw {NAP ARGUMENTS} "option \"$word\" needs a value"
        }
        dict set options [string range [lindex $matches 0] 1 end] [lindex $words $index+1]
    }
    return $options
}

# Fills the caller's array `option` from `defaults` and then from `words`.
proc ::nap::gui::GetOptions {defaults words} {
    upvar 1 option option
    array set option [dict merge $defaults [ParseOptions [dict keys $defaults] $words]]
}
