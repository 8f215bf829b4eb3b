# Statistics, regression and curve fitting, as Nap functions.
#
# A statistic leaves out missing elements, and removes the dimension that its verb rank r selects.
# The work is done by the built-in functions nap_mean, nap_median and their kin.

namespace eval ::NAP::stat {
    ::NAP::lib::see_nap
}

# Arithmetic mean.
proc ::NAP::am {x {r rank(x)}} {
    stat::Average {nap_mean(x, r)}
}

# Geometric mean: the nth root of the product, found through logarithms so as not to overflow.
proc ::NAP::gm {x {r rank(x)}} {
    stat::Average {stat::GeometricMean(x, r)}
}

# Root mean square.
proc ::NAP::rms {x {r rank(x)}} {
    stat::Average {nap_rms(x, r)}
}

# Median. Scripts expect f32 from a vector and f64 from anything larger.
proc ::NAP::median {x {r rank(x)}} {
    lib::hold x
    stat::Average [expr {[$x rank] == 1 ? "f32(nap_median(x, r))" : "nap_median(x, r)"}]
}

# The mean of the commonest values, after floats are rounded to n + 1 even levels.
proc ::NAP::mode {x {r rank(x)} {n 64}} {
    stat::Average {nap_mode(x, r, n)}
}

# Variance, dividing by n.
proc ::NAP::var {x {r rank(x)}} {
    lib::hold x
    nap {nap_variance(x, stat::VerbRank(x, r), 0)}
}

# Variance, dividing by n - 1.
proc ::NAP::var1 {x {r rank(x)}} {
    lib::hold x
    nap {nap_variance(x, stat::VerbRank(x, r), 1)}
}

# Standard deviation, dividing by n.
proc ::NAP::sd {x {r rank(x)}} {
    lib::hold x
    nap {nap_deviation(x, stat::VerbRank(x, r), 0)}
}

# Standard deviation, dividing by n - 1.
proc ::NAP::sd1 {x {r rank(x)}} {
    lib::hold x
    nap {nap_deviation(x, stat::VerbRank(x, r), 1)}
}

# Coefficient of variation, dividing by n.
proc ::NAP::CV {x {r rank(x)}} {
    nap {stat::Variation(x, r, 0)}
}

# Coefficient of variation, dividing by n - 1.
proc ::NAP::CV1 {x {r rank(x)}} {
    nap {stat::Variation(x, r, 1)}
}

# Percentiles pc, estimated from a histogram of nc classes, along a new first dimension.
proc ::NAP::percentile {x pc {r rank(x)} {nc 256}} {
    lib::hold x r
    nap {nap_percentile(x, pc, stat::VerbRank(x, r <<< rank(x)), nc)}
}

# The mean of each window. A step of -1 pads the dimension so that its size is kept.
proc ::NAP::moving_average {x window {step 1}} {
    nap {nap_moving_average(x, window, step)}
}

# Least-squares coefficients that predict the columns of y from a constant and the columns of x.
proc ::NAP::regression {x y} {
    lib::hold x y
    lib::require_rank "regression: x" $x {1 2}
    lib::require_rank "regression: y" $y {1 2}
    set terms [expr {[$x rank] == 1 ? "1 /// f64(x)" : "1 // transpose(f64(x))"}]
    nap "[lib::floating_type $x $y](stat::LeastSquares(transpose($terms), y))"
}

# Coefficients, by rising power, of the least-squares polynomial of order n.
proc ::NAP::fit_polynomial {x y {n 1}} {
    lib::hold x y
    lib::require_rank "fit_polynomial: x" $x 1
    lib::require_rank "fit_polynomial: y" $y {1 2}
    set order [lib::whole_number "fit_polynomial: the order" n]
    if {$order < 0} {
        lib::fail VALUE "fit_polynomial: the order cannot be $order"
    }
    nap {powers = transpose(reshape(f64(x), order + 1 // nels(x))) ** (0 .. order)}
    nap "[lib::floating_type $x $y](stat::LeastSquares(powers, y))"
}

# The value at x of the polynomial whose coefficients, by rising power, are c.
proc ::NAP::polynomial {c x} {
    lib::hold c x
    nap {c = lib::flat(c)}
    nap "result = 0f32 * sign([lib::floating_type $c $x](x))"
    for {set power [expr {[$c nels] - 1}]} {$power >= 0} {incr power -1} {
        set higher [expr {$power == [$c nels] - 1 ? "result" : "result * x"}]
        nap "result = $higher + c(power)"
    }
    nap {+result}
}

# Nap function: a verb rank, brought into the range from 0 to the rank of x.
proc ::NAP::stat::VerbRank {x r} {
    nap {i32(r) % (rank(x) + 1)}
}

# Evaluates `expression` of the caller's x and r. At verb rank 0, x is its own average.
proc ::NAP::stat::Average {expression} {
    upvar 1 x x r r
    lib::hold x
    nap {r = stat::VerbRank(x, r)}
    if {[lib::number "the verb rank" r] == 0} {
        return $x
    }
    uplevel 1 [list ::NAP::nap $expression]
}

proc ::NAP::stat::GeometricMean {x r} {
    nap {size = exp(nap_mean(log(abs(f64(x))), r))}
    nap {is_negative = sum(f64(x < 0), r) % 2 == 1 && size > 0}
    # A negative product has a root only if it is a single value.
    nap {result = is_negative ? (count(x, r) == 1 ? -size : 1n) : size}
    $result set unit [$x unit]
    return $result
}

proc ::NAP::stat::Variation {x r lost} {
    nap {r = stat::VerbRank(x, r)}
    nap {nap_deviation(x, r, lost) / nap_mean(x, r)}
}

# Solves terms . result = y in f64, from the rows in which nothing is missing.
proc ::NAP::stat::LeastSquares {terms y} {
    lassign [$terms shape] cases unknowns
    if {[lindex [$y shape] 0] != $cases} {
        lib::fail SHAPE "x has $cases cases, but y has [lindex [$y shape] 0]"
    }
    set y_is_whole [expr {[$y rank] == 1 ? "y == y" : "min(y == y, 1)"}]
    nap "is_whole = count(terms, 1) == unknowns && $y_is_whole"
    set complete [lib::number "the number of cases" sum(f64(is_whole))]
    if {$complete < $unknowns} {
        lib::fail VALUE "$unknowns coefficients cannot be found from $complete complete cases"
    }
    nap {result = solve_linear(is_whole # terms, is_whole # f64(y))}
    $result set unit
    return $result
}
