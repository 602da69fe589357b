//! The names of variables: declared ones, and those inferred from a text without a header.

use std::borrow::Cow;

use ahash::AHashMap;
use escalier_engine::{Context, Error, MOST_VARIABLES, Result};

use super::lexer::{Kind, Lexer, Token};
use super::source::{Source, brief};

const FUNCTIONS: &str =
    "sin cos tan cot sec csc sinh cosh tanh asin acos atan arcsin arccos arctan exp log ln sqrt abs mod";
/// Names that other systems read as numbers.
const CONSTANTS: [&str; 10] = ["I", "E", "pi", "Pi", "π", "oo", "inf", "Infinity", "nan", "NaN"];
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega";
/// Longer names are not tried as products.
const LONGEST_PRODUCT: usize = 200;
const DECLARE: &str = "declare the variables, in a header or with --vars";

fn among(words: &str, name: &str) -> bool {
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

/// Fails unless the names are distinct and each reads as one name.
pub fn check_names(names: &[String]) -> Result<()> {
    let mut seen = ahash::AHashSet::new();
    for name in names {
        if !Lexer::new(Source(name))
            .is_ok_and(|lexer| lexer.token.kind == Kind::Name && normal(lexer.token.text) == **name)
        {
            let rule =
                "a name is a letter followed by letters, digits and _, and may end in an index such as [1]";
            return Err(Error::input(format!("{:?} cannot be a variable: {rule}", brief(name))));
        } else if !seen.insert(name) {
            return Err(Error::input(format!("the variable `{}` is declared twice", brief(name))));
        }
    }
    Ok(())
}

/// The names in a list such as `x, y, a[1,2]`.
pub fn split_names(list: &str) -> Result<Vec<String>> {
    let (mut lexer, mut names) = (Lexer::new(Source(list))?, Vec::new());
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

    /// One way to write `name` as a product of several known names, and whether there are others.
    fn factor(&self, name: &str) -> Option<(Vec<usize>, bool)> {
        if name.len() > LONGEST_PRODUCT {
            return None;
        }
        // For each prefix: its number of readings, and the start and variable of a last factor.
        let mut prefixes = vec![(0u8, 0, 0); name.len() + 1];
        prefixes[0].0 = 1;
        for (start, end) in (1..=name.len()).flat_map(|end| (0..end).map(move |start| (start, end))) {
            let part = name.get(start..end).filter(|part| prefixes[start].0 > 0 && part.len() < name.len());
            if let Some(variable) = part.and_then(|part| self.get(part)) {
                prefixes[end] = (prefixes[end].0.saturating_add(prefixes[start].0), start, variable);
            }
        }
        let last = Some(prefixes[name.len()]).filter(|last| last.0 > 0)?;
        let steps = std::iter::successors(Some(last), |step| (step.1 > 0).then(|| prefixes[step.1]));
        Some((steps.map(|step| step.2).collect(), last.0 > 1))
    }

    /// The variables, last first, whose product an undeclared name stands for.
    pub fn product(&self, source: Source, token: Token) -> Result<Vec<usize>> {
        let name = brief(token.text);
        if among(FUNCTIONS, token.text) {
            return Err(function(source, token));
        }
        match self.factor(token.text) {
            Some((variables, false)) => Ok(variables),
            Some(_) => Err(source.error(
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

fn function(source: Source, token: Token) -> Error {
    let advice = "only polynomials are read; write * for a product, or give the function's value a variable of its own";
    source.error(token.at, format!("`{}` is used as a function", brief(token.text)), advice)
}

/// Compares runs of digits as numbers, so that x2 comes before x10.
pub(super) fn natural_key(name: &str) -> Vec<(String, usize, String)> {
    let plain: Vec<char> = name
        .chars()
        .map(|c| if matches!(c, '₀'..='₉') { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c })
        .collect();
    let key = |run: &[char]| match String::from_iter(run) {
        digits if run[0].is_ascii_digit() => {
            (String::new(), digits.trim_start_matches('0').len(), digits.trim_start_matches('0').to_owned())
        }
        letters => (letters, 0, String::new()),
    };
    plain.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(key).collect()
}

/// How a name is used.
struct Use<'a> {
    first: Token<'a>,
    count: usize,
    calls: usize,
    /// Whether its first use fills a line.
    alone: bool,
}

/// How products and powers are written in a text.
#[derive(Default)]
struct Habits {
    stars: bool,
    carets: bool,
    juxtaposed: bool,
}

fn is_word(name: &str) -> bool {
    name.chars().nth(1).is_some() && name.chars().all(char::is_alphabetic) && !among(GREEK, name)
}

/// Refuses a name that may well be something else.
fn vet(source: Source, name: &str, usage: &Use, known: &Names, habits: &Habits) -> Result<()> {
    let refuse = |what: &str, advice: &str| {
        Err(source.error(usage.first.at, format!("`{}` {what}", brief(name)), advice))
    };
    let letters = name.chars().count();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let has_letter = name.chars().any(|c| known.get(c.encode_utf8(&mut [0; 4])).is_some());
    let glued = !name.contains('_')
        && name.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1].is_ascii_alphabetic());
    // A word before numbers in round brackets, or in Mathematica's style, is a call such as `sqrt(2)`.
    let (head, index) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
    let call = (index.starts_with('(') && (is_word(head) || head == "S"))
        || (!index.is_empty() && is_word(head) && head.starts_with(char::is_uppercase));
    let short_power =
        known.get(stem).is_some() || (habits.juxtaposed && !habits.stars && letters > 1 && stem.len() == 1);
    if among(FUNCTIONS, head) || call || usage.calls == usage.count {
        Err(function(source, usage.first))
    } else if CONSTANTS.contains(&name) {
        refuse(
            "could be a variable or a constant that is not rational",
            &format!("if it is a variable, {DECLARE}"),
        )
    } else if is_word(name) && usage.alone && usage.count == 1 {
        refuse("could be a variable or a heading", &format!("start a heading with #, or {DECLARE}"))
    } else if (known.factor(name).is_some() && !among(GREEK, name))
        || (glued && !habits.stars)
        || (is_word(name) && letters <= 3 && (habits.juxtaposed || (has_letter && !habits.stars)))
    {
        refuse("could be one variable or a product", &format!("write * between factors, or {DECLARE}"))
    } else if stem != name
        && !habits.carets
        && short_power
        && ["0", "1"].iter().all(|i| known.get(&format!("{stem}{i}")).is_none())
    {
        refuse("could be a variable or a power", &format!("write ^ before an exponent, or {DECLARE}"))
    } else {
        Ok(())
    }
}

/// The variables in the text up to `end`, in natural order. Those in `given` are not doubted.
pub(super) fn infer(cx: Context, mut lexer: Lexer, end: usize, given: &[String]) -> Result<Vec<String>> {
    let (source, mut uses, mut habits) = (lexer.source, AHashMap::<Cow<str>, Use>::new(), Habits::default());
    for count in 0usize.. {
        if lexer.token.at >= end || lexer.token.kind == Kind::End {
            break;
        } else if count % 4096 == 0 {
            cx.check()?;
        }
        let (before, token) = (lexer.previous, lexer.advance()?);
        habits.stars |= token.kind == Kind::Times;
        habits.carets |= matches!(token.kind, Kind::Caret | Kind::Superscript);
        if token.kind != Kind::Name {
            continue;
        }
        habits.juxtaposed |= before.ends_operand() && before.end() == token.at;
        let prose = |token: Token| {
            token.kind == Kind::Name && is_word(token.text) && !given.iter().any(|name| name == token.text)
        };
        if before.kind == Kind::Name && !token.starts_line && (prose(before) || prose(token)) {
            let cause = format!("`{} {}` could be a product or words", brief(before.text), brief(token.text));
            return Err(source.error(
                before.at,
                cause,
                &format!("start a line of text with #, write * for a product, or {DECLARE}"),
            ));
        }
        let alone = token.starts_line && lexer.token.starts_line;
        let usage = uses.entry(normal(token.text)).or_insert(Use { first: token, count: 0, calls: 0, alone });
        usage.count += 1;
        usage.calls += usize::from(matches!(lexer.token.kind, Kind::Open(_)) && lexer.adjacent());
        if uses.len() > MOST_VARIABLES {
            return Err(source.locate(
                token.at,
                Error::limit(format!("the variables pass the limit of {MOST_VARIABLES}")),
            ));
        }
    }
    let mut uses: Vec<(Cow<str>, Use)> = uses.into_iter().collect();
    uses.sort_by_key(|entry| entry.1.first.at);
    let mut names: Vec<String> = uses.iter().map(|entry| entry.0.to_string()).collect();
    let known = Names::new(&names);
    for (name, usage) in uses.iter().filter(|entry| !given.iter().any(|name| *name == entry.0)) {
        cx.check()?;
        vet(source, name, usage, &known, &habits)?;
    }
    names.sort_by_cached_key(|name| (natural_key(name), name.clone()));
    Ok(names)
}
