# The options of plot_nao. They travel as a dictionary, by their names without the dash.

proc ::nap::plot::OptionNames {} {
    return {
        barwidth buttonPressCommand buttonReleaseCommand colors columns dash discrete filename fill
        font_standard font_title gap_height gap_width geometry gshhs_min_area gshhs_resolution
        height key labels menu orientation overlay oversize_prompt ovpal palette paperheight
        paperwidth parent print printer proj4spec range rank scaling sub_titles symbols title type
        use_gshhs width xaxis xflip xlabel xproc xticks yaxis yflip ylabel yproc yticks zlabels
        zticks
    }
}

# The layout chooses for the options that are not here.
proc ::nap::plot::Defaults {} {
    return {
        discrete 0 geometry "" menu 1 overlay A oversize_prompt 1 parent "" print 0 rank "" range ""
        scaling 1 type "" use_gshhs 0 xaxis 1 xflip 0 xproc "" yaxis 1 yflip geog yproc ""
    }
}

proc ::nap::plot::ExpressionOptions {} {
    return {gshhs_min_area ovpal palette range rank xticks yticks zticks}
}

# The NAO that an option stands for in the frame at `level`, which the caller's `holderVar` holds.
# An empty value, or the name of a palette that is not that of a variable, stays as text.
proc ::nap::plot::Evaluate {level name value holderVar} {
    upvar 1 $holderVar holder
    set isPalette [expr {$name in {palette ovpal}}]
    if {[string trim $value] eq ""} {
        return [expr {$name eq "palette" ? "grey" : ""}]
    }
    if {$isPalette && [regsub {_r$} $value {}] in [PaletteNames]} {
        upvar $level $value namesake
        if {![info exists namesake] || [array exists namesake] || $namesake eq $value} {
            return $value
        }
    }
    try {
        ::NAP::nap "holder = [uplevel $level [list ::NAP::nap $value]]"
    } on error {message details} {
        if {$isPalette && [regexp {^\w+$} $value]} {
            append message " (the named palettes are [join [PaletteNames] {, }])"
        }
        throw [dict get $details -errorcode] "-$name: $message"
    }
}

# The rank of what each window shows.
proc ::nap::plot::FrameRank {data wanted} {
    set rank [expr {$wanted eq "" ? 3 : [$wanted value]}]
    if {![string is integer -strict $rank] || $rank < 1} {
        throw {NAP VALUE} "-rank: expected 1, 2 or 3, but got \"$rank\""
    }
    expr {min($rank, 3, [$data rank])}
}

# Settles the options that depend on the data.
proc ::nap::plot::Complete {options data rank} {
    foreach name {menu oversize_prompt print scaling use_gshhs} {
        if {![string is boolean -strict [dict get $options $name]]} {
            throw {NAP VALUE} "-$name: expected 0 or 1, but got \"[dict get $options $name]\""
        }
        dict set options $name [string is true [dict get $options $name]]
    }
    if {[dict exists $options sub_titles]} {
        dict set options labels [dict get $options sub_titles]
    }
    set shape [lrange [$data shape] end-[expr {$rank - 1}] end]
    dict set options type [Type [dict get $options type] $shape]
    dict set options ranges [Ranges [dict get $options range] [expr {$rank == 3}]]
    if {[dict get $options type] eq "tile" && [dict get $options range] ne ""} {
        dict set options ranges [Ranges [dict get $options range] 0]
    }
    return $options
}

proc ::nap::plot::Type {word shape} {
    switch -glob -- $word {
        "" {
            set rank [llength $shape]
            return [expr {$rank == 1 || ($rank == 2 && [lindex $shape 0] <= 8) ? "xy" : "z"}]
        }
        b* {return bar}
        t* {return tile}
        x* {return xy}
        z {return z}
    }
    throw {NAP VALUE} "-type: expected bar, tile, xy or z, but got \"$word\""
}

# A list of limits: one pair for all, or if there are layers, one for each row of a matrix.
proc ::nap::plot::Ranges {limits hasLayers} {
    if {$limits eq ""} {
        return
    } elseif {[HasInfinity $limits]} {
        throw {NAP VALUE} "-range: a limit cannot be infinite"
    } elseif {!$hasLayers || [$limits rank] != 2} {
        return [list [Extremes $limits]]
    }
    set ranges {}
    for {set row 0} {$row < min(3, [lindex [$limits shape] 0])} {incr row} {
        lappend ranges [Extremes "limits(row, )"]
    }
    return $ranges
}

# Makes `command` the layout of `data`. Nap expressions that remain are evaluated globally.
proc ::nap::plot::Arrange {command data options} {
    if {!([dict get $options use_gshhs])} {
        set options [dict remove $options gshhs_min_area gshhs_resolution]
    }
    foreach name {font_standard font_title} {
        if {[dict exists $options $name] && [dict get $options $name] ne ""} {
            dict set options $name [Font [dict get $options $name]]
        }
    }
    if {[dict exists $options colors]} {
        dict set options colors [lmap colour [dict get $options colors] {Colour $colour}]
    }
    uplevel #0 [list ::nap::plot::Layout $command $data $options]
}

# Tk knows a few more names than the layout does.
proc ::nap::plot::Colour {colour} {
    if {![::nap::gui::HasTk] || [catch {winfo rgb . $colour} channels]} {
        return $colour
    }
    format #%04x%04x%04x {*}$channels
}

# The family, size in pixels, boldness and slant of a font, described in any way that Tk knows.
proc ::nap::plot::Font {description} {
    set hasTk [::nap::gui::HasTk]
    if {$hasTk && $description in [font names]} {
        set description [font configure $description]
    }
    set x11Name {^-[^-]*-([^-]*)-([^-]*)-([^-]*)-[^-]*-[^-]*-(\d*)}
    if {[regexp $x11Name $description - family weight slant size]} {
        set size [expr {$size eq "" ? 0 : -$size}]
        set styles [list $weight [expr {$slant in {i o} ? "italic" : ""}]]
    } elseif {[string match -* $description]} {
        set font [dict merge {-family "" -size 0 -weight "" -slant ""} $description]
        lassign [dict values $font] family size weight slant
        set styles [list $weight $slant]
    } else {
        set styles [concat {*}[lassign $description family size]]
    }
    if {$hasTk} {
        # Tk is stricter, and must not refuse it when the window is half drawn.
        font metrics $description
    }
    if {![string is double $size]} {
        throw {NAP VALUE} "bad font \"$description\": expected a size, but got \"$size\""
    }
    set size [expr {$size eq "" || $size == 0 ? 10 : $size}]
    set pixels [expr {$size < 0 ? -$size : round($size * ($hasTk ? [tk scaling] : 96 / 72.0))}]
    list $family $pixels [expr {"bold" in $styles}] [expr {"italic" in $styles}]
}

# The most that an image may take up.
proc ::nap::plot::Screen {} {
    list [expr {[winfo screenwidth .] * 95 / 100}] [expr {[winfo screenheight .] * 95 / 100}]
}
