# Makes the pictures of the manual: nap examples/gallery.tcl ?FOLDER?
#
# The data are COADS, the navy's winds and ETOPO, from NOAA, in Debian's package ferret-datasets.

package require nap
namespace import -force ::NAP::*

set data /usr/share/ferret-vis/data
set folder [lindex [list {*}$argv .] 0]

proc picture {name expression args} {
    set path [file join $::folder $name.png]
    uplevel 1 [list plot_nao $expression {*}$args -print 1 -filename $path]
    puts $path
}

nap "sst = [nap_get netcdf $data/coads_climatology.cdf SST]"
$sst set unit °C
nap "mean = am(sst)"

picture sea-temperature mean -title "Mean sea-surface temperature" -width 720 -height 360

picture projection "sst(7, , ) - sst(1, , )" -title "August less February (°C)" \
    -proj4spec proj=robin -palette diverging -range "{-12 12}" -zticks "-12 .. 12 ... 3" \
    -discrete 1 -width 560

picture tiles "sst({0 3 6 9}, , )" -type tile -labels {January April July October} \
    -title "The seasons of the sea" -palette inferno -columns 2

nap "relief = [nap_get netcdf $data/etopo20.cdf ROSE "@@-48 .. @@-5, @@108 .. @@180"]"
$relief set unit m
picture region relief -title "Relief of Australasia" -palette cividis -width 432 -height 258

nap "wind = [nap_get netcdf $data/monthly_navy_winds.cdf UWND ", @@0, @@{160 240}"]"
picture series "transpose(wind)" -title "Zonal wind on the equator" -labels {160°E 120°W} \
    -xlabel "" -ylabel m/s -width 520 -height 220

nap "cycle = transpose(sst(, @@{35 -35}, @@200))"
$cycle set coordinate "" "1 .. 12"
proc initial {month} {
    string index JFMAMJJASOND $month-1
}
picture bars "cycle - transpose(reshape(am(cycle, 1), {12 2}))" -type bar -barwidth 0.8 \
    -title "Departure from the annual mean" -labels {35°N 35°S} -xticks "1 .. 12" -xproc initial \
    -xlabel "" -ylabel °C -width 400 -height 220
