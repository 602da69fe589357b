//! What is compared of the file that a run leaves. Each function gives `None` if it cannot be read.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use escalier::{Input, Options};
use twox_hash::XxHash3_128;

use crate::any::{Ideal, Polynomial};

/// Passes on each line of a list of polynomials, without comments and blanks.
fn for_each_line(path: &Path, mut visit: impl FnMut(&[u8])) -> Option<()> {
    for line in BufReader::new(File::open(path).ok()?).split(b'\n') {
        let line = line.ok()?;
        if !line.starts_with(b"#") && !line.trim_ascii().is_empty() {
            visit(line.trim_ascii());
        }
    }
    Some(())
}

pub fn hash(path: &Path) -> Option<String> {
    hash_as(path, |line, out| out.extend(line))
}

/// The hash of the lines that `rewrite` makes of those of the file.
pub fn hash_as(path: &Path, rewrite: impl Fn(&[u8], &mut Vec<u8>)) -> Option<String> {
    let mut hasher = XxHash3_128::new();
    let mut rewritten = Vec::new();
    for_each_line(path, |line| {
        rewritten.clear();
        rewrite(line, &mut rewritten);
        hasher.write(&rewritten);
    })?;
    Some(format!("{:032x}", hasher.finish_128()))
}

pub fn line_count(path: &Path) -> Option<usize> {
    let mut count = 0;
    for_each_line(path, |_| count += 1)?;
    Some(count)
}

pub fn term_count(path: &Path) -> Option<usize> {
    let bytes = std::fs::read(path).ok()?;
    let answer = Ideal::read_any(&bytes, &Input::new(), &Options::new().threads(1)).ok()?;
    Some(answer.generators().iter().map(Polynomial::term_count).sum())
}

/// The number of solutions in our JSON.
pub fn solution_count(path: &Path) -> Option<String> {
    let answer: serde_json::Value = serde_json::from_str(&text(path)?).ok()?;
    Some(answer["solutions"].as_array()?.len().to_string())
}

/// The total Betti numbers in our JSON, with blanks between them.
pub fn betti_totals(path: &Path) -> Option<String> {
    let mut answer: serde_json::Value = serde_json::from_str(&text(path)?).ok()?;
    let table: Vec<[u64; 3]> = serde_json::from_value(answer.get_mut("betti")?.take()).ok()?;
    let total = |column: &[[u64; 3]]| column.iter().map(|[_, _, count]| count).sum::<u64>().to_string();
    Some(table.chunk_by(|a, b| a[0] == b[0]).map(total).collect::<Vec<_>>().join(" "))
}

pub fn text(path: &Path) -> Option<String> {
    Some(std::fs::read_to_string(path).ok()?.trim().to_owned())
}
