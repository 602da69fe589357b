//! Tokens, one at a time, without blanks and comments.

pub use escalier_base::Relation;
use escalier_base::Result;

use super::source::{Source, is_line_end};
use super::span::Span;

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    Superscript,
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    /// Holds the closing bracket that it needs.
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Colon,
    Relation(Relation),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub at: usize,
    /// Whether a line ends between the token before and this one.
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }

    pub fn starts_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Name | Kind::Open(_))
    }

    pub fn ends_operand(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Name | Kind::Close(_) | Kind::Superscript)
    }

    pub fn is_separator(&self) -> bool {
        matches!(self.kind, Kind::Comma | Kind::Semicolon)
    }

    pub fn is_integer(&self) -> bool {
        self.kind == Kind::Number && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

/// The rules by which a polynomial is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Plain,
    /// Without comments, which have been taken out by the rules of the script's language.
    Script,
    /// As in a script, and `3e2y` is `3*e^2*y`.
    Singular,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub notation: Notation,
    pub source: Source<'a>,
    /// The token that comes next, and the one before it.
    pub token: Token<'a>,
    pub previous: Token<'a>,
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of the number that starts `text`.
fn number(text: &str) -> usize {
    let mut end = digits(text);
    if text[end..].starts_with('.') {
        end += 1 + digits(&text[end + 1..]);
    }
    let Some(rest) = text[end..].strip_prefix(['e', 'E']).or_else(|| text[end..].strip_prefix("*^")) else {
        return end;
    };
    let rest = rest.strip_prefix(['+', '-', '−']).unwrap_or(rest);
    if digits(rest) > 0 { text.len() - rest.len() + digits(rest) } else { end }
}

fn is_letter(c: char) -> bool {
    // The excluded ranges are modifier letters and letters written as superscripts.
    c.is_alphabetic() && !matches!(c, 'ª' | 'º' | '\u{2B0}'..='\u{2FF}' | '\u{1D2C}'..='\u{1D61}' | 'ⁱ' | 'ⁿ')
}

/// The length of the whole numbers, separated by commas, from the bracket that starts `text` to `close`.
fn index(text: &str, close: char) -> Option<usize> {
    let inside = &text[1..];
    let len = inside.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b',' | b' ')).count();
    let is_number = |part: &str| digits(part.trim()) == part.trim().len().max(1);
    (inside[len..].starts_with(close) && inside[..len].split(',').all(is_number)).then_some(len + 2)
}

/// The length of the name that starts `text`, with an index such as `[1]`, `(1,2)`, `(1)(2)` or `_{12}`.
fn name(text: &str) -> usize {
    let ascii = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    let inside = |c: char| is_letter(c) || c.is_ascii_digit() || matches!(c, '_' | '₀'..='₉');
    let mut end = text[ascii..].find(|c| !inside(c)).map_or(text.len(), |more| ascii + more);
    let (open, close) = match text.as_bytes().get(end) {
        Some(b'[') => ('[', ']'),
        Some(b'(') => ('(', ')'),
        Some(b'{') if text[..end].ends_with('_') => return end + index(&text[end..], '}').unwrap_or(0),
        _ => return end,
    };
    while text[end..].starts_with(open)
        && let Some(len) = index(&text[end..], close)
    {
        end += len;
    }
    end
}

impl<'a> Lexer<'a> {
    pub fn new(source: Source<'a>) -> Result<Self> {
        Self::within(Span { source, start: 0, end: source.text.len() }, Notation::Plain)
    }

    pub fn within(span: Span<'a>, notation: Notation) -> Result<Self> {
        let start = Token { kind: Kind::End, text: "", at: span.start, starts_line: true };
        let mut lexer = Self { notation, source: span.source.up_to(span.end), token: start, previous: start };
        lexer.advance().map(|_| lexer)
    }

    /// The length of the comment at `at`, or 0.
    fn comment(&self, at: usize, starts_line: bool) -> Result<usize> {
        let rest = &self.source.text[at..];
        let line = || rest.find(is_line_end).unwrap_or(rest.len());
        let block = |close: &str| {
            let unclosed =
                || self.source.error(at, "this comment is never closed", &format!("end it with {close}"));
            rest[2..].find(close).map(|end| end + 4).ok_or_else(unclosed)
        };
        match rest.as_bytes() {
            _ if self.notation != Notation::Plain => Ok(0),
            [b'#', ..] => Ok(line()),
            [b'%', ..] if starts_line => Ok(line()),
            [b'/', b'*', ..] => block("*/"),
            [b'(', b'*', ..] => block("*)"),
            [b'/', b'/', ..] => {
                let divisor = at == self.token.end()
                    || rest[2..]
                        .trim_start_matches(' ')
                        .starts_with(|c: char| c.is_ascii_digit() || c == '(');
                if !starts_line && self.token.ends_operand() && divisor {
                    return Err(self.source.error(
                        at,
                        "`//` could be a division or a comment",
                        "write / to divide, or # for a comment",
                    ));
                }
                Ok(line())
            }
            [b'-', b'-', b' ' | b'-', ..] => Err(self.source.error(
                at,
                "`--` could be two signs or a comment",
                "write + for the signs, or # for a comment",
            )),
            _ => Ok(0),
        }
    }

