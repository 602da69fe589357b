//! The text of an input: its encoding, and messages that point into it.

use std::borrow::Cow;

use escalier_base::{Context, Error, ErrorKind, Progress, Result};

/// How many characters a message shows on each side of the fault.
const REACH: usize = 50;
/// How many characters it quotes of a name or a statement.
const BRIEF: usize = 40;

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn wide<const N: usize>(bytes: &[u8], unit: impl Fn([u8; N]) -> u32) -> Result<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks::<N>();
    let units = units.iter().map(|&bytes| unit(bytes));
    let text: Option<String> = match N {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(|c| c.ok()).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    let broken = || {
        Error::input(format!(
            "the input looks like UTF-{} but is cut off or damaged; save it as UTF-8",
            8 * N
        ))
    };
    text.filter(|_| rest.is_empty()).map(Cow::Owned).ok_or_else(broken)
}

fn latin(byte: u8) -> char {
    match byte {
        0x96 | 0x97 => '-',
        0x85 => '…',
        _ => char::from(byte),
    }
}

/// What is valid UTF-8 stays so, for files that were put together from several. The rest is Latin-1.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().copied().map(latin));
    }
    text
}

/// The text without the sequences that set a terminal's colours.
fn without_colours(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, sequence)) = rest.split_once("\u{1B}[") {
        let after =
            sequence.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix(['m', 'K']);
        plain += before;
        plain += if after.is_some() { "" } else { "\u{1B}[" };
        rest = after.unwrap_or(sequence);
    }
    plain + rest
}

/// The text of UTF-8, UTF-16, UTF-32 or, failing those, Latin-1 with the dashes of Windows.
/// A backslash at the end of a line joins it to the next, unless it is half of LaTeX's `\\`.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => wide(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] => wide(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => wide(bytes, |unit| u16::from_le_bytes(unit).into())?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => wide(bytes, |unit| u16::from_be_bytes(unit).into())?,
        [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] => {
            return Err(Error::input("the input is compressed; unpack it first"));
        }
        _ => std::str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed(bytes)), Cow::Borrowed),
    };
    let text = if text.contains('\u{1B}') { Cow::Owned(without_colours(&text)) } else { text };
    if !text.contains('\\') {
        return Ok(text);
    }
    let join = |line: &'_ str| match line.trim_end_matches(['\r', '\n']).strip_suffix('\\') {
        Some(start) if !start.ends_with('\\') && !line.contains(['#', '%']) && !line.contains("//") => {
            start.len()
        }
        _ => line.len(),
    };
    Ok(text.split_inclusive('\n').map(|line| &line[..join(line)]).collect())
}

/// The text from which another was made.
pub(super) trait Origin: Sync {
    fn original(&self) -> Source<'_>;

    /// The place in the original that corresponds to `at`.
    fn trace(&self, at: usize) -> usize;
}

/// A text to which errors refer by byte offsets.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub text: &'a str,
    /// Where the text came from, if it is not the one that was given.
    pub origin: Option<&'a dyn Origin>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, origin: None }
    }

    /// The same text, cut off at `end`.
    pub fn up_to(self, end: usize) -> Self {
        Self { text: &self.text[..end], ..self }
    }

    /// Fails unless the vector at `at` has as many entries as the first.
    pub fn require_rank(self, at: usize, length: usize, rank: usize) -> Result<()> {
        if length == rank {
            return Ok(());
        }
        Err(self.error(
            at,
            format!("this vector has the length {length}, but the first has {rank}"),
            "write out zeros",
        ))
    }

    /// Reports a reading that may not be the one that was meant.
    pub fn warn(self, cx: Context, at: usize, text: impl std::fmt::Display) {
        cx.report(Progress::Warning(format!("line {}: {text}", self.line(at))));
    }

    /// The number of the line in the text that was given.
    pub fn line(self, at: usize) -> usize {
        if let Some(origin) = self.origin {
            return origin.original().line(origin.trace(at));
        }
        1 + self.text[..at].matches(is_line_end).count() - self.text[..at].matches("\r\n").count()
    }

    pub fn line_start(self, at: usize) -> usize {
        self.text[..at]
            .char_indices()
            .rfind(|&(_, c)| is_line_end(c))
            .map_or(0, |(index, c)| index + c.len_utf8())
    }

    /// An input error: its cause, the line with a caret, and how to mend it.
    pub fn error(self, at: usize, cause: impl std::fmt::Display, advice: &str) -> Error {
        self.show(ErrorKind::Input, at, &cause.to_string(), advice)
    }

    /// Gives a place to an error of arithmetic.
    pub fn locate(self, at: usize, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Input | ErrorKind::Limit if error.position().is_none() => {
                self.show(error.kind(), at, &error.to_string(), "")
            }
            _ => error,
        }
    }

    pub fn show(self, kind: ErrorKind, at: usize, cause: &str, advice: &str) -> Error {
        if let Some(origin) = self.origin {
            return origin.original().show(kind, origin.trace(at), cause, advice);
        }
        let before = &self.text[self.line_start(at)..at];
        let line = self.line(at);
        let column = before.chars().count() + 1;
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let mut left: String = before.chars().skip(column.saturating_sub(REACH + 1)).map(visible).collect();
        if column > REACH + 1 {
            left.insert_str(0, "...");
        }
        let right: String =
            self.text[at..].chars().take_while(|&c| !is_line_end(c)).take(REACH).map(visible).collect();
        let caret = " ".repeat(left.chars().count());
        let advice = if advice.is_empty() { String::new() } else { format!("\nhelp: {advice}") };
        Error::new(
            kind,
            format!("line {line}, column {column}: {cause}\n  {left}{right}\n  {caret}^{advice}"),
        )
        .at(line, column)
    }
}

/// The start of a text that may be long, for a message.
pub(super) fn brief(text: &str) -> String {
    text.char_indices().nth(BRIEF).map_or(text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}
