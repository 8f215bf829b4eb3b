# What seeded random tests need.

# Returns an environment variable, by which a run can be made longer or different.
proc setting {name default} {
    expr {[info exists ::env($name)] ? $::env($name) : $default}
}

proc choose {choices} {
    lindex $choices [expr {int(rand() * [llength $choices])}]
}
