//! Running escalier and its peers on one system, and comparing their answers.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;

use escalier::{Format, Ideal, Options, Order, Polynomial, Result, Ring};
use twox_hash::XxHash3_128;

use super::process::measure;
use super::results::{OWN, Run, Status};
use crate::args::{Bench, Common};
use crate::{output, usage};

const INPUT: &str = "input.ms";
const ANSWER: &str = "answer";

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
    let (mut hasher, mut count) = (XxHash3_128::new(), 0);
    for line in BufReader::new(File::open(path).ok()?).split(b'\n') {
        let line = line.ok()?;
        if !line.starts_with(b"#") && !line.trim_ascii().is_empty() {
            hasher.write(line.trim_ascii());
            count += 1;
        }
    }
    Some((count, format!("{:032x}", hasher.finish_128())))
}

pub struct Trial<'a> {
    pub arguments: &'a Bench,
    pub common: &'a Common,
    pub ideal: &'a Ideal,
    pub directory: &'a Path,
    pub interrupt: &'a AtomicBool,
}

impl Trial<'_> {
    /// The system as text, with names that every peer takes.
    fn text(&self, format: Format) -> Result<String> {
        let (own, mut text) = (self.ideal.ring(), Vec::new());
        let ring = Ring::new(
            (1..=own.variables().len()).map(|i| format!("x{i}")),
            own.characteristic(),
            own.order().clone(),
        )?;
        let renamed = |f: &Polynomial| ring.from_terms(&f.coefficients(), &f.exponents());
        let polynomials = self
            .ideal
            .generators()
            .iter()
            .filter(|f| !f.is_zero())
            .map(renamed)
            .collect::<Result<Vec<_>>>()?;
        ring.write(&polynomials, None, format, &mut text, &Options::new().threads(1))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn threads(&self) -> String {
        self.common.threads.unwrap_or(1).to_string()
    }

    fn own_command(&self, words: &[&str], verify: escalier::Verify) -> Result<Command> {
        let mut command = Command::new(
            std::env::current_exe()
                .map_err(|error| output::failure("find", Path::new("this program"), &error))?,
        );
        let Common { kernel, max_memory, .. } = self.common;
        command.args(words).args([
            "--threads",
            &self.threads(),
            "--order",
            &self.ideal.ring().order().to_string(),
        ]);
        command.args(["--kernel", &kernel.unwrap_or_default().to_string(), "--verify", &verify.to_string()]);
        command.args(max_memory.map(|bytes| format!("--max-memory={bytes}"))).current_dir(self.directory);
        Ok(command)
    }

    /// Times a command that writes [`ANSWER`]. Repeats must agree.
    fn time(
        &self,
        program: &str,
        mut command: Command,
        read: impl Fn(&Path) -> Option<String>,
    ) -> Result<Run> {
        let (path, mut run) = (
            self.directory.join(ANSWER),
            Run {
                program: program.to_owned(),
                status: Status::Unchecked,
                seconds: Vec::new(),
                peak_bytes: 0,
                answer: None,
            },
        );
        for _ in 0..self.arguments.repeat {
            // The first time there is nothing to remove.
            let _ = std::fs::remove_file(&path);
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

    fn own(&self) -> Result<Run> {
        let verify = self.common.verify.unwrap_or_default();
        if self.arguments.solve {
            let count = |path: &Path| {
                Some(serde_json::from_slice::<serde_json::Value>(&std::fs::read(path).ok()?).ok()?["solutions"].as_array()?.len().to_string())
            };
            return self.time(
                OWN,
                self.own_command(
                    &["solve", INPUT, "--real", "--digits", "39", "--format", "json", "-o", ANSWER],
                    verify,
                )?,
                count,
            );
        }
        let mut run = self.time(
            OWN,
            self.own_command(&["gb", INPUT, "--format", "msolve", "-o", ANSWER], verify)?,
            |path| Some(digest(path)?.1),
        )?;
        if run.status == Status::Unchecked && !self.arguments.no_check {
            let mut check = self.own_command(
                &["check", INPUT, "--basis", ANSWER, "--seed", "1"],
                escalier::Verify::Modular,
            )?;
            run.status = match measure(&mut check, self.common.timeout, self.interrupt)?.code {
                Some(0) => Status::Checked,
                Some(1) => Status::Wrong,
                _ => Status::Unchecked,
            };
        }
        Ok(run)
    }

    /// msolve in its fastest mode, which is probabilistic.
    fn msolve(&self) -> Result<Run> {
        let mut command = Command::new(find("msolve")?);
        command.args(["-l", "44", "-t", &self.threads(), "-f", INPUT, "-o", ANSWER]);
        if self.arguments.solve {
            command.args(["-p", "128"]);
            // Each solution is a list of intervals, and all of them lie in a list that opens the first.
            return self.time("msolve", command, |path| {
                Some(std::fs::read_to_string(path).ok()?.matches("[[").count().to_string())
            });
        }
        match self.ideal.ring().order() {
            Order::Grevlex => command.args(["-g", "2"]),
            Order::Elimination(count) if self.ideal.ring().characteristic() > 0 => {
                command.args(["-g", "2", "-e", &count.to_string()])
            }
            _ => {
                return Err(usage(
                    "msolve prints a whole basis only in grevlex, or modulo a prime in elim:K",
                ));
            }
        };
        self.time("msolve", command, |path| Some(digest(path)?.1))
    }

    /// Singular's `stdfglm` for lex, and `groebner` otherwise. Its answer is the size of the basis.
    fn singular(&self) -> Result<Run> {
        if self.arguments.solve {
            return Err(usage("--solve is timed against msolve only"));
        }
        let call = if *self.ideal.ring().order() == Order::Lex { "stdfglm" } else { "groebner" };
        let script = format!(
            "{}option(redSB);\nideal result = {call}(polys);\nwrite(\":w {ANSWER}\", size(result));\nquit;\n",
            self.text(Format::Singular)?
        );
        output::write_text(Some(&self.directory.join("input.sing")), &script)?;
        let mut command = Command::new(find("singular")?);
        command.args(["-q", "input.sing"]);
        self.time("singular", command, |path| Some(std::fs::read_to_string(path).ok()?.trim().to_owned()))
    }

    /// A hash of the system, and the runs: ours, then those of the peers.
    pub fn run(&self) -> Result<(String, Vec<Run>)> {
        let text = self.text(Format::Plain)?;
        output::write_text(Some(&self.directory.join(INPUT)), &text)?;
        let mut runs = vec![self.own()?];
        let size = digest(&self.directory.join(ANSWER)).map(|digest| digest.0.to_string());
        for peer in &self.arguments.against {
            let (mut run, ours) =
                if peer == "msolve" { (self.msolve()?, &runs[0].answer) } else { (self.singular()?, &size) };
            if let Some((theirs, ours)) =
                run.answer.as_ref().zip(ours.as_ref()).filter(|_| run.status == Status::Unchecked)
            {
                run.status = if theirs == ours { Status::Checked } else { Status::Differs };
            }
            runs.push(run);
        }
        Ok((format!("{:032x}", XxHash3_128::oneshot(text.as_bytes())), runs))
    }
}
