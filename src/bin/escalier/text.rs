//! Small pieces of output that several commands share.

use serde_json::Value;

/// An integer of any size as a JSON number.
pub fn number(integer: &impl ToString) -> Value {
    integer.to_string().parse().unwrap_or_default()
}

/// A dimension as it is printed, where -1 stands for no solution.
pub fn signed_dimension(dimension: Option<usize>) -> i64 {
    dimension.map_or(-1, |dimension| dimension as i64)
}

pub fn texts<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

/// Rows of cells as aligned text.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(u16::MAX.into())
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>().join("  ")
            + "\n"
    };
    rows.iter().map(line).collect()
}

/// `1 solution`, `2 solutions`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Some polynomials for the summary, as far as they fit on a line or two.
pub fn brief_list<T: ToString>(items: &[T]) -> String {
    const MOST_BYTES: usize = 160;
    let mut shown: Vec<String> = Vec::new();
    for text in items.iter().map(T::to_string) {
        if shown.iter().map(String::len).sum::<usize>() + text.len() > MOST_BYTES {
            shown.push(counted(
                items.len() - shown.len(),
                if shown.is_empty() { "long polynomial" } else { "longer polynomial" },
            ));
            break;
        }
        shown.push(text);
    }
    shown.join(", ")
}
