//! Big integers modulo a word.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use escalier_matrix::Field;

const _: () = assert!(dashu_int::Word::BITS == 64, "escalier needs a 64-bit target");

/// Reduces many integers modulo one prime, by a dot product with the powers of 2^64.
pub struct Reducer {
    field: Field,
    powers: Vec<u64>,
}

impl Reducer {
    /// A reducer with no powers yet; they are added as numbers need them.
    pub fn new(field: Field) -> Self {
        Self { field, powers: Vec::new() }
    }

    fn words(&mut self, words: &[u64]) -> u64 {
        let field = self.field;
        if words.len() <= 2 {
            return words.iter().rev().fold(0, |residue, &word| field.push_word(residue, word));
        }
        while self.powers.len() < words.len() {
            self.powers.push(self.powers.last().map_or(1, |&power| field.push_word(power, 0)));
        }
        let (sum, carries) =
            words.iter().zip(&self.powers).fold((0u128, 0u64), |(sum, carries), (&word, &power)| {
                let (sum, carry) = sum.overflowing_add(u128::from(word) * u128::from(power));
                (sum, carries + u64::from(carry))
            });
        field.push_word(field.reduce_wide(u128::from(carries) << 64 | sum >> 64), sum as u64)
    }

    /// The residue of a natural number.
    pub fn natural(&mut self, number: &UBig) -> u64 {
        self.words(number.as_words())
    }

    /// The residue of an integer.
    pub fn integer(&mut self, number: &IBig) -> u64 {
        let (sign, words) = number.as_sign_words();
        let residue = self.words(words);
        if sign == Sign::Negative { self.field.neg(residue) } else { residue }
    }
}
