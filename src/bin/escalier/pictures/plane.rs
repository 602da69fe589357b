//! Pictures in the plane: a staircase, and real solutions with their curves.

use escalier::{BigRational, Ideal, Polynomial, Relation, Solution};
use num_traits::{Signed, ToPrimitive};

use super::canvas::{COLOURS, Canvas, FAINT, INK, Point};
use crate::any::Basis;
use crate::text::counted;

const SIZE: f64 = 480.0;
const MARGIN: f64 = 70.0;
/// The squares along each side of the grid on which curves are traced.
const GRID: usize = 240;
/// The offset, in squares, that keeps that grid off the lines which curves like to follow.
const GRID_OFFSET: f64 = 0.013;
/// The most steps between the labelled lines along an axis.
const MOST_STEPS: u32 = 10;
/// Standard monomials get dots up to this exponent.
const MOST_DOTTED: f64 = 60.0;
/// A coordinate from this size on is not drawn.
const TOO_LARGE: f64 = 1e300;
const SHADE: &str = "#fbe9c4";

/// The values that an axis shows.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    high: f64,
}

impl Span {
    /// All `values`, with room on both sides.
    fn around(values: impl Iterator<Item = f64> + Clone) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(-2.0);
        let high = values.reduce(f64::max).unwrap_or(2.0);
        let is_one_value = high - low <= 1e-9 * high.abs();
        let room = if is_one_value { high.abs().max(1.0) } else { 0.3 * (high - low) };
        Self { low: low - room, high: high + room }
    }

    fn length(self) -> f64 {
        self.high - self.low
    }

    /// The distance of `value` from the low end, in pixels.
    fn pixels(self, value: f64) -> f64 {
        SIZE * (value - self.low) / self.length()
    }

    /// Round values at least `least_step` apart, each with its label.
    fn ticks(self, least_step: f64) -> Vec<(f64, String)> {
        let decade = 10f64.powf((self.length() / 8.0).log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
        let round = steps.find(|step| self.length() / step <= MOST_STEPS.into());
        let step = round.unwrap_or(10.0 * decade).max(least_step);
        let decimals = -step.log10().floor().min(0.0) as usize;
        let mut ticks = Vec::new();
        for count in 0..=MOST_STEPS {
            let value = ((self.low / step).ceil() + f64::from(count)) * step;
            if value <= self.high {
                let is_moderate = (1e-4..1e6).contains(&step);
                let label = if is_moderate { format!("{value:.decimals$}") } else { format!("{value:.2e}") };
                ticks.push((value, label));
            }
        }
        ticks
    }

    /// The value at a line of the grid for curves.
    fn at_line(self, line: usize) -> f64 {
        self.low + self.length() * (line as f64 + GRID_OFFSET) / GRID as f64
    }
}

/// A polynomial in two variables, scaled so that its coefficients fit in floating point.
struct Height {
    /// The coefficient and the two exponents of each term.
    terms: Vec<(f64, Point)>,
}

impl Height {
    fn new(f: &Polynomial, [across, up]: [usize; 2]) -> Self {
        let coefficients = f.coefficients();
        let largest = coefficients.iter().map(BigRational::abs).max().unwrap_or_default();
        let mut terms = Vec::new();
        for (coefficient, exponents) in coefficients.iter().zip(f.exponents().chunks(2)) {
            let scaled = (coefficient / &largest).to_f64().unwrap_or(0.0);
            terms.push((scaled, (exponents[across].into(), exponents[up].into())));
        }
        Self { terms }
    }

    fn at(&self, (x, y): Point) -> Sample {
        let height =
            self.terms.iter().map(|&(coefficient, (i, j))| coefficient * x.powf(i) * y.powf(j)).sum();
        Sample { x, y, height }
    }
}

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    y: f64,
    height: f64,
}

/// Where the height changes its sign between two samples, if it does.
fn crossing(from: Sample, to: Sample) -> Option<Point> {
    let share = from.height / (from.height - to.height);
    if (from.height < 0.0) == (to.height < 0.0) || !share.is_finite() {
        return None;
    }
    Some((from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)))
}

/// A window of the plane on a canvas.
struct Frame {
    canvas: Canvas,
    across: Span,
    up: Span,
}

impl Frame {
    fn new(title: &str, across: Span, up: Span) -> Self {
        Self { canvas: Canvas::new((SIZE + 2.0 * MARGIN, SIZE + 2.0 * MARGIN), title), across, up }
    }

    fn place(&self, (x, y): Point) -> Point {
        (MARGIN + self.across.pixels(x), MARGIN + SIZE - self.up.pixels(y))
    }

    /// Lines at round values at least `least_step` apart, and the names of the axes.
    fn grid(&mut self, [across, up]: [&str; 2], least_step: f64) {
        for (value, label) in self.across.ticks(least_step) {
            let (x, _) = self.place((value, 0.0));
            self.canvas.lines([[(x, MARGIN), (x, MARGIN + SIZE)]], 1.0, FAINT);
            self.canvas.text((x, MARGIN + SIZE + 20.0), "middle", &label);
        }
        for (value, label) in self.up.ticks(least_step) {
            let (_, y) = self.place((0.0, value));
            self.canvas.lines([[(MARGIN, y), (MARGIN + SIZE, y)]], 1.0, FAINT);
            self.canvas.text((MARGIN - 8.0, y + 4.0), "end", &label);
        }
        self.canvas.text((MARGIN + SIZE / 2.0, MARGIN + SIZE + 45.0), "middle", across);
        self.canvas.text((MARGIN - 8.0, MARGIN - 18.0), "end", up);
    }

