//! A finite field as the elimination kernels take it, and the way of its elements there and back.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_crt::digit;
use escalier_matrix::{Arithmetic, FiniteField, OddField, Packed, Radix};
use smallvec::SmallVec;

use crate::field::extension::of_words;
use crate::polynomial::{from_elements, from_residues, residues};
use crate::{Arith, Element, Field, Polynomial, Scalars, Support};

/// How the coordinates of an element are cut into digits, before any scaling.
#[derive(Clone, Copy)]
struct Cut<'a> {
    field: &'a Field,
    /// The digits of a coordinate. All coordinates over GF(2) count as one.
    limbs: usize,
    bits: usize,
    digits: usize,
}

impl Cut<'_> {
    fn push_number(self, words: &[u64], digits: &mut Vec<u64>) {
        digits.extend((0..self.limbs).map(|limb| digit(words, limb, self.bits)));
    }

    fn number(self, digits: &[u64]) -> SmallVec<[u64; 10]> {
        let mut words = SmallVec::from_elem(0, self.limbs * self.bits / 64 + 2);
        for (&digit, start) in digits.iter().zip((0..).step_by(self.bits)) {
            let window = u128::from(digit) << (start % 64);
            words[start / 64] |= window as u64;
            words[start / 64 + 1] |= (window >> 64) as u64;
        }
        words
    }

    fn digits_of<'e>(self, elements: impl IntoIterator<Item = &'e Element>) -> Vec<u64> {
        let mut digits = Vec::new();
        for element in elements {
            let end = digits.len() + self.digits;
            match element {
                Element::Words(words) => {
                    words.iter().for_each(|&word| self.push_number(&[word], &mut digits))
                }
                Element::Coordinates(all) => {
                    all.iter().for_each(|x| self.push_number(x.large_words(), &mut digits))
                }
                _ => self.push_number(element.large_words(), &mut digits),
            }
            digits.resize(end, 0);
        }
        digits
    }

    fn element(self, digits: &[u64]) -> Element {
        let large = |digits: &[u64]| Element::of_large(UBig::from_words(&self.number(digits)));
        match self.field.base().as_word() {
            Some(prime) if prime.p() == 2 => large(digits),
            Some(_) if self.limbs == 1 => of_words(digits.into()),
            Some(_) => of_words(digits.chunks(self.limbs).map(|digits| self.number(digits)[0]).collect()),
            None => self.field.with_coordinates(digits.chunks(self.limbs).map(large).collect()),
        }
    }
}

/// The digits that, as factors, bring plain digits into Montgomery's form and back.
struct Montgomery {
    into: Vec<u64>,
    back: Vec<u64>,
}

enum Form<'a> {
    Word(Arithmetic),
    Packed { packed: Packed<'a>, cut: Cut<'a>, montgomery: Option<Montgomery> },
}

/// A finite field with its kernel.
pub struct Packing<'a> {
    /// The field.
    pub k: Scalars<'a>,
    form: Form<'a>,
}

/// The generator to the power of the degree.
fn tail_of(k: Scalars) -> Element {
    k.field.modulus().map_or(Element::Zero, |modulus| {
        k.neg(&k.field.with_coordinates(modulus[..modulus.len() - 1].to_vec()))
    })
}

fn binary(k: Scalars) -> Form {
    let digits = k.field.degree().div_ceil(64);
    let cut = Cut { field: k.field, limbs: digits, bits: 64, digits };
    let invert = Box::new(move |digits: &[u64]| cut.digits_of([&k.inv(&cut.element(digits))]));
    let packed = Packed::binary(k.cx.isa(), k.field.degree(), cut.digits_of([&tail_of(k)]), invert);
    Form::Packed { packed, cut, montgomery: None }
}

fn odd<'a>(k: Scalars<'a>, p: &UBig) -> Form<'a> {
    let radix = Radix::new(k.cx.isa(), p.bit_len(), k.field.degree());
    let cut =
        Cut { field: k.field, limbs: radix.limbs, bits: radix.bits, digits: radix.limbs * radix.degree };
    let scale = k.whole(&(UBig::ONE << radix.montgomery_bits()).into());
    let square = k.mul(&scale, &scale);
    let mut prime = Vec::new();
    cut.push_number(p.as_words(), &mut prime);
    let tail = cut.digits_of([&k.mul(&tail_of(k), &scale)]);
    let montgomery = Some(Montgomery { into: cut.digits_of([&square]), back: cut.digits_of([&k.one()]) });
    let invert =
        Box::new(move |digits: &[u64]| cut.digits_of([&k.mul(&k.inv(&cut.element(digits)), &square)]));
    let packed = Packed::odd(OddField { radix, prime, one: cut.digits_of([&scale]), tail }, invert);
    Form::Packed { packed, cut, montgomery }
}

