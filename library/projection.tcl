# The few map projections of early versions of Nap. cart_proj_fwd has many more.

::NAP::lib::include geo/common.tcl

# Defines the global functions projection_x(lat, lon) and projection_y(lat, lon). The first of
# args, if it is not empty, is the least x of a cylindrical projection.
proc projection {{code CylindricalEquidistant} args} {
    define_projection $code 0 {*}$args
}

# As projection, but with x and y exchanged.
proc projection_transpose {{code CylindricalEquidistant} args} {
    define_projection $code 1 {*}$args
}

# Either of those. As in Nap 6.4, an unknown code changes nothing.
proc define_projection {{code CylindricalEquidistant} {transpose 0} args} {
    set formulas [::NAP::geo::ProjectionFormulas $code [lindex $args 0]]
    if {[llength $formulas] == 0} {
        return
    }
    if {$transpose} {
        set formulas [lreverse $formulas]
    }
    foreach name {::projection_x ::projection_y} formula $formulas {
        interp alias {} $name {} ::NAP::geo::Project $formula
    }
}

proc ::NAP::geo::Project {formula lat lon} {
    nap $formula
}

# Returns the expressions in lat and lon for x and y, or nothing for an unknown code.
proc ::NAP::geo::ProjectionFormulas {code origin} {
    set easting {f32(lon)}
    if {$origin ne ""} {
        set easting "f32(($origin) + (f64(lon) - ($origin)) % 360)"
    }
    switch -- $code {
        CylindricalEquidistant {
            list $easting {f32(lat)}
        }
        Mercator {
            list $easting {f32(180p-1 * log(tan((45 + lat / 2.0) * 1r180p)))}
        }
        NorthPolarEquidistant {
            list {f32((90.0 - lat) * sin(lon * 1r180p))} {f32((lat - 90.0) * cos(lon * 1r180p))}
        }
        SouthPolarEquidistant {
            list {f32((90.0 + lat) * sin(lon * 1r180p))} {f32((90.0 + lat) * cos(lon * 1r180p))}
        }
        SouthPolarStereographic {
            list {geo::PolarDistance(lat) * sin(lon * 1r180p)} \
                {4000 + geo::PolarDistance(lat) * cos(lon * 1r180p)}
        }
    }
}

# Function: kilometres from the south pole on a stereographic map that is true at 71 degrees south.
proc ::NAP::geo::PolarDistance {lat} {
    set radius 6378.137
    set eccentricity 0.08181919
    nap "true_at = 71 * 1r180p"
    nap "parallel = radius * cos(true_at) / sqrt(1 - (eccentricity * sin(true_at)) ** 2)"
    nap "parallel * geo::ConformalTangent(-1r180p * lat, eccentricity)
            / geo::ConformalTangent(true_at, eccentricity)"
}

# Function: the tangent of half the conformal colatitude, of a latitude in radians.
proc ::NAP::geo::ConformalTangent {angle eccentricity} {
    nap "offset = eccentricity * sin(angle)"
    nap "tan(1r4p - angle / 2) / ((1 - offset) / (1 + offset)) ** (eccentricity / 2)"
}
