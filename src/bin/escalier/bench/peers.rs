//! Giving the task of a trial to msolve, Singular and Macaulay2.

use std::path::{Path, PathBuf};
use std::process::Command;

use escalier::{BigUint, Format, Order, Result};

use super::answers;
use super::results::Run;
use super::tasks::Task;
use super::trial::{ANSWER, INPUT, Trial, names};
use crate::{output, usage};

/// Singular takes the primes below this.
const SINGULAR_PRIMES: u32 = 1 << 31;

/// The statements for the total Betti numbers.
const SINGULAR_BETTI: &str = r#"intmat table = betti(fres(std(polys), 0), 1);
string answer;
int column;
for (column = 1; column <= ncols(table); column++) {
  intvec entries = table[1..nrows(table), column];
  intmat total = transpose(entries) * (1:nrows(table));
  answer = answer + " " + string(total[1, 1]);
  kill entries, total;
}"#;
const MACAULAY2_BETTI: &str = r#"found = minimalBetti polys;
totals = for i from 0 to pdim found list sum(select(pairs found, entry -> entry#0#0 == i), last);
answer = demark(" ", apply(totals, toString));"#;

/// The files of one name on the PATH, in its sequence.
pub fn on_path(name: &str) -> Vec<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .filter_map(|directory| std::path::absolute(directory.join(name)).ok())
        .filter(|path| path.is_file())
        .collect()
}

/// The executable of a peer.
pub fn find(peer: &str) -> Result<PathBuf> {
    let name = match peer {
        "singular" => "Singular",
        "macaulay2" => "M2",
        other => other,
    };
    on_path(name).into_iter().next().ok_or_else(|| usage(format!("`{name}` is not on the PATH")))
}

/// msolve in its fastest mode, which is probabilistic; `None` for an application that it cannot do.
pub fn msolve(trial: &Trial) -> Result<Option<Run>> {
    if !trial.is_plain() {
        return Ok(None);
    }
    let mut command = Command::new(find("msolve")?);
    command.args(["-l", "44", "-t", &trial.threads(), "-f", INPUT, "-o", ANSWER]);
    let rational = trial.ring().field().characteristic() == BigUint::ZERO;
    match (&trial.problem.task, trial.ring().order()) {
        (Task::Solve, _) => {
            command.args(["-p", "128"]);
            // Each solution is a list of intervals, and all of them lie in a list that opens the first.
            let count = |path: &Path| Some(answers::text(path)?.matches("[[").count().to_string());
            return trial.time("msolve", command, count).map(Some);
        }
        (Task::Basis, Order::Grevlex) => command.args(["-g", "2"]),
        (Task::Basis, Order::Elimination(count)) if !rational => {
            command.args(["-g", "2", "-e", &count.to_string()])
        }
        (Task::Basis, _) => {
            return Err(usage("msolve prints a whole basis only in grevlex, or modulo a prime in elim:K"));
        }
        (Task::Eliminate(count), _) if rational => command.args(["-g", "2", "-e", &count.to_string()]),
        _ => return Ok(None),
    };
    trial.time("msolve", command, answers::hash).map(Some)
}

/// Singular's statements for the task. They leave the size of the answer, or a word, in `answer`.
fn singular_statements(trial: &Trial, algorithm: &str) -> Result<String> {
    let size = |ideal: &str| format!("option(redSB);\ndef answer = size({ideal});");
    Ok(match &trial.problem.task {
        Task::Solve => return Err(usage("--solve is timed against msolve only")),
        Task::Basis if *trial.ring().order() == Order::Lex => size("stdfglm(polys)"),
        Task::Basis => size(&format!("{algorithm}(polys)")),
        Task::Lex => size("std(polys)"),
        Task::Eliminate(count) => size(&format!("std(eliminate(polys, {}))", names(*count).join("*"))),
        // Older releases return a list, and newer ones the ideal.
        Task::Saturate => {
            let product = trial.variables().join("*");
            format!("LIB \"elim.lib\";\nlist found = sat(polys, {product});\n{}", size("std(found[1])"))
        }
        Task::Member(f) => format!(
            "poly f = {};\nstring answer = \"no\";\nif (reduce(f, std(polys)) == 0) {{ answer = \"yes\"; }}",
            trial.renamed(f)?
        ),
        Task::Resultant => size("resultant(polys[1], polys[2], x1)"),
        Task::Betti => SINGULAR_BETTI.to_owned(),
    })
}

/// Singular with its own choice of algorithm; over parameters, the better of `std` and `slimgb`.
pub fn singular(trial: &Trial) -> Result<Option<Run>> {
    let field = trial.ring().field();
    if !field.is_plain() && field.characteristic() >= SINGULAR_PRIMES.into() {
        return Ok(None);
    }
    let algorithms: &[&str] = if field.parameters().is_empty() { &["groebner"] } else { &["std", "slimgb"] };
    let runs =
        algorithms.iter().map(|algorithm| singular_by(trial, algorithm)).collect::<Result<Vec<_>>>()?;
    let seconds = |run: &Run| run.best().unwrap_or(f64::INFINITY);
    Ok(runs.into_iter().min_by(|a, b| seconds(a).total_cmp(&seconds(b))))
}

fn singular_by(trial: &Trial, algorithm: &str) -> Result<Run> {
    let statements = singular_statements(trial, algorithm)?;
    let script =
        format!("{}{statements}\nwrite(\":w {ANSWER}\", answer);\nquit;\n", trial.text(Format::Singular)?);
    output::write_text(Some(&trial.directory.join("input.sing")), &script)?;
    let mut command = Command::new(find("singular")?);
    command.args(["-q", "input.sing"]);
    trial.time("singular", command, answers::text)
}

/// Macaulay2's `minimalBetti`; `None` for any other task.
pub fn macaulay2(trial: &Trial) -> Result<Option<Run>> {
    if !matches!(trial.problem.task, Task::Betti) {
        return Ok(None);
    }
    let script =
        format!("{}{MACAULAY2_BETTI}\n\"{ANSWER}\" << answer << close;\n", trial.text(Format::Macaulay2)?);
    output::write_text(Some(&trial.directory.join("input.m2")), &script)?;
    let mut command = Command::new(find("macaulay2")?);
    command.args(["--script", "input.m2"]);
    trial.time("macaulay2", command, answers::text).map(Some)
}
