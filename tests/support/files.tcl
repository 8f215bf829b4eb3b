# The start of each test of files. The tests run in a folder of their own.

package require tcltest 2.5
namespace import tcltest::*
configure {*}$argv
encoding system utf-8
package require nap
namespace import ::NAP::*

set support [file dirname [file normalize [info script]]]
set python [file join $support .. .. target python bin python]
set env(LC_ALL) C.UTF-8
cd [makeDirectory files-[pid]]

# Returns the elements of a NAO as a flat list.
proc flat {nao} {
    [nap "reshape(nao)"] value
}

# Makes a netCDF file from the body of a CDL description.
proc ncgen {file cdl {kind classic}} {
    exec ncgen -k $kind -o $file << "netcdf sample {$cdl}"
}

proc bytes_of {file} {
    set channel [open $file rb]
    try {read $channel} finally {close $channel}
}

proc save {file bytes} {
    set channel [open $file wb]
    try {puts -nonewline $channel $bytes} finally {close $channel}
}

# Returns the message of the error that a script must raise.
proc message_of {script} {
    if {![catch {uplevel 1 $script} message]} {
        error "no error from: $script"
    }
    return $message
}

# Runs a script in a process of its own, started through `prefix`.
# Returns its exit status and all that it printed.
proc run_script {script {prefix {}}} {
    save script.tcl "package require nap; namespace import ::NAP::*\n$script"
    try {
        list 0 [exec timeout 120 {*}$prefix [interpreter] script.tcl < /dev/null 2>@1]
    } trap CHILDSTATUS {output options} {
        list [lindex [dict get $options -errorcode] end] $output
    }
}

# Writes `years` of monthly maps, a file for each year with its own time origin. Returns the files.
proc monthly_archive {years args} {
    lmap year $years {
        nap "time = 15 .. 345 ... 30"
        $time set unit "days since $year-01-01"
        $time set attribute calendar 360_day
        nap "latitude = {-30.0 0 30}"
        nap "x = f32(reshape((year * (1 .. 72)) % 97, {12 3 2}))"
        $x set value "" "$year % 12, 1, 1"
        $x set coordinate time latitude
        $x set unit K
        file delete $year.nc
        $x netcdf $year.nc x {*}$args
        format $year.nc
    }
}

proc finish {} {
    cd ..
    removeDirectory files-[pid]
    cleanupTests
}
