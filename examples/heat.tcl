# The heat equation on a square plate, with narray: nap heat.tcl
#
# The top edge is held at 100 degrees and the others at 0. By symmetry the centre settles at 25.

package require narray

set size 41
narray create plate $size $size
narray create before $size $size
plate map {[] = @1 == 0 ? 100 : 0}

narray define diffuse {rate {-array u}} {
    pre {change = 0}
    inside = @0 > 0 && @0 < @#0 - 1 && @1 > 0 && @1 < @#1 - 1
    flow = inside * rate * (u[@1-1, @0] + u[@1+1, @0] + u[@1, @0-1] + u[@1, @0+1] - 4 * u[])
    [] += flow
    change += abs(flow)
}

for {set step 1} {$step == 1 || [plate vref change] > 0.001} {incr step} {
    before call copy plate
    plate call diffuse 0.24 before
}

narray create sample 9 9
sample map -array plate plate {[] = plate[5 * @1, 5 * @0]}
pnarray sample %5.1f
puts [format "After %d steps the centre is at %.2f" $step [plate aref 20 20]]
