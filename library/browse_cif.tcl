# The browser of CIF files.

namespace eval ::nap::gui {}

proc browse_cif {{parent ""} {geometry ""}} {
    set w [::nap::gui::NewWindow $parent $geometry browse_cif "CIF browser"]
    set state [::nap::gui::NewState $w {file "" isGeographic 1 missing -7777777}]
    ::ChooseFile::choose_file_gui $w.chooser [list set ${state}(file)] "" *.cif
    ttk::label $w.file -textvariable ${state}(file) -padding {6 0}
    ttk::frame $w.reading -padding 4
    ttk::checkbutton $w.reading.geographic -text "Geographic mode" -variable ${state}(isGeographic)
    ttk::label $w.reading.label -text "Missing value"
    ttk::entry $w.reading.missing -textvariable ${state}(missing) -width 12
    pack {*}[winfo children $w.reading] -side left -padx 4
    ttk::frame $w.actions -padding 2
    foreach action {Range Text Image NAO} {
        ::nap::gui::Buttons $w.actions [list $action [list ::nap::gui::UseCif $w $action]]
    }
    ::nap::gui::Buttons $w.actions \
        [list Help {::nap::gui::ShowHelp browse_cif} Cancel [list destroy $w]]
    pack $w.chooser $w.file $w.reading $w.actions -fill x
    return
}

proc ::nap::gui::UseCif {w action} {
    upvar #0 [State $w] state
    if {$state(file) eq ""} {
        throw {NAP VALUE} "first open a file"
    }
    set pattern [regsub -all {[][*?{}\\]} $state(file) {\\&}]
    ::NAP::nap "data = [get_cif -g $state(isGeographic) -m $state(missing) $pattern]"
    set name [file rootname [file tail $state(file)]]
    switch $action {
        Range {ShowRange $data $name}
        Text {ShowText $data $name}
        Image {plot_nao data -type z -rank 2 -title [::nap::plot::DefaultTitle $data $name]}
        NAO {KeepNao $data $name $w}
    }
}
