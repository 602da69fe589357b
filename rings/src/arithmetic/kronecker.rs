//! Products of long polynomials over a finite field, as one product of integers.

use dashu_base::BitTest;
use dashu_int::UBig;

use crate::{Element, Scalars, dense};

/// The product of two polynomials that are not empty. Each coordinate gets a slot that its sums cannot leave.
pub(crate) fn product(k: Scalars, a: &[Element], b: &[Element]) -> Vec<Element> {
    let degree = k.field.degree();
    let base = k.base();
    let terms = degree * a.len().min(b.len());
    let bytes = (2 * k.field.characteristic().bit_len() + terms.ilog2() as usize + 1).div_ceil(8);
    let slots = 2 * degree - 1;
    let integer = |f: &[Element]| {
        let mut digits = vec![0; f.len() * slots * bytes];
        for (value, digits) in f.iter().zip(digits.chunks_mut(slots * bytes)) {
            for (coordinate, slot) in k.field.coordinates(value).iter().zip(digits.chunks_mut(bytes)) {
                let word = [coordinate.word()];
                let words = if word[0] == 0 { coordinate.large_words() } else { &word };
                slot.iter_mut()
                    .zip(words.iter().flat_map(|word| word.to_le_bytes()))
                    .for_each(|(to, from)| *to = from);
            }
        }
        UBig::from_le_bytes(&digits)
    };
    let product = if std::ptr::eq(a, b) { integer(a).sqr() } else { integer(a) * integer(b) };
    let mut digits = product.to_le_bytes().into_vec();
    digits.resize((a.len() + b.len() - 1) * slots * bytes, 0);
    let residue = |slot: &[u8]| base.whole(&UBig::from_le_bytes(slot).into());
    let element = |digits: &[u8]| match k.field.modulus() {
        None => residue(digits),
        Some(modulus) => k.field.with_coordinates(dense::rem(
            base,
            &digits.chunks(bytes).map(residue).collect::<Vec<_>>(),
            modulus,
        )),
    };
    digits.chunks(slots * bytes).map(element).collect()
}
