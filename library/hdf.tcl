# The browsers of netCDF and HDF files. Each returns the path of its window.

namespace eval ::nap::browser {}

proc netcdf {{parent .} {geometry sw}} {
    ::nap::browser::New netcdf "netCDF browser" *.nc $parent $geometry
}

proc hdf {{parent .} {geometry sw}} {
    ::nap::browser::New hdf "HDF browser" *.hdf $parent $geometry
}

proc ::nap::browser::New {format title filter parent geometry} {
    set w [::nap::gui::NewWindow $parent $geometry $format $title]
    set state [::nap::gui::NewState $w \
        [list format $format file "" name "" raw 0 frames {} rows {}]]
    ::ChooseFile::choose_file_gui $w.chooser [list ::nap::browser::OpenFile $w] "" $filter
    set tree [::nap::gui::Scrolled $w.contents ttk::treeview tree -show tree -selectmode browse \
        -height 8]
    grid remove $w.contents.x
    bind $tree <<TreeviewSelect>> [list ::nap::gui::Reporting [list ::nap::browser::Select $w]]
    ttk::label $w.summary -textvariable ${state}(summary) -padding 4 -wraplength 680
    ttk::frame $w.sampling -padding 4
    ttk::frame $w.actions -padding 2
    pack [ttk::checkbutton $w.actions.raw -text Raw -variable ${state}(raw)] -side left -padx 4
    foreach {label action} {
        Range ShowRange Text ShowText Graph Graph Image Image
        Animate Animate NAO Keep Re-read Reread
    } {
        ::nap::gui::Buttons $w.actions [list $label [list ::nap::browser::$action $w]]
    }
    ::nap::gui::Buttons $w.actions \
        [list Help {::nap::gui::ShowHelp browser} Cancel [list destroy $w]]
    pack $w.chooser -fill x
    pack $w.actions $w.sampling $w.summary -side bottom -fill x
    pack $w.contents -fill both -expand 1 -padx 6
    return $w
}

# nap_get with a switch, on the open file.
proc ::nap::browser::Inquire {w switch args} {
    upvar #0 [::nap::gui::State $w] state
    ::NAP::nap_get $state(format) $switch $state(file) {*}$args
}

# Fills the tree, and selects `wanted` or else the largest variable.
proc ::nap::browser::OpenFile {w path {wanted ""}} {
    upvar #0 [::nap::gui::State $w] state
    set names [split [::NAP::nap_get $state(format) -list $path] \n]
    array set state [list file $path name "" summary ""]
    ShowSampling $w {}
    set tree $w.contents.tree
    $tree delete [$tree children {}]
    set owner [$tree insert {} end -text "Global attributes"]
    set most -1
    set chosen {}
    foreach name $names {
        if {[regexp {:(.*)} $name - attribute]} {
            $tree insert $owner end -text $attribute -values [list $name]
            continue
        }
        # A variable of a type that cannot be read is still listed.
        if {[catch {Inquire $w -shape $name} shape]} {
            set shape {}
        }
        set owner [$tree insert {} end -text [string trimright "$name  $shape"] \
            -values [list $name]]
        set size [expr {$name eq $wanted ? Inf : [tcl::mathop::* {*}$shape]}]
        if {$size > $most} {
            set most $size
            set chosen $owner
        }
    }
    $tree selection set $chosen
    $tree see $chosen
    Select $w
}

proc ::nap::browser::Reread {w} {
    upvar #0 [::nap::gui::State $w] state
    RequireSelection $w
    OpenFile $w $state(file) $state(name)
}

proc ::nap::browser::RequireSelection {w} {
    upvar #0 [::nap::gui::State $w] state
    Select $w
    if {$state(name) eq ""} {
        throw {NAP VALUE} "first open a file, and select a variable or an attribute"
    }
}

# Catches up with the selection in the tree.
proc ::nap::browser::Select {w} {
    upvar #0 [::nap::gui::State $w] state
    set tree $w.contents.tree
    set name [lindex [$tree item [lindex [$tree selection] 0] -values] 0]
    if {$name in [list "" $state(name)]} {
        return
    }
    set state(name) $name
    ShowSampling $w {}
    if {[string match *:* $name]} {
        set state(summary) "Attribute $name = [string range [AttributeText $w $name] 0 600]"
        return
    }
    set state(summary) "Variable $name"
    foreach attribute {long_name units} {
        if {![catch {AttributeText $w $name:$attribute} text]} {
            append state(summary) "     $attribute: $text"
        }
    }
    ShowSampling $w [Dimensions $w]
}

proc ::nap::browser::AttributeText {w name} {
    upvar #0 [::nap::gui::State $w] state
    [::NAP::nap_get $state(format) $state(file) $name] value
}

# The name and size of each dimension of the variable, its coordinates, and their unit.
proc ::nap::browser::Dimensions {w} {
    upvar #0 [::nap::gui::State $w] state
    set number -1
    lmap name [Inquire $w -dimension $state(name)] size [Inquire $w -shape $state(name)] {
        lassign {} values unit
        if {![catch {Inquire $w -coordinate $state(name) [incr number]} found] && $found ne ""} {
            ::NAP::nap "positions = $found"
            if {[$positions rank] == 1 && [$positions datatype] ne "c8"} {
                set values [$positions value -format %.8g]
                set unit [string map {(NULL) "" degrees_north °N degrees_east °E} [$positions unit]]
            }
        }
        list $name $size $values $unit
    }
}
