# Starts an X server of the test's own, which ends with its last client. Tk is loaded after Nap.

source -encoding utf-8 [file join [file dirname [info script]] pictures.tcl]

set server [open [list |Xvfb -displayfd 1 -screen 0 1400x1000x24 -nolisten tcp \
    -terminate 2>/dev/null]]
set env(DISPLAY) :[gets $server]
set argv {}
package require Tk

# An error that would wait for someone to read it is kept for the test to see.
set reported {}
proc handle_error {message} {
    lappend ::reported $message
}
proc bgerror {message} {
    lappend ::reported $::errorInfo
}

# Lets timers run, and the X server catch up.
proc settle {{milliseconds 200}} {
    after $milliseconds {set ::settled 1}
    vwait ::settled
    update
}

# Closes every window. Returns the errors that have been reported.
proc tidy {} {
    destroy {*}[winfo children .]
    wm geometry . ""
    update
    set errors $::reported
    set ::reported {}
    return $errors
}

proc newest {pattern} {
    lindex [lsearch -all -inline [winfo children .] $pattern] end
}

# Fills in the next dialog that opens, and presses one of its buttons.
proc answer {button args} {
    set w [newest .dialog*]
    if {$w eq "" || ![winfo exists $w.buttons.$button]} {
        # tclint-disable-next-line command-args
        return [after 10 [list answer $button {*}$args]]
    }
    set index -1
    foreach text $args {
        $w.fields.entry[incr index] delete 0 end
        $w.fields.entry$index insert 0 $text
    }
    $w.buttons.$button invoke
}

proc canvasTexts {w tag} {
    lmap item [$w.main.canvas find withtag $tag] {$w.main.canvas itemcget $item -text}
}

proc photoOf {w} {
    $w.main.canvas itemcget image -image
}

proc imageSize {w} {
    list [image width [photoOf $w]] [image height [photoOf $w]]
}

# Sends an event to a pixel of a plot's image.
proc point {w event column row} {
    update
    lassign [$w.main.canvas coords image] left top
    event generate $w.main.canvas $event -x [expr {int($left + $column)}] \
        -y [expr {int($top + $row)}]
}

# Invokes the entry at the end of a path of labels.
proc choose {menu args} {
    foreach label [lrange $args 0 end-1] {
        set menu [$menu entrycget $label -menu]
    }
    $menu invoke [lindex $args end]
}
