# What the geographic procedures share. Their private commands live in ::NAP::geo.

namespace eval ::NAP::geo {
    namespace path ::NAP
}

# Raises an error whose code is {NAP kind}.
proc ::NAP::geo::Fail {kind message} {
    return -code error -errorcode [list NAP $kind] $message
}

# Raises an error unless a NAO is a vector of at least so many elements.
proc ::NAP::geo::CheckVector {nao what {least 0}} {
    if {[$nao rank] != 1} {
        Fail SHAPE "the $what must be a vector, not an array of shape {[$nao shape]}"
    }
    if {[$nao nels] < $least} {
        Fail SHAPE "there must be at least $least $what"
    }
}

# Raises an error unless a NAO is a matrix of at least so many rows and columns.
proc ::NAP::geo::CheckMatrix {nao what {rows 1} {columns 1}} {
    set shape [$nao shape]
    if {[llength $shape] != 2 || [lindex $shape 0] < $rows || [lindex $shape 1] < $columns} {
        Fail SHAPE "$what must be a matrix of at least $rows by $columns, not of shape {$shape}"
    }
}

# Names the dimensions of a matrix latitude and longitude, and gives it copies of two vectors as
# coordinates, with their units.
proc ::NAP::geo::Georeference {matrix latitude longitude} {
    nap "latitude = +latitude"
    nap "longitude = +longitude"
    $latitude set unit degrees_north
    $longitude set unit degrees_east
    $matrix set dimension latitude longitude
    $matrix set coordinate latitude longitude
}

# Function: the step from each element of a vector to the next.
proc ::NAP::geo::Steps {x} {
    nap "after = 1 .. nels(x) - 1 ... 1"
    nap "reshape(x(after) - x(after - 1))"
}

# Function: the least and the greatest of the elements that are present, in f64.
proc ::NAP::geo::Extent {x} {
    nap "x = reshape(f64(x))"
    nap "min(x) // max(x)"
}

# Function: a matrix of so many columns, each of which is the vector x.
proc ::NAP::geo::AsColumns {x columns} {
    nap "reshape(columns # x, nels(x) // columns)"
}

# Writes lines to a file, or to standard output if the path is empty.
proc ::NAP::geo::WriteLines {path lines} {
    if {$path eq ""} {
        puts [join $lines \n]
        return
    }
    set out [open $path w]
    try {
        puts $out [join $lines \n]
    } finally {
        close $out
    }
}
