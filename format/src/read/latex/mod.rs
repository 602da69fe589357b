//! From LaTeX to plain notation, by TeX's rules: a letter is a variable, and an argument without
//! braces is one character.

mod commands;
mod names;
mod rows;

use ahash::{AHashMap, AHashSet};
use escalier_base::{Context, Error, Result};

use super::rewrite::{Rewriting, Rewritten};
use super::sample::Sample;
use super::source::{Source, brief, is_line_end};
use super::span::{bracket_length, first_word};
use commands::{Layout, Meaning};
pub(super) use rows::separate;
use rows::{GAP, ROW_END};

/// The limits are looked at after so many steps.
const STEPS_PER_CHECK: usize = 256;

/// Whether a text has a command or a dollar sign. `\[Alpha]` is Mathematica's.
pub(super) fn is_latex(sample: &Sample) -> bool {
    sample.lines.iter().any(|line| {
        let text = line.text();
        let is_named_character = |rest: &str| {
            rest.strip_prefix('[').is_some_and(|name| name[first_word(name).len()..].starts_with(']'))
        };
        let code = text.split(['"', '\'']).next().unwrap_or_default();
        code.starts_with('$') || code.split('\\').skip(1).any(|rest| !is_named_character(rest))
    })
}

/// What a brace that is open belongs to.
#[derive(Clone, Copy)]
enum Group {
    Plain,
    Numerator,
    Denominator,
}

struct Translator<'a> {
    source: Source<'a>,
    rewriting: Rewriting<'a>,
    at: usize,
    /// The declared variables, by the way that they are written in LaTeX.
    spellings: AHashMap<String, &'a str>,
    declared: AHashSet<&'a str>,
    groups: Vec<Group>,
    /// The environments and stretches of mathematics that are open.
    displays: Vec<Layout>,
    /// Whether the text marks its mathematics, so that words outside are prose.
    marks_math: bool,
    in_dollars: bool,
    /// Whether a brace was opened before an environment, to be closed by `\right.` or not at all.
    braced_display: bool,
}

/// The command that starts `text`, without its backslash.
fn command(text: &str) -> &str {
    let name = &text[1..];
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).count();
    &name[..letters.max(name.chars().next().map_or(0, char::len_utf8))]
}

