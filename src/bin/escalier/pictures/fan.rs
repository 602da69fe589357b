//! The picture of a fan: the quadrant of two weights, or the triangle of three weights with the sum 1.

use escalier::Fan;
use escalier::fields::AnyField;

use super::canvas::{COLOURS, Canvas, Point};
use crate::text::{counted, texts};

const SIZE: f64 = 640.0;
const MARGIN: f64 = 70.0;
/// The width of a character of a label, in pixels, rounded up.
const CHARACTER_WIDTH: f64 = 8.0;
/// The height of a label, in pixels.
const LABEL_HEIGHT: f64 = 14.0;

/// A corner of a region: its weights, and where they are drawn.
#[derive(Clone, Copy)]
struct Corner {
    weight: [f64; 3],
    place: Point,
}

impl Corner {
    fn new(weight: [f64; 3], (right, up): Point) -> Self {
        Self { weight, place: (MARGIN + SIZE * right, MARGIN + SIZE * (1.0 - up)) }
    }

    /// The point that is a `share` of the way to `other`.
    fn towards(self, other: Self, share: f64) -> Self {
        let mix = |a: f64, b: f64| a + share * (b - a);
        Self {
            weight: std::array::from_fn(|axis| mix(self.weight[axis], other.weight[axis])),
            place: (mix(self.place.0, other.place.0), mix(self.place.1, other.place.1)),
        }
    }
}

/// All weights that are drawn.
fn whole(variables: usize) -> Vec<Corner> {
    if variables == 2 {
        let square = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        return square.map(|(x, y)| Corner::new([x, y, 0.0], (x, y))).to_vec();
    }
    vec![
        Corner::new([1.0, 0.0, 0.0], (0.0, 0.0)),
        Corner::new([0.0, 1.0, 0.0], (1.0, 0.0)),
        Corner::new([0.0, 0.0, 1.0], (0.5, 0.75f64.sqrt())),
    ]
}

/// The part of a convex region on the inner side of a facet.
fn clipped(region: Vec<Corner>, normal: &[i64]) -> Vec<Corner> {
    let height = |corner: Corner| normal.iter().zip(corner.weight).map(|(&x, w)| x as f64 * w).sum::<f64>();
    let mut kept = Vec::new();
    for (&from, &to) in region.iter().zip(region.iter().cycle().skip(1)) {
        if height(from) >= 0.0 {
            kept.push(from);
        }
        if height(from) * height(to) < 0.0 {
            kept.push(from.towards(to, height(from) / (height(from) - height(to))));
        }
    }
    kept
}

/// The middle of a convex polygon, if a label fits there. The corners go round counterclockwise on the page.
fn label_place(corners: &[Point], label: &str) -> Option<Point> {
    let count = corners.len() as f64;
    let (x, y) =
        corners.iter().fold((0.0, 0.0), |(x, y), corner| (x + corner.0 / count, y + corner.1 / count));
    let half_width = CHARACTER_WIDTH * label.chars().count() as f64 / 2.0;
    let clears = |(from, to): (&Point, &Point)| {
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        down * (x - from.0) - across * (y - from.1)
            >= down.abs() * half_width + across.abs() * LABEL_HEIGHT / 2.0
    };
    let fits = corners.len() > 2 && corners.iter().zip(corners.iter().cycle().skip(1)).all(clears);
    fits.then_some((x, y + LABEL_HEIGHT / 3.0))
}

fn name_axes(canvas: &mut Canvas, variables: &[String]) {
    let below = MARGIN + SIZE + 22.0;
    let places = match variables.len() {
        2 => vec![(MARGIN + SIZE, below), (MARGIN, MARGIN - 10.0)],
        _ => vec![(MARGIN, below), (MARGIN + SIZE, below), (MARGIN + SIZE / 2.0, whole(3)[2].place.1 - 10.0)],
    };
    for (name, place) in variables.iter().zip(places) {
        canvas.text(place, "middle", &format!("weight of {name}"));
    }
}

/// A polygon for each cone, with its leading monomials as a hint, and as a label where they fit.
pub fn draw(variables: &[String], fan: &Fan<AnyField>) -> String {
    let title = format!("Gröbner fan: {}", counted(fan.cones.len(), "cone"));
    let mut canvas = Canvas::new((SIZE + 2.0 * MARGIN, SIZE + 2.0 * MARGIN), &title);
    for (cone, colour) in fan.cones.iter().zip(COLOURS.iter().cycle()) {
        let region =
            cone.facets.iter().fold(whole(variables.len()), |region, normal| clipped(region, normal));
        let corners: Vec<Point> = region.iter().map(|corner| corner.place).collect();
        let label = texts(&cone.leading).join(", ");
        canvas.polygon(&corners, colour, &label);
        if let Some(place) = label_place(&corners, &label) {
            canvas.text(place, "middle", &label);
        }
    }
    name_axes(&mut canvas, variables);
    canvas.finish()
}
