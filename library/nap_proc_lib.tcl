# Commands that look after NAOs, time work and test it.

::NAP::lib::include helpers/naos.tcl helpers/testing.tcl
auto_load list_non_cv_vars
auto_load nao2image
