# This is alone in its file, so that loading the other dialogs never replaces a script's own.

# Reports an error in a modal window, with the calls that led to it. Without Tk it raises the error.
proc handle_error {message} {
    if {![::nap::gui::HasTk]} {
        return -code error -errorcode {NAP VALUE} $message
    }
    set calls {}
    for {set level [expr {[info level] - 1}]} {$level > 0} {incr level -1} {
        lappend calls "    [string range [regsub -all {\s+} [info level $level] " "] 0 72]"
    }
    if {[llength $calls]} {
        append message "\n\nCalled from:\n[join $calls \n]"
    }
    message_window $message -title Error! -wait 1
    return
}
