# What the buttons of a file browser do with the selection.

namespace eval ::nap::browser {}

proc ::nap::browser::Read {w} {
    upvar #0 [::nap::gui::State $w] state
    RequireSelection $w
    set command [list ::NAP::nap_get $state(format) $state(file) $state(name)]
    if {![string match *:* $state(name)]} {
        lappend command [join [lmap key $state(rows) {RowIndex $w $key}] ,] $state(raw)
    }
    uplevel #0 $command
}

proc ::nap::browser::Name {w} {
    set [::nap::gui::State $w](name)
}

proc ::nap::browser::ShowRange {w} {
    ::nap::gui::ShowRange [Read $w] [Name $w]
}

proc ::nap::browser::ShowText {w} {
    ::nap::gui::ShowText [Read $w] [Name $w]
}

proc ::nap::browser::Keep {w} {
    ::nap::gui::KeepNao [Read $w] [Name $w] $w
}

proc ::nap::browser::Animate {w} {
    animate [set [::nap::gui::State $w](frames)]
}

proc ::nap::browser::Graph {w} {
    Offer $w graph 1 {graphs {-type xy -rank 1} "overlaid graphs" {-type xy -rank 2}}
}

proc ::nap::browser::Image {w} {
    Offer $w image 2 {pseudo-colour {-type z -rank 2} tiled {-type tile} RGB {-type z -rank 3}}
}

# Plots data of up to `rank` in the first way, and for any other offers all the ways.
proc ::nap::browser::Offer {w button rank ways} {
    upvar #0 [::nap::gui::State $w] state
    RequireSelection $w
    if {[llength [KeptRows $w]] <= $rank} {
        return [Plot $w [lindex $ways 1]]
    }
    set button $w.actions.$button
    destroy $button.menu
    menu $button.menu -tearoff 0
    foreach {label options} $ways {
        $button.menu add command -label $label \
            -command [list ::nap::gui::Reporting [list ::nap::browser::Plot $w $options]]
    }
    tk_popup $button.menu [winfo rootx $button] \
        [expr {[winfo rooty $button] + [winfo height $button]}]
}

proc ::nap::browser::Subscripts {index} {
    uplevel #0 [list ::NAP::nap $index]
}

# The rows whose dimensions are not dropped.
proc ::nap::browser::KeptRows {w} {
    upvar #0 [::nap::gui::State $w] state
    lmap key $state(rows) {
        set index [RowIndex $w $key]
        # An expression that searches cannot be tried alone, and is taken to give one element.
        if {$index ne "" && ([catch {Subscripts $index} value] || ![$value rank])} {
            continue
        }
        set key
    }
}

proc ::nap::browser::Plot {w options} {
    upvar #0 [::nap::gui::State $w] state
    ::NAP::nap "data = [Read $w]"
    set rank [dict get [dict merge {-rank 3} $options] -rank]
    set windows [tcl::mathop::* {*}[lrange [$data shape] 0 end-$rank]]
    if {$windows > 50 && ![yes_no "That makes $windows windows. Go on?"]} {
        return
    }
    set rows [KeptRows $w]
    if {[dict get $options -type] eq "z" && [llength $rows] == [$data rank]} {
        NumberAxes $w $data $rows
        lappend options -buttonPressCommand [list ::nap::browser::StartBox $w] \
            -buttonReleaseCommand [list ::nap::browser::EndBox $w [lrange $rows end-1 end]]
    }
    set state(frames) [plot_nao data -title [::nap::plot::DefaultTitle $data $state(name)] \
        {*}$options]
}

# Gives a dimension with no coordinates its subscripts in the file, so that a box finds them.
proc ::nap::browser::NumberAxes {w data rows} {
    $data set coordinate {*}[lmap key $rows coordinate [$data coordinate] {
        set index [RowIndex $w $key]
        expr {$coordinate eq "(NULL)" && $index ne "" ? [Subscripts $index] : $coordinate}
    }]
}

proc ::nap::browser::StartBox {w} {
    if {[winfo exists $w]} {
        set [::nap::gui::State $w](corner) [list $::Plot_nao::y $::Plot_nao::x]
    }
}

# Selects the rows and columns of the box that has been dragged on an image.
proc ::nap::browser::EndBox {w rows} {
    upvar #0 [::nap::gui::State $w] state
    set corner [list $::Plot_nao::y $::Plot_nao::x]
    if {![info exists state(corner)] || $corner eq $state(corner)} {
        return
    }
    foreach key $rows start $state(corner) end $corner {
        set ends [list [Subscript $w $key $start] [Subscript $w $key $end]]
        lassign [lsort -integer $ends] state(from,$key) state(to,$key)
    }
}
