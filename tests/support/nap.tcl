# What a test of the language needs: tcltest, Nap, and the places of things.

package require tcltest 2.5
namespace import tcltest::*
configure {*}$argv
package require nap
namespace import ::NAP::*
source [file join [file dirname [info script]] random.tcl]

set project [file dirname [file dirname [file dirname [file normalize [info script]]]]]

# Returns the error code and the message with which a script fails.
proc failure {script} {
    if {[catch {uplevel 1 $script} message options] != 1} {
        return "no error"
    }
    list [dict get $options -errorcode] $message
}

# Returns all that a script can learn of an array's elements, with every digit.
proc fingerprint {expression} {
    set x [uplevel 1 [list nap $expression]]
    nap "x = x"
    list [$x datatype] [$x shape] [$x missing] [$x value -format %.17g]
}
