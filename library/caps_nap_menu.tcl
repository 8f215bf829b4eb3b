# The menu that leads to the browsers.

namespace eval ::nap::gui {}

# Puts the menu in its parent. If it is there already, it is only raised.
proc caps_nap_menu {{geometry +0+20} {parent .} {font ""}} {
    ::nap::gui::RequireTk caps_nap_menu
    set w [string trimright $parent .].caps_nap_menu
    set top [winfo toplevel [expr {$parent eq "" ? "." : $parent}]]
    wm title $top NAP$::nap_patchLevel
    wm geometry $top $geometry
    wm deiconify $top
    if {[winfo exists $w]} {
        raise $top
        return
    }
    pack [ttk::frame $w -padding 2] -fill both -expand 1
    foreach {title entries} [::nap::gui::MenuEntries $top] {
        set button [ttk::menubutton $w.[string tolower $title] -text $title]
        $button configure -menu [menu $button.menu -tearoff 0]
        foreach {label command} $entries {
            $button.menu add command -label $label -command [list ::nap::gui::Reporting $command]
        }
        if {$font ne ""} {
            ttk::style configure Nap.TMenubutton -font $font
            $button configure -style Nap.TMenubutton
            $button.menu configure -font $font
        }
        pack $button -side left -fill x -expand 1 -padx 2
    }
    return
}

proc ::nap::gui::MenuEntries {top} {
    dict create \
        Browse [list \
            Variables [list browse_var $top sw] \
            "CIF files" [list browse_cif $top sw] \
            "HDF files" [list hdf $top] \
            "image files" [list vif "" -parent $top -geometry sw] \
            "netCDF files" [list netcdf $top]] \
        Command {
            History {message_window [history info] -title History}
            Exit exit
        } \
        Help {
            "This menu" {::nap::gui::ShowHelp caps_nap_menu}
            plot_nao {::nap::gui::ShowHelp plot_nao}
            "Tcl and Tk on the web" {auto_open https://www.tcl-lang.org/man/tcl8.6/}
        }
}
