# The start of each test of the library. It imports nothing of Nap, as the library must not need it.

package require tcltest 2.5
namespace import tcltest::*
configure {*}$argv
package require nap

# Returns the elements of a Nap expression as a flat list.
proc values {expression} {
    [uplevel 1 [list ::NAP::nap "reshape($expression)"]] value
}

# Writes bytes to a file in the temporary folder, and returns its path.
proc save_bytes {name bytes} {
    set path [makeFile "" $name]
    set channel [open $path wb]
    puts -nonewline $channel $bytes
    close $channel
    return $path
}

# Runs a script in a new interpreter that has Nap, and returns its result.
proc afresh {script} {
    set child [interp create]
    try {
        $child eval {package require nap}
        $child eval $script
    } finally {
        interp delete $child
    }
}