    fn classify(&self, at: usize, c: char) -> Result<(Kind, usize)> {
        let rest = &self.source.text[at..];
        let pair = |relation| Ok((Kind::Relation(relation), 2));
        let kind = match (c, rest.as_bytes().get(1)) {
            ('0'..='9', _)
                if self.notation == Notation::Singular && !rest[digits(rest)..].starts_with('.') =>
            {
                return Ok((Kind::Number, digits(rest)));
            }
            ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => return Ok((Kind::Number, number(rest))),
            ('a'..='z' | 'A'..='Z' | '_', _) => return Ok((Kind::Name, name(rest))),
            // The full stop of a sentence that ends in the last polynomial.
            ('.', _) if rest[1..].trim().is_empty() => Kind::Comma,
            ('*', Some(b'*')) => return Ok((Kind::Caret, 2)),
            ('=', Some(b'=')) => return pair(Relation::Equal),
            ('<', Some(b'=')) => return pair(Relation::LessOrEqual),
            ('>', Some(b'=')) => return pair(Relation::GreaterOrEqual),
            ('!', Some(b'=')) | ('<', Some(b'>')) => return pair(Relation::NotEqual),
            ('+' | '＋', _) => Kind::Plus,
            ('-' | '−' | '‐'..='—' | '－', _) => Kind::Minus,
            ('*' | '·' | '×' | '⋅' | '∙' | '∗' | '•' | '\u{2062}', _) => Kind::Times,
            ('/' | '÷' | '∕' | '⁄', _) => Kind::Divide,
            ('^' | 'ˆ', _) => Kind::Caret,
            ('(', _) => Kind::Open(')'),
            ('[', _) => Kind::Open(']'),
            ('{', _) => Kind::Open('}'),
            ('⟨', _) => Kind::Open('⟩'),
            (')' | ']' | '}' | '⟩', _) => Kind::Close(c),
            (',' | '∧', _) => Kind::Comma,
            (';', _) => Kind::Semicolon,
            (':', _) => Kind::Colon,
            ('=', _) => Kind::Relation(Relation::Equal),
            ('<', _) => Kind::Relation(Relation::Less),
            ('>', _) => Kind::Relation(Relation::Greater),
            ('≤', _) => Kind::Relation(Relation::LessOrEqual),
            ('≥', _) => Kind::Relation(Relation::GreaterOrEqual),
            ('≠', _) => Kind::Relation(Relation::NotEqual),
            _ if c == '⁻' || SUPERSCRIPTS.contains(&c) => {
                let tail = rest[c.len_utf8()..].trim_start_matches(SUPERSCRIPTS);
                return Ok((Kind::Superscript, rest.len() - tail.len()));
            }
            _ if is_letter(c) => return Ok((Kind::Name, name(rest))),
            _ => {
                let advice = match c {
                    '"' | '\'' | '“' | '”' => "remove the quotation marks",
                    '\\' => "LaTeX is read only as a whole system; write this polynomial as plain text",
                    _ => "a polynomial is made of numbers, variables, brackets and + - * / ^",
                };
                return Err(self.source.error(
                    at,
                    format!("unexpected character {c:?} (U+{:04X})", c as u32),
                    advice,
                ));
            }
        };
        Ok((kind, c.len_utf8()))
    }

    /// Moves on, and returns the token that was next.
    pub fn advance(&mut self) -> Result<Token<'a>> {
        let text = self.source.text;
        let mut at = self.token.end();
        let mut starts_line = at == 0;
        let (kind, len) = loop {
            let Some(c) = text[at..].chars().next() else { break (Kind::End, 0) };
            if !c.is_ascii_graphic()
                && (c.is_whitespace()
                    || matches!(c, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{1A}'))
            {
                starts_line |= is_line_end(c);
                at += c.len_utf8();
                continue;
            }
            match self.comment(at, starts_line)? {
                0 => break self.classify(at, c)?,
                len => {
                    starts_line |= text[at..at + len].contains(is_line_end);
                    at += len;
                }
            }
        };
        self.previous =
            std::mem::replace(&mut self.token, Token { kind, text: &text[at..at + len], at, starts_line });
        Ok(self.previous)
    }

    /// Goes on at `at`, which is the start of the next token or the end of an operand.
    pub fn skip_to(&mut self, at: usize) -> Result<()> {
        if at > self.token.at {
            self.token = Token { kind: Kind::Name, text: "", at, starts_line: false };
            self.advance()?;
        }
        Ok(())
    }

    /// Moves on if the next token is of this kind.
    pub fn accept(&mut self, kind: Kind) -> Result<bool> {
        if self.token.kind == kind { self.advance().map(|_| true) } else { Ok(false) }
    }

    /// Whether nothing stands between the next token and the one before.
    pub fn adjacent(&self) -> bool {
        self.token.at == self.previous.end()
    }
}
