//! Monomials and differences of two monomials as exponent vectors. Their bases are the same over
//! every field.

mod completion;
mod tree;

use escalier_base::{Context, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Arith, Polynomial, Ring, Scalars};

pub(crate) use completion::{CommonFactors, Rules, complete};

/// The most variables: every vector has an entry for each.
const MOST_VARIABLES: usize = 256;
/// The largest exponent, so that the difference of two fits a signed word of 32 bits.
pub(crate) const MOST_EXPONENT: i32 = 1 << 30;

/// One exponent for each variable.
pub(crate) type Exponents = Vec<i32>;

/// `lead - tail`, or the monomial `lead` alone.
#[derive(Clone, Debug)]
pub(crate) struct Binomial {
    pub lead: Exponents,
    pub tail: Option<Exponents>,
}

fn dense(variables: usize, monomial: &[Power]) -> Option<Exponents> {
    let mut exponents = vec![0; variables];
    for power in monomial {
        exponents[power.variable as usize] =
            i32::try_from(power.exponent).ok().filter(|&e| e <= MOST_EXPONENT)?;
    }
    Some(exponents)
}

fn sparse(exponents: &[i32]) -> Monomial {
    exponents
        .iter()
        .enumerate()
        .flat_map(|(variable, &exponent)| monomial::power(variable, exponent as u32))
        .collect()
}

impl Binomial {
    fn of(k: Scalars, ring: &Ring, f: &Polynomial) -> Option<Self> {
        let lead = dense(ring.variables, f.lead())?;
        if f.support.len() == 1 {
            return Some(Self { lead, tail: None });
        }
        if f.coefficient(0) != k.neg(&f.coefficient(1)) {
            return None;
        }
        Some(Self { lead, tail: Some(dense(ring.variables, f.support.get(1))?) })
    }

    /// The polynomials that are not zero, if each is a multiple of a binomial within the limits.
    pub fn all_of(cx: Context, ring: &Ring, polynomials: &[Polynomial]) -> Option<Vec<Self>> {
        if ring.variables > MOST_VARIABLES || polynomials.iter().any(|f| f.support.len() > 2) {
            return None;
        }
        polynomials.iter().filter(|f| !f.is_zero()).map(|f| Self::of(ring.scalars(cx), ring, f)).collect()
    }

    /// The polynomial in the last variables, which must be the only ones that occur.
    pub fn polynomial(&self, cx: Context, ring: &Ring) -> Result<Polynomial> {
        let (k, first) = (ring.scalars(cx), self.lead.len() - ring.variables);
        let terms = self.terms().map(|term| sparse(&term[first..])).zip([k.one(), k.neg(&k.one())]);
        ring.store_terms(&terms.collect::<Vec<_>>())
    }

    /// The lead, and the tail if there is one.
    pub fn terms(&self) -> impl Iterator<Item = &Exponents> {
        std::iter::once(&self.lead).chain(&self.tail)
    }

    /// Whether a variable occurs.
    pub fn has(&self, variable: usize) -> bool {
        self.terms().any(|term| term[variable] > 0)
    }
}

/// Marks every variable that is a unit modulo the differences once the marked ones are: if one term
/// of a difference is a unit, so is the other.
fn spread_units(binomials: &[Binomial], units: &mut [bool]) {
    let is_unit = |term: &Exponents, units: &[bool]| term.iter().zip(units).all(|(&e, &unit)| e == 0 || unit);
    let mut open: Vec<&Binomial> = binomials.iter().filter(|binomial| binomial.tail.is_some()).collect();
    loop {
        let before = open.len();
        open.retain(|binomial| {
            let spreads = binomial.terms().any(|term| is_unit(term, units));
            (0..units.len()).for_each(|variable| units[variable] |= spreads && binomial.has(variable));
            !spreads
        });
        if open.len() == before {
            return;
        }
    }
}

/// Marks variables that divide no zero modulo the binomials: the units, or all if that can be seen.
///
/// A difference with a variable of its own as one term only names a product of the others. So if
/// every variable of the other differences is a unit, no variable divides zero.
pub(crate) fn regular_variables(variables: usize, binomials: &[Binomial]) -> Vec<bool> {
    let mut units = vec![false; variables];
    spread_units(binomials, &mut units);
    let terms = || binomials.iter().flat_map(Binomial::terms);
    let occurrences: Vec<usize> =
        (0..variables).map(|v| terms().filter(|term| term[v] > 0).count()).collect();
    let is_own_variable = |term: &Exponents| match sparse(term)[..] {
        [Power { variable, exponent: 1 }] => occurrences[variable as usize] == 1,
        _ => false,
    };
    let harmless = |binomial: &Binomial| {
        binomial.tail.is_some()
            && (binomial.terms().any(is_own_variable) || (0..variables).all(|v| units[v] || !binomial.has(v)))
    };
    if binomials.iter().all(harmless) { vec![true; variables] } else { units }
}
