//! The text of fields, of their elements, and of polynomials whose coefficients are elements.

use std::fmt::Write;

use ahash::AHashMap;
use dashu_base::{Abs, Sign};
use dashu_ratio::RBig;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Element, Field, Polynomial, Ring, Sparse, Spelling};

use super::Format;

/// The most elements of a field whose texts are kept.
const MOST_KEPT: u32 = 1 << 12;

/// Writes with one choice of names.
#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub field: &'a Field,
    pub variables: &'a [String],
    /// Those of the field.
    pub names: &'a [String],
    pub latex: bool,
}

impl<'a> Speller<'a> {
    /// For a ring whose variables, and then the names of its field, are written as `names`.
    pub fn new(ring: &'a Ring, names: &'a [String], format: Format) -> Self {
        let (variables, names) = names.split_at(ring.variables);
        Self { field: &ring.field, variables, names, latex: format == Format::Latex }
    }

    /// Appends a monomial after a coefficient, or in place of a coefficient of 1.
    fn monomial(&self, names: &[String], monomial: &[Power], mut follows: bool, out: &mut String) {
        if monomial.is_empty() && !follows {
            out.push('1');
        }
        for power in monomial {
            if std::mem::replace(&mut follows, true) {
                out.push(if self.latex { ' ' } else { '*' });
            }
            out.push_str(&names[power.variable as usize]);
            if power.exponent > 1 {
                let (open, close) = if self.latex { ("^{", "}") } else { ("^", "") };
                out.extend([open, itoa::Buffer::new().format(power.exponent), close]);
            }
        }
    }

    /// Appends a term with its sign, which is left out if it is a plus at `start`.
    fn term(&self, names: &[String], monomial: &[Power], value: &RBig, start: usize, out: &mut String) {
        if value.sign() == Sign::Negative {
            out.push('-');
        } else if out.len() > start {
            out.push('+');
        }
        let size = value.clone().abs();
        // Writing to a string cannot fail.
        let _ = match u64::try_from(size.numerator()) {
            _ if size.is_one() => Ok(()),
            Ok(word) if size.is_int() => out.write_str(itoa::Buffer::new().format(word)),
            _ if self.latex && !size.is_int() => {
                write!(out, "\\frac{{{}}}{{{}}}", size.numerator(), size.denominator())
            }
            _ => write!(out, "{size}"),
        };
        self.monomial(names, monomial, !size.is_one(), out);
    }

    /// Appends a polynomial in the names of the field.
    fn sum(&self, terms: &[(Monomial, RBig)], out: &mut String) {
        let start = out.len();
        terms.iter().for_each(|(m, value)| self.term(self.names, m, value, start, out));
        if terms.is_empty() {
            out.push('0');
        }
    }

    fn bracketed(&self, spelling: &Spelling, out: &mut String) {
        let is_fraction = !spelling.denominator.is_empty();
        let [open, middle, close] =
            if self.latex && is_fraction { ["\\frac{", "}{", "}"] } else { ["(", ")/(", ")"] };
        out.push_str(open);
        self.sum(&spelling.numerator, out);
        if is_fraction {
            out.push_str(middle);
            self.sum(&spelling.denominator, out);
        }
        out.push_str(close);
    }

    /// Appends a polynomial. A coefficient stands in brackets if it holds a name.
    pub fn polynomial(&self, f: &Polynomial, out: &mut String) {
        self.terms(f.support.iter().zip(f.elements()), out);
    }

    /// The same with the text of each coefficient kept in `known`, if the field is so small that they repeat.
    pub fn repetitive(&self, f: &Polynomial, known: &mut AHashMap<Element, String>, out: &mut String) {
        if f.is_zero() || self.field.size().is_none_or(|size| size > MOST_KEPT.into()) {
            return self.polynomial(f, out);
        }
        for (index, (m, value)) in f.support.iter().zip(f.elements()).enumerate() {
            let text = known.entry(value.clone()).or_insert_with(|| {
                let mut text = String::new();
                self.terms([(&[][..], value)].into_iter(), &mut text);
                text
            });
            let is_written = text != "1";
            out.extend([if index > 0 { "+" } else { "" }, if is_written { text } else { "" }]);
            self.monomial(self.variables, m, is_written, out);
        }
    }

    /// Appends an element of a field with both a generator and parameters, as a polynomial in the generator.
    fn coordinates(&self, value: &Element, out: &mut String) {
        let (variables, names) = self.names.split_at(1);
        let f = Sparse::of_dense(0, self.field.coordinates(value));
        Speller { field: self.field.base(), variables, names, ..*self }
            .terms(f.terms().iter().map(|(m, x)| (&m[..], x)), out);
    }

    fn terms<'t>(&self, terms: impl Iterator<Item = (&'t [Power], &'t Element)>, out: &mut String) {
        let start = out.len();
        for (m, value) in terms {
            let (speller, value) = match value {
                Element::Coordinates(all) if self.field.has_parameters() && all.len() > 1 => {
                    out.push_str(if out.len() > start { "+(" } else { "(" });
                    self.coordinates(value, out);
                    out.push(')');
                    self.monomial(self.variables, m, true, out);
                    continue;
                }
                Element::Coordinates(all) if self.field.has_parameters() => {
                    (Speller { field: self.field.base(), names: &self.names[1..], ..*self }, &all[0])
                }
                _ => (*self, value),
            };
            let spelling = speller.field.spelling(value);
            if let ([(names, number)], []) = (&spelling.numerator[..], &spelling.denominator[..])
                && names.is_empty()
            {
                self.term(self.variables, m, number, start, out);
                continue;
            }
            if out.len() > start {
                out.push('+');
            }
            speller.bracketed(&spelling, out);
            self.monomial(self.variables, m, true, out);
        }
        if out.len() == start {
            out.push('0');
        }
    }

    /// The modulus of the generator, if there is one.
    pub fn modulus(&self) -> Option<String> {
        let terms = self.field.modulus()?.iter().enumerate().rev().filter(|(_, value)| !value.is_zero());
        let mut text = String::new();
        self.sum(
            &terms.map(|(e, value)| (monomial::power(0, e as u32), value.number())).collect::<Vec<_>>(),
            &mut text,
        );
        Some(text)
    }
}

fn plain(field: &Field) -> Speller<'_> {
    Speller { field, variables: &[], names: field.names(), latex: false }
}

/// An element alone, in brackets only if it is a fraction.
pub fn element_text(field: &Field, element: &Element) -> String {
    let mut text = String::new();
    if field.has_parameters() && field.modulus().is_some() {
        match &field.coordinates(element)[..] {
            [only] => return element_text(field.base(), only),
            _ => plain(field).coordinates(element, &mut text),
        }
        return text;
    }
    let spelling = field.spelling(element);
    if spelling.denominator.is_empty() {
        plain(field).sum(&spelling.numerator, &mut text);
    } else {
        plain(field).bracketed(&spelling, &mut text);
    }
    text
}

/// A field as a header has it.
pub fn field_text(field: &Field) -> String {
    let p = field.characteristic();
    let mut text = if p.is_zero() { "Q".to_owned() } else { format!("GF({p})") };
    if let Some(modulus) = plain(field).modulus() {
        text += &format!("[{}]/({modulus})", field.names()[0]);
    }
    if field.has_parameters() {
        text += &format!("({})", field.parameters().join(","));
    }
    if field.names().is_empty() { p.to_string() } else { text }
}
