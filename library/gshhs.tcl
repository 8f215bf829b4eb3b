# GSHHS shorelines. In each procedure data_dir is a Nap expression that names a folder with other
# shorelines than the standard ones.

::NAP::lib::include geo/common.tcl

namespace eval ::NAP {
    namespace export choose_gshhs_file dmp_gshhs list_gshhs_resolutions
}

# The shorelines of a region: an empty matrix, whose link starts a chain of polylines.
proc ::NAP::get_gshhs {
    {resolution 1} {min_area -1} {min_lon 0} {max_lon min_lon+360} {min_lat -90} {max_lat 90}
    {data_dir ''}
} {
    nap "areas = geo::LeastAreas(min_area, resolution)"
    geo::Shorelines data_dir resolution areas "geo::Region(min_lon, max_lon, min_lat, max_lat)"
}

# The twelve fields of the next polygon in a channel that is large enough and touches the region.
proc ::NAP::read_gshhs {
    channel {min_area 0} {min_lon 0} {max_lon min_lon+360} {min_lat -90} {max_lat 90}
} {
    geo::NextPolygon channel min_area "geo::Region(min_lon, max_lon, min_lat, max_lat)"
}

# Returns the path of the coarsest file that is accurate to within so many kilometres.
proc ::NAP::choose_gshhs_file {{resolution 1} {data_dir ''}} {
    uplevel 1 [list ::NAP::geo::ShorelineFile $resolution [geo::FolderExpression $data_dir]]
}

# Returns the accuracy in kilometres of each file there is, the finest first.
proc ::NAP::list_gshhs_resolutions {{data_dir ''}} {
    uplevel 1 [list ::NAP::geo::ShorelineResolutions [geo::FolderExpression $data_dir]]
}

# Prints the polygons that get_gshhs would use, up to record nrecords, to a file or standard output.
#
# Each shows at most npoints of its points. -1 means all of them, and -2 prints no polygons.
proc ::NAP::dmp_gshhs {
    {nrecords -1} {npoints -1} {file ""} {resolution 25} {min_area -1} {min_lon 0} {max_lon ""}
    {min_lat -90} {max_lat 90} {data_dir ''}
} {
    set data_dir [geo::FolderExpression $data_dir]
    if {$max_lon eq ""} {
        set max_lon "($min_lon) + 360"
    }
    foreach name {resolution min_area min_lon max_lon min_lat max_lat data_dir} {
        lib::evaluate $name [set $name]
    }
    set nrecords [lib::whole_number "dmp_gshhs: the number of records" $nrecords]
    set npoints [lib::whole_number "dmp_gshhs: the number of points" $npoints]
    nap "areas = geo::LeastAreas(min_area, resolution)"
    nap "region = geo::Region(min_lon, max_lon, min_lat, max_lat)"
    set path [choose_gshhs_file resolution data_dir]
    set lines [list "GSHHS File $path"]
    set records 0
    lib::with_file in $path rb {
        while {$nrecords < 0 || $records < $nrecords} {
            nap "polygon = [geo::NextPolygon '$in' areas region]"
            if {[$polygon nels] == 0} {
                break
            }
            if {$npoints != -2} {
                lappend lines "" {*}[geo::DescribePolygon $polygon $npoints]
            }
            set records [[nap "open_box(polygon(0)) + 1"] value]
        }
    }
    geo::WriteLines $file [lappend lines "$records records read"]
}

# Returns the lines in which dmp_gshhs shows a polygon.
proc ::NAP::geo::DescribePolygon {polygon npoints} {
    foreach name {id area level west east south north} index {0 1 2 3 4 5 6} {
        set $name [lib::numbers "open_box(polygon(index))"]
    }
    nap "points = open_box(polygon(10)) /// open_box(polygon(11))"
    set size [lindex [$points shape] 1]
    lappend lines [format "record %d, %d points, level=%d, area=%.1f km^2" $id $size $level $area]
    lappend lines [format "west=%.6f east=%.6f south=%.6f north=%.6f" $west $east $south $north]
    if {$npoints == 0} {
        return $lines
    }
    if {$npoints < 0 || $size <= $npoints} {
        return [concat $lines [PointLines $points "0 .. $size - 1 ... 1"]]
    }
    set half [expr {($npoints + 1) / 2}]
    concat $lines start: [PointLines $points "0 .. $half - 1"] \
        end: [PointLines $points "-$half .. -1"]
}

# Returns a line of the latitudes and a line of the longitudes in some columns of a matrix.
proc ::NAP::geo::PointLines {points columns} {
    lmap row {0 1} {[nap "points(row, $columns)"] value -format %.6f}
}

# Returns the expression for a folder. An empty one means the standard folder, as '' does.
proc ::NAP::geo::FolderExpression {data_dir} {
    expr {$data_dir eq "" ? "''" : $data_dir}
}

# Function: the least area for each level, of which a negative one follows the resolution.
proc ::NAP::geo::LeastAreas {min_area resolution} {
    nap "reshape(min_area) < 0 ? f64(resolution) ** 2 / 4 : reshape(min_area)"
}

# Function: the corners of a region, as the private commands take them.
proc ::NAP::geo::Region {min_lon max_lon min_lat max_lat} {
    nap "f64(min_lon) // min_lat // max_lon // max_lat"
}
