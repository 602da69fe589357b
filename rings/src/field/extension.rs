//! A field with a root of an irreducible polynomial, and the coordinates of its elements.

use dashu_base::BitTest;
use dashu_int::UBig;
use smallvec::SmallVec;

use super::Field;
use super::arith::trim;
use super::element::Element;

/// How the elements are held. The tail is the lowest power of the generator that is reduced.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bits { tail: UBig },
    Words { field: escalier_matrix::PrimeField, tail: Vec<u64> },
    Coordinates,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Extension {
    /// Q or a prime field, with or without parameters.
    pub base: Field,
    /// The generator, and then the parameters.
    pub names: Vec<String>,
    /// The same field without its parameters, if it has any.
    pub constants: Option<Field>,
    /// Monic, lowest coefficient first.
    pub modulus: Vec<Element>,
    pub form: Form,
}

fn bits_of(coordinates: &[Element]) -> UBig {
    let word = |some: &[Element]| some.iter().rev().fold(0, |word, bit| word << 1 | bit.word());
    UBig::from_words(&coordinates.chunks(64).map(word).collect::<Vec<u64>>())
}

pub(crate) fn of_words(mut words: SmallVec<[u64; 4]>) -> Element {
    while words.last() == Some(&0) {
        words.pop();
    }
    if words.is_empty() { Element::Zero } else { Element::Words(words) }
}

impl Extension {
    pub fn new(base: Field, name: &str, modulus: Vec<Element>) -> Self {
        let lower = &modulus[..modulus.len() - 1];
        let form = match base.as_word() {
            Some(field) if field.p() == 2 => Form::Bits { tail: bits_of(lower) },
            Some(field) => {
                Form::Words { field, tail: trim(lower.iter().map(|x| field.neg(x.word())).collect()) }
            }
            None => Form::Coordinates,
        };
        Self { names: [&[name.to_owned()], base.names()].concat(), base, constants: None, modulus, form }
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn coordinates(&self, element: &Element) -> Vec<Element> {
        match element {
            Element::Large(bits) => {
                (0..bits.bit_len()).map(|i| Element::of_word(bits.bit(i).into())).collect()
            }
            Element::Words(words) => words.iter().copied().map(Element::of_word).collect(),
            Element::Coordinates(coordinates) => coordinates.clone(),
            _ => Vec::new(),
        }
    }

    pub fn with_coordinates(&self, coordinates: Vec<Element>) -> Element {
        match self.form {
            Form::Bits { .. } => Element::of_large(bits_of(&coordinates)),
            Form::Words { .. } => of_words(coordinates.iter().map(Element::word).collect()),
            Form::Coordinates => match trim(coordinates) {
                none if none.is_empty() => Element::Zero,
                some => Element::Coordinates(some),
            },
        }
    }
}
