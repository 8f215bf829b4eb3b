//! A map projection, and how much of its plane a region of the globe takes up.

use super::evenly;
use crate::error::{Result, error};
use crate::plot::geometry::is_finite;
use crate::plot::{Host, Point, Rect};

/// Meridians and parallels at which the region is sampled.
const LATTICE: [usize; 2] = [181, 181];
/// A map is cut off where it is stretched this much more than usual, as Mercator's is at 80°.
const MOST_STRETCH: f64 = 5.5;

#[derive(Clone)]
pub struct Projection {
    /// As PROJ takes it.
    pub spec: String,
    pub extent: Rect,
}

impl Projection {
    /// Centred on the region, unless `spec` says otherwise.
    pub fn new(spec: &str, region: Rect, host: &dyn Host) -> Result<Self> {
        let west = region.min[0];
        let centre = west.midpoint(region.max[0].min(west + 360.0));
        let mut projection = Self {
            spec: spec.to_owned(),
            extent: region,
        };
        if projection.parameter("lon_0").is_none() {
            projection.spec = format!(
                "{spec} lon_0={}",
                (centre + 180.0).rem_euclid(360.0) - 180.0
            );
        }
        // Just inside the region, so that its two sides are not taken for one meridian.
        let inside = region.grown([-1e-8; 2]);
        let latitudes = evenly(
            [inside.min[1].max(-90.0), inside.max[1].min(90.0)],
            LATTICE[1],
        );
        let longitudes = evenly(
            [inside.min[0], inside.max[0].min(west + 360.0 - 1e-8)],
            LATTICE[0],
        );
        let places: Vec<Point> = longitudes
            .flat_map(|x| latitudes.clone().map(move |y| [x, y]))
            .collect();
        let points = host.project(&projection.spec, &places)?;
        let steps = points
            .chunks(LATTICE[1])
            .flat_map(|meridian| meridian.windows(2));
        let steps = steps.filter(|ends| is_finite(ends[0]) && is_finite(ends[1]));
        let length = |ends: &[Point]| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]);
        let mut lengths: Vec<f64> = steps.clone().map(length).collect();
        lengths.sort_unstable_by(f64::total_cmp);
        let longest = lengths
            .get(lengths.len() / 4)
            .map_or(0.0, |usual| MOST_STRETCH * usual);
        let extent = Rect::around(
            steps
                .filter(|ends| length(ends) <= longest)
                .flatten()
                .copied(),
        );
        let extent = extent.filter(|extent| extent.size().iter().all(|&side| side > 0.0));
        projection.extent = extent
            .ok_or_else(|| error!(Value, "the projection \"{spec}\" shows none of the data"))?;
        Ok(projection)
    }

    fn parameter(&self, name: &str) -> Option<&str> {
        self.spec.split_whitespace().find_map(|word| {
            word.trim_start_matches('+')
                .strip_prefix(name)?
                .strip_prefix('=')
        })
    }

    /// Whether meridians and parallels are straight and square, so that axes can label them.
    pub fn is_cylindrical(&self) -> bool {
        matches!(
            self.parameter("proj"),
            Some("cea" | "eqc" | "merc" | "mill" | "gall")
        )
    }

    pub fn size(&self) -> Point {
        self.extent.size()
    }
}
