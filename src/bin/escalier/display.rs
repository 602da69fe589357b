//! What goes to standard error: progress, warnings, the lines of `-v` and the summary.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use escalier::{MatrixStatistics, Progress, Statistics, Strategy};
use indicatif::{ProgressBar, ProgressStyle};

use crate::args::Common;
use crate::model::{self, Model};
use crate::text::counted;

/// A run this short shows no progress.
const PATIENCE: Duration = Duration::from_millis(200);
/// Away from a terminal, `-v` prints the progress after so long a silence.
const SILENCE: Duration = Duration::from_secs(30);
/// An exact check with this much time left mentions the faster level.
const LONG_CHECK: Duration = Duration::from_secs(20);

/// Prints a line. A closed standard error is no reason to stop.
pub fn say(line: std::fmt::Arguments) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

#[derive(Default)]
struct State {
    bar: Option<ProgressBar>,
    latest: Option<Progress>,
    hinted: bool,
    /// That of the last step that was shown.
    strategy: Option<Strategy>,
    model: Model,
    /// When `-v` last told how the run goes, counted from its start.
    spoken: Duration,
}

pub struct Display {
    start: Instant,
    verbose: bool,
    quiet: bool,
    terminal: bool,
    state: Mutex<State>,
}

impl State {
    fn say(&self, line: std::fmt::Arguments) {
        self.bar.as_ref().map_or_else(|| say(line), |bar| bar.suspend(|| say(line)));
    }

    fn matrix(&mut self, step: &MatrixStatistics) {
        if self.strategy.replace(step.strategy) != Some(step.strategy) {
            self.say(format_args!("strategy: {}", step.strategy));
            self.say(format_args!("degree    pairs      rows   columns  density     rank  path      time"));
        }
        let MatrixStatistics { degree, pairs, rows, columns, rank, .. } = step;
        let density = 100.0 * step.density();
        let path = if step.sparse { "sparse" } else { "block" };
        let time = step.time.as_secs_f64();
        self.say(format_args!(
            "{degree:6} {pairs:8} {rows:9} {columns:9} {density:7.3}% {rank:8}  {path:6} {time:7.3}"
        ));
    }
}

impl Display {
    pub fn new(common: &Common, start: Instant) -> Self {
        let terminal = std::io::stderr().is_terminal() && !common.quiet;
        Self { start, verbose: common.verbose, quiet: common.quiet, terminal, state: Mutex::default() }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn warn(&self, text: &str) {
        self.state().say(format_args!("warning: {text}"));
    }

    pub fn report(&self, news: &Progress) {
        if let Progress::Warning(text) = news {
            return self.warn(text);
        }
        let mut state = self.state();
        match news {
            Progress::Matrix(step) if self.verbose => {
                state.spoken = self.start.elapsed();
                return state.matrix(step);
            }
            Progress::Resumed { steps, .. } if !self.quiet => {
                state.say(format_args!(
                    "note: resuming after {} from the checkpoint",
                    counted(*steps, "step")
                ));
            }
            Progress::Route(route) if self.verbose => return state.say(format_args!("route: {route}")),
            Progress::Profiled { phase, parallelism, .. } => return state.model.add(*phase, *parallelism),
            Progress::Matrix(_) | Progress::Route(_) => return,
            Progress::Verifying { remaining: Some(left), .. }
                if *left > LONG_CHECK && !self.quiet && !state.hinted =>
            {
                state.hinted = true;
                state.say(format_args!(
                    "note: the exact check has {} s or more to go; --verify modular skips it",
                    left.as_secs()
                ));
            }
            _ => {}
        }
        state.latest = Some(news.clone());
    }

    /// Whether there is progress to show from time to time.
    pub fn is_live(&self) -> bool {
        self.terminal || self.verbose
    }

    /// The time, the latest news and the memory.
    fn progress(&self, news: &Progress) -> String {
        let memory = memory_stats::memory_stats().map(|usage| format!("; {} MiB", usage.physical_mem >> 20));
        format!("{:.0} s: {news}{}", self.start.elapsed().as_secs_f64(), memory.unwrap_or_default())
    }

    /// Redraws the line of progress, or prints one.
    pub fn tick(&self) {
        let state = &mut *self.state();
        let elapsed = self.start.elapsed();
        let Some(news) = &state.latest else { return };
        if self.terminal && elapsed > PATIENCE {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let bar = state.bar.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style));
            bar.set_message(self.progress(news));
            bar.tick();
        } else if !self.terminal && elapsed > state.spoken + SILENCE {
            state.spoken = elapsed;
            say(format_args!("{}", self.progress(news)));
        }
    }

    /// Removes the line of progress, and tells what it last said.
    pub fn clear(&self) -> Option<Progress> {
        let mut state = self.state();
        state.bar.take().inspect(ProgressBar::finish_and_clear);
        state.latest.take()
    }

    /// Prints the times by phase if asked to, and then the summary.
    pub fn summary(&self, statistics: &[&Statistics], facts: &[String]) {
        self.clear();
        if self.verbose {
            for (phase, time) in statistics.iter().flat_map(|statistics| &statistics.phases) {
                say(format_args!("{:>16} {:8.3} s", phase.to_string(), time.as_secs_f64()));
            }
            say(format_args!("{}", model::table(&self.state().model.lines())));
        }
        if !self.quiet {
            say(format_args!("{}; {:.2} s", facts.join("; "), self.start.elapsed().as_secs_f64()));
        }
    }
}
