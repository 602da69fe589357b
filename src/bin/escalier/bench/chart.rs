//! Benchmark results as bars on a logarithmic scale, with a group for each system. Lengths are in pixels.

use super::results::{Entry, Results, Run};
use crate::pictures::canvas::{COLOURS, Canvas, FAINT};

const BAR: f64 = 15.0;
const BETWEEN_GROUPS: f64 = 10.0;
const WIDTH: f64 = 480.0;
const TOP: f64 = 66.0;
const CHARACTER_WIDTH: f64 = 7.5;
const KEY_WIDTH: f64 = 110.0;
/// The scale lies between these powers of ten, in seconds.
const LEAST_DECADE: f64 = -6.0;
const MOST_DECADE: f64 = 9.0;

fn logarithm(seconds: f64) -> f64 {
    seconds.log10().max(LEAST_DECADE)
}

/// The powers of ten that the axis spans, and where it starts.
struct Scale {
    low: f64,
    high: f64,
    left: f64,
}

impl Scale {
    fn new(results: &Results) -> Self {
        let runs = results.systems.iter().flat_map(|entry| &entry.runs);
        let logarithms = runs.filter_map(Run::best).map(logarithm);
        // The shortest bar has a tenth of a decade at least.
        let low = (logarithms.clone().reduce(f64::min).unwrap_or(0.0) - 0.1).floor();
        let high = logarithms.fold(low + 1.0, f64::max).min(MOST_DECADE).ceil();
        let longest_name = results.systems.iter().map(|entry| entry.name.chars().count()).max().unwrap_or(0);
        Self { low, high, left: 30.0 + CHARACTER_WIDTH * longest_name as f64 }
    }

    fn place(&self, logarithm: f64) -> f64 {
        self.left + WIDTH * (logarithm - self.low) / (self.high - self.low)
    }

    fn draw(&self, canvas: &mut Canvas, bottom: f64) {
        for decade in self.low as i32..=self.high as i32 {
            let x = self.place(decade.into());
            let decimals = -decade.min(0) as usize;
            canvas.lines([[(x, TOP - 6.0), (x, bottom)]], 1.0, FAINT);
            canvas.text((x, bottom + 18.0), "middle", &format!("{:.decimals$}", 10f64.powi(decade)));
        }
    }
}

fn label(entry: &Entry, run: &Run) -> String {
    match (run.best(), entry.ratio(run)) {
        (Some(seconds), Some(ratio)) => format!("{seconds:.2} ({ratio:.1}x)"),
        (Some(seconds), None) if run.is_sound() => format!("{seconds:.2}"),
        _ => run.status_text(),
    }
}

pub fn draw(results: &Results) -> String {
    let programs = results.programs();
    let scale = Scale::new(results);
    let left = scale.left;
    let group = BAR * programs.len() as f64 + BETWEEN_GROUPS;
    let bottom = TOP + group * results.systems.len() as f64;
    let title = format!("Seconds, less is better: {}", results.setting());
    let mut canvas = Canvas::new((left + WIDTH + 130.0, bottom + 34.0), &title);
    scale.draw(&mut canvas, bottom);
    for (index, (program, colour)) in programs.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let key = left + KEY_WIDTH * index as f64;
        canvas.rectangle((key, 37.0), (12.0, 12.0), colour);
        canvas.text((key + 18.0, 48.0), "start", program);
        for (row, entry) in results.systems.iter().enumerate() {
            let Some(run) = entry.run_of(program) else { continue };
            let y = TOP + group * row as f64 + BAR * index as f64;
            let end = run.best().map_or(left, |seconds| scale.place(logarithm(seconds)));
            canvas.rectangle((left, y), (end - left, BAR - 2.0), colour);
            canvas.text((end + 5.0, y + 11.0), "start", &label(entry, run));
        }
    }
    for (row, entry) in results.systems.iter().enumerate() {
        canvas.text((left - 10.0, TOP + group * (row as f64 + 0.5)), "end", &entry.name);
    }
    canvas.finish()
}
