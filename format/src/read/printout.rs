//! Polynomials as Singular prints an ideal, `i[1]=x2-y3`, and Macaulay2 a matrix, `| x2-y3 y2-1 |`.

use ahash::AHashSet;
use escalier_base::{Context, Result};

use super::lines::{Lines, is_unfinished};
use super::rewrite::{Rewriting, Rewritten};
use super::source::Source;
use super::span::{Span, first_word, is_word_character};

/// With these names the lines more likely give the coordinates of a point.
const COORDINATES: [&str; 8] = ["x", "y", "z", "u", "v", "w", "X", "Y"];

struct Row<'a> {
    label: Span<'a>,
    polynomial: Span<'a>,
}

/// The lines, if they set the entries of one name from 1 on, and that name stands nowhere else.
fn ideal_entries<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    declared: &[String],
) -> Result<Option<Vec<Row<'a>>>> {
    let Some(first) = Lines::new(source, start).next() else { return Ok(None) };
    let name = first_word(first.text());
    let entry = format!("{name}[");
    if name.is_empty()
        || COORDINATES.contains(&name)
        || declared.iter().any(|known| known.starts_with(&entry))
    {
        return Ok(None);
    }
    let mut rows = Vec::new();
    for line in Lines::new(source, start) {
        cx.check()?;
        let label = format!("{entry}{}]=", rows.len() + 1);
        match line.strip_prefix(&label) {
            Some(polynomial) if !polynomial.text().contains(&entry) && !polynomial.text().contains('=') => {
                rows.push(Row { label: line.before(label.len()), polynomial });
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(rows))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_character(c))
}

/// Whether this could have been printed in short form, which has no exponent 0 or 1.
fn may_be_short(text: &str, long_names: &AHashSet<&str>) -> bool {
    let is_exponent = |digits: &str| digits != "1" && !digits.starts_with('0');
    let is_monomial = |word: &str| {
        !long_names.contains(word) && word.split(|c: char| c.is_ascii_alphabetic()).skip(1).all(is_exponent)
    };
    text.chars().all(|c| c.is_ascii_alphanumeric() || "+-/".contains(c)) && words(text).all(is_monomial)
}

/// `3*x^2*y` for `3x2y`.
fn long_form(text: &str) -> String {
    let mut long = String::new();
    let mut before = ' ';
    for c in text.chars() {
        if c.is_ascii_alphabetic() && before.is_ascii_alphanumeric() {
            long.push('*');
        } else if c.is_ascii_digit() && before.is_ascii_alphabetic() {
            long.push('^');
        }
        long.push(c);
        before = c;
    }
    long
}

/// The entries between the bars, if the text is a matrix of one row.
fn matrix_entries(source: Source<'_>, start: usize) -> Option<Vec<Row<'_>>> {
    let mut lines = Lines::new(source, start);
    let line = lines.next()?;
    let is_answer =
        |name: Span| name.strip_prefix("o").is_some_and(|number| number.text().parse::<u32>().is_ok());
    let (before, rest) = line.split_once("|")?;
    let entries = rest.strip_suffix("|")?;
    if !(before.is_empty() || before.strip_suffix("=").is_some_and(is_answer)) || lines.next().is_some() {
        return None;
    }
    let mut rows = Vec::new();
    let mut done = line.start;
    for polynomial in entries.split(" ") {
        rows.push(Row { label: Span::new(source, done..polynomial.start), polynomial });
        done = polynomial.end;
    }
    // Blanks that stand beside signs do not separate entries.
    let is_whole = |row: &Row| !is_unfinished(row.polynomial.text());
    if !rows.is_empty() && rows.iter().all(is_whole) { Some(rows) } else { None }
}

/// The text as a plain list if it is a printout from `start` on, and otherwise as it is.
pub(super) fn strip<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    declared: &[String],
) -> Result<Rewritten<'a>> {
    let mut rewriting = Rewriting::new(source);
    let Some(rows) = ideal_entries(cx, source, start, declared)?.or_else(|| matrix_entries(source, start))
    else {
        return Ok(rewriting.finish());
    };
    let first = rows[0].label;
    if first.text().ends_with("]=") && !first.text().starts_with("_[") {
        let text =
            format!("{} is read as Singular's label; put blanks around = for an equation", first.quoted());
        source.warn(cx, first.start, text);
    }
    let long_names: AHashSet<&str> =
        declared.iter().map(String::as_str).filter(|name| name.len() > 1).collect();
    let short = rows.iter().all(|row| may_be_short(row.polynomial.text(), &long_names));
    let mut warned = false;
    let mut done = first.start;
    for Row { polynomial, .. } in rows {
        rewriting.replace(done..polynomial.start, if done == first.start { "[" } else { " , " });
        done = polynomial.end;
        if short {
            let long = long_form(polynomial.text());
            if !warned && declared.is_empty() && long != polynomial.text() {
                let text =
                    "this is read in short form, with `x2y` for x^2*y; declare longer names with --vars";
                source.warn(cx, polynomial.start, text);
                warned = true;
            }
            rewriting.replace(polynomial.start..polynomial.end, &long);
        }
    }
    rewriting.replace(done..source.text.len(), "]");
    Ok(rewriting.finish())
}
