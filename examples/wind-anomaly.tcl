# El Nino in the trade winds: nap wind-anomaly.tcl ?monthly_navy_winds.cdf?
#
# Makes the monthly normal of the zonal wind and its anomaly over the central Pacific, and plots
# that in wind-anomaly.png. The data are the US Navy's surface winds of 1982 to 1992, which come
# with NOAA's Ferret and are in Debian's ferret-datasets.

package require nap
namespace import ::NAP::*

set file [lindex $argv 0]
if {$file eq ""} {
    set file [lsearch -inline [exec dpkg -L ferret-datasets] */monthly_navy_winds.cdf]
}

nap "wind = convert_unit([nap_get netcdf $file UWND], 'knot')"
nap "time = coordinate_variable(wind, 0)"
nap "month = (time2dateTime(time))(, 1)"
nap "normal = group_mean(wind, month)"
nap "anomaly = wind - normal(@@month, , )"

# The cell at 0, 185 E of this coarse grid is the Nino 4 region: 5 S to 5 N, 160 E to 150 W.
nap "nino4 = (remap_conservative(anomaly, {0 10}, {185 235}))(, 0, 0)"
$nino4 set label "Zonal wind anomaly, Nino 4"
$nino4 set unit knot

lassign [[nap "i32(time2dateTime(time(nino4 @@ max(nino4))))"] tolist] year month_number
puts [format "The trades were weakest in %d-%02d, by %.1f knots" \
    $year $month_number [[nap "max(nino4)"] tolist]]

plot_nao nino4 -print 1 -filename wind-anomaly.png
