# Conversions of one colour, as a Tcl list. A grey has the hue u, for undefined.

# Returns whole {red green blue} from {hue saturation value}, with the hue in degrees.
proc hsvtorgb {hsv} {
    lassign $hsv hue saturation value
    if {$hue eq "u"} {
        lassign {0 0} hue saturation
    }
    # Each primary is full for a third of the wheel, least for a third, and linear in between.
    lmap phase {300 180 60} {
        set angle [expr {fmod(fmod($hue + $phase, 360) + 360, 360)}]
        set fading [expr {max(0, min($angle, 240 - $angle, 60)) / 60.0}]
        expr {int($value * (1 - $saturation * $fading))}
    }
}

# Returns {hue saturation value} from {red green blue}, with the hue in whole degrees.
proc rgbtohsv {rgb} {
    lassign $rgb red green blue
    set value [expr {max($red, $green, $blue)}]
    set spread [expr {double($value - min($red, $green, $blue))}]
    if {$spread == 0} {
        return [list u [expr {$value == 0 ? 0 : 0.0}] $value]
    }
    if {$red == $value} {
        set sixths [expr {($green - $blue) / $spread}]
    } elseif {$green == $value} {
        set sixths [expr {2 + ($blue - $red) / $spread}]
    } else {
        set sixths [expr {4 + ($red - $green) / $spread}]
    }
    list [expr {round(60 * $sixths) % 360}] [expr {$spread / $value}] $value
}
