# Reads a monthly climatology, averages it, regrids it to half a degree, and writes the result.
#
#   nap sea-temperature.tcl ?FILE? ?VARIABLE?
#
# The variable's dimensions are time, latitude and longitude. The default is the sea surface
# temperature of NOAA's COADS climatology, from Debian's package ferret-datasets.

package require nap
namespace import -force ::NAP::*

lassign $argv path variable
if {$path eq ""} {
    set path /usr/share/ferret-vis/data/coads_climatology.cdf
}
if {$variable eq ""} {
    set variable SST
}

try {
    nap "monthly = [nap_get netcdf $path $variable]"
} trap NAP message {
    puts stderr $message
    exit 1
}
if {[$monthly rank] != 3} {
    puts stderr "$variable must have three dimensions: time, latitude and longitude"
    exit 1
}
set unit [$monthly unit]
puts "Read $variable: [join [$monthly shape] { by }] values in $unit"

# Reductions skip missing values, so land stays missing and gaps at sea do no harm.
nap "mean = sum(monthly) / count(monthly)"
nap "anomaly = monthly - mean"
puts "Greatest departure of a month from its annual mean:\
    [[nap "max(reshape(abs(anomaly)))"] -format %.3f]"

# A cell's area shrinks with the cosine of its latitude.
nap "weight = cos(coordinate_variable(mean, 0) * 1r180p)"
nap "global_mean = sum(weight * sum(mean, 1)) / sum(weight * count(mean, 1))"
puts "Area-weighted global mean: [$global_mean -format %.3f]"

# @ indexes by coordinate and interpolates. Longitude wraps, wherever the file's own seam is.
nap "latitude = -89 .. 89 ... 0.5"
nap "longitude = -180 .. 179.5 ... 0.5"
nap "fine = mean(@latitude, @longitude)"
$fine set dimension latitude longitude
$fine set unit $unit
$fine set label "Annual mean of [string tolower [$monthly label]]"

set output [file normalize sea-temperature.nc]
file delete $output
$fine netcdf $output mean
puts "Wrote the mean on a half-degree grid to $output"

# A picture needs no display, so this also works under cron.
set picture [file normalize sea-temperature.png]
plot_nao fine -print 1 -filename $picture
puts "Drew a map of it in $picture"
