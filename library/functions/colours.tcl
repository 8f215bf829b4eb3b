# Nap functions that make colours.

# Red, green and blue from hue (in degrees), saturation and value, along the first dimension.
proc ::NAP::hsv2rgb {hsv} {
    lib::hold hsv
    if {[lindex [$hsv shape] 0] != 3} {
        lib::fail SHAPE "hsv2rgb: the first dimension must have size 3, but the shape is\
            {[$hsv shape]}"
    }
    foreach part {hue saturation value} layer {0 1 2} {
        nap "$part = f64(hsv([lib::index_along $hsv 0 $layer]))"
    }
    # Each primary is full for a third of the wheel, least for a third, and linear in between.
    foreach primary {red green blue} phase {5 3 1} {
        nap {sixths = (hue / 60 + phase) % 6}
        nap "$primary = f32(value * (1 - saturation * (0 >>> (sixths <<< 4 - sixths <<< 1))))"
    }
    nap {red /// green // blue}
}

# An n by n RGB image of the colour wheel at one value, on a background colour.
proc ::NAP::color_wheel {n value background} {
    lib::hold n value
    nap {x = reshape(n ... -1.0 .. 1.0, n // n)}
    nap {y = -transpose(x)}
    nap {radius = hypot(x, y)}
    nap {wheel = hsv2rgb(atan2(y, x) * 180p-1 /// radius // f64(value))}
    nap {behind = reshape((n * n) # reshape(background, 3), shape(wheel))}
    nap {u8(radius < 1 ? wheel : behind)}
}

# A palette of 255 saturated hues between two angles, and then white.
proc ::NAP::palette_interpolate {from to} {
    lib::hold from
    nap {hue = from + f64(to - from) * (0 .. 254) / 254}
    nap {u8(255.999 * transpose(hsv2rgb(hue /// 1 // 1))) // 255u8}
}
