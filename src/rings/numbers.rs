//! Conversion between the public number types and those that the engine computes with.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::{Error, Result};

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

pub(crate) fn natural(number: &UBig) -> BigUint {
    from_words(number.as_words())
}

pub(crate) fn integer(number: &IBig) -> BigInt {
    let (sign, words) = number.as_sign_words();
    BigInt::from_biguint(
        if sign == Sign::Negative { num_bigint::Sign::Minus } else { num_bigint::Sign::Plus },
        from_words(words),
    )
}

pub(crate) fn rational(number: &RBig) -> BigRational {
    BigRational::new_raw(integer(number.numerator()), natural(number.denominator()).into())
}

pub(crate) fn internal(number: &BigRational) -> Result<RBig> {
    let [numerator, denominator] =
        [number.numer(), number.denom()].map(|part| IBig::from_le_bytes(&part.to_signed_bytes_le()));
    if denominator.is_zero() {
        return Err(Error::input("a coefficient has the denominator zero"));
    }
    Ok(RBig::from_parts_signed(numerator, denominator))
}
