//! What was typed in a session, without its prompts and its answers, or in a fenced block of Markdown.

use escalier_base::{Context, Result};

use super::lines::is_unfinished;
use super::rewrite::{Rewriting, Rewritten};
use super::source::{Source, is_line_end};

/// How far an input reaches over lines that have no prompt.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// While a bracket is open, or the last sign asks for more.
    Unfinished,
    /// To a line that ends a statement.
    Terminator,
    /// To an empty line or a numbered answer.
    Paragraph,
    /// To a numbered answer.
    Answer,
}

/// Prompts, in which `?` stands for a number, and how far the input after them reaches.
const PROMPTS: [(&str, Reach); 7] = [
    ("sage:", Reach::Unfinished),
    ("julia>", Reach::Unfinished),
    (">>>", Reach::Unfinished),
    ("In [?]:", Reach::Unfinished),
    ("In[?]:=", Reach::Answer),
    ("i? :", Reach::Paragraph),
    (">", Reach::Terminator),
];
/// Prompts for the further lines of an input.
const CONTINUATIONS: [&str; 4] = ["....:", "...:", "... ", ". "];
const ANSWERS: [&str; 4] = ["Out[?]", "o? =", "o? :", "During evaluation"];

/// The length of `pattern` at the start of `line`.
fn prefix_length(line: &str, pattern: &str) -> Option<usize> {
    let Some((before, after)) = pattern.split_once('?') else {
        return line.starts_with(pattern).then_some(pattern.len());
    };
    let number = line.strip_prefix(before)?;
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = rest.strip_prefix(after).filter(|_| rest.len() < number.len())?;
    Some(line.len() - rest.len())
}

struct Prompt {
    length: usize,
    reach: Reach,
}

fn prompt(line: &str) -> Option<Prompt> {
    PROMPTS.iter().find_map(|&(pattern, reach)| {
        let length = prefix_length(line, pattern)?;
        // `i1 := x` is an assignment.
        (!line[length..].starts_with('=')).then_some(Prompt { length, reach })
    })
}

/// The input that is being typed.
struct Input {
    reach: Reach,
    open_brackets: isize,
    goes_on: bool,
}

impl Input {
    fn take_in(&mut self, line: &str) {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        let count = |brackets: [char; 3]| code.matches(brackets).count() as isize;
        self.open_brackets += count(['(', '[', '{']) - count([')', ']', '}']);
        self.goes_on = self.open_brackets > 0
            || match self.reach {
                Reach::Unfinished => {
                    (is_unfinished(code) && !code.ends_with("import *")) || code.ends_with(',')
                }
                Reach::Terminator => {
                    !code.split("//").next().unwrap_or_default().trim_end().ends_with([';', ':'])
                }
                Reach::Paragraph => !code.is_empty(),
                Reach::Answer => true,
            };
    }

    /// The length of what is no input at the start of a line of the session.
    fn untyped(&mut self, line: &str) -> usize {
        let find = |patterns: &[&str]| patterns.iter().find_map(|pattern| prefix_length(line, pattern));
        // No answer ends as a statement does.
        let is_statement = line.ends_with(';') || (line.ends_with(':') && line.contains(":="));
        let length = if let Some(Prompt { length, reach }) = prompt(line) {
            // Where `>` prompts, it does so for the further lines of an input too.
            if reach != Reach::Terminator {
                self.open_brackets = 0;
            }
            self.reach = reach;
            length
        } else if find(&ANSWERS).is_some() {
            self.goes_on = false;
            return line.len();
        } else if let Some(length) = find(&CONTINUATIONS) {
            length
        } else if self.goes_on || (self.reach == Reach::Terminator && is_statement) {
            0
        } else {
            return line.len();
        };
        self.take_in(&line[length..]);
        length
    }
}

fn is_fence(line: &str) -> bool {
    line.starts_with("```")
}

/// The length of the `Out[1]=` before an answer that was pasted alone.
fn answer_label(line: &str) -> Option<usize> {
    prefix_length(line, "Out[?]=").or(prefix_length(line, "Out[?]:"))
}

/// The text without fences and, if it starts with a prompt, with only what was typed.
pub(super) fn typed<'a>(cx: Context, source: Source<'a>) -> Result<Rewritten<'a>> {
    let mut rewriting = Rewriting::new(source);
    let is_remark =
        |line: &str| line.is_empty() || ["#", "//", "--"].iter().any(|sign| line.starts_with(sign));
    let mut opening = source.text.split(is_line_end).map(str::trim).filter(|line| !is_remark(line));
    let first = opening.next().unwrap_or_default();
    let is_session =
        prompt(if is_fence(first) { opening.next().unwrap_or_default() } else { first }).is_some();
    if !is_session && !is_fence(first) && answer_label(first).is_none() {
        return Ok(rewriting.finish());
    }
    let mut input = Input { reach: Reach::Unfinished, open_brackets: 0, goes_on: false };
    let mut end = 0;
    for whole in source.text.split_inclusive(is_line_end) {
        cx.check()?;
        let is_rest_of_line_end = whole == "\n" && source.text[..end].ends_with('\r');
        end += whole.len();
        let start = end - whole.trim_start().len();
        let line = whole.trim();
        let dropped = if is_rest_of_line_end || is_fence(line) {
            line.len()
        } else if is_session {
            input.untyped(line)
        } else {
            answer_label(line).unwrap_or(0)
        };
        if dropped > 0 {
            rewriting.replace(start..start + dropped, "");
        }
    }
    Ok(rewriting.finish())
}
