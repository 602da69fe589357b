//! Decimal digits of many big integers at once.
//!
//! A change of base is a matrix product: the limbs of a number times the powers of 2^52 written in
//! base 10^15. Numbers too long for the table take the divide-and-conquer route of `dashu`.

use std::io::Write;

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_matrix::{Isa, LIMB_BITS, LIMB_LANES, LimbSum};

use crate::limbs;

const BASE: u64 = 10u64.pow(15);
/// The table covers numbers of this many limbs at most.
const MOST_LIMBS: usize = 700;
/// The kernel skips the zero half of the triangular table in strips of this many digits.
const STRIP: usize = 8;

/// Converts numbers up to some size.
pub struct Decimal {
    isa: Isa,
    /// Row `k` is `2^(52 k)` in base 10^15.
    table: Vec<u64>,
    rows: usize,
    width: usize,
}

/// The digits in base 10^15 of a number of `limbs` limbs.
fn width(limbs: usize) -> usize {
    limbs * 1044 / 1000 + 1
}

/// The eight digits of a number below 10^8, spread over the bytes of a word by multiplications.
#[inline]
fn eight_digits(x: u64) -> [u8; 8] {
    let fours = (x / 10_000) | (x % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0xF_000F_000F_000F;
    (tens | (twos - 10 * tens) << 8 | 0x3030_3030_3030_3030).to_le_bytes()
}

/// Quotient and remainder by 10^15 of a number below 2^113.
#[inline]
fn split(x: u128) -> (u64, u64) {
    const RECIPROCAL: u128 = (1 << 113) / BASE as u128;
    let quotient = ((u128::from((x >> 49) as u64) * RECIPROCAL) >> 64) as u64;
    let rest = (x as u64).wrapping_sub(quotient.wrapping_mul(BASE));
    (quotient + rest / BASE, rest % BASE)
}

impl Decimal {
    /// A converter that is fast for numbers of up to `bits` bits, and right for all.
    pub fn new(bits: usize, isa: Isa) -> Self {
        let rows = limbs::count(bits).clamp(1, MOST_LIMBS);
        let width = width(rows);
        let mut table = vec![0; rows * width];
        table[0] = 1;
        for row in 1..rows {
            let mut carry = 0;
            for digit in row * width..(row + 1) * width {
                (carry, table[digit]) =
                    split((u128::from(table[digit - width]) << LIMB_BITS) + u128::from(carry));
            }
        }
        Self { isa, table, rows, width }
    }

    /// Appends the digits of a word.
    #[inline]
    pub fn push_word(word: u64, out: &mut Vec<u8>) {
        const EIGHT: u64 = 100_000_000;
        if word >= EIGHT * EIGHT {
            Self::push_word(word / EIGHT, out);
            return out.extend_from_slice(&eight_digits(word % EIGHT));
        }
        let [high, low] =
            [word / EIGHT, word % EIGHT].map(|half| u128::from(u64::from_le_bytes(eight_digits(half))));
        let digits = high | low << 64;
        let zeros = ((digits ^ u128::from_le_bytes([b'0'; 16])).trailing_zeros() / 8).min(15);
        out.extend_from_slice(&(digits >> (8 * zeros)).to_le_bytes());
        out.truncate(out.len() - zeros as usize);
    }

    /// Calls `each` with the position and the digits of every number, given by its words.
    pub fn convert(&self, numbers: &[&[u64]], mut each: impl FnMut(usize, &[u8])) {
        let (mut inputs, mut sums, mut text) = (Vec::new(), Vec::new(), Vec::new());
        let limb_count = |words: &[u64]| {
            limbs::count(words.last().map_or(0, |top| 64 * (words.len() - 1) + top.bit_len()))
        };
        for (batch, first) in numbers.chunks(LIMB_LANES).zip((0..).step_by(LIMB_LANES)) {
            let rows = batch.iter().map(|words| limb_count(words)).max().unwrap_or(0).max(1);
            if rows > self.rows {
                for (words, index) in batch.iter().zip(first..) {
                    text.clear();
                    // Writing to a vector cannot fail.
                    let _ = write!(text, "{}", UBig::from_words(words));
                    each(index, &text);
                }
                continue;
            }
            inputs.clear();
            inputs.resize(rows, [0; LIMB_LANES]);
            for (lane, words) in batch.iter().enumerate() {
                inputs.iter_mut().enumerate().for_each(|(row, input)| input[lane] = limbs::limb(words, row));
            }
            sums.resize(width(rows), LimbSum::default());
            for (strip, digit) in sums.chunks_mut(STRIP).zip((0..).step_by(STRIP)) {
                let row = (digit * 1000 / 1044).min(rows - 1);
                self.isa.limb_product(
                    &inputs[row..],
                    &self.table[row * self.width + digit..],
                    self.width,
                    strip,
                );
            }
            let len = 15 * sums.len() + 1;
            text.resize(batch.len() * len, 0);
            let mut carries = [0; LIMB_LANES];
            for (sum, place) in sums.iter().zip((0..sums.len()).rev()) {
                for (lane, (text, carry)) in text.chunks_exact_mut(len).zip(&mut carries).enumerate() {
                    let digit;
                    (*carry, digit) = split(sum.get(lane) + u128::from(*carry));
                    // The sixteenth byte is a zero, which the next higher digit overwrites.
                    let text = &mut text[15 * place..][..16];
                    text[..8].copy_from_slice(&eight_digits(digit / 100_000_000));
                    text[8..].copy_from_slice(&eight_digits(digit % 100_000_000));
                }
            }
            for (text, index) in text.chunks_exact(len).zip(first..) {
                each(index, &text[text.iter().position(|&digit| digit != b'0').unwrap_or(len - 1)..]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use escalier_matrix::Random;

    use super::*;
    use crate::remainder::tests::random_integer;

    #[test]
    fn digits_match_the_plain_conversion() {
        let mut random = Random::new(7);
        let mut numbers: Vec<UBig> =
            (0..400).map(|i| random_integer(&mut random, i * i / 4).unsigned_abs()).collect();
        for limbs in [1, 2, 22, 23, 24, 46, MOST_LIMBS] {
            numbers.extend(vec![(UBig::ONE << (52 * limbs)) - 1u8; LIMB_LANES]);
            numbers.extend((0..16).map(|less| UBig::from(BASE).pow(limbs) - less as u8));
        }
        for word in (0..64).flat_map(|shift| [u64::MAX >> shift, 10u64.pow(shift / 4 + 4), 0]) {
            let mut text = Vec::new();
            Decimal::push_word(word, &mut text);
            assert_eq!(text, word.to_string().as_bytes());
        }
        let words: Vec<&[u64]> = numbers.iter().map(UBig::as_words).collect();
        for isa in Isa::available() {
            let mut seen = 0;
            Decimal::new(1 << 20, isa).convert(&words, |index, digits| {
                assert_eq!(digits, numbers[index].to_string().as_bytes());
                seen += 1;
            });
            assert_eq!(seen, numbers.len());
        }
    }
}