    /// Shades the squares of the grid at whose corner every inequality holds.
    fn region(&mut self, inequalities: &[(Height, Relation)]) {
        let holds = |point| {
            inequalities.iter().all(|(f, relation)| {
                f.at(point).height.partial_cmp(&0.0).is_some_and(|sign| relation.holds(sign))
            })
        };
        let side = SIZE / GRID as f64;
        for x in (0..GRID).map(|i| self.across.at_line(i)) {
            let column: Vec<bool> = (0..GRID).map(|j| holds((x, self.up.at_line(j)))).collect();
            let mut end = 0;
            for run in column.chunk_by(|a, b| a == b) {
                end += run.len();
                if run[0] {
                    let corner = self.place((x, self.up.at_line(end)));
                    // The columns overlap, so that no seam shows.
                    self.canvas.rectangle(corner, (1.5 * side, side * run.len() as f64), SHADE);
                }
            }
        }
    }

    /// Traces the zeros of a polynomial by the changes of sign on a grid.
    fn curve(&mut self, f: &Height, colour: &str) {
        let column = |i| (0..=GRID).map(|j| f.at((self.across.at_line(i), self.up.at_line(j)))).collect();
        let samples: Vec<Vec<Sample>> = (0..=GRID).map(column).collect();
        let mut segments = Vec::new();
        for i in 0..GRID {
            for j in 0..GRID {
                let corners = [samples[i][j], samples[i + 1][j], samples[i + 1][j + 1], samples[i][j + 1]];
                let crossings = (0..4).filter_map(|edge| crossing(corners[edge], corners[(edge + 1) % 4]));
                let ends: Vec<Point> = crossings.map(|point| self.place(point)).collect();
                let (pairs, _) = ends.as_chunks::<2>();
                segments.extend(pairs);
            }
        }
        self.canvas.lines(segments, 1.8, colour);
    }
}

/// The leading ideal of a basis in two variables, and the monomials under it.
pub fn staircase(basis: &Basis) -> String {
    let exponents = basis.polynomials().iter().filter_map(Polynomial::leading_exponents);
    let leads: Vec<Point> = exponents.map(|lead| (lead[0].into(), lead[1].into())).collect();
    let top = leads.iter().fold(3.0, |top: f64, &(x, y)| top.max(x).max(y));
    let span = Span { low: 0.0, high: top + 1.0 + (top / 10.0).floor() };
    let mut frame = Frame::new("Leading monomials (orange) and standard monomials (blue)", span, span);
    for &lead in &leads {
        let (x, y) = frame.place(lead);
        frame.canvas.rectangle((x, MARGIN), (MARGIN + SIZE - x, y - MARGIN), SHADE);
    }
    let names = basis.ring().variables();
    frame.grid([&names[0], &names[1]], 1.0);
    let side = if top <= MOST_DOTTED { top as u32 + 2 } else { 0 };
    for x in (0..side).map(f64::from) {
        for y in (0..side).map(f64::from) {
            if leads.iter().all(|&(i, j)| x < i || y < j) {
                frame.canvas.dot(frame.place((x, y)), (100.0 / top).min(4.0), COLOURS[0]);
            }
        }
    }
    for &lead in &leads {
        frame.canvas.dot(frame.place(lead), 5.5, COLOURS[1]);
    }
    frame.canvas.finish()
}

/// The real solutions in two of the variables, with the curves and the region of the inequalities if there are no others.
pub fn solutions(ideal: &Ideal, solutions: &[Solution], axes: [usize; 2]) -> String {
    let mut points: Vec<Point> = Vec::new();
    let mut omitted = 0;
    for solution in solutions.iter().filter(|solution| solution.real) {
        let [x, y] = axes.map(|axis| solution.point[axis].to_f64().0);
        if x.abs() < TOO_LARGE && y.abs() < TOO_LARGE {
            points.push((x, y));
        } else {
            omitted += 1;
        }
    }
    let mut title = counted(points.len(), "real solution");
    if omitted > 0 {
        title += &format!(", and {omitted} too large to draw");
    }
    let across = Span::around(points.iter().map(|&(x, _)| x));
    let up = Span::around(points.iter().map(|&(_, y)| y));
    let mut frame = Frame::new(&title, across, up);
    let names = ideal.ring().variables();
    let conditions = if names.len() == 2 { ideal.conditions() } else { Vec::new() };
    let inequalities: Vec<_> = conditions
        .iter()
        .map(|condition| (Height::new(condition.polynomial(), axes), condition.relation()))
        .collect();
    if !inequalities.is_empty() {
        frame.region(&inequalities);
    }
    frame.grid(axes.map(|axis| names[axis].as_str()), 0.0);
    for (boundary, _) in &inequalities {
        frame.curve(boundary, COLOURS[1]);
    }
    if names.len() == 2 {
        for (f, colour) in ideal.generators().iter().zip(COLOURS.iter().cycle()) {
            if !f.is_zero() {
                frame.curve(&Height::new(f, axes), colour);
            }
        }
    }
    for &point in &points {
        frame.canvas.dot(frame.place(point), 4.5, INK);
    }
    frame.canvas.finish()
}
