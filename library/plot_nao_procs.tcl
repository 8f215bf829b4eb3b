# Scripts source this file beside plot_nao.tcl. What it stands for is in plot/, and loads on demand.

namespace eval ::nap::plot {}
