//! Which rows of a display start a polynomial, and which go on with the one before.

use escalier_base::{Context, Result};

use crate::read::lines::is_unfinished;
use crate::read::numeral::Numeral;
use crate::read::rewrite::{Rewriting, Rewritten};
use crate::read::source::Source;
use crate::read::span::Span;

// The marks of layout in a translation. None is a character that a polynomial can have.
pub(super) const ROW_END: &str = "\\";
/// A wide space, or the end of an entry of a matrix.
pub(super) const GAP: &str = "~";
const TAB: &str = "&";

fn is_layout(c: char) -> bool {
    c.is_whitespace() || GAP.contains(c) || TAB.contains(c)
}

fn bare(row: Span<'_>) -> &str {
    row.text().trim_matches(is_layout)
}

fn is_indented(row: Span) -> bool {
    row.text().starts_with(is_layout)
}

/// Takes the gaps and tabs out of a row. A gap between two polynomials separates them.
fn close_gaps(rewriting: &mut Rewriting, row: Span) -> Result<()> {
    let text = row.text();
    let number = Numeral::trailing(row).map(|numeral| numeral.span.start);
    let mut done = 0;
    while let Some(offset) = text[done..].find(|c: char| is_layout(c) && !c.is_whitespace()) {
        let at = done + offset;
        let after = text[at..].trim_start_matches(is_layout);
        done = text.len() - after.len();
        let is_gap = text[at..done].contains(GAP);
        let follows_operand =
            text[..at].trim_end().ends_with(|c: char| c.is_alphanumeric() || ")]}".contains(c));
        let is_operand =
            after.starts_with(|c: char| c.is_alphanumeric() || c == '(') && number != Some(row.start + done);
        if follows_operand && ((is_operand && !is_gap) || (is_gap && after.starts_with('-'))) {
            let cause = "this could start a polynomial or go on with the one before";
            return Err(row.source.error(
                row.start + done,
                cause,
                "put a comma before it, or take out the space",
            ));
        }
        // A line of its own lets a polynomial have a label.
        let starts_entry = text[..at].trim_end().ends_with(',') && after.starts_with(char::is_alphabetic);
        let blank = if starts_entry { "\n" } else { " " };
        rewriting.replace(
            row.start + at..row.start + done,
            if follows_operand && is_operand { " , " } else { blank },
        );
    }
    Ok(())
}

/// Whether `row` starts a polynomial after the one whose last row is `before`.
fn starts_polynomial(before: Span, after_equation: bool, row: Span) -> Result<bool> {
    let text = bare(row);
    if is_unfinished(bare(before)) || bare(before).ends_with([',', ';', '⟨']) {
        return Ok(false);
    } else if !text.starts_with(['-', '+']) {
        return Ok(!text.starts_with(['*', '/', '=', ')', ']', '}', '⟩', ',']));
    }
    let is_equation = text.contains('=');
    let is_indented = is_indented(row) && !is_indented(before);
    if is_equation && after_equation {
        Ok(true)
    } else if text.starts_with('+') {
        Ok(false)
    } else if is_equation == after_equation && !is_indented {
        Ok(true)
    } else {
        let cause = "this row could start a polynomial or go on with the one before";
        Err(row.source.error(row.start, cause, "end the row before with a comma, or with this row's sign"))
    }
}

/// The translation from `start` on with commas between its polynomials, and without marks of layout.
pub(in crate::read) fn separate<'a>(cx: Context, source: Source<'a>, start: usize) -> Result<Rewritten<'a>> {
    let mut rewriting = Rewriting::new(source);
    let mut before = None;
    let mut after_equation = false;
    let mut at = start;
    for text in source.text[start..].split(ROW_END) {
        cx.check()?;
        let row = Span::new(source, at..at + text.len());
        if at > start {
            let separates = match before {
                Some(before) if !bare(row).is_empty() => starts_polynomial(before, after_equation, row)?,
                _ => false,
            };
            after_equation &= !separates;
            let starts_entry = separates || before.is_some_and(|before| bare(before).ends_with(','));
            // A number on a line of its own could be taken for the characteristic of a header.
            let is_number = !bare(row).contains(char::is_alphabetic);
            let comma = if separates { " ," } else { "" };
            let blank = if before.is_none() || (starts_entry && !is_number) { '\n' } else { ' ' };
            rewriting.replace(at - ROW_END.len()..at, &format!("{comma}{blank}"));
        }
        close_gaps(&mut rewriting, row)?;
        if !bare(row).is_empty() {
            before = Some(row);
            after_equation = match text.rsplit_once(',') {
                Some((_, last)) => last.contains('='),
                None => after_equation || text.contains('='),
            };
        }
        at += text.len() + ROW_END.len();
    }
    Ok(rewriting.finish())
}
