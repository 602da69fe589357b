//! What stands beside the polynomials of a list and is no part of them: numbers, bullets and names.

use escalier_base::{Context, Result};

use super::lines::{Lines, is_unfinished};
use super::numeral::{Numeral, Otherwise, count_lines};
use super::rewrite::{Rewriting, Rewritten};
use super::source::Source;
use super::span::{Span, bracket_length, first_word};

const BULLETS: [&str; 5] = ["* ", "•", "◦", "▪", "‣"];

/// `eq1:`, `f(x, y) =`, or the `f1 =` of `f1 = x^2 - y = 0`, at the start of a line.
fn name_label<'a>(line: Span<'a>, declared: &[String]) -> Option<Span<'a>> {
    let name = first_word(line.text());
    if !name.starts_with(char::is_alphabetic) || !line.text().contains([':', '=']) {
        return None;
    }
    let mut rest = line.after(name.len());
    let is_usual =
        name.starts_with(['f', 'g', 'h', 'F', 'G', 'H']) && !declared.iter().any(|variable| variable == name);
    let mut is_function = false;
    if rest.text().starts_with('(') {
        let length = bracket_length(rest.text())?;
        let arguments = rest.before(length).items();
        let is_name = |item: &Span| item.is_word() && item.text().starts_with(char::is_alphabetic);
        is_function = (arguments.len() > 1 || is_usual) && arguments.iter().all(is_name);
        rest = rest.after(length);
    }
    if let Some(body) = rest.strip_prefix(":") {
        let is_label = !body.is_empty() && !body.text().starts_with('=');
        return is_label.then(|| line.before(body.start - line.start));
    }
    let body = rest.strip_prefix("=").filter(|body| !body.text().starts_with('='))?;
    let is_chain = is_usual
        && body.split_once("=").is_some_and(|(middle, right)| {
            !middle.is_word()
                && !middle.text().contains([',', ';'])
                && right.text().trim_end_matches([',', ';', '.']) == "0"
        });
    (is_function || is_chain).then(|| line.before(body.start - line.start))
}

/// The labels of a text, by their kind.
#[derive(Default)]
struct Labels<'a> {
    lines: usize,
    /// Where the first line starts.
    first: usize,
    leading: Vec<Numeral<'a>>,
    trailing: Vec<Numeral<'a>>,
    /// Labels that can be nothing else.
    certain: Vec<Span<'a>>,
    /// Each `and` between polynomials.
    conjunctions: Vec<Span<'a>>,
    /// The number of lines that start with a dash and a blank, and end in no separator.
    dashed: usize,
}

impl<'a> Labels<'a> {
    fn find(cx: Context, source: Source<'a>, start: usize, declared: &[String]) -> Result<Self> {
        let mut labels = Self::default();
        let mut bullet = None;
        let mut goes_on = false;
        for line in Lines::new(source, start) {
            cx.check()?;
            let text = line.text();
            if labels.lines == 0 {
                bullet = BULLETS.into_iter().find(|bullet| text.starts_with(bullet));
                labels.first = line.start;
            }
            labels.lines += 1;
            if let Some(bullet) = bullet.filter(|bullet| text.starts_with(bullet)) {
                labels.certain.push(line.before(bullet.len()));
            } else if !goes_on {
                labels.leading.extend(Numeral::leading(line));
                labels.certain.extend(name_label(line, declared));
            }
            labels.dashed += usize::from(
                ["- ", "– ", "— "].iter().any(|dash| text.starts_with(dash)) && !text.ends_with([',', ';']),
            );
            if declared.is_empty() {
                for (at, word) in text.match_indices(" and ") {
                    labels
                        .conjunctions
                        .push(Span::new(source, line.start + at..line.start + at + word.len()));
                }
            }
            labels.trailing.extend(Numeral::trailing(line));
            goes_on = is_unfinished(text);
        }
        Ok(labels)
    }
}

/// The numerals that are to go. Those that are `counting` lines do; of the others, the doubtful are refused.
fn judge<'a>(cx: Context, numerals: &[Numeral<'a>], counting: bool) -> Result<Vec<Span<'a>>> {
    let find = |otherwise| numerals.iter().find(|numeral| numeral.otherwise == otherwise);
    let warn = |span: Span, text: &str| span.source.warn(cx, span.start, format!("{} {text}", span.quoted()));
    if counting {
        if numerals[0].otherwise != Otherwise::Nothing {
            warn(numerals[0].span, "is read as the number of its line; write * if it is a factor");
        }
        return Ok(numerals.iter().map(|numeral| numeral.span).collect());
    }
    if let Some(numeral) = find(Otherwise::UnlikelyFactor) {
        return Err(numeral
            .span
            .error("could be a factor or the number of its line", "remove it, or write *"));
    }
    if let Some(numeral) = find(Otherwise::Factor) {
        warn(numeral.span, "is read as a number in the polynomial; remove it if it is that of its line");
    }
    Ok(Vec::new())
}

/// A label, and what takes its place.
struct Removal<'a> {
    label: Span<'a>,
    separator: &'static str,
}

/// The text without the labels of its lines from `start` on.
pub(super) fn strip<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    declared: &[String],
) -> Result<Rewritten<'a>> {
    let Labels { lines, first, leading, trailing, certain, conjunctions, dashed } =
        Labels::find(cx, source, start, declared)?;
    if start == 0 && lines > 1 && dashed == lines {
        let cause = "the dash that starts each line could be a minus or a bullet";
        return Err(source.error(first, cause, "remove a bullet, or the blank after a minus"));
    }
    let numbered = leading.first().is_some_and(|numeral| numeral.span.start == first);
    let mut starts = judge(cx, &leading, numbered && count_lines(&leading, lines))?;
    starts.extend(certain);
    let ends = judge(cx, &trailing, count_lines(&trailing, lines))?;

    // Labels also show where polynomials start or end, unless some do without.
    let starts_separate = starts.iter().any(|label| label.start == first);
    let ends_separate = ends.len() == lines;
    let mut removals = Vec::new();
    for label in starts {
        removals.push(Removal {
            label,
            separator: if starts_separate && label.start > first { ", " } else { "" },
        });
    }
    for label in ends {
        removals.push(Removal { label, separator: if ends_separate { "," } else { "" } });
    }
    for label in conjunctions {
        removals.push(Removal { label, separator: "," });
    }
    removals.sort_by_key(|removal| removal.label.start);
    let mut rewriting = Rewriting::new(source);
    for Removal { label, separator } in removals {
        if label.start >= rewriting.done() {
            rewriting.replace(label.start..label.end, separator);
        }
    }
    Ok(rewriting.finish())
}
