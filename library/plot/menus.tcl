# The menus of a plot.

proc ::nap::plot::PopUpMenu {win menu} {
    menu $menu -tearoff 0
    AddCommands $menu [list redraw [list Redraw $win]]
    $menu add cascade -label options -menu [OptionsMenu $win $menu.options]
    set w [set ${win}::state(path)]
    AddCommands $menu [list \
        "raise window" [list raise [winfo toplevel $w]] \
        "move window" [list AskPosition $w] \
        cancel [list destroy $w] \
        help {::nap::gui::ShowHelp plot_nao}]
    return $menu
}

proc ::nap::plot::OptionsMenu {win menu} {
    namespace upvar $win option option state state
    menu $menu -tearoff 0
    $menu add checkbutton -label "automatic redraw?" -variable ${win}::state(automatic)
    $menu add checkbutton -label "allow scrolling?" -variable ${win}::state(scrolls) \
        -command "[list ::nap::plot::ForgetStretching $win]; [list ::nap::plot::Redraw $win]"
    AddSwitches $win $menu {"display menu-bar?" menu} ShowParts
    set axes [AddSubmenu $menu axes]
    AddSwitches $win $axes {"draw x-axis?" xaxis "draw y-axis?" yaxis} Change
    AddQuestions $win $axes {
        "x-axis label" xlabel "y-axis label" ylabel
        "x-axis major ticks" xticks "y-axis major ticks" yticks "z-axis major ticks" zticks
        "z-category labels" zlabels
    }
    AddCommands $axes [list "clear z-category labels" [list Change $win zlabels {}]]
    AddCommands [AddSubmenu $menu fonts] [list \
        standard [list AskFont $win font_standard] \
        title [list AskFont $win font_title]]
    set size [AddSubmenu $menu size]
    AddCommands $size [list factor [list AskFactor $win]]
    AddQuestions $win $size {
        width width height height "key width" key "gap width" gap_width "gap height" gap_height
    }
    AddQuestions $win $menu {title title}
    $menu add separator
    if {$option(type) in {xy bar}} {
        AddGraphEntries $win $menu
    } else {
        AddImageEntries $win $menu
    }
    $menu add separator
    AddCommands $menu [list \
        print [list PrintDialog $state(path) ${win}::plot] \
        "write image file" [list SaveDialog $state(path) ${win}::plot]]
    return $menu
}

proc ::nap::plot::AddGraphEntries {win menu} {
    AddQuestions $win [AddSubmenu $menu "configure graph lines"] {
        dashes dash symbols symbols colors colors labels labels
    }
    AddQuestions $win [AddSubmenu $menu "configure bars"] \
        {width barwidth colors colors labels labels}
}

proc ::nap::plot::AddImageEntries {win menu} {
    namespace upvar $win option option
    AddSwitches $win $menu {"discrete colors?" discrete "flip left-right?" xflip} Change
    $menu add checkbutton -label "flip upside down?" -variable ${win}::state(flipped) \
        -command "::nap::plot::Change $win yflip \$${win}::state(flipped)"
    AddSwitches $win $menu {"use GSHHS shorelines?" use_gshhs} Change
    AddProjections $win [AddSubmenu $menu "map projection"]
    set overlay [AddSubmenu $menu overlay]
    AddChoices $win $overlay overlay {coast C land L sea S}
    AddCommands $overlay [list expression [list AskOverlay $win]]
    AddChoices $win $overlay overlay {clear N}
    AddQuestions $win $overlay \
        {"GSHHS least area" gshhs_min_area "GSHHS resolution" gshhs_resolution}
    AddPalettes $win [AddSubmenu $overlay palette] ovpal
    AddPalettes $win [AddSubmenu $menu palette] palette
    if {$option(type) eq "tile"} {
        AddQuestions $win [AddSubmenu $menu "configure tile plot"] {
            columns columns labels labels orientation orientation
        }
    } else {
        AddSwitches $win $menu {"display scaling widget?" scaling} ShowParts
        AddCommands $menu [list "write clicked (x,y,z) values" [list WriteClicks $win]]
    }
}

proc ::nap::plot::AddProjections {win menu} {
    AddChoices $win $menu proj4spec {
        none ""
        "cylindrical equal-area (Lambert)" "proj=cea lat_ts=0"
        "cylindrical equal-area (Behrmann)" "proj=cea lat_ts=30"
        "cylindrical equal-area (Peters)" "proj=cea lat_ts=45"
        "azimuthal equal-area, north" "proj=laea lat_0=90"
        "azimuthal equal-area, south" "proj=laea lat_0=-90"
        Mercator proj=merc Mollweide proj=moll orthographic proj=ortho Robinson proj=robin
        sinusoidal proj=sinu
        "polar stereographic, north" proj=ups
        "polar stereographic, south" "proj=ups south"
    }
    AddCommands $menu [list UTM [list AskZone $win]]
    AddQuestions $win $menu {other proj4spec}
}

proc ::nap::plot::AddPalettes {win menu name} {
    foreach palette [lsearch -all -inline -not -regexp [PaletteNames] {^(gr.y|rainbow)$}] {
        AddChoices $win $menu $name [list $palette $palette]
    }
    $menu add separator
    AddChoices $win $menu $name {
        "black to white" grey "white to black" grey_r
        "blue to red" rainbow "red to blue" rainbow_r
        "green to red" "palette_interpolate(120, 360)"
        "red to green" "palette_interpolate(360, 120)"
        "default overlay palette" "{{0 0 0} {255 255 255} {255 0 0} {0 255 0} {0 0 255}}"
    }
    $menu add separator
    AddCommands $menu [list pal [list EditPalette $win $name]]
    AddQuestions $win $menu [list expression $name]
    AddCommands $menu [list file [list AskPaletteFile $win $name]]
}

proc ::nap::plot::AddSubmenu {menu label} {
    set submenu [menu $menu.[string map {" " _} $label] -tearoff 0]
    $menu add cascade -label $label -menu $submenu
    return $submenu
}

# Entries from labels and commands of this namespace, whose errors are reported.
proc ::nap::plot::AddCommands {menu entries} {
    foreach {label command} $entries {
        $menu add command -label $label \
            -command [list namespace inscope ::nap::plot ::nap::gui::Reporting $command]
    }
}

# Entries that each turn an option on and off, and then call `update`.
proc ::nap::plot::AddSwitches {win menu entries update} {
    foreach {label name} $entries {
        $menu add checkbutton -label $label -variable ${win}::option($name) \
            -command [list ::nap::plot::$update $win]
    }
}

# Entries that each give one value to an option.
proc ::nap::plot::AddChoices {win menu name entries} {
    foreach {label value} $entries {
        AddCommands $menu [list $label [list Change $win $name $value]]
    }
}

# Entries that each ask for the value of an option.
proc ::nap::plot::AddQuestions {win menu entries} {
    foreach {label name} $entries {
        AddCommands $menu [list $label [list AskOption $win $label $name]]
    }
}
