//! Giving the task of a trial to grobx, which is a Python package.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use escalier::{BigUint, Order, Result};

use super::answers;
use super::peers::on_path;
use super::results::Run;
use super::tasks::Task;
use super::trial::{ANSWER, INPUT, Trial};
use crate::usage;

/// Prints the interpreter and the directory that holds the package. The current directory is not searched.
const PROBE: &str = "import os, sys
sys.path = [entry for entry in sys.path if entry]
import grobx
print(sys.executable)
print(os.path.dirname(os.path.abspath(grobx.__path__[0])))";

const SCRIPT: &str = "import sys
_, site, threads, source, target = sys.argv
sys.path.append(site)
import grobx
with open(source) as system, open(target, 'w') as answer:
    answer.write(grobx.groebner(system.read(), threads=int(threads), seed=1).basis)";

/// A Python that has the package. It is started without wrappers or site packages, so that neither is timed.
pub struct Installation {
    python: PathBuf,
    site: PathBuf,
}

fn probe(python: PathBuf) -> Option<Installation> {
    let output = Command::new(python).args(["-c", PROBE]).output().ok()?;
    let text = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
    let mut lines = text.lines().rev().map(PathBuf::from);
    Some(Installation { site: lines.next()?, python: lines.next()? })
}

/// The first Python on the PATH that can import the package.
pub fn find() -> Result<&'static Installation> {
    static FOUND: OnceLock<Option<Installation>> = OnceLock::new();
    let found = FOUND.get_or_init(|| ["python3", "python"].into_iter().flat_map(on_path).find_map(probe));
    found.as_ref().ok_or_else(|| {
        usage("no `python3` or `python` on the PATH can import grobx; `pip install grobx` needs Python 3.12")
    })
}

/// A line of a basis modulo a prime with every coefficient and exponent 1 written out, as in msolve's format.
/// The variables are those of a trial, which start with `x`.
fn spelled_out(line: &[u8], out: &mut Vec<u8>) {
    let mut starts_term = true;
    for piece in line.split_inclusive(|byte| b"[+*,]".contains(byte)) {
        let (factor, mark) =
            piece.split_at(piece.len() - usize::from(!piece.last().is_some_and(u8::is_ascii_digit)));
        let is_variable = factor.starts_with(b"x");
        if is_variable && starts_term {
            out.extend(b"1*");
        }
        out.extend(factor);
        if is_variable && !factor.contains(&b'^') {
            out.extend(b"^1");
        }
        out.extend(mark);
        starts_term = mark != b"*";
    }
}

/// The grevlex basis with its default settings; `None` for an application or a field that it is not given.
pub fn run(trial: &Trial) -> Result<Option<Run>> {
    if !trial.is_plain() || trial.problem.task.label().is_some() {
        return Ok(None);
    } else if !matches!((&trial.problem.task, trial.ring().order()), (Task::Basis, Order::Grevlex)) {
        return Err(usage("grobx is timed on bases in grevlex only"));
    }
    let Installation { python, site } = find()?;
    let mut command = Command::new(python);
    command.args(["-I", "-S", "-c", SCRIPT]).arg(site).args([&trial.threads(), INPUT, ANSWER]);
    let is_rational = trial.ring().field().characteristic() == BigUint::ZERO;
    let as_msolve = |line: &[u8], out: &mut Vec<u8>| match line {
        b"[]:" => out.extend(b"[0]:"),
        _ if is_rational => out.extend(line),
        _ => spelled_out(line, out),
    };
    trial.time("grobx", command, |path| answers::hash_as(path, as_msolve)).map(Some)
}
