//! Pictures in the plane: a staircase, and real solutions with their curves.

use escalier::{BigRational, Ideal, Polynomial, Solution};
use num_traits::{Signed, ToPrimitive};

use crate::svg::{COLOURS, Canvas, FAINT, INK, Point};

const SIZE: f64 = 480.0;
const MARGIN: f64 = 70.0;
/// The squares along each side of the grid on which curves are traced.
const GRID: usize = 240;

/// A window of the plane on a canvas.
struct Frame {
    canvas: Canvas,
    ranges: [(f64, f64); 2],
}

impl Frame {
    fn new(title: &str, ranges: [(f64, f64); 2]) -> Self {
        Self { canvas: Canvas::new((SIZE + 2.0 * MARGIN, SIZE + 2.0 * MARGIN), title), ranges }
    }

    fn place(&self, (x, y): Point) -> Point {
        let share = |value: f64, (low, high): (f64, f64)| SIZE * (value - low) / (high - low);
        (MARGIN + share(x, self.ranges[0]), MARGIN + SIZE - share(y, self.ranges[1]))
    }

    /// Grid lines at round values at least `least_step` apart, and the names of the axes.
    fn grid(&mut self, names: [&str; 2], least_step: f64) {
        for (axis, (low, high)) in self.ranges.into_iter().enumerate() {
            let decade = 10f64.powf(((high - low) / 8.0).log10().floor());
            let step = [1.0, 2.0, 5.0]
                .map(|k| k * decade)
                .into_iter()
                .find(|step| (high - low) / step <= 10.0)
                .unwrap_or(10.0 * decade)
                .max(least_step);
            for value in
                (0..=10).map(|k| ((low / step).ceil() + f64::from(k)) * step).filter(|&value| value <= high)
            {
                let (x, y) = self.place((value, value));
                let label = if (1e-4..1e6).contains(&step) {
                    format!("{:.*}", -step.log10().floor().min(0.0) as usize, value + 0.0)
                } else {
                    format!("{value:.2e}")
                };
                self.canvas.lines(
                    [[[(x, MARGIN), (x, MARGIN + SIZE)], [(MARGIN, y), (MARGIN + SIZE, y)]][axis]],
                    1.0,
                    FAINT,
                );
                self.canvas.text(
                    [(x, MARGIN + SIZE + 20.0), (MARGIN - 8.0, y + 4.0)][axis],
                    ["middle", "end"][axis],
                    &label,
                );
            }
        }
        self.canvas.text((MARGIN + SIZE / 2.0, MARGIN + SIZE + 45.0), "middle", names[0]);
        self.canvas.text((MARGIN - 8.0, MARGIN - 18.0), "end", names[1]);
    }

    /// Traces the zeros of a polynomial by the changes of sign on a grid.
    fn curve(&mut self, f: &Polynomial, axes: [usize; 2], colour: &str) {
        let (coefficients, exponents) = (f.coefficients(), f.exponents());
        let Some(largest) = coefficients.iter().map(BigRational::abs).max() else { return };
        let scaled: Vec<f64> = coefficients.iter().map(|c| (c / &largest).to_f64().unwrap_or(0.0)).collect();
        let value = |(x, y): Point| {
            scaled
                .iter()
                .zip(exponents.chunks(2))
                .map(|(c, e)| c * x.powf(e[axes[0]].into()) * y.powf(e[axes[1]].into()))
                .sum::<f64>()
        };
        // The offset keeps the grid off the lines that curves like to follow.
        let along =
            |index: usize, (low, high): (f64, f64)| low + (high - low) * (index as f64 + 0.013) / GRID as f64;
        let corner = |i: usize, j: usize| (along(i, self.ranges[0]), along(j, self.ranges[1]));
        let values: Vec<Vec<f64>> =
            (0..=GRID).map(|i| (0..=GRID).map(|j| value(corner(i, j))).collect()).collect();
        let mut segments = Vec::new();
        for (i, j) in (0..GRID * GRID).map(|square| (square / GRID, square % GRID)) {
            let round = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)]
                .map(|(i, j)| (corner(i, j), values[i][j]));
            let crossing = |edge: &[(Point, f64)]| {
                let ((a, u), (b, v)) = (edge[0], edge[1]);
                let t = u / (u - v);
                ((u < 0.0) != (v < 0.0) && t.is_finite())
                    .then(|| self.place((a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1))))
            };
            segments.extend(round.windows(2).filter_map(crossing).collect::<Vec<_>>().as_chunks::<2>().0);
        }
        self.canvas.lines(segments, 1.8, colour);
    }
}

/// The leading ideal of a basis in two variables, and the monomials under it.
pub fn staircase(basis: &crate::any::Basis) -> String {
    let leads: Vec<Point> = basis
        .polynomials()
        .iter()
        .filter_map(Polynomial::leading_exponents)
        .map(|e| (e[0].into(), e[1].into()))
        .collect();
    let top = leads.iter().fold(3.0, |top: f64, lead| top.max(lead.0).max(lead.1));
    let mut frame = Frame::new(
        "Leading monomials (orange) and standard monomials (blue)",
        [(0.0, top + 1.0 + (top / 10.0).floor()); 2],
    );
    for &lead in &leads {
        let (x, y) = frame.place(lead);
        frame.canvas.rectangle((x, MARGIN), (MARGIN + SIZE - x, y - MARGIN), "#fbe9c4");
    }
    frame.grid([0, 1].map(|axis| &*basis.ring().variables()[axis]), 1.0);
    let side = if top <= 60.0 { top as u32 + 2 } else { 0 };
    let lattice = (0..side * side).map(|index| (f64::from(index / side), f64::from(index % side)));
    for point in lattice.filter(|point| leads.iter().all(|lead| point.0 < lead.0 || point.1 < lead.1)) {
        frame.canvas.dot(frame.place(point), (100.0 / top).min(4.0), COLOURS[0]);
    }
    leads.iter().for_each(|&lead| frame.canvas.dot(frame.place(lead), 5.5, COLOURS[1]));
    frame.canvas.finish()
}

/// The real solutions in two of the variables, with the curves if there are no others.
pub fn solutions(ideal: &Ideal, solutions: &[Solution], axes: [usize; 2]) -> String {
    let real = solutions
        .iter()
        .filter(|solution| solution.real)
        .map(|solution| axes.map(|axis| solution.point[axis].to_f64().0));
    let (points, beyond): (Vec<[f64; 2]>, Vec<_>) =
        real.partition(|point| point.iter().all(|x| x.abs() < 1e300));
    let range = |axis: usize| {
        let (low, high) = points
            .iter()
            .map(|point| (point[axis], point[axis]))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((-2.0, 2.0));
        let room = if high - low > 1e-9 * high.abs() { 0.3 * (high - low) } else { high.abs().max(1.0) };
        (low - room, high + room)
    };
    let omitted =
        if beyond.is_empty() { String::new() } else { format!(", and {} too large to draw", beyond.len()) };
    let mut frame =
        Frame::new(&(crate::text::counted(points.len(), "real solution") + &omitted), [0, 1].map(range));
    frame.grid(axes.map(|axis| &*ideal.ring().variables()[axis]), 0.0);
    if ideal.ring().variables().len() == 2 {
        ideal
            .generators()
            .iter()
            .zip(COLOURS.iter().cycle())
            .for_each(|(f, colour)| frame.curve(f, axes, colour));
    }
    points.iter().for_each(|&point| frame.canvas.dot(frame.place(point.into()), 4.5, INK));
    frame.canvas.finish()
}
