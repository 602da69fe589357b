//! Benchmark results as a table and as CSV.

use super::results::{Entry, OWN, Results};
use crate::{model, text};

fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}

fn heading(programs: &[&str]) -> Vec<String> {
    let mut cells = text::texts(&["system", "field"]);
    for &program in programs {
        let verdict = if program == OWN { "answer" } else { "ratio" };
        cells.extend([format!("{program} s"), "MiB".to_owned(), verdict.to_owned()]);
    }
    cells
}

fn row(entry: &Entry, programs: &[&str]) -> Vec<String> {
    let task = entry.task.as_ref().map(|task| format!(" ({task})")).unwrap_or_default();
    let mut cells = vec![printable(&entry.name) + &task, short_field(entry.field_text())];
    for program in programs {
        let Some(run) = entry.run_of(program) else {
            cells.extend(["-"; 3].map(str::to_owned));
            continue;
        };
        cells.push(run.best().map_or("-".to_owned(), |seconds| format!("{seconds:.3}")));
        cells.push((run.peak_bytes >> 20).to_string());
        cells.push(entry.ratio(run).map_or_else(|| run.status_text(), |ratio| format!("{ratio:.1}")));
    }
    cells
}

/// The geometric mean of the time of a program over ours, where both have one.
fn mean_ratio(results: &Results, program: &str) -> Option<f64> {
    let ratios = results.systems.iter().filter_map(|entry| entry.ratio(entry.run_of(program)?));
    let logs: Vec<f64> = ratios.map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

pub fn table(results: &Results) -> String {
    let programs = results.programs();
    let mut rows = vec![heading(&programs)];
    rows.extend(results.systems.iter().map(|entry| row(entry, &programs)));
    let mut report = format!("{}\n{}", results.setting(), text::table(&rows));
    for program in programs {
        if let Some(mean) = mean_ratio(results, program) {
            report += &format!("geometric mean of {program} over escalier: {mean:.2}\n");
        }
    }
    for entry in results.systems.iter().filter(|entry| !entry.phases.is_empty()) {
        report += &format!("\n{}\n{}\n", printable(&entry.name), model::table(&entry.phases));
    }
    report
}

/// A quoted cell that no spreadsheet takes for a formula.
fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        "'"
    } else {
        ""
    };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A field for a column of the table.
fn short_field(text: String) -> String {
    const LONGEST: usize = 24;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None if text == "0" => "Q".to_owned(),
        None => text,
    }
}

pub fn csv(results: &Results) -> String {
    let mut text = "system,characteristic,program,status,seconds,peak_bytes\n".to_owned();
    for entry in &results.systems {
        let name = cell(&entry.name);
        let field = entry.field.as_deref().map_or_else(|| entry.characteristic.to_string(), cell);
        for run in &entry.runs {
            let program = cell(&run.program);
            let seconds = run.best().map(|seconds| format!("{seconds:.6}")).unwrap_or_default();
            text += &format!("{name},{field},{program},{},{seconds},{}\n", run.status_text(), run.peak_bytes);
        }
    }
    text
}