impl<'a> Packing<'a> {
    /// The kernel for the field of `k`, which must be finite.
    pub fn new(k: Scalars<'a>) -> Self {
        let form = match (k.field.as_word(), k.characteristic()) {
            (Some(field), _) => Form::Word(k.cx.arithmetic(field.p())),
            (None, p) if p == UBig::from(2u8) => binary(k),
            (None, p) => odd(k, &p),
        };
        Self { k, form }
    }

    /// The field as matrices have it.
    pub fn field(&self) -> FiniteField<'_> {
        match &self.form {
            Form::Word(arithmetic) => FiniteField::Word(*arithmetic),
            Form::Packed { packed, .. } => FiniteField::Packed(packed),
        }
    }

    /// Its arithmetic on words, if it is a prime field below 2^64.
    pub fn word(&self) -> Option<Arithmetic> {
        if let Form::Word(arithmetic) = self.form { Some(arithmetic) } else { None }
    }

    /// The digits of the coefficients of some polynomials. One over Q is taken times its denominator.
    pub fn digits<'f>(&self, polynomials: impl IntoIterator<Item = &'f Polynomial>) -> Vec<u64> {
        match self.word() {
            Some(arithmetic) => residues(polynomials, arithmetic.field),
            None => self.pack(polynomials.into_iter().flat_map(Polynomial::elements)),
        }
    }

    /// The polynomials with these supports and digits.
    pub fn polynomials(&self, supports: &[Support], digits: &[u64]) -> Vec<Polynomial> {
        match self.word() {
            Some(arithmetic) => from_residues(supports, arithmetic.field, digits),
            None => from_elements(self.k.field, supports, self.unpack(digits)),
        }
    }

    /// The digits of some elements.
    pub fn pack<'e>(&self, elements: impl IntoIterator<Item = &'e Element>) -> Vec<u64> {
        match &self.form {
            Form::Word(_) => elements.into_iter().map(Element::word).collect(),
            Form::Packed { cut, montgomery: None, .. } => cut.digits_of(elements),
            Form::Packed { packed, cut, montgomery: Some(form) } => {
                packed.scaled(&form.into, &cut.digits_of(elements))
            }
        }
    }

    /// The elements with these digits.
    pub fn unpack(&self, digits: &[u64]) -> Vec<Element> {
        let elements =
            |cut: &Cut, digits: &[u64]| digits.chunks(cut.digits).map(|one| cut.element(one)).collect();
        match &self.form {
            Form::Word(_) => digits.iter().copied().map(Element::of_word).collect(),
            Form::Packed { cut, montgomery: None, .. } => elements(cut, digits),
            Form::Packed { packed, cut, montgomery: Some(form) } => {
                elements(cut, &packed.scaled(&form.back, digits))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::{Isa, Random};

    use super::*;

    /// Long dot products of the largest digits fill each cell many times over.
    #[test]
    fn every_kernel_agrees_with_scalar_arithmetic_up_to_its_overflow_bound() {
        let below = |bits: usize, gap: u32| (UBig::ONE << bits) - gap;
        let small = [(2, 1), (2, 8), (2, 64), (2, 131), (3, 5), (3, 39), (32003, 2), (32003, 3), (65521, 4)];
        let mut sizes = small.map(|(p, degree): (u32, usize)| (UBig::from(p), degree)).to_vec();
        sizes.extend([(below(28, 57), 8), (below(31, 1), 2), (below(64, 59), 3), (below(127, 1), 2)]);
        sizes.extend(
            [(104, 17), (156, 143), (208, 299), (255, 19), (416, 435), (521, 1)]
                .map(|(b, g)| (below(b, g), 0)),
        );
        for isa in Isa::available() {
            let run = Run::new(Settings { isa: Some(isa), threads: Some(1), ..Settings::default() });
            let cx = run.context();
            let mut random = Random::new(1);
            for (p, degree) in &sizes {
                let prime = Field::prime(cx, p).unwrap();
                let field =
                    if *degree == 0 { prime } else { prime.extended_to_degree(cx, "a", *degree).unwrap() };
                let k = Scalars::new(cx, &field);
                let packing = Packing::new(k);
                let (FiniteField::Packed(packed), Form::Packed { cut, .. }) =
                    (packing.field(), &packing.form)
                else {
                    panic!("not packed");
                };
                let largest = field.with_coordinates(vec![k.base().whole(&(-1).into()); field.degree()]);
                let largest = packing.unpack(&cut.digits_of([&largest])).remove(0);
                let mut rows: Vec<Vec<Element>> = (0..10).map(|_| k.randoms(&mut random, 30)).collect();
                rows[1].fill(Element::Zero);
                for rows in [rows, vec![vec![largest; 3000]]] {
                    let digits: Vec<Vec<u64>> = rows.iter().map(|row| packing.pack(row)).collect();
                    assert_eq!(packing.unpack(&digits[0]), rows[0]);
                    let expected: Vec<Element> = rows.iter().map(|row| k.dot(row, &rows[0])).collect();
                    assert_eq!(
                        packed.dots(&packed.tiles(&digits), &digits[0]),
                        packing.pack(&expected),
                        "{p}^{degree}"
                    );
                }
            }
        }
    }
}
