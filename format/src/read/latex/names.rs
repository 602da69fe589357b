//! Variables in LaTeX, with their indices and exponents.

use escalier_base::Result;

use super::Translator;
use super::rows::ROW_END;
use crate::read::names::{FUNCTIONS, among};
use crate::read::span::first_word;

impl<'a> Translator<'a> {
    /// The argument of `^` or `_`.
    pub(super) fn script(&mut self) -> Result<&'a str> {
        let argument = self.argument()?;
        let is_digit = |c: char| c.is_ascii_digit();
        if self.source.text[..self.at].ends_with(is_digit) && self.rest().starts_with(is_digit) {
            return Err(self.error(
                "in LaTeX this digit is a factor, and no part of the exponent or index",
                "put the digits in braces",
            ));
        }
        Ok(argument)
    }

    /// Translates a name whose stem, from `start` to here, is `plain` and is written as `spelled`.
    pub(super) fn name(&mut self, start: usize, plain: &str, spelled: &str) -> Result<()> {
        let mut exponent = if self.accept("^") { Some(self.script()?) } else { None };
        let index = if self.accept("_") { self.script()?.replace(' ', "") } else { String::new() };
        if exponent.is_none() && self.accept("^") {
            exponent = Some(self.script()?);
        }
        let spelling = if index.is_empty() { spelled.to_owned() } else { format!("{spelled}_{{{index}}}") };
        let name = match self.spellings.get(&spelling) {
            Some(declared) => (*declared).to_owned(),
            None if index.is_empty() => plain.to_owned(),
            None if index.chars().all(|c| c.is_alphanumeric() || c == ',') => {
                format!("{plain}_{}", index.replace(',', "_"))
            }
            None => {
                return Err(self.source.error(
                    start,
                    "this index is not made of letters and digits",
                    "write the variables out",
                ));
            }
        };
        if exponent.is_some_and(|exponent| exponent.contains(['\\', '&', '(', ',']) || exponent.is_empty()) {
            return Err(self.source.error(start, "an exponent must be a whole number", "write it in digits"));
        }
        let power = exponent.map(|exponent| format!("^({exponent})")).unwrap_or_default();
        // A bracket that holds a number must not become an index, nor digits a part of the name.
        let is_factor =
            self.rest().trim_start_matches(['(', '[', '{']).starts_with(|c: char| c.is_ascii_digit());
        self.put(start, &format!(" {name}{power}{}", if is_factor { " " } else { "" }));
        Ok(())
    }

    /// Translates a run of letters, or the first of them.
    pub(super) fn letters(&mut self) -> Result<()> {
        let start = self.at;
        let word = first_word(self.rest());
        let letters = &word[..word.find(|c: char| !c.is_alphabetic()).unwrap_or(word.len())];
        if letters == "and" && self.displays.is_empty() {
            self.at += letters.len();
            self.put(start, ROW_END);
            return Ok(());
        }
        if self.marks_math && self.displays.is_empty() && letters.len() > 1 {
            return Err(self.error("this text may change the system", "remove it, or start its line with %"));
        }
        let is_prose = self.displays.is_empty() && !letters.as_bytes().is_sorted();
        if word.chars().nth(1).is_some() && self.declared.contains(word) {
            self.at += word.len();
            return self.name(start, word, word);
        } else if is_prose || among(FUNCTIONS, letters) {
            self.at += letters.len();
            return self.name(start, letters, letters);
        }
        for (offset, letter) in letters.char_indices() {
            self.at = start + offset + letter.len_utf8();
            let plain = &letters[offset..offset + letter.len_utf8()];
            let spelled = crate::greek::name(plain).map_or(plain.to_owned(), |name| format!("\\{name}"));
            self.name(start + offset, plain, &spelled)?;
        }
        Ok(())
    }
}
