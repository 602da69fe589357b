//! Running escalier and its peers on one system, and comparing their answers.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;

use escalier::{BigUint, Format, Input, Options, Order, Result, Verify};
use twox_hash::XxHash3_128;

use super::Problem;
use super::process::measure;
use super::results::{Entry, OWN, Run, Status};
use super::tasks::Task;
use crate::any::{Ideal, Polynomial, Ring};
use crate::args::{Bench, Common};
use crate::model::{self, Line};
use crate::{output, usage};

const INPUT: &str = "input.ms";
const ANSWER: &str = "answer";
const MESSAGES: &str = "messages";
/// The lines before the polynomials in the plain format.
const HEADER_LINES: usize = 2;
/// Singular takes the primes below this.
const SINGULAR_PRIMES: u32 = 1 << 31;
/// The threads for which the work of a model is cut.
const MODEL_THREADS: &str = "16";

/// The executable of a peer.
pub fn find(peer: &str) -> Result<PathBuf> {
    let name = if peer == "singular" { "Singular" } else { peer };
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .map(|directory| directory.join(name))
        .find(|path| path.is_file());
    found
        .and_then(|path| std::path::absolute(path).ok())
        .ok_or_else(|| usage(format!("`{name}` is not on the PATH")))
}

/// The number of lines in a file in msolve's format, and their hash without comments and blanks.
fn digest(path: &Path) -> Option<(usize, String)> {
    let mut hasher = XxHash3_128::new();
    let mut count = 0;
    for line in BufReader::new(File::open(path).ok()?).split(b'\n') {
        let line = line.ok()?;
        if !line.starts_with(b"#") && !line.trim_ascii().is_empty() {
            hasher.write(line.trim_ascii());
            count += 1;
        }
    }
    Some((count, format!("{:032x}", hasher.finish_128())))
}

fn text_of(path: &Path) -> Option<String> {
    Some(std::fs::read_to_string(path).ok()?.trim().to_owned())
}

/// The first variables, under the names that every peer takes.
fn names(count: usize) -> Vec<String> {
    (1..=count).map(|i| format!("x{i}")).collect()
}

pub(super) struct Trial<'a> {
    pub arguments: &'a Bench,
    pub common: &'a Common,
    pub problem: &'a Problem,
    pub directory: &'a Path,
    pub interrupt: &'a AtomicBool,
}

