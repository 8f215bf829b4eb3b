# What the tests of plots share: sample data, and ways to look into the files that they write.

package require tcltest 2.5
namespace import tcltest::*
configure {*}$argv
package require nap
namespace import ::NAP::*
cd [makeDirectory pictures]

proc textFile {text path} {
    makeFile $text $path [pwd]
}

proc finish {} {
    cd ..
    cleanupTests
    exit
}

# A global grid whose value is its longitude plus a thousand times its latitude.
proc globe {{step 2}} {
    nap "latitude = -90 + step * (0.5 + (0 .. nint(180 / step) - 1))"
    nap "longitude = step * (0.5 + (0 .. nint(360 / step) - 1))"
    $latitude set unit degrees_north
    $longitude set unit degrees_east
    nap "grid = longitude + 1000 * transpose(reshape(latitude, nels(longitude) // nels(latitude)))"
    $grid set coordinate latitude longitude
    nap +grid
}

proc contents {path {encoding utf-8}} {
    set channel [open $path]
    fconfigure $channel -encoding $encoding
    try {read $channel} finally {close $channel}
}

# Plots an expression of the caller's to SVG, and returns that.
proc svg {expression args} {
    uplevel 1 [list plot_nao $expression {*}$args -print 1 -filename plot.svg]
    contents plot.svg
}

# The text of each element of a class.
proc texts {svg class} {
    lmap {- text} [regexp -all -inline "<text class=\"$class\"\[^>\]*>(\[^<\]*)" $svg] {set text}
}

# One attribute of each element of a class.
proc attributes {svg class name} {
    lmap {- value} [regexp -all -inline "class=\"$class\"\[^>\]* $name=\"(\[^\"\]*)" $svg] \
        {set value}
}

# Plots to PNG. Returns the red, green and blue of just the first image in it, as a NAO.
proc pixels {expression args} {
    set svg [uplevel 1 [list svg $expression {*}$args]]
    uplevel 1 [list plot_nao $expression {*}$args -print 1 -filename plot.png]
    foreach name {x y width height} {
        set $name [lindex [attributes $svg image $name] 0]
    }
    nap "([::nap::plot::ReadPixels plot.png])(0 .. 2, y + (0 .. height - 1), x + (0 .. width - 1))"
}

proc colour {pixels row column} {
    list {*}[[nap "pixels(, row, column)"] value]
}

# The colour of a place on a global map that starts at Greenwich.
proc colourAt {pixels latitude longitude} {
    lassign [$pixels shape] - height width
    colour $pixels [expr {int((90 - $latitude) * $height / 180)}] \
        [expr {int($longitude * $width / 360)}]
}

proc naoCount {} {
    llength [info commands ::NAP::*-*]
}
