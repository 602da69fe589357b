//! The variables of a text that does not declare them, and the names that are too doubtful for that.

use std::borrow::Cow;

use ahash::AHashMap;
use escalier_base::{Context, Error, Result};
use escalier_rings::MOST_VARIABLES;

use super::lexer::{Kind, Lexer, Token};
use super::names::{FUNCTIONS, Names, among, function, natural_key, normal};
use super::source::{Source, brief};

/// Names that other systems read as numbers.
const CONSTANTS: [&str; 10] = ["I", "E", "pi", "Pi", "π", "oo", "inf", "Infinity", "nan", "NaN"];
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega upsilon \
    varepsilon vartheta varphi varrho varsigma ell";
/// The limits are looked at after so many tokens.
const TOKENS_PER_CHECK: usize = 4096;
const DECLARE: &str = "declare the variables, in a header or with --vars";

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

/// Whether a capitalised word is as short as `Ka` or `Km`, and no function of Mathematica.
fn is_symbol(word: &str) -> bool {
    word.chars().count() <= 3 && !["Re", "Im", "Arg", "Erf", "Max", "Min", "GCD", "LCM"].contains(&word)
}

/// A word before numbers in round brackets, or in Mathematica's style, is a call such as `sqrt(2)`.
fn may_be_call(name: &str) -> bool {
    let (head, index) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
    let is_round = index.starts_with('(') && (is_word(head) || head == "S");
    let is_capitalised = is_word(head) && head.starts_with(char::is_uppercase) && !is_symbol(head);
    among(FUNCTIONS, head) || is_round || (is_capitalised && !index.is_empty())
}

/// Like `xy` beside `x` and `y`, or `x2y` in a text without stars.
fn may_be_product(name: &str, known: &Names, habits: &Habits) -> bool {
    let has_factors = known.factor(name).is_some() && !among(GREEK, name);
    let is_glued = !name.contains('_')
        && name.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1].is_ascii_alphabetic());
    let is_short_word = is_word(name) && name.chars().count() <= 3;
    let has_known_letter = name.chars().any(|c| known.get(c.encode_utf8(&mut [0; 4])).is_some());
    has_factors
        || (is_glued && !habits.stars)
        || (is_short_word && (habits.juxtaposed || (has_known_letter && !habits.stars)))
}

/// Like `x2` beside `x`, in a text without carets and without `x0` or `x1`.
fn may_be_power(name: &str, known: &Names, habits: &Habits) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem == name || habits.carets {
        return false;
    }
    let is_short_form = habits.juxtaposed && !habits.stars && stem.len() == 1;
    let is_numbered = ["0", "1"].iter().any(|first| known.get(&format!("{stem}{first}")).is_some());
    (known.get(stem).is_some() || is_short_form) && !is_numbered
}

/// Refuses a name that may well be something else.
fn vet(source: Source, name: &str, usage: &Use, known: &Names, habits: &Habits) -> Result<()> {
    let (readings, advice) = if may_be_call(name) || usage.calls == usage.count {
        return Err(function(source, usage.first));
    } else if CONSTANTS.contains(&name) {
        ("a variable or a constant that is not rational", "if it is a variable,")
    } else if is_word(name) && usage.alone && usage.count == 1 {
        ("a variable or a heading", "start a heading with #, or")
    } else if may_be_product(name, known, habits) {
        ("one variable or a product", "write * between factors, or")
    } else if may_be_power(name, known, habits) {
        ("a variable or a power", "write ^ before an exponent, or")
    } else {
        return Ok(());
    };
    let cause = format!("`{}` could be {readings}", brief(name));
    Err(source.error(usage.first.at, cause, &format!("{advice} {DECLARE}")))
}

/// The names in a text, and how they are used.
pub(super) struct Census<'a> {
    cx: Context<'a>,
    source: Source<'a>,
    /// Names that the text introduces itself, and that are therefore not doubted.
    trusted: Names<'a>,
    uses: AHashMap<Cow<'a, str>, Use<'a>>,
    habits: Habits,
}

