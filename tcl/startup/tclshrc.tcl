package require nap
