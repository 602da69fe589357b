//! Monomials in two forms: sparse lists of powers for storage and exchange, and packed words
//! (`Layout`) for arithmetic and comparison.

mod divisors;
mod layout;
pub(crate) mod order;
mod sorting;
mod table;
pub(crate) mod weights;

use smallvec::SmallVec;

pub use divisors::{BLOCK, Index, Lists, Thresholds};
pub use divisors::{Divisors, Query};
pub use layout::Layout;
pub use layout::{Key, Keys};
pub(crate) use sorting::decreasing;
pub use table::Table;

/// With more variables than this, no cost for a monomial may grow with those that it lacks.
pub const MANY_VARIABLES: usize = 256;

/// A variable with a positive exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power {
    /// The index of the variable.
    pub variable: u32,
    /// The exponent.
    pub exponent: u32,
}

/// Powers by increasing variable.
pub type Monomial = SmallVec<[Power; 4]>;

/// `variable` to the power `exponent`, which may be zero.
pub fn power(variable: usize, exponent: u32) -> Monomial {
    (exponent > 0).then_some(Power { variable: variable as u32, exponent }).into_iter().collect()
}

/// The total degree.
pub fn degree(monomial: &[Power]) -> u64 {
    monomial.iter().map(|power| u64::from(power.exponent)).sum()
}

/// The exponent of one variable.
pub fn exponent(monomial: &[Power], variable: usize) -> u32 {
    monomial
        .binary_search_by_key(&(variable as u32), |power| power.variable)
        .map_or(0, |at| monomial[at].exponent)
}

/// Each variable that occurs in `a` or in `b`, with its exponent in both.
#[inline]
fn side_by_side(mut a: &[Power], mut b: &[Power]) -> impl Iterator<Item = (u32, u32, u32)> {
    std::iter::from_fn(move || {
        let next = |side: &[Power]| side.first().map_or(u32::MAX, |power| power.variable);
        let variable = next(a).min(next(b));
        let take = |side: &mut &[Power]| match side.split_first() {
            Some((first, rest)) if first.variable == variable => {
                *side = rest;
                first.exponent
            }
            _ => 0,
        };
        (variable != u32::MAX).then(|| (variable, take(&mut a), take(&mut b)))
    })
}

/// Combines the exponents variable by variable; `None` as soon as `combine` gives it.
#[inline]
pub fn merge(a: &[Power], b: &[Power], combine: impl Fn(u32, u32) -> Option<u32>) -> Option<Monomial> {
    let mut result = Monomial::new();
    for (variable, a, b) in side_by_side(a, b) {
        let exponent = combine(a, b)?;
        if exponent > 0 {
            result.push(Power { variable, exponent });
        }
    }
    Some(result)
}

/// The product, unless an exponent overflows.
pub fn product(a: &[Power], b: &[Power]) -> escalier_base::Result<Monomial> {
    merge(a, b, u32::checked_add).ok_or_else(escalier_base::Error::exponent_overflow)
}

/// `a / b`, if `b` divides `a`.
pub fn quotient(a: &[Power], b: &[Power]) -> Option<Monomial> {
    merge(a, b, u32::checked_sub)
}

/// Whether no two of some monomials share a variable.
pub fn are_coprime<'a>(monomials: impl IntoIterator<Item = &'a [Power]>) -> bool {
    let mut seen = ahash::AHashSet::new();
    monomials.into_iter().flatten().all(|power| seen.insert(power.variable))
}

/// Whether `a` divides `b`.
#[inline]
pub fn divides(a: &[Power], b: &[Power]) -> bool {
    let mut b = b.iter();
    a.iter().all(|a| {
        let found = b.find(|b| b.variable >= a.variable);
        found.is_some_and(|b| b.variable == a.variable && b.exponent >= a.exponent)
    })
}

/// `a` divided by its greatest common divisor with `b`.
pub fn colon(a: &[Power], b: &[Power]) -> Monomial {
    merge(a, b, |a, b| Some(a.saturating_sub(b))).unwrap_or_default()
}

/// The positions of the monomials that no other divides, one of each.
pub fn minimal(monomials: &[&[Power]]) -> Vec<usize> {
    /// Up to so many monomials, trial division beats building an index.
    const MOST_TRIED: usize = 24;
    let hides = |other: usize, place: usize| other < place || monomials[other] != monomials[place];
    let places = 0..monomials.len();
    if monomials.len() <= MOST_TRIED {
        let hidden = |place: usize| {
            (0..monomials.len())
                .any(|other| divides(monomials[other], monomials[place]) && hides(other, place))
        };
        return places.filter(|&place| !hidden(place)).collect();
    }
    let (index, mut query) = (Divisors::new(monomials.iter().copied()), Query::default());
    let keep = |&place: &usize| {
        index.prepare(&mut query, monomials[place]);
        index.search(&query, 0, |other| hides(other, place)).is_none()
    };
    places.filter(keep).collect()
}

/// Each monomial times its last variable and each later one. From all monomials of a degree, that gives all of the next.
pub fn next_degree(variables: usize, monomials: &[Monomial]) -> escalier_base::Result<Vec<Monomial>> {
    let mut next = Vec::new();
    for own in monomials {
        for variable in own.last().map_or(0, |power| power.variable as usize)..variables {
            next.push(product(own, &power(variable, 1))?);
        }
    }
    Ok(next)
}

/// The least common multiple.
pub fn lcm(a: &[Power], b: &[Power]) -> Monomial {
    merge(a, b, |a, b| Some(a.max(b))).unwrap_or_default()
}

/// A list of monomials in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Monomials {
    powers: Vec<Power>,
    ends: Vec<usize>,
}

impl Monomials {
    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Appends a monomial and returns its index.
    pub fn push(&mut self, monomial: &[Power]) -> u32 {
        self.powers.extend_from_slice(monomial);
        self.ends.push(self.powers.len());
        self.ends.len() as u32 - 1
    }

    /// Keeps the first `len` monomials.
    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.powers.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// The monomial at `index`.
    #[inline]
    pub fn get(&self, index: u32) -> &[Power] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.powers[start..self.ends[index as usize]]
    }

    /// The monomials in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Power]> + Clone {
        (0..self.ends.len() as u32).map(|index| self.get(index))
    }
}

impl<M: AsRef<[Power]>> FromIterator<M> for Monomials {
    fn from_iter<I: IntoIterator<Item = M>>(monomials: I) -> Self {
        let mut list = Self::default();
        for monomial in monomials {
            list.push(monomial.as_ref());
        }
        list
    }
}
