//! The stored form of benchmark results. `docs/formats.md` describes it.

use escalier::Result;
use serde::{Deserialize, Serialize};

use crate::args::{Bench, Common};
use crate::model::Line;
use crate::text::counted;
use crate::usage;

const VERSION: u64 = 1;
/// The name of our own runs.
pub const OWN: &str = "escalier";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The answer passed its own check, or equals ours.
    Checked,
    /// Only the repeats were compared.
    Unchecked,
    Wrong,
    /// The answer is not ours.
    Differs,
    Timeout,
    Failed,
}

/// One program on one system.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub program: String,
    pub status: Status,
    /// The wall time of each repeat that finished.
    pub seconds: Vec<f64>,
    pub peak_bytes: u64,
    /// A hash of the basis, or a count.
    pub answer: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub name: String,
    /// 0 also for a prime past 2^64, which `field` gives.
    pub characteristic: u64,
    /// The field, unless it is Q or a prime field below 2^64.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// That of a system from an application. The others have the task of the whole result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub task: Option<String>,
    /// A hash of the system.
    pub input: String,
    /// Ours first.
    pub runs: Vec<Run>,
    /// With `--model`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub phases: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
pub struct Results {
    pub version: u64,
    pub release: String,
    pub cpu: String,
    pub kernel: String,
    pub threads: u16,
    pub task: String,
    pub order: String,
    pub verify: String,
    pub systems: Vec<Entry>,
}

impl Entry {
    /// The field as the input writes it, which for a plain one is its characteristic.
    pub fn field_text(&self) -> String {
        self.field.clone().unwrap_or_else(|| self.characteristic.to_string())
    }

    /// The run of a program.
    pub fn run_of(&self, program: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.program == program)
    }

    /// The time of another program over ours.
    pub fn ratio(&self, run: &Run) -> Option<f64> {
        if run.program == OWN || !run.is_sound() {
            return None;
        }
        Some(run.best()? / self.runs.first()?.best()?)
    }
}

impl Run {
    /// Whether it finished, and nothing speaks against its answer.
    pub fn is_sound(&self) -> bool {
        matches!(self.status, Status::Checked | Status::Unchecked)
    }

    pub fn status_text(&self) -> String {
        format!("{:?}", self.status).to_lowercase()
    }

    pub fn best(&self) -> Option<f64> {
        self.seconds.iter().copied().reduce(f64::min)
    }
}

fn cpu() -> Option<String> {
    let facts = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    Some(facts.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.trim().to_owned())
}

impl Results {
    pub fn new(arguments: &Bench, common: &Common) -> Result<Self> {
        Ok(Self {
            version: VERSION,
            release: env!("CARGO_PKG_VERSION").to_owned(),
            cpu: cpu().unwrap_or_else(|| std::env::consts::ARCH.to_owned()),
            kernel: common.kernel.unwrap_or_default().resolve()?.to_owned(),
            threads: common.threads.unwrap_or(1),
            task: if arguments.solve { "solve" } else { "gb" }.to_owned(),
            order: common.order.clone().unwrap_or_default().to_string(),
            verify: common.verify.unwrap_or_default().to_string(),
            systems: Vec::new(),
        })
    }

    /// The programs, in the sequence of their first runs.
    pub fn programs(&self) -> Vec<&str> {
        let mut programs = Vec::new();
        for run in self.systems.iter().flat_map(|entry| &entry.runs) {
            if !programs.contains(&run.program.as_str()) {
                programs.push(run.program.as_str());
            }
        }
        programs
    }

    /// The task and the machine, for a heading.
    pub fn setting(&self) -> String {
        let Self { task, order, cpu, kernel, systems, .. } = self;
        let has_own_tasks = !systems.is_empty() && systems.iter().all(|entry| entry.task.is_some());
        let work = if has_own_tasks { "applications".to_owned() } else { format!("{task}, {order}") };
        format!("{work}, {}; {cpu}, {kernel}", counted(self.threads.into(), "thread"))
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let broken = |error| usage(format!("this is no result of `bench --json`: {error}"));
        match serde_json::from_slice::<Versioned>(bytes).map_err(broken)?.version {
            VERSION => serde_json::from_slice(bytes).map_err(broken),
            version => {
                Err(usage(format!("these results have version {version}, but this release reads {VERSION}")))
            }
        }
    }

    /// Adds our runs from an earlier result on the same problems, and tells whether the answers agree.
    pub fn add_earlier(&mut self, earlier: &Self) -> bool {
        if self.task != earlier.task || self.order != earlier.order {
            return true;
        }
        let mut agrees = true;
        for entry in &mut self.systems {
            let same = earlier.systems.iter().find(|old| old.input == entry.input && old.task == entry.task);
            let Some(old) = same.and_then(|old| old.runs.first()) else { continue };
            let differs =
                matches!((&old.answer, &entry.runs[0].answer), (Some(old), Some(new)) if old != new);
            entry.runs.push(Run {
                program: "earlier".to_owned(),
                status: if differs { Status::Differs } else { old.status },
                ..old.clone()
            });
            agrees &= !differs;
        }
        agrees
    }

    /// Whether none of our runs went wrong, and no peer disagrees.
    pub fn passed(&self) -> bool {
        let bad = |run: &Run| {
            run.status == Status::Differs
                || (run.program == OWN && matches!(run.status, Status::Wrong | Status::Failed))
        };
        !self.systems.iter().flat_map(|entry| &entry.runs).any(bad)
    }
}
