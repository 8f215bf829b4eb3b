# Nap functions that work on each element alone.

# 1 where x is present, and 0 where it is missing.
proc ::NAP::isPresent {x} {
    lib::hold x
    nap [expr {[$x datatype] eq "c8" ? "count(i16(x), 0)" : "count(x, 0)"}]
}

# 1 where x is missing, and 0 where it is present.
proc ::NAP::isMissing {x} {
    nap {!isPresent(x)}
}

# As floor, but a value that falls short of a whole number by no more than eps reaches it.
proc ::NAP::fuzzy_floor {x {eps 1e-9}} {
    nap {floor(x + eps)}
}

# As ceil, but a value that passes a whole number by no more than eps stays at it.
proc ::NAP::fuzzy_ceil {x {eps 1e-9}} {
    nap {ceil(x - eps)}
}

# The value of each IBM System/360 float, given as its 32 bits.
proc ::NAP::IBMfp32tof32 {bits} {
    nap {bits = f64(bits) % 2.0 ** 32}
    nap {top = floor(bits / 2.0 ** 24)}
    nap {f32((top < 128 ? 1 : -1) * (bits % 2.0 ** 24) * 16.0 ** (top % 128 - 70))}
}

# 1 where a point is inside a polygon or on its edge. The vertices may be a flat vector of pairs.
proc ::NAP::isInsidePolygon {x y polygon} {
    lib::hold polygon
    if {[$polygon rank] == 1} {
        if {[$polygon nels] % 2} {
            lib::fail SHAPE "isInsidePolygon: [$polygon nels] numbers do not make pairs"
        }
        nap {polygon = reshape(polygon, nels(polygon) / 2 // 2)}
    }
    nap {inPolygon(x, y, polygon) >= 0}
}

# A ramp from 0 at `low` to 1 at `high`.
proc ::NAP::linsig {x low high} {
    lib::hold x low
    set type [expr {[$x datatype] eq "f64" ? "f64" : "f32"}]
    nap {type(0 >>> ((f64(x) - low) / (f64(high) - low) <<< 1))}
}

# Zadeh's S curve: two parabolas that rise from 0 at `low`, meet at `middle`, and reach 1 at `high`.
proc ::NAP::sfunc {x low middle high} {
    lib::hold x low
    nap {part = 0 >>> ((f64(x) - low) / (f64(high) - low) <<< 1)}
    nap {x <= middle ? 2 * part * part : 1 - 2 * (1 - part) * (1 - part)}
}

# The logistic curve, which rises from 0 to 1.
proc ::NAP::logistic {x} {
    lib::hold x
    set type [expr {[$x datatype] eq "f32" ? "f32" : "f64"}]
    nap {type(1 / (1 + exp(-f64(x))))}
}
