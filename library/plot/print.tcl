# Plots on paper and in files. None of this needs a display, but for the two dialogs.

# The settings of the printer, which last from one plot to the next.
proc ::nap::plot::PrintSettings {{options {}}} {
    namespace eval ::Print_gui {}
    set settings {
        filename filename "" printer_name printer "" maxpect fill 0
        paperwidth paperwidth 210m paperheight paperheight 297m
    }
    foreach name {paperwidth paperheight} {
        if {[dict exists $options $name]} {
            Points [dict get $options $name]
        }
    }
    if {[dict exists $options fill] && ![string is boolean -strict [dict get $options fill]]} {
        throw {NAP VALUE} "-fill: expected 0 or 1, but got \"[dict get $options fill]\""
    }
    foreach {variable name default} $settings {
        if {[dict exists $options $name]} {
            set ::Print_gui::$variable [dict get $options $name]
        } elseif {![info exists ::Print_gui::$variable]} {
            set ::Print_gui::$variable $default
        }
    }
}

# A distance as Tk spells it, in printer's points.
proc ::nap::plot::Points {distance} {
    regexp {^(.*?)([cimp]?)$} [string trim $distance] - size unit
    if {![string is double -strict $size] || !($size > 0 && $size < Inf)} {
        throw {NAP VALUE} "expected a distance such as 210m or 8.5i, but got \"$distance\""
    }
    expr {$size * [dict get {c 28.3465 i 72 m 2.83465 p 1 "" 1} $unit]}
}

# Does -print 1 for one frame. No window is made, but the path that it would have had is used up.
proc ::nap::plot::PrintOnce {data options} {
    PrintSettings [dict merge {filename ""} $options]
    if {[::nap::gui::HasTk] && ![dict exists $options width] && ![dict exists $options height]} {
        dict set options screen [Screen]
    }
    set plot [Arrange ::nap::plot::printed[info cmdcount] $data $options]
    try {
        Output $plot $::Print_gui::filename
        if {[dict exists $options copy] && [dict get $options copy] ne ""} {
            Output $plot [dict get $options copy]
        }
    } finally {
        rename $plot {}
    }
    incr ::Plot_nao::frame_id
    ::nap::gui::NextPath [dict get $options parent] [dict get $options geometry] plot_nao
}

# Writes a layout to a file, or with no name sends it to the printer.
proc ::nap::plot::Output {plot path} {
    if {$path ne ""} {
        set paper [list [Points $::Print_gui::paperwidth] [Points $::Print_gui::paperheight]]
        return [$plot write [file normalize $path] {*}$paper $::Print_gui::maxpect]
    }
    set printer [Printer]
    close [file tempfile spool nap-plot.ps]
    try {
        Output $plot $spool
        set command [expr {[auto_execok lp] ne "" ? {lp -d} : {lpr -P}}]
        exec {*}$command $printer < $spool 2>@1
    } finally {
        file delete $spool
    }
    return
}

proc ::nap::plot::Printers {} {
    if {[catch {exec lpstat -a} listing]} {
        return
    }
    regexp -all -inline -line {^\S+} $listing
}

proc ::nap::plot::Printer {} {
    set printer $::Print_gui::printer_name
    if {$printer eq "" && [info exists ::env(PRINTER)]} {
        set printer $::env(PRINTER)
    }
    if {$printer eq "" && ![catch {exec lpstat -d} answer]} {
        regexp {:\s*(\S+)} $answer - printer
    }
    if {$printer eq ""} {
        throw {NAP UNAVAILABLE} "there is no default printer: give -printer, or -filename"
    }
    # exec would take such a name for a redirection.
    if {$printer ni [Printers] || [regexp {^(2?>|[<|])} $printer]} {
        throw {NAP UNAVAILABLE} "there is no printer \"$printer\" among those of lpstat -a"
    }
    return $printer
}

proc ::nap::plot::PrintDialog {parent plot} {
    PrintSettings
    set answers [::nap::gui::Form Print $parent [list \
        Printer $::Print_gui::printer_name \
        "Or PostScript file" $::Print_gui::filename \
        "Paper width" $::Print_gui::paperwidth \
        "Paper height" $::Print_gui::paperheight \
        "Fill the page (0 or 1)" $::Print_gui::maxpect]]
    if {[llength $answers]} {
        foreach name {printer filename paperwidth paperheight fill} answer $answers {
            dict set options $name $answer
        }
        PrintSettings $options
        Output $plot $::Print_gui::filename
    }
}

proc ::nap::plot::SaveDialog {parent plot} {
    PrintSettings
    set path [tk_getSaveFile -parent $parent -title "Write image file" -initialfile plot.png]
    if {$path ne ""} {
        Output $plot $path
    }
}
