//! Packed monomials that list only the fields that are not zero, for rings of many variables.
//!
//! The first word is the first field. Each further word is an *entry*: the distance of a field from the last,
//! and below that its value, the whole negated where less is more. The entries follow the sequence of the
//! fields, and zeros fill the rest. So monomials compare as their words do, taken as signed numbers.

/// The bits of an entry that hold the value.
const VALUE_BITS: u32 = 43;
const VALUE: u64 = (1 << VALUE_BITS) - 1;
/// Set in the first word of a monomial that does not fit.
pub(super) const OVERFLOW: u64 = 1 << 63;
/// Set beside it if more words would not help.
pub(super) const TOO_LARGE: u64 = 1 << 62;

/// The entry of a field that lies `distance` before the end, unless the value is too large.
pub(super) fn entry(distance: usize, value: u128, is_reversed: bool) -> Option<u64> {
    let size = (distance as u64) << VALUE_BITS | value as u64;
    (value <= VALUE.into()).then_some(if is_reversed { size.wrapping_neg() } else { size })
}

/// The distance and the value of an entry.
#[inline]
pub(super) fn parts(entry: u64) -> (usize, u64) {
    let size = (entry as i64).unsigned_abs();
    ((size >> VALUE_BITS) as usize, size & VALUE)
}

/// The entry with `change` added to its value.
#[inline]
fn changed(entry: u64, change: i64) -> u64 {
    entry.wrapping_add_signed((entry as i64).signum() * change)
}

/// Writes `a` times `b`. `most` gives the largest value of the field at a distance, and of the first for `None`.
#[inline]
pub(super) fn multiply(a: &[u64], b: &[u64], product: &mut [u64], most: impl Fn(Option<usize>) -> u64) {
    let at = |side: &[u64], place: usize| side.get(place).copied().unwrap_or(0);
    let (mut i, mut j, mut is_too_large) = (1, 1, a[0] + b[0] > most(None));
    for word in &mut product[1..] {
        let (left, right) = (at(a, i), at(b, j));
        let ((own, value), (other, more)) = (parts(left), parts(right));
        is_too_large |= own == other && own > 0 && value + more > most(Some(own)).min(VALUE);
        *word = match own.cmp(&other) {
            std::cmp::Ordering::Greater => left,
            std::cmp::Ordering::Less => right,
            std::cmp::Ordering::Equal => changed(left, more as i64),
        };
        i += usize::from(own >= other);
        j += usize::from(other >= own);
    }
    product[0] = match at(a, i) | at(b, j) {
        _ if is_too_large => OVERFLOW | TOO_LARGE,
        0 => a[0] + b[0],
        _ => OVERFLOW,
    };
}

/// Replaces `a` by its quotient by a divisor.
#[inline]
pub(super) fn divide(a: &mut [u64], divisor: &[u64]) {
    a[0] -= divisor[0];
    let (mut taken, mut len) = (1, 1);
    for place in 1..a.len() {
        let mut entry = std::mem::take(&mut a[place]);
        let (distance, value) = parts(divisor[taken]);
        if distance > 0 && distance == parts(entry).0 {
            entry = changed(entry, -(value as i64));
            taken += 1;
        }
        if parts(entry).1 > 0 {
            a[len] = entry;
            len += 1;
        }
    }
}
