//! Benchmark results as a table, as CSV and as a chart.

use super::results::{Entry, Results, Run, Status};
use crate::svg::{COLOURS, Canvas, FAINT};

/// The programs, in the sequence of their first runs.
fn programs(results: &Results) -> Vec<&str> {
    let mut programs = Vec::new();
    for run in results.systems.iter().flat_map(|entry| &entry.runs) {
        if !programs.contains(&&*run.program) {
            programs.push(&*run.program);
        }
    }
    programs
}

fn status(run: &Run) -> String {
    format!("{:?}", run.status).to_lowercase()
}

/// The time of another program over ours.
fn ratio(entry: &Entry, run: &Run) -> Option<f64> {
    Some(run.best()? / entry.runs[0].best()?)
}

fn setting(results: &Results) -> String {
    let own_tasks = !results.systems.is_empty() && results.systems.iter().all(|entry| entry.task.is_some());
    format!(
        "{}, {}; {}, {}",
        if own_tasks { "applications".to_owned() } else { format!("{}, {}", results.task, results.order) },
        crate::text::counted(results.threads.into(), "thread"),
        results.cpu,
        results.kernel
    )
}

pub fn table(results: &Results) -> String {
    let programs = programs(results);
    let head = programs.iter().enumerate().flat_map(|(index, program)| {
        [format!("{program} s"), "MiB".to_owned(), if index == 0 { "answer" } else { "ratio" }.to_owned()]
    });
    let mut rows: Vec<Vec<String>> =
        vec![["system".to_owned(), "field".to_owned()].into_iter().chain(head).collect()];
    let mut logs = vec![Vec::new(); programs.len()];
    for entry in &results.systems {
        let task = entry.task.as_ref().map(|task| format!(" ({task})")).unwrap_or_default();
        let mut row =
            vec![entry.name.replace(char::is_control, "?") + &task, short_field(entry.field_text())];
        for (index, program) in programs.iter().enumerate() {
            let Some(run) = entry.runs.iter().find(|run| run.program == *program) else {
                row.extend(["-"; 3].map(str::to_owned));
                continue;
            };
            let ratio = ratio(entry, run)
                .filter(|_| index > 0 && matches!(run.status, Status::Checked | Status::Unchecked));
            logs[index].extend(ratio.map(f64::ln));
            let time = run.best().map_or("-".to_owned(), |seconds| format!("{seconds:.3}"));
            row.extend([
                time,
                (run.peak_bytes >> 20).to_string(),
                ratio.map_or_else(|| status(run), |ratio| format!("{ratio:.1}")),
            ]);
        }
        rows.push(row);
    }
    let mean = |(program, logs): (&&str, &Vec<f64>)| {
        format!(
            "geometric mean of {program} over escalier: {:.2}\n",
            (logs.iter().sum::<f64>() / logs.len() as f64).exp()
        )
    };
    let means: String = programs.iter().zip(&logs).filter(|entry| !entry.1.is_empty()).map(mean).collect();
    let model = |entry: &Entry| {
        format!("\n{}\n{}\n", entry.name.replace(char::is_control, "?"), crate::model::table(&entry.phases))
    };
    let models: String = results.systems.iter().filter(|entry| !entry.phases.is_empty()).map(model).collect();
    format!("{}\n{}{means}{models}", setting(results), crate::text::table(&rows))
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
    for (entry, run) in
        results.systems.iter().flat_map(|entry| entry.runs.iter().map(move |run| (entry, run)))
    {
        let seconds = run.best().map(|seconds| format!("{seconds:.6}")).unwrap_or_default();
        text += &format!(
            "{},{},{},{},{seconds},{}\n",
            cell(&entry.name),
            entry.field.as_deref().map_or_else(|| entry.characteristic.to_string(), cell),
            cell(&run.program),
            status(run),
            run.peak_bytes
        );
    }
    text
}

/// Bars on a logarithmic scale, a group for each system.
pub fn chart(results: &Results) -> String {
    const BAR: f64 = 15.0;
    const WIDTH: f64 = 480.0;
    const TOP: f64 = 66.0;
    let programs = programs(results);
    let logs = || {
        results
            .systems
            .iter()
            .flat_map(|entry| &entry.runs)
            .filter_map(Run::best)
            .map(|seconds| seconds.max(1e-6).log10())
    };
    let low = (logs().reduce(f64::min).unwrap_or(0.0) - 0.1).floor();
    let high = logs().fold(low + 1.0, f64::max).min(9.0).ceil();
    let left =
        30.0 + 7.5 * results.systems.iter().map(|entry| entry.name.chars().count()).max().unwrap_or(0) as f64;
    let group = BAR * programs.len() as f64 + 10.0;
    let bottom = TOP + group * results.systems.len() as f64;
    let place = |log: f64| left + WIDTH * (log - low) / (high - low);
    let mut canvas = Canvas::new(
        (left + WIDTH + 130.0, bottom + 34.0),
        &format!("Seconds, less is better: {}", setting(results)),
    );
    for decade in low as i32..=high as i32 {
        canvas.lines([[(place(decade.into()), TOP - 6.0), (place(decade.into()), bottom)]], 1.0, FAINT);
        canvas.text(
            (place(decade.into()), bottom + 18.0),
            "middle",
            &format!("{:.*}", -decade.min(0) as usize, 10f64.powi(decade)),
        );
    }
    for (index, (program, colour)) in programs.iter().zip(COLOURS.iter().cycle()).enumerate() {
        canvas.rectangle((left + 110.0 * index as f64, 37.0), (12.0, 12.0), colour);
        canvas.text((left + 110.0 * index as f64 + 18.0, 48.0), "start", program);
        for (row, entry) in results.systems.iter().enumerate() {
            let Some(run) = entry.runs.iter().find(|run| run.program == *program) else { continue };
            let y = TOP + group * row as f64 + BAR * index as f64;
            let end = run.best().map_or(left, |seconds| place(seconds.max(1e-6).log10()));
            let times = ratio(entry, run)
                .filter(|_| index > 0)
                .map(|ratio| format!(" ({ratio:.1}x)"))
                .unwrap_or_default();
            let sound = matches!(run.status, Status::Checked | Status::Unchecked);
            canvas.rectangle((left, y), (end - left, BAR - 2.0), colour);
            canvas.text(
                (end + 5.0, y + 11.0),
                "start",
                &run.best()
                    .filter(|_| sound)
                    .map_or_else(|| status(run), |seconds| format!("{seconds:.2}{times}")),
            );
        }
    }
    for (row, entry) in results.systems.iter().enumerate() {
        canvas.text((left - 10.0, TOP + group * (row as f64 + 0.5)), "end", &entry.name);
    }
    canvas.finish()
}
