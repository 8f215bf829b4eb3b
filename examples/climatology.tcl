# The monthly climatology of a variable that is spread over many files.
#
#   nap climatology.tcl normal.nc t2m era5/*.nc
#   mpirun -n 8 nap climatology.tcl normal.nc t2m era5/*.nc

package require nap::mpi
namespace import -force ::NAP::*

set files [lassign $argv output variable]
if {![llength $files]} {
    puts stderr "usage: nap climatology.tcl output variable file ?file ...?"
    exit 2
}
if {[file exists $output]} {
    puts stderr "$output exists already"
    exit 1
}

# The ranks share the reading, and each gets the whole result.
nap "normal = [nap_reduce -by month mean $files $variable]"

if {[nap_mpi rank] == 0} {
    $normal set label "monthly mean of $variable"
    $normal netcdf $output $variable -datatype f32 -deflate 1
    puts "Wrote $output, of shape [$normal shape]"
}