impl<'a> Census<'a> {
    pub fn new(cx: Context<'a>, source: Source<'a>, trusted: &'a [String]) -> Self {
        Self { cx, source, trusted: Names::new(trusted), uses: AHashMap::new(), habits: Habits::default() }
    }

    fn is_prose(&self, token: Token) -> bool {
        token.kind == Kind::Name && is_word(token.text) && self.trusted.get(token.text).is_none()
    }

    /// Takes in the text up to `end`.
    pub fn count(&mut self, mut lexer: Lexer<'a>, end: usize) -> Result<()> {
        let mut tokens = 0usize;
        while lexer.token.at < end && lexer.token.kind != Kind::End {
            if tokens.is_multiple_of(TOKENS_PER_CHECK) {
                self.cx.check()?;
            }
            tokens += 1;
            let before = lexer.previous;
            let token = lexer.advance()?;
            self.habits.stars |= token.kind == Kind::Times;
            self.habits.carets |= matches!(token.kind, Kind::Caret | Kind::Superscript);
            if token.kind != Kind::Name {
                continue;
            }
            self.habits.juxtaposed |= before.ends_operand() && before.end() == token.at;
            if before.kind == Kind::Name
                && !token.starts_line
                && (self.is_prose(before) || self.is_prose(token))
            {
                let cause =
                    format!("`{} {}` could be a product or words", brief(before.text), brief(token.text));
                let advice = format!("start a line of text with #, write * for a product, or {DECLARE}");
                return Err(self.source.error(before.at, cause, &advice));
            }
            let alone = token.starts_line && lexer.token.starts_line;
            let usage = self.uses.entry(normal(token.text)).or_insert(Use {
                first: token,
                count: 0,
                calls: 0,
                alone,
            });
            usage.count += 1;
            usage.calls += usize::from(matches!(lexer.token.kind, Kind::Open(_)) && lexer.adjacent());
            if self.uses.len() > MOST_VARIABLES {
                let error = Error::limit(format!("the variables pass the limit of {MOST_VARIABLES}"));
                return Err(self.source.locate(token.at, error));
            }
        }
        Ok(())
    }

    pub fn occurs_once(&self, name: &str) -> bool {
        self.uses.get(name).is_some_and(|usage| usage.count == 1)
    }

    /// Warns if no power is written, and every number in a name could be Singular's way to write one.
    fn doubt_short_form(&self, names: &[String]) {
        let mut first = None;
        for name in names {
            let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            if name.len() - digits.len() != 1
                || digits == "1"
                || digits.starts_with(|c| !matches!(c, '1'..='9'))
            {
                return;
            } else if !digits.is_empty() && self.trusted.get(name).is_none() {
                first.get_or_insert(name);
            }
        }
        if let Some(name) = first.filter(|_| !self.habits.carets) {
            let (letter, digits) = name.split_at(1);
            let text = format!(
                "`{}` is read as a variable; for Singular's {letter}^{}, write ^ or declare the ring",
                brief(name),
                brief(digits)
            );
            self.source.warn(self.cx, self.uses[name.as_str()].first.at, text);
        }
    }

    /// The variables, in natural order.
    pub fn variables(&self) -> Result<Vec<String>> {
        let mut names: Vec<String> = self.uses.keys().map(|name| name.to_string()).collect();
        names.sort_by_key(|name| self.uses[name.as_str()].first.at);
        let known = Names::new(&names);
        for name in &names {
            self.cx.check()?;
            if self.trusted.get(name).is_none() {
                vet(self.source, name, &self.uses[name.as_str()], &known, &self.habits)?;
            }
        }
        self.doubt_short_form(&names);
        names.sort_by_cached_key(|name| (natural_key(name), name.clone()));
        Ok(names)
    }
}
