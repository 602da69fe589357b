//! The variables that SymPy takes for a basis where the call names none.

use ahash::AHashMap;
use escalier_base::Result;

use super::Script;
use crate::read::span::Span;

/// What a script has said that bears on them.
#[derive(Default)]
pub(super) struct Generators {
    /// The calls of `Poly`, the generators of the first, and whether another has different ones.
    polys: usize,
    first: Vec<String>,
    differ: bool,
    /// For a Python variable, the name of the symbol that it holds.
    pub symbol_names: AHashMap<String, String>,
    /// Whether the variables are the symbols that occur, in SymPy's sequence.
    pub are_sorted: bool,
}

/// SymPy puts x to z first, then p to w, a to o, and all other stems. Numbers after a stem count up.
fn rank(name: &str) -> impl Ord + use<> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let group = match stem.as_bytes() {
        [b'x'..=b'z'] => 0,
        [b'p'..=b'w'] => 1,
        [b'a'..=b'o'] => 2,
        _ => 3,
    };
    let number = name[stem.len()..].trim_start_matches('0');
    (group, stem.to_owned(), number.len(), number.to_owned())
}

impl Generators {
    pub fn note_poly(&mut self, names: &[String]) {
        if self.polys == 0 {
            self.first = names.to_vec();
        } else {
            self.differ |= names.is_empty() || self.first != names;
        }
        self.polys += 1;
    }
}

impl Script<'_> {
    /// Settles the variables of a `call` on so many `entries` that names none.
    pub fn default_generators(&mut self, call: Span, entries: usize) -> Result<()> {
        let Generators { polys, ref first, differ, .. } = self.generators;
        if differ || (polys != 0 && polys != entries) {
            return Err(call.error(
                "leaves the variables to SymPy, and its entries do not all have the same generators",
                "name the variables in the call",
            ));
        }
        self.suggested = first.clone();
        self.generators.are_sorted = self.suggested.is_empty();
        Ok(())
    }

    /// The symbols that some names stand for, in SymPy's sequence.
    pub fn sorted_symbols(&self, names: Vec<String>) -> Vec<String> {
        let aliases: AHashMap<_, _> =
            self.aliases.iter().map(|alias| (&alias.spelling, &alias.variable)).collect();
        let symbol = |name: String| aliases.get(&name).map_or(name, |&variable| variable.clone());
        let mut symbols: Vec<String> = names.into_iter().map(symbol).collect();
        symbols.sort_by_cached_key(|name| {
            (rank(self.generators.symbol_names.get(name).unwrap_or(name)), name.clone())
        });
        symbols.dedup();
        symbols
    }
}
