# The sliders, entries and colour wheel of the palette editor, which set the picked cell.

namespace eval ::nap::pal {
    variable radius 80
}

proc ::nap::pal::Controls {w} {
    set state [::nap::gui::State $w]
    set frame [ttk::frame $w.controls]
    set wheel [Wheel]
    canvas $frame.wheel -width [image width $wheel] -height [image height $wheel] \
        -highlightthickness 0 -background [$w cget -background]
    $frame.wheel create image 0 0 -image $wheel -anchor nw
    bind $frame.wheel <Destroy> [list catch [list image delete $wheel]]
    foreach event {<Button-1> <B1-Motion>} {
        bind $frame.wheel $event [list ::nap::pal::TakeWheel $w %x %y]
    }
    grid $frame.wheel - - -pady 4
    foreach channel {red green blue} {
        grid [ttk::label $frame.${channel}Label -text $channel] \
            [ttk::scale $frame.$channel -from 0 -to 255 -variable ${state}($channel) \
                -command [list ::nap::pal::TakeSliders $w]] \
            [ttk::label $frame.${channel}Value -textvariable ${state}($channel) -width 4] \
            -sticky ew -padx 2 -pady 2
    }
    foreach part {hue saturation value} {
        grid [ttk::label $frame.${part}Label -text $part] \
            [ttk::entry $frame.$part -textvariable ${state}($part) -width 8] -sticky ew -padx 2 \
                -pady 2
        bind $frame.$part <Return> [list ::nap::gui::Reporting [list ::nap::pal::TakeEntries $w]]
    }
    return $frame
}

# A photo in which hue goes anticlockwise from the right, and saturation outward.
proc ::nap::pal::Wheel {} {
    variable radius
    ::NAP::nap "x = reshape(-radius .. radius, 2 # (2 * radius + 1)) / f64(radius)"
    ::NAP::nap "y = -transpose(x)"
    ::NAP::nap "reach = hypot(x, y)"
    ::NAP::nap "colours = hsv2rgb((atan2(y, x) * 180p-1 + 360) % 360 /// (reach <<< 1) // 255)"
    image create photo -format {NAO -alpha} -data "colours // 255 * (reach <= 1)"
}

proc ::nap::pal::ShowColour {w colour} {
    upvar #0 [::nap::gui::State $w] state
    lassign $colour state(red) state(green) state(blue)
    lassign [rgbtohsv $colour] state(hue) saturation state(value)
    set state(saturation) [format %.3g $saturation]
}

proc ::nap::pal::TakeSliders {w args} {
    upvar #0 [::nap::gui::State $w] state
    SetColours $w [list $state(cell) [list $state(red) $state(green) $state(blue)]]
}

proc ::nap::pal::TakeEntries {w} {
    upvar #0 [::nap::gui::State $w] state
    SetColours $w [list $state(cell) [hsvtorgb [list $state(hue) $state(saturation) $state(value)]]]
}

proc ::nap::pal::TakeWheel {w x y} {
    variable radius
    upvar #0 [::nap::gui::State $w] state
    set state(hue) [expr {round(atan2($radius - $y, $x - $radius) * 45 / atan(1)) % 360}]
    set state(saturation) [expr {min(1.0, hypot($x - $radius, $y - $radius) / $radius)}]
    if {$state(value) == 0} {
        set state(value) 255
    }
    TakeEntries $w
}
