//! From the text of a script to its statements.

use std::ops::Range;

use escalier_base::{Context, Result};

use super::dialects::{Dialect, Ending};
use crate::read::lines::is_unfinished;
use crate::read::rewrite::{Rewriting, Rewritten};
use crate::read::source::{Source, is_line_end};
use crate::read::span::{Span, bracket_length, first_word, string_length};

/// The length of the comment that starts at `at`.
fn comment(source: Source, at: usize, dialect: &Dialect) -> Result<Option<usize>> {
    let rest = &source.text[at..];
    if let Some((open, close)) = dialect.block_comment
        && let Some(inside) = rest.strip_prefix(open)
    {
        let Some(length) = inside.find(close) else {
            return Err(source.error(at, "this comment is never closed", &format!("end it with {close}")));
        };
        return Ok(Some(open.len() + length + close.len()));
    }
    // Where no operator can stand, the comment signs of other languages are safe to take too.
    let is_foreign = rest.starts_with('#') || rest.starts_with("//") || rest.starts_with("-- ");
    let is_safe = || {
        let before = source.text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(is_line_end) || before.ends_with([';', ','])
    };
    let is_comment =
        dialect.line_comment.is_some_and(|sign| rest.starts_with(sign)) || (is_foreign && is_safe());
    Ok(is_comment.then(|| rest.find(is_line_end).unwrap_or(rest.len())))
}

/// The text without comments, and with the dialect's own spellings in plain notation.
pub(super) fn respell<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    dialect: &Dialect,
) -> Result<Rewritten<'a>> {
    let mut rewriting = Rewriting::new(source);
    let mut at = start;
    while let Some(c) = source.text[at..].chars().next() {
        let rest = &source.text[at..];
        if is_line_end(c) || c == '+' {
            cx.check()?;
        }
        if let Some(length) = comment(source, at, dialect)? {
            rewriting.replace(at..at + length, " ");
            at += length;
        } else if let Some(respelling) = (dialect.respell)(rest) {
            rewriting.replace(at..at + respelling.length, &respelling.text);
            at += respelling.length;
        } else {
            at += string_length(rest).unwrap_or(first_word(rest).len().max(c.len_utf8()));
        }
    }
    Ok(rewriting.finish())
}

/// Whether the end of a line, between `before` and `after`, ends a statement.
fn line_ends_statement(dialect: &Dialect, before: &str, after: &str) -> bool {
    if is_unfinished(before) && !before.trim_end().ends_with("_*") {
        // Python's `from sympy import *` is whole.
        return before.trim_start().starts_with("from ");
    }
    // A missing semicolon, or a comma in its place, is forgiven before an assignment.
    let next = after.strip_prefix('\n').unwrap_or(after).trim_start_matches([' ', '\t']);
    let name = first_word(next);
    let rest = next[name.len()..].trim_start_matches(' ');
    let is_typed = ["ring", "ideal", "poly"].contains(&name) && rest.starts_with(char::is_alphabetic);
    let assigns = !name.is_empty() && rest.starts_with(dialect.assignment) && !rest.starts_with("==");
    is_typed
        || assigns
        || (dialect.ending == Ending::Line && !before.trim_end().ends_with(',') && !next.starts_with('&'))
}

/// A statement without the punctuation of a sentence that it ends.
fn statement(source: Source<'_>, range: Range<usize>) -> Span<'_> {
    let whole = Span::new(source, range);
    whole.strip_suffix(",").or(whole.strip_suffix(".")).unwrap_or(whole)
}

/// The statements from `start` on.
pub(super) fn split<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    dialect: &Dialect,
) -> Result<Vec<Span<'a>>> {
    let text = source.text;
    let mut statements = Vec::new();
    let mut first = start;
    let mut at = start;
    while let Some(c) = text[at..].chars().next() {
        let mut next = at + string_length(&text[at..]).unwrap_or(c.len_utf8());
        let ends = match c {
            '(' | '[' | '{' | '⟨' => {
                let unclosed = || source.error(at, "this bracket is not closed", "add its closing bracket");
                next = at + bracket_length(&text[at..]).ok_or_else(unclosed)?;
                false
            }
            ';' => true,
            ':' => dialect.ending == Ending::SemicolonOrColon && !text[next..].starts_with(['=', '-']),
            _ if is_line_end(c) => {
                cx.check()?;
                line_ends_statement(dialect, &text[first..at], &text[next..])
            }
            _ => false,
        };
        if ends {
            statements.push(statement(source, first..at));
            first = next;
        }
        at = next;
    }
    statements.push(statement(source, first..text.len()));
    statements.retain(|statement| !statement.is_empty());
    Ok(statements)
}
