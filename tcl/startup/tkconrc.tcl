# A start-up file for tkcon. Copy it to ~/.tkconrc, and put what is your own in ~/my_tkcon.cfg.

set ::tkcon::COLOR(bg) white
set ::tkcon::OPT(rows) 30
set ::tkcon::OPT(cols) 80
set ::tkcon::OPT(slaveeval) {
    package require Tk
    if {[file readable ~/.wishrc]} {
        source ~/.wishrc
    }
}
if {[file readable ~/my_tkcon.cfg]} {
    source ~/my_tkcon.cfg
}
