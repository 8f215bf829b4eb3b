# General commands for lists, text, variables, scripts and files, and the simple dialogs.

::NAP::lib::include helpers/files.tcl helpers/scripts.tcl helpers/values.tcl

apply {{} {
    foreach dialog {get_entry handle_error message_window select_font yes_no} {
        auto_load $dialog
    }
}}