impl Trial<'_> {
    fn ring(&self) -> &Ring {
        self.problem.ideal.ring()
    }

    fn is_plain(&self) -> bool {
        self.ring().field().is_plain()
    }

    fn variables(&self) -> Vec<String> {
        names(self.ring().variables().len())
    }

    fn renamed_ring(&self) -> Result<Ring> {
        Ring::over(self.variables(), &self.ring().field(), self.ring().order().clone())
    }

    fn renamed(&self, f: &Polynomial) -> Result<Polynomial> {
        self.renamed_ring()?.from_field_terms(&f.field_coefficients(), &f.exponents())
    }

    /// The system as text, with names that every peer takes.
    fn text(&self, format: Format) -> Result<String> {
        let ring = self.renamed_ring()?;
        let mut polynomials = Vec::new();
        for f in self.problem.ideal.generators().iter().filter(|f| !f.is_zero()) {
            polynomials.push(ring.from_field_terms(&f.field_coefficients(), &f.exponents())?);
        }
        let mut text = Vec::new();
        ring.write(&polynomials, None, format, &mut text, &Options::new().threads(1))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn threads(&self) -> String {
        self.common.threads.unwrap_or(1).to_string()
    }

    fn own_command(&self, words: &[&str], verify: Option<Verify>, threads: &str) -> Result<Command> {
        let mut command = Command::new(
            std::env::current_exe()
                .map_err(|error| output::failure("find", Path::new("this program"), &error))?,
        );
        let Common { kernel, max_memory, .. } = self.common;
        command.args(words).args(["--threads", threads, "--order", &self.ring().order().to_string()]);
        command.args(["--kernel", &kernel.unwrap_or_default().to_string()]);
        command.args(verify.map(|level| format!("--verify={level}")));
        command.args(max_memory.map(|bytes| format!("--max-memory={bytes}"))).current_dir(self.directory);
        Ok(command)
    }

    /// Times a command that writes [`ANSWER`]. Repeats must agree.
    ///
    /// Ours goes there as standard output, since `-o` would wait for the disk, which no peer does.
    fn time(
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
            let measured = measure(command.current_dir(self.directory), self.common.timeout, self.interrupt)?;
            run.peak_bytes = run.peak_bytes.max(measured.peak_bytes);
            let Some(answer) = (measured.code == Some(0)).then(|| read(&path)).flatten() else {
                return Ok(Run {
                    status: if measured.timed_out { Status::Timeout } else { Status::Failed },
                    ..run
                });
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
        }
    }

    /// The phases of one more run, on more threads than there may be cores. None if that fails.
    fn model(&self) -> Result<Vec<Line>> {
        let path = self.directory.join(MESSAGES);
        let messages = File::create(&path).map_err(|error| output::failure("write", &path, &error))?;
        let mut command = self.task_command(MODEL_THREADS)?;
        measure(
            command.arg("-v").stdout(Stdio::null()).stderr(messages),
            self.common.timeout,
            self.interrupt,
        )?;
        Ok(model::find_table(&std::fs::read_to_string(&path).unwrap_or_default()))
    }

    /// Checks the basis that `run` has written.
    fn checked(&self, mut run: Run) -> Result<Run> {
        if run.status == Status::Unchecked && !self.arguments.no_check {
            let words = ["check", INPUT, "--basis", ANSWER, "--seed", "1"];
            let mut check = self.own_command(&words, Some(Verify::Modular), &self.threads())?;
            run.status = match measure(
                check.stdout(Stdio::null()).stderr(Stdio::null()),
                self.common.timeout,
                self.interrupt,
            )?
            .code
            {
                Some(0) => Status::Checked,
                Some(1) => Status::Wrong,
                _ => Status::Unchecked,
            };
        }
        Ok(run)
    }

    fn own(&self) -> Result<Run> {
        let command = self.task_command(&self.threads())?;
        let hash = |path: &Path| Some(digest(path)?.1);
        match &self.problem.task {
            Task::Basis | Task::Lex => self.checked(self.time(OWN, command, hash)?),
            Task::Solve => self.time(OWN, command, |path| {
                let answer: serde_json::Value = serde_json::from_str(&text_of(path)?).ok()?;
                Some(answer["solutions"].as_array()?.len().to_string())
            }),
            Task::Member(_) => self.time(OWN, command, text_of),
            Task::Eliminate(_) | Task::Saturate | Task::Resultant => self.time(OWN, command, hash),
        }
    }

    /// What Singular should say of our answer: the number of polynomials or of terms, or yes.
    fn own_size(&self) -> Option<String> {
        let path = self.directory.join(ANSWER);
        match self.problem.task {
            Task::Member(_) => text_of(&path),
            Task::Resultant => {
                let answer =
                    Ideal::read_any(&std::fs::read(path).ok()?, &Input::new(), &Options::new().threads(1));
                Some(answer.ok()?.generators().iter().map(Polynomial::term_count).sum::<usize>().to_string())
            }
            _ if self.is_plain() => Some(digest(&path)?.0.to_string()),
            _ => Some(digest(&path)?.0.checked_sub(HEADER_LINES)?.to_string()),
        }
    }

    /// msolve in its fastest mode, which is probabilistic; `None` for an application that it cannot do.
    fn msolve(&self) -> Result<Option<Run>> {
        if !self.is_plain() {
            return Ok(None);
        }
        let mut command = Command::new(find("msolve")?);
        command.args(["-l", "44", "-t", &self.threads(), "-f", INPUT, "-o", ANSWER]);
        let rational = self.ring().field().characteristic() == BigUint::ZERO;
        match (&self.problem.task, self.ring().order()) {
            (Task::Solve, _) => {
                command.args(["-p", "128"]);
                // Each solution is a list of intervals, and all of them lie in a list that opens the first.
                let count = |path: &Path| Some(text_of(path)?.matches("[[").count().to_string());
                return self.time("msolve", command, count).map(Some);
            }
            (Task::Basis, Order::Grevlex) => command.args(["-g", "2"]),
            (Task::Basis, Order::Elimination(count)) if !rational => {
                command.args(["-g", "2", "-e", &count.to_string()])
            }
            (Task::Basis, _) => {
                return Err(usage(
                    "msolve prints a whole basis only in grevlex, or modulo a prime in elim:K",
                ));
            }
            (Task::Eliminate(count), _) if rational => command.args(["-g", "2", "-e", &count.to_string()]),
            _ => return Ok(None),
        };
        self.time("msolve", command, |path| Some(digest(path)?.1)).map(Some)
    }

    /// Singular's statements for the task. They leave the size of the answer, or a word, in `answer`.
    fn singular_statements(&self, algorithm: &str) -> Result<String> {
        let size = |ideal: &str| format!("option(redSB);\ndef answer = size({ideal});");
        Ok(match &self.problem.task {
            Task::Solve => return Err(usage("--solve is timed against msolve only")),
            Task::Basis if *self.ring().order() == Order::Lex => size("stdfglm(polys)"),
            Task::Basis => size(&format!("{algorithm}(polys)")),
            Task::Lex => size("std(polys)"),
            Task::Eliminate(count) => size(&format!("std(eliminate(polys, {}))", names(*count).join("*"))),
            // Older releases return a list, and newer ones the ideal.
            Task::Saturate => {
                let product = self.variables().join("*");
                format!("LIB \"elim.lib\";\nlist found = sat(polys, {product});\n{}", size("std(found[1])"))
            }
            Task::Member(f) => format!(
                "poly f = {};\nstring answer = \"no\";\nif (reduce(f, std(polys)) == 0) {{ answer = \"yes\"; }}",
                self.renamed(f)?
            ),
            Task::Resultant => size("resultant(polys[1], polys[2], x1)"),
        })
    }

    /// Singular with its own choice of algorithm; over parameters, the better of `std` and `slimgb`.
    fn singular(&self) -> Result<Option<Run>> {
        let field = self.ring().field();
        if !field.is_plain() && field.characteristic() >= SINGULAR_PRIMES.into() {
            return Ok(None);
        }
        let algorithms: &[&str] =
            if field.parameters().is_empty() { &["groebner"] } else { &["std", "slimgb"] };
        let runs =
            algorithms.iter().map(|algorithm| self.singular_by(algorithm)).collect::<Result<Vec<_>>>()?;
        let seconds = |run: &Run| run.best().unwrap_or(f64::INFINITY);
        Ok(runs.into_iter().min_by(|a, b| seconds(a).total_cmp(&seconds(b))))
    }

    fn singular_by(&self, algorithm: &str) -> Result<Run> {
        let statements = self.singular_statements(algorithm)?;
        let script =
            format!("{}{statements}\nwrite(\":w {ANSWER}\", answer);\nquit;\n", self.text(Format::Singular)?);
        output::write_text(Some(&self.directory.join("input.sing")), &script)?;
        let mut command = Command::new(find("singular")?);
        command.args(["-q", "input.sing"]);
        self.time("singular", command, text_of)
    }

    /// The runs: ours, then those of the peers.
    pub fn run(&self) -> Result<Entry> {
        let text = self.text(Format::Plain)?;
        output::write_text(Some(&self.directory.join(INPUT)), &text)?;
        let mut runs = vec![self.own()?];
        let phases =
            if self.arguments.model && runs[0].answer.is_some() { self.model()? } else { Vec::new() };
        let size = runs[0].answer.as_ref().and_then(|_| self.own_size());
        for peer in &self.arguments.against {
            let (run, ours) = match peer.as_str() {
                "msolve" => (self.msolve()?, &runs[0].answer),
                _ => (self.singular()?, &size),
            };
            let Some(mut run) = run else { continue };
            if let (Some(theirs), Some(ours), Status::Unchecked) = (&run.answer, ours, run.status) {
                run.status = if theirs == ours { Status::Checked } else { Status::Differs };
            }
            runs.push(run);
        }
        Ok(Entry {
            name: self.problem.name.clone(),
            characteristic: self.ring().field().characteristic().try_into().unwrap_or(0),
            field: (!self.is_plain()).then(|| self.ring().field().to_string()),
            task: self.problem.task.label().map(str::to_owned),
            input: format!("{:032x}", XxHash3_128::oneshot(text.as_bytes())),
            runs,
            phases,
        })
    }
}
