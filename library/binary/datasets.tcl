# Conveniences for netCDF and HDF files.

# Writes a Nap expression as an i16 variable, packed so that its values span -32499 to 32499.
proc put16 {expression path name} {
    set formats {.nc netcdf .hdf hdf}
    set extension [string tolower [file extension $path]]
    if {![dict exists $formats $extension]} {
        ::NAP::lib::fail VALUE "the name of the file must end in .nc or .hdf, not \"$path\""
    }
    set format [dict get $formats $extension]
    ::NAP::lib::evaluate x $expression
    # The variable reads back in the type that is written, and integers would be truncated.
    ::NAP::nap "x = [::NAP::lib::floating_type $x](x)"
    ::NAP::nap {finite = lib::flat(abs(f64(x)) < 1i ? f64(x) : 1n)}
    ::NAP::nap {low = min(finite)}
    ::NAP::nap {high = max(finite)}
    ::NAP::nap {scale = high > low ? (high - low) / 64998 : 1.0}
    # Constant data is stored as it is, unless it would not fit.
    ::NAP::nap {offset = high > low || high > 32500 || low < -32500 ? (low + high) / 2 : 0.0}
    if {$format eq "hdf"} {
        ::NAP::nap {offset = 0 - offset / scale}
    }
    $x $format -datatype i16 -scale scale -offset offset -range {{-32500 32500}} $path $name
    return
}

# Returns the variables of a netCDF or HDF file that are not coordinate variables.
proc list_non_cv_vars {path} {
    set format [::nap::FileKind $path]
    lmap name [split [::NAP::nap_get $format -list $path {^[^:]*$}] \n] {
        if {[::NAP::nap_get $format -dimension $path $name] eq [list [file tail $name]]} {
            continue
        }
        set name
    }
}