impl<'a> Translator<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn error(&self, cause: &str, advice: &str) -> Error {
        self.source.error(self.at, cause, advice)
    }

    /// Puts `text` in the place of all from `start` to here.
    fn put(&mut self, start: usize, text: &str) {
        self.rewriting.replace(start..self.at, text);
    }

    fn skip_blanks(&mut self) {
        self.at = self.source.text.len() - self.rest().trim_start().len();
    }

    /// Moves past `sign` if it comes next, apart from blanks.
    fn accept(&mut self, sign: &str) -> bool {
        let Some(after) = self.rest().trim_start().strip_prefix(sign) else { return false };
        self.at = self.source.text.len() - after.len();
        true
    }

    /// Moves past what stands in braces, or past one character or command.
    fn argument(&mut self) -> Result<&'a str> {
        self.skip_blanks();
        let rest = self.rest();
        let length = match rest.chars().next() {
            Some('{') => bracket_length(rest).filter(|&length| rest[..length].ends_with('}')),
            Some('\\') => Some(1 + command(rest).len()),
            other => other.filter(|c| c.is_alphanumeric()).map(char::len_utf8),
        };
        let length = length
            .ok_or_else(|| self.error("an argument is missing or not closed here", "put it in braces"))?;
        self.at += length;
        Ok(if rest.starts_with('{') { rest[1..length - 1].trim() } else { &rest[..length] })
    }

    /// Whether the fraction at `start` has digits before it and above its line, as `2\frac{1}{2}` has.
    fn is_mixed_number(&self, start: usize) -> bool {
        let before = self.source.text[..start].trim_end_matches(' ');
        let before_digits = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let above = self.rest().trim_start_matches('{');
        before_digits.len() < before.len()
            && !before_digits.ends_with(['^', '_'])
            && above.starts_with(|c: char| c.is_ascii_digit())
    }

    /// Opens a part of a fraction, and translates all of it if it has no braces.
    fn fraction_part(&mut self, start: usize, part: Group) -> Result<()> {
        let opening = if matches!(part, Group::Numerator) { " ((" } else { ")/(" };
        if self.accept("{") {
            self.groups.push(part);
            self.put(start, opening);
            return Ok(());
        }
        let argument = self.argument()?.trim_start_matches('\\');
        self.put(start, &format!("{opening}{argument}"));
        self.close(self.at, part)
    }

    fn close(&mut self, start: usize, group: Group) -> Result<()> {
        match group {
            Group::Plain => self.put(start, ")"),
            Group::Numerator => return self.fraction_part(start, Group::Denominator),
            Group::Denominator => self.put(start, "))"),
        }
        Ok(())
    }

    /// What follows `\left` or `\right`. A point is no bracket, nor is a brace beside a display.
    fn sized(&mut self, name: &str) {
        let rest = self.rest().trim_start();
        let before_display =
            rest.strip_prefix("\\{").is_some_and(|after| after.trim_start().starts_with("\\begin"));
        if name == "left" && before_display {
            self.braced_display = self.accept("\\{");
        } else if name == "right"
            && self.braced_display
            && self.source.text[..self.at].trim_end_matches("\\right").trim_end().ends_with('}')
        {
            self.braced_display = !(self.accept(".") || self.accept("\\}"));
        } else {
            self.accept(".");
        }
    }

    /// The argument of a command at `start` such as `\mathit`.
    fn name_in_font(&mut self, start: usize) -> Result<()> {
        let word = self.argument()?;
        if first_word(word) != word || word.is_empty() {
            return Err(self.source.error(
                start,
                "only a name can be set in another font",
                "remove the command",
            ));
        }
        let spelled = if word.len() == 1 { word.to_owned() } else { format!("\\mathit{{{word}}}") };
        self.name(start, word, &spelled)
    }

    /// Moves past the space before the next row, as in `\\[2pt]`.
    fn skip_row_space(&mut self) {
        let rest = self.rest();
        if rest.starts_with('[')
            && let Some(length) = bracket_length(rest)
            && ["pt]", "mm]", "cm]", "ex]", "em]"].iter().any(|unit| rest[..length].ends_with(unit))
        {
            self.at += length;
        }
    }

    fn command(&mut self) -> Result<()> {
        let start = self.at;
        let name = command(self.rest());
        let Some(meaning) = commands::meaning(name) else {
            if !commands::is_letter(name) {
                let cause = format!("the command `\\{}` is not understood", brief(name));
                return Err(self.error(&cause, "only polynomials are read; write them out"));
            }
            self.at += 1 + name.len();
            return self.name(start, name, &format!("\\{name}"));
        };
        self.at += 1 + name.len();
        let text = match meaning {
            Meaning::Nothing => "",
            Meaning::Indent => GAP,
            Meaning::Sign(sign) => sign,
            Meaning::Annotation => self.argument().map(|_| "")?,
            Meaning::Fraction if self.is_mixed_number(start) => {
                return Err(self.source.error(
                    start,
                    "this fraction could be a factor or a part of a mixed number",
                    "write \\cdot or +",
                ));
            }
            Meaning::Fraction => return self.fraction_part(start, Group::Numerator),
            Meaning::Font => return self.name_in_font(start),
            Meaning::Text => match self.argument()? {
                "" => "",
                "and" | "," => " , ",
                _ => return Err(self.source.error(start, "this text may change the system", "remove it")),
            },
            Meaning::NewRow => {
                self.skip_row_space();
                if self.displays.last() == Some(&Layout::OneFormula) { " " } else { ROW_END }
            }
            Meaning::OpenMath => {
                self.displays.push(Layout::Rows);
                ROW_END
            }
            Meaning::Begin => {
                let environment = self.argument()?;
                if commands::has_columns(environment) {
                    self.argument()?;
                }
                self.displays.push(commands::layout(environment));
                ROW_END
            }
            Meaning::CloseMath | Meaning::End => {
                if meaning == Meaning::End {
                    self.argument()?;
                }
                self.displays.pop();
                ROW_END
            }
            Meaning::Sized => {
                self.sized(name);
                ""
            }
        };
        self.put(start, text);
        Ok(())
    }

    /// Translates the next piece.
    fn step(&mut self, c: char) -> Result<()> {
        if c == '\\' {
            return self.command();
        } else if c.is_alphabetic() {
            return self.letters();
        }
        let start = self.at;
        self.at += c.len_utf8();
        let text = match c {
            '%' | '#' => {
                self.at += self.rest().find(is_line_end).unwrap_or(self.rest().len());
                ""
            }
            '$' => {
                self.at += usize::from(self.rest().starts_with('$'));
                self.in_dollars = !self.in_dollars;
                if self.in_dollars {
                    self.displays.push(Layout::Rows);
                } else {
                    self.displays.pop();
                }
                ROW_END
            }
            // An empty group only spaces a sign.
            '{' if self.accept("}") => "",
            '{' => {
                self.groups.push(Group::Plain);
                "("
            }
            '}' => {
                let group = self.groups.pop().unwrap_or(Group::Plain);
                return self.close(start, group);
            }
            '^' if !self.rest().trim_start().starts_with('{') => {
                let exponent = self.script()?;
                self.put(start, &format!("^({})", exponent.trim_start_matches('\\')));
                return Ok(());
            }
            '.' if !self.rest().starts_with(|c: char| c.is_ascii_digit())
                && !self.source.text[..start].ends_with(|c: char| c.is_ascii_digit()) =>
            {
                ","
            }
            '~' => " ",
            '&' if self.displays.last() == Some(&Layout::Matrix) => GAP,
            _ if is_line_end(c) => {
                if self.displays.is_empty() {
                    ROW_END
                } else {
                    " "
                }
            }
            _ => return Ok(()),
        };
        self.put(start, text);
        Ok(())
    }
}

/// The text from `start` on in plain notation, but for the marks of layout that [`separate`] takes out.
/// Each list in `declared` names variables, which are known by the way that we write them.
pub(super) fn translate<'a>(
    cx: Context,
    source: Source<'a>,
    start: usize,
    declared: [&'a [String]; 2],
) -> Result<Rewritten<'a>> {
    let mut spellings = AHashMap::new();
    for names in declared {
        spellings.extend(crate::write::latex_names(names).into_iter().zip(names.iter().map(String::as_str)));
    }
    let mut translator = Translator {
        source,
        rewriting: Rewriting::new(source),
        at: start,
        spellings,
        declared: declared
            .into_iter()
            .flatten()
            .map(String::as_str)
            .filter(|name| !name.contains('_'))
            .collect(),
        groups: Vec::new(),
        displays: Vec::new(),
        marks_math: ["$", "\\[", "\\(", "\\begin"].iter().any(|mark| source.text.contains(mark)),
        in_dollars: false,
        braced_display: false,
    };
    let mut steps = 0usize;
    while let Some(c) = translator.rest().chars().next() {
        steps += 1;
        if steps.is_multiple_of(STEPS_PER_CHECK) {
            cx.check()?;
        }
        translator.step(c)?;
    }
    Ok(translator.rewriting.finish())
}
