//! One system in its directory: timing any program on it, and running escalier.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;

use escalier::{Format, Options, Result, Verify};

use super::answers;
use super::process::{Measure, measure};
use super::results::{OWN, Run, Status};
use super::suites::Problem;
use super::tasks::Task;
use crate::any::{Polynomial, Ring};
use crate::args::{Bench, Common};
use crate::model::{self, Line};
use crate::output;

pub const INPUT: &str = "input.ms";
pub const ANSWER: &str = "answer";
const MESSAGES: &str = "messages";
/// The lines before the polynomials in the plain format.
const HEADER_LINES: usize = 2;
/// The threads for which the work of a model is cut.
const MODEL_THREADS: &str = "16";

/// The first variables, under the names that every peer takes.
pub fn names(count: usize) -> Vec<String> {
    (1..=count).map(|i| format!("x{i}")).collect()
}

pub struct Trial<'a> {
    pub arguments: &'a Bench,
    pub common: &'a Common,
    pub problem: &'a Problem,
    pub directory: &'a Path,
    pub interrupt: &'a AtomicBool,
}

impl Trial<'_> {
    pub fn ring(&self) -> &Ring {
        self.problem.ideal.ring()
    }

    pub fn is_plain(&self) -> bool {
        self.ring().field().is_plain()
    }

    pub fn variables(&self) -> Vec<String> {
        names(self.ring().variables().len())
    }

    fn renamed_ring(&self) -> Result<Ring> {
        Ring::over(self.variables(), &self.ring().field(), self.ring().order().clone())
    }

    pub fn renamed(&self, f: &Polynomial) -> Result<Polynomial> {
        self.renamed_ring()?.from_field_terms(&f.field_coefficients(), &f.exponents())
    }

    /// The system as text, with names that every peer takes.
    pub fn text(&self, format: Format) -> Result<String> {
        let ring = self.renamed_ring()?;
        let mut polynomials = Vec::new();
        for f in self.problem.ideal.generators().iter().filter(|f| !f.is_zero()) {
            polynomials.push(ring.from_field_terms(&f.field_coefficients(), &f.exponents())?);
        }
        let mut text = Vec::new();
        ring.write(&polynomials, None, format, &mut text, &Options::new().threads(1))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    pub fn threads(&self) -> String {
        self.common.threads.unwrap_or(1).to_string()
    }

    fn own_command(&self, words: &[&str], verify: Option<Verify>, threads: &str) -> Result<Command> {
        let lost = |error| output::failure("find", Path::new("this program"), &error);
        let mut command = Command::new(std::env::current_exe().map_err(lost)?);
        let Common { kernel, max_memory, .. } = self.common;
        command.args(words).args(["--threads", threads, "--order", &self.ring().order().to_string()]);
        command.args(["--kernel", &kernel.unwrap_or_default().to_string()]);
        command.args(verify.map(|level| format!("--verify={level}")));
        command.args(max_memory.map(|bytes| format!("--max-memory={bytes}")));
        Ok(command)
    }

    fn measure(&self, command: &mut Command) -> Result<Measure> {
        measure(command.current_dir(self.directory), self.common.timeout, self.interrupt)
    }

    /// Times a command that writes [`ANSWER`]. Repeats must agree.
    ///
    /// Ours goes there as standard output, since `-o` would wait for the disk, which no peer does.
    pub fn time(
        &self,
        program: &str,
        mut command: Command,
        read: impl Fn(&Path) -> Option<String>,
    ) -> Result<Run> {
        let path = self.directory.join(ANSWER);
        let mut run = Run {
            program: program.to_owned(),
            status: Status::Unchecked,
            seconds: Vec::new(),
            peak_bytes: 0,
            answer: None,
        };
        for _ in 0..self.arguments.repeat {
            // The first time there is nothing to remove.
            let _ = std::fs::remove_file(&path);
            if program == OWN {
                command.stdout(File::create(&path).map_err(|error| output::failure("write", &path, &error))?);
            } else {
                command.stdout(Stdio::null());
            }
            command.stderr(Stdio::null());
            let measured = self.measure(&mut command)?;
            run.peak_bytes = run.peak_bytes.max(measured.peak_bytes);
            let answer = if measured.code == Some(0) { read(&path) } else { None };
            let Some(answer) = answer else {
                run.status = if measured.timed_out { Status::Timeout } else { Status::Failed };
                break;
            };
            run.seconds.push(measured.seconds);
            if *run.answer.get_or_insert_with(|| answer.clone()) != answer {
                run.status = Status::Wrong;
            }
        }
        Ok(run)
    }

    /// Our command for the task.
    fn task_command(&self, threads: &str) -> Result<Command> {
        let command = |words: &[&str]| self.own_command(words, self.common.verify, threads);
        let format = if self.is_plain() { "msolve" } else { "plain" };
        let polynomials = |words: &[&str]| command(&[words, &["--format", format]].concat());
        match &self.problem.task {
            Task::Basis | Task::Lex => polynomials(&["gb", INPUT]),
            Task::Solve => command(&["solve", INPUT, "--real", "--digits", "39", "--format", "json"]),
            Task::Eliminate(count) => polynomials(&["eliminate", INPUT, "--drop", &names(*count).join(",")]),
            Task::Saturate => polynomials(&["saturate", INPUT, "--by", &self.variables().join("*")]),
            Task::Member(f) => command(&["member", INPUT, "--poly", &self.renamed(f)?.to_string()]),
            Task::Resultant => command(&["resultant", INPUT, "--var", "x1"]),
            Task::Betti => command(&["betti", INPUT, "--format", "json"]),
        }
    }

    /// The phases of one more run, on more threads than there may be cores. None if that fails.
    pub fn model(&self) -> Result<Vec<Line>> {
        let path = self.directory.join(MESSAGES);
        let messages = File::create(&path).map_err(|error| output::failure("write", &path, &error))?;
        let mut command = self.task_command(MODEL_THREADS)?;
        self.measure(command.arg("-v").stdout(Stdio::null()).stderr(messages))?;
        Ok(model::find_table(&std::fs::read_to_string(&path).unwrap_or_default()))
    }

    /// Checks the basis that a run of ours has written.
    fn check(&self) -> Result<Status> {
        let words = ["check", INPUT, "--basis", ANSWER, "--seed", "1"];
        let mut command = self.own_command(&words, Some(Verify::Modular), &self.threads())?;
        Ok(match self.measure(command.stdout(Stdio::null()).stderr(Stdio::null()))?.code {
            Some(0) => Status::Checked,
            Some(1) => Status::Wrong,
            _ => Status::Unchecked,
        })
    }

    pub fn own(&self) -> Result<Run> {
        let task = &self.problem.task;
        let read = match task {
            Task::Solve => answers::solution_count,
            Task::Member(_) => answers::text,
            Task::Betti => answers::betti_totals,
            _ => answers::hash,
        };
        let mut run = self.time(OWN, self.task_command(&self.threads())?, read)?;
        let is_basis = matches!(task, Task::Basis | Task::Lex);
        if is_basis && run.status == Status::Unchecked && !self.arguments.no_check {
            run.status = self.check()?;
        }
        Ok(run)
    }

    /// What Singular and Macaulay2 should say of our answer: the number of polynomials or of terms, the total Betti
    /// numbers, or yes.
    pub fn own_size(&self) -> Option<String> {
        let path = self.directory.join(ANSWER);
        let size = match self.problem.task {
            Task::Member(_) => return answers::text(&path),
            Task::Betti => return answers::betti_totals(&path),
            Task::Resultant => answers::term_count(&path)?,
            _ if self.is_plain() => answers::line_count(&path)?,
            _ => answers::line_count(&path)?.checked_sub(HEADER_LINES)?,
        };
        Some(size.to_string())
    }

    /// Writes [`INPUT`], and returns its text.
    pub fn write_input(&self) -> Result<String> {
        let text = self.text(Format::Plain)?;
        output::write_text(Some(&self.directory.join(INPUT)), &text)?;
        Ok(text)
    }
}
