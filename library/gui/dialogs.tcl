# The small dialogs that scripts may use.

namespace eval ::nap::gui {}

# Shows text in a window that is no larger than it needs. Returns the window's path.
proc message_window {text args} {
    ::nap::gui::GetOptions {
        font TkFixedFont geometry "" height 50 label "" parent "" title "" wait 0 width 80
    } $args
    set w [::nap::gui::NewWindow $option(parent) $option(geometry) message_window $option(title)]
    if {$option(label) ne ""} {
        pack [ttk::label $w.label -text $option(label) -padding 4]
    }
    pack [::nap::gui::Buttons [ttk::frame $w.buttons] [list OK [list destroy $w]]] -side bottom
    set lengths [lmap line [split $text \n] {string length $line}]
    set longest [tcl::mathfunc::max 24 {*}$lengths]
    # What must be answered is prose, and must be seen whole. Other text may be a table.
    set lines [expr {[llength $lengths] + ($option(wait) ? $longest / $option(width) : 0)}]
    set view [::nap::gui::Scrolled $w.main text text -font $option(font) -padx 6 -pady 6 \
        -wrap [expr {$option(wait) ? "word" : "none"}] -highlightthickness 0 \
        -width [expr {min($longest, $option(width))}] -height [expr {min($lines, $option(height))}]]
    $view insert end $text
    $view configure -state disabled
    pack $w.main -fill both -expand 1
    if {$option(wait)} {
        bind $w.buttons.ok <Return> [list destroy $w]
        ::nap::gui::Await $w $w.buttons.ok
    }
    return $w
}

# Asks for a line of text. Cancelling gives back the initial text.
proc get_entry {label args} {
    ::nap::gui::GetOptions {font TkTextFont geometry "" parent "" text "" width 36} $args
    if {![::nap::gui::HasTk]} {
        return [::nap::gui::AskTerminal $label]
    }
    set answers [::nap::gui::Form $label $option(parent) [list $label $option(text)] \
        $option(geometry) [list -font $option(font) -width $option(width)]]
    lindex [list {*}$answers $option(text)] 0
}

# Asks a question, and returns 1 for yes and 0 for no.
proc yes_no {text args} {
    ::nap::gui::GetOptions {font TkDefaultFont geometry "" parent ""} $args
    if {[::nap::gui::HasTk]} {
        set answer [::nap::gui::Choose Question $text {Yes No} \
            $option(parent) $option(geometry) $option(font)]
    } else {
        set answer [::nap::gui::AskTerminal "$text (y/n)"]
    }
    string is true -strict [string trim $answer]
}

proc ::nap::gui::AskTerminal {prompt} {
    puts -nonewline "$prompt "
    flush stdout
    gets stdin
}

# Asks for a font, starting from that in a variable. Stores it there, and returns it.
proc select_font {parent label varName} {
    upvar 1 $varName font
    if {![info exists font] || $font eq ""} {
        set font TkDefaultFont
    }
    set w [::nap::gui::NewWindow $parent [expr {$parent eq "" ? "" : "NW"}] select_font $label]
    set state [::nap::gui::NewState $w [font actual $font]]
    ttk::frame $w.font -padding 8
    ttk::combobox $w.font.family -textvariable ${state}(-family) -state readonly \
        -values [lsort -unique [font families]]
    ttk::spinbox $w.font.size -textvariable ${state}(-size) -from 4 -to 96 -width 4
    ttk::checkbutton $w.font.bold -text bold -variable ${state}(-weight) -onvalue bold \
        -offvalue normal
    ttk::checkbutton $w.font.italic -text italic -variable ${state}(-slant) \
        -onvalue italic -offvalue roman
    pack {*}[winfo children $w.font] -side left -padx 3
    ttk::label $w.sample -text "Sea temperature 0123" -font $font -padding 8
    trace add variable $state write [list ::nap::gui::PreviewFont $w]
    ::nap::gui::Buttons [ttk::frame $w.buttons] [list \
        OK "::nap::gui::Answer $w \[$w.sample cget -font\]" Cancel [list destroy $w]]
    pack $w.font $w.sample $w.buttons
    set answer [::nap::gui::Await $w]
    set font [expr {$answer eq "" ? $font : $answer}]
}

proc ::nap::gui::PreviewFont {w args} {
    upvar #0 [State $w] state
    if {[string is integer -strict $state(-size)] && abs($state(-size)) < 500} {
        $w.sample configure \
            -font [list $state(-family) $state(-size) $state(-weight) $state(-slant)]
    }
}
