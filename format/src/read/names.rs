//! The names of variables: their rules, their natural order, and looking them up.

use std::borrow::Cow;

use ahash::AHashMap;
use escalier_base::{Error, Result};
use escalier_rings::monomial::Power;

use super::lexer::{Kind, Lexer, Token};
use super::source::{Source, brief};

pub(super) const FUNCTIONS: &str =
    "sin cos tan cot sec csc sinh cosh tanh asin acos atan arcsin arccos arctan exp log ln sqrt abs mod";
/// Longer names are not tried as products.
const LONGEST_PRODUCT: usize = 200;

pub(super) fn among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}

/// A name without the blanks and braces of its index.
pub(super) fn normal(name: &str) -> Cow<'_, str> {
    if !name.ends_with([']', ')', '}']) {
        return name.into();
    }
    let braces = name.ends_with('}');
    name.chars()
        .filter(|c| !matches!(c, ' ' | '{' | '}'))
        .map(|c| if braces && c == ',' { '_' } else { c })
        .collect()
}

/// Whether the text is one name and no more.
pub(super) fn is_name(text: &str) -> bool {
    Lexer::new(Source::new(text))
        .is_ok_and(|lexer| lexer.token.kind == Kind::Name && lexer.token.text == text)
}

/// Fails unless the names are distinct and each reads as one name.
pub fn check_names(names: &[String]) -> Result<()> {
    let mut seen = ahash::AHashSet::new();
    for name in names {
        if !Lexer::new(Source::new(name))
            .is_ok_and(|lexer| lexer.token.kind == Kind::Name && normal(lexer.token.text) == **name)
        {
            let rule = "a name is a letter or _ followed by letters, digits and _, and may end in an index such as [1]";
            return Err(Error::input(format!("{:?} cannot be a variable: {rule}", brief(name))));
        } else if !seen.insert(name) {
            return Err(Error::input(format!("the variable `{}` is declared twice", brief(name))));
        }
    }
    Ok(())
}

/// The names in a list such as `x, y, a[1,2]`.
pub fn split_names(list: &str) -> Result<Vec<String>> {
    let mut lexer = Lexer::new(Source::new(list))?;
    let mut names = Vec::new();
    while lexer.token.kind != Kind::End {
        match lexer.advance()? {
            Token { kind: Kind::Name, text, .. } => names.push(normal(text).into_owned()),
            token if token.is_separator() => {}
            token => {
                return Err(lexer.source.error(
                    token.at,
                    "expected the name of a variable",
                    "separate names by commas",
                ));
            }
        }
    }
    check_names(&names).map(|()| names)
}

/// The values that names are given in the course of a text.
pub(super) struct Timeline<T>(AHashMap<String, Vec<Era<T>>>);

struct Era<T> {
    from: usize,
    value: T,
}

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(AHashMap::new())
    }
}

impl<T> Timeline<T> {
    /// Gives a value from a place on, which must lie after those of the name's other values.
    pub fn set(&mut self, name: &str, from: usize, value: T) {
        self.0.entry(normal(name).into_owned()).or_default().push(Era { from, value });
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(&*normal(name))
    }

    pub fn get(&self, name: &str, at: usize) -> Option<&T> {
        let eras = self.0.get(&*normal(name))?;
        eras[..eras.partition_point(|era| era.from <= at)].last().map(|era| &era.value)
    }
}

/// How a name splits into others.
pub(super) enum Product {
    /// The variables, last first.
    Unique(Vec<usize>),
    Ambiguous,
}

/// The first bytes of a name as a product.
#[derive(Clone, Copy, Default)]
struct Prefix {
    readings: u8,
    /// Where the last factor of one reading starts, and what it is.
    start: usize,
    variable: usize,
}

/// Looks up declared names.
pub(super) struct Names<'a>(AHashMap<&'a str, usize>);

impl<'a> Names<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self(names.iter().map(String::as_str).zip(0..).collect())
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<usize> {
        self.0.get(name).or_else(|| self.0.get(&*normal(name))).copied()
    }

    /// Adds other spellings of names, all at once, so that two may change places.
    pub fn add_aliases(&mut self, aliases: impl Iterator<Item = (&'a str, &'a str)>) {
        let found: Vec<_> =
            aliases.filter_map(|(spelling, name)| Some((spelling, self.get(name)?))).collect();
        self.0.extend(found);
    }

    /// The powers in Singular's short form `x2yz3`, if each of its letters is a variable.
    pub fn short_form(&self, mut text: &str) -> Option<Vec<Power>> {
        let mut powers = Vec::new();
        while !text.is_empty() {
            let (letter, rest) = text.split_at_checked(1)?;
            text = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &rest[..rest.len() - text.len()];
            let exponent = if digits.is_empty() { 1 } else { digits.parse().ok()? };
            powers.push(Power { variable: self.get(letter)? as u32, exponent });
        }
        Some(powers)
    }

    /// Reads `name` as a product of several known names.
    pub fn factor(&self, name: &str) -> Option<Product> {
        if name.len() > LONGEST_PRODUCT {
            return None;
        }
        let mut prefixes = vec![Prefix::default(); name.len() + 1];
        prefixes[0].readings = 1;
        for end in 1..=name.len() {
            for start in 0..end {
                if prefixes[start].readings > 0
                    && end - start < name.len()
                    && let Some(variable) = name.get(start..end).and_then(|part| self.get(part))
                {
                    let readings = prefixes[end].readings.saturating_add(prefixes[start].readings);
                    prefixes[end] = Prefix { readings, start, variable };
                }
            }
        }
        match prefixes[name.len()].readings {
            0 => None,
            1 => {
                let mut variables = Vec::new();
                let mut end = name.len();
                while end > 0 {
                    variables.push(prefixes[end].variable);
                    end = prefixes[end].start;
                }
                Some(Product::Unique(variables))
            }
            _ => Some(Product::Ambiguous),
        }
    }

    /// The variables, last first, whose product an undeclared name stands for.
    pub fn product(&self, source: Source, token: Token) -> Result<Vec<usize>> {
        let name = brief(token.text);
        if among(FUNCTIONS, token.text) {
            return Err(function(source, token));
        }
        match self.factor(token.text) {
            Some(Product::Unique(variables)) => Ok(variables),
            Some(Product::Ambiguous) => Err(source.error(
                token.at,
                format!("`{name}` is a product of variables in more than one way"),
                "write * between them",
            )),
            None => Err(source.error(
                token.at,
                format!("`{name}` is not a declared variable"),
                "declare it, or write * and ^ if it is a product or power",
            )),
        }
    }
}

pub(super) fn function(source: Source, token: Token) -> Error {
    let advice = "only polynomials are read; write * for a product, or give the function's value a variable of its own";
    source.error(token.at, format!("`{}` is used as a function", brief(token.text)), advice)
}

/// A run of digits or of other characters in a name. Numbers come first, and the shorter before the longer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Run {
    Number { length: usize, digits: String },
    Letters(String),
}

impl Run {
    fn of(characters: &[char]) -> Self {
        let text = String::from_iter(characters);
        if !characters[0].is_ascii_digit() {
            return Self::Letters(text);
        }
        let digits = text.trim_start_matches('0').to_owned();
        Self::Number { length: digits.len(), digits }
    }
}

/// Compares runs of digits as numbers, so that x2 comes before x10.
pub(super) fn natural_key(name: &str) -> Vec<Run> {
    let on_the_line = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        _ => c,
    };
    let plain: Vec<char> = name.chars().map(on_the_line).collect();
    plain.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(Run::of).collect()
}
