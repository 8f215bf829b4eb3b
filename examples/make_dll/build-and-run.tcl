# Turns a C function and a Fortran subroutine into Nap functions, and calls them.
# The libraries are built in the current folder.

package require nap
namespace import ::NAP::*

set examples [file dirname [file normalize [info script]]]
set extension [info sharedlibextension]

exec cc -fPIC -O2 -c [file join $examples running_product.c]
make_dll -quiet running_product {n i32} {x f64} {result f64 inout}
load ./librunning_product$extension

exec gfortran -fPIC -O2 -c [file join $examples degree_days.f90]
make_dll -quiet -entry degree_days_ degree_days \
    {days i32} {sites i32} {temperature f32} {base f32} {total f32 inout}
load ./libdegree_days$extension

# Each function makes room for a result, and has its command fill that in.
proc products {x} {
    nap "result = reshape(0.0, shape(x))"
    running_product "nels(x)" x result
    nap "result"
}

proc growth {temperature {base 10}} {
    lassign [$temperature shape] days sites
    nap "total = sites # 0f32"
    degree_days $days $sites temperature base total
    nap "total"
}

puts "running products: [[nap {products{2 1.5 3 0.5}}] value]"
puts "degree days: [[nap {growth{{12 8} {15 _} {9 11.5}}}] value]"
