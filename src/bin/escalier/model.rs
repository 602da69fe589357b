//! The work and the critical path of each phase, and the speed-ups that they promise.

use escalier::{Parallelism, Phase};
use serde::{Deserialize, Serialize};

/// The first line of the table.
const HEAD: &str =
    "           phase   work, s   path, s  16 cores  64 cores  (speed-ups by a model, not measured)";
const WHOLE: &str = "all";

/// A phase, or all of them.
#[derive(Clone, Serialize, Deserialize)]
pub struct Line {
    pub phase: String,
    /// Processor seconds.
    pub work: f64,
    pub critical_path: f64,
    /// Modelled, not measured.
    pub speedup_16: f64,
    pub speedup_64: f64,
}

impl Line {
    fn new(phase: String, times: Parallelism) -> Self {
        let work = times.work.as_secs_f64();
        let speedup =
            |time: std::time::Duration| if time.is_zero() { 1.0 } else { work / time.as_secs_f64() };
        Self {
            phase,
            work,
            critical_path: times.critical_path.as_secs_f64(),
            speedup_16: speedup(times.on_16_cores),
            speedup_64: speedup(times.on_64_cores),
        }
    }

    fn parse(line: &str) -> Option<Self> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (phase, numbers) = words.split_last_chunk::<4>()?;
        let [work, critical_path, speedup_16, speedup_64] = numbers.map(|number| number.parse().ok());
        Some(Self {
            phase: phase.join(" "),
            work: work?,
            critical_path: critical_path?,
            speedup_16: speedup_16?,
            speedup_64: speedup_64?,
        })
    }
}

/// The phases of a run so far, in the sequence in which they first ended.
#[derive(Default)]
pub struct Model(Vec<(Phase, Parallelism)>);

impl Model {
    pub fn add(&mut self, phase: Phase, times: Parallelism) {
        match self.0.iter_mut().find(|(known, _)| *known == phase) {
            Some((_, sum)) => *sum += times,
            None => self.0.push((phase, times)),
        }
    }

    /// One for each phase, and one for all.
    pub fn lines(&self) -> Vec<Line> {
        let mut whole = Parallelism::default();
        for &(_, times) in &self.0 {
            whole += times;
        }
        let phases = self.0.iter().map(|(phase, times)| Line::new(phase.to_string(), *times));
        phases.chain([Line::new(WHOLE.to_owned(), whole)]).collect()
    }
}

/// The table, without an end to its last line.
pub fn table(lines: &[Line]) -> String {
    let text = |Line { phase, work, critical_path, speedup_16, speedup_64 }: &Line| {
        format!("\n{phase:>16} {work:9.3} {critical_path:9.3} {speedup_16:9.1} {speedup_64:9.1}")
    };
    HEAD.to_owned() + &lines.iter().map(text).collect::<String>()
}

/// The lines of the table that a run has printed among its messages.
pub fn find_table(messages: &str) -> Vec<Line> {
    messages.lines().skip_while(|line| *line != HEAD).skip(1).map_while(Line::parse).collect()
}
