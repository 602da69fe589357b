//! The text of one polynomial.

use std::sync::Arc;

use dashu_base::{Gcd, Sign, UnsignedAbs};
use dashu_int::UBig;
use escalier_crt::{Decimal, Fractions};
use escalier_engine::monomial::Monomials;
use escalier_engine::{Coefficients, Polynomial};

/// The fractions that are brought to lowest terms together.
const BATCH: usize = 64;
/// A monomial this short is copied with one fixed-size move.
const SHORT: usize = 48;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    pub latex: bool,
    /// Exponents of 1 are written.
    pub all_exponents: bool,
    /// Coefficients of 1 are written.
    pub all_coefficients: bool,
    /// A monic polynomial is written times its denominator.
    pub integral: bool,
}

/// The monomials of one list as text, each after a sign of multiplication.
struct Spelling {
    list: Arc<Monomials>,
    text: Vec<u8>,
    /// Where each stands in the text; empty until it is first needed.
    spans: Vec<(usize, usize)>,
}

pub(super) struct Printer<'a> {
    names: &'a [String],
    style: Style,
    decimal: &'a Decimal,
    spelling: Option<Spelling>,
}

/// The gcd of each numerator with the denominator. One gcd of their product bounds them all.
fn common_factors(numerators: &[dashu_int::IBig], denominator: &UBig) -> Vec<UBig> {
    let sizes = || numerators.iter().map(|numerator| numerator.unsigned_abs());
    let bound = match denominator.as_words().len() {
        ..=2 => denominator.clone(),
        _ => sizes()
            .filter(|size| size != denominator)
            .fold(UBig::ONE, |product, size| product * size % denominator)
            .gcd(denominator),
    };
    sizes().map(|size| if size == *denominator { size } else { size.gcd(&bound) }).collect()
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a [String], style: Style, decimal: &'a Decimal) -> Self {
        Self { names, style, decimal, spelling: None }
    }

    #[cold]
    fn spell(&self, spelling: &mut Spelling, term: u32) {
        let (text, mut digits) = (&mut spelling.text, itoa::Buffer::new());
        text.truncate(text.len() - SHORT);
        let start = text.len();
        for power in spelling.list.get(term) {
            text.push(if self.style.latex { b' ' } else { b'*' });
            text.extend(self.names[power.variable as usize].as_bytes());
            if power.exponent > 1 || self.style.all_exponents {
                let (open, close) = if self.style.latex { ("^{", "}") } else { ("^", "") };
                [open, digits.format(power.exponent), close]
                    .iter()
                    .for_each(|part| text.extend(part.as_bytes()));
            }
        }
        spelling.spans[term as usize] = (start, text.len() - start);
        text.extend([0; SHORT]);
    }

    /// Appends a monomial, with its first sign of multiplication if `after_number`.
    #[inline]
    fn monomial(&self, spelling: &mut Spelling, term: u32, after_number: bool, out: &mut Vec<u8>) {
        if spelling.spans[term as usize].1 == 0 {
            self.spell(spelling, term);
        }
        let (start, len) = spelling.spans[term as usize];
        if after_number && len <= SHORT {
            out.extend_from_slice(&spelling.text[start..][..SHORT]);
            out.truncate(out.len() - SHORT + len);
        } else if after_number || len > 0 {
            out.extend_from_slice(&spelling.text[start + usize::from(!after_number)..start + len]);
        } else {
            out.push(b'1');
        }
    }

    fn rational(&self, spelling: &mut Spelling, terms: &[u32], list: &Fractions, out: &mut Vec<u8>) {
        let monic = list.numerators[0].as_ubig() == Some(&list.denominator);
        let integral = list.denominator.is_one() || (self.style.integral && monic);
        for (batch, (terms, numerators)) in terms.chunks(BATCH).zip(list.numerators.chunks(BATCH)).enumerate()
        {
            let mut reduced = Vec::new();
            if !integral {
                let factors = common_factors(numerators, &list.denominator);
                reduced.extend(
                    numerators
                        .iter()
                        .zip(&factors)
                        .flat_map(|(n, common)| [n.unsigned_abs() / common, &list.denominator / common]),
                );
            }
            let numbers: Vec<&[u64]> = if integral {
                numerators.iter().map(|n| n.as_sign_words().1).collect()
            } else {
                reduced.iter().map(UBig::as_words).collect()
            };
            let parts = if integral { 1 } else { 2 };
            self.decimal.convert(&numbers, |position, digits| {
                let (index, is_numerator) = (position / parts, position % parts == 0);
                let fraction = !integral && numbers[2 * index + 1] != [1];
                let silent = !fraction && numbers[parts * index] == [1];
                if is_numerator {
                    match numerators[index].sign() {
                        Sign::Negative => out.push(b'-'),
                        Sign::Positive => out.extend((batch + index > 0).then_some(b'+')),
                    }
                }
                let (before, after) = match (fraction, self.style.latex, is_numerator) {
                    (true, true, true) => ("\\frac{", "}"),
                    (true, true, false) => ("{", "}"),
                    (true, false, false) => ("/", ""),
                    _ => ("", ""),
                };
                if !silent && (is_numerator || fraction) {
                    [before.as_bytes(), digits, after.as_bytes()]
                        .iter()
                        .for_each(|part| out.extend_from_slice(part));
                }
                if position % parts == parts - 1 {
                    self.monomial(spelling, terms[index], !silent, out);
                }
            });
        }
    }

    /// Appends a polynomial.
    pub fn print(&mut self, polynomial: &Polynomial, out: &mut Vec<u8>) {
        if polynomial.is_zero() {
            return out.push(b'0');
        }
        let (list, terms) = (&polynomial.support.monomials, &polynomial.support.terms);
        let known = self.spelling.take().filter(|spelling| Arc::ptr_eq(&spelling.list, list));
        let mut spelling = known.unwrap_or_else(|| Spelling {
            list: list.clone(),
            text: vec![0; SHORT],
            spans: vec![(0, 0); list.len()],
        });
        match &polynomial.coefficients {
            Coefficients::Rational(list) => self.rational(&mut spelling, terms, list, out),
            Coefficients::Modular(values) => {
                for (&term, value) in terms.iter().zip(values.iter()) {
                    let written = value != 1 || self.style.all_coefficients;
                    if written {
                        Decimal::push_word(value, out);
                    }
                    self.monomial(&mut spelling, term, written, out);
                    out.push(b'+');
                }
                out.pop();
            }
        }
        self.spelling = Some(spelling);
    }
}
