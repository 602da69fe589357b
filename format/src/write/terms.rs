//! The text of one polynomial.

use std::sync::Arc;

use ahash::AHashMap;
use dashu_base::{Gcd, Sign, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use escalier_crt::{Decimal, Fractions};
use escalier_rings::monomial::Monomials;
use escalier_rings::{Coefficients, Polynomial};

/// The fractions that are brought to lowest terms together.
const BATCH: usize = 64;
/// The digits of about so many denominators are kept.
const KEPT_DENOMINATORS: usize = 1024;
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
    spans: Vec<Place>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    len: usize,
}

pub(super) struct Printer<'a> {
    names: &'a [String],
    style: Style,
    decimal: &'a Decimal,
    spelling: Option<Spelling>,
}

/// Brings the fractions of one polynomial to lowest terms. Few different denominators are left, so their
/// digits are kept.
struct Canceller<'a> {
    denominator: &'a UBig,
    ring: ConstDivisor,
    /// By what was cancelled.
    digits: AHashMap<UBig, Vec<u8>>,
}

impl<'a> Canceller<'a> {
    fn new(denominator: &'a UBig) -> Self {
        Self { denominator, ring: ConstDivisor::new(denominator.clone()), digits: AHashMap::new() }
    }

    /// The gcd of each numerator with the denominator. One gcd of their product bounds them all.
    fn common_factors(&self, numerators: &[IBig]) -> Vec<UBig> {
        let sizes = || numerators.iter().map(|numerator| numerator.unsigned_abs());
        let bound = if self.denominator.as_words().len() <= 2 {
            self.denominator.clone()
        } else {
            let others = sizes().filter(|size| size != self.denominator);
            let product =
                others.fold(self.ring.reduce(1u8), |product, size| product * self.ring.reduce(size));
            product.residue().gcd(self.denominator)
        };
        sizes().map(|size| if size == *self.denominator { size } else { size.gcd(&bound) }).collect()
    }

    /// Makes sure of the digits of the denominator over each of `factors`.
    fn spell(&mut self, decimal: &Decimal, factors: &[UBig]) {
        if self.digits.len() > KEPT_DENOMINATORS {
            self.digits.clear();
        }
        let mut new: Vec<&UBig> =
            factors.iter().filter(|factor| !self.digits.contains_key(*factor)).collect();
        new.sort_unstable();
        new.dedup();
        let left: Vec<UBig> = new.iter().map(|&factor| self.denominator / factor).collect();
        decimal.convert(&left.iter().map(UBig::as_words).collect::<Vec<_>>(), |index, digits| {
            self.digits.insert(new[index].clone(), digits.to_vec());
        });
    }
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a [String], style: Style, decimal: &'a Decimal) -> Self {
        Self { names, style, decimal, spelling: None }
    }

    #[cold]
    fn spell(&self, spelling: &mut Spelling, term: u32) {
        let text = &mut spelling.text;
        let mut digits = itoa::Buffer::new();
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
        spelling.spans[term as usize] = Place { start, len: text.len() - start };
        text.extend([0; SHORT]);
    }

    /// Appends a monomial, with its first sign of multiplication if `after_number`.
    #[inline]
    fn monomial(&self, spelling: &mut Spelling, term: u32, after_number: bool, out: &mut Vec<u8>) {
        if spelling.spans[term as usize].len == 0 {
            self.spell(spelling, term);
        }
        let Place { start, len } = spelling.spans[term as usize];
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
        let mut canceller = (!integral).then(|| Canceller::new(&list.denominator));
        let [open, middle, close] =
            if self.style.latex { ["\\frac{", "}{", "}"] } else { ["", "/", ""] }.map(str::as_bytes);
        for (batch, (terms, numerators)) in terms.chunks(BATCH).zip(list.numerators.chunks(BATCH)).enumerate()
        {
            let mut factors = Vec::new();
            let mut reduced = Vec::new();
            if let Some(canceller) = &mut canceller {
                factors = canceller.common_factors(numerators);
                canceller.spell(self.decimal, &factors);
                reduced.extend(numerators.iter().zip(&factors).map(|(n, common)| n / common));
            }
            let numbers = if integral { numerators } else { &reduced };
            let words: Vec<&[u64]> = numbers.iter().map(|n| n.as_sign_words().1).collect();
            self.decimal.convert(&words, |index, digits| {
                match numerators[index].sign() {
                    Sign::Negative => out.push(b'-'),
                    Sign::Positive if batch + index > 0 => out.push(b'+'),
                    Sign::Positive => {}
                }
                let below =
                    canceller.as_ref().map_or(&b"1"[..], |canceller| &canceller.digits[&factors[index]]);
                match (digits, below) {
                    (b"1", b"1") => {}
                    (_, b"1") => out.extend_from_slice(digits),
                    _ => [open, digits, middle, below, close]
                        .iter()
                        .for_each(|part| out.extend_from_slice(part)),
                }
                self.monomial(spelling, terms[index], (digits, below) != (b"1", b"1"), out);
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
            spans: vec![Place::default(); list.len()],
        });
        match &polynomial.coefficients {
            Coefficients::Rational(list) => self.rational(&mut spelling, terms, list, out),
            Coefficients::Elements(_) => unreachable!("a `Speller` writes those"),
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
