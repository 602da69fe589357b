//! The check of every table of generators: its alternating sums are the coefficients of the Hilbert numerator.

use std::collections::BTreeMap;

use dashu_int::IBig;
use escalier_base::{Context, Result};
use escalier_rings::monomial::Power;

use super::frame::Frame;
use super::ranks::{Table, failed};
use crate::hilbert::Numerator;

/// What the alternating sums of a table must be.
pub(super) struct Sums {
    numerator: BTreeMap<u64, IBig>,
    /// From this degree on, a table lacks generators that lie beyond its extent.
    end: u64,
}

impl Sums {
    /// The sums within the extent of a frame. The numerator comes from the leads of the basis alone.
    pub fn of(cx: Context, frame: &Frame) -> Result<Self> {
        let (mut numerator, first) = (BTreeMap::new(), &frame.levels[1]);
        for (unit, children) in frame.levels[0].generators.iter().zip(&first.children) {
            let leads: Vec<&[Power]> =
                first.generators[children.clone()].iter().map(|own| &own.cofactor[..]).collect();
            for (degree, value) in Numerator::weighted(cx, frame.weights, &leads)?.terms() {
                *numerator.entry(unit.degree + degree).or_default() += value;
            }
        }
        let beyond = frame.levels[1..].iter().skip(frame.extent.length).flat_map(|level| &level.generators);
        let end = beyond
            .map(|generator| generator.degree)
            .fold(frame.extent.most_degree.saturating_add(1), u64::min);
        Ok(Self { numerator, end })
    }

    /// Fails unless a table has these sums.
    pub fn check(&self, table: &Table) -> Result<()> {
        let mut differences = self.numerator.clone();
        for (&(index, degree), &count) in table {
            *differences.entry(degree).or_default() -=
                if index % 2 == 0 { IBig::from(count) } else { -IBig::from(count) };
        }
        match differences.range(..self.end).all(|(_, difference)| difference.is_zero()) {
            true => Ok(()),
            false => Err(failed("its alternating sums are not the Hilbert numerator")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_generator_fails_the_check_unless_it_lies_beyond_the_extent() {
        let numerator = BTreeMap::from([(0, 1.into()), (1, (-2).into()), (2, 1.into())]);
        let short = Table::from([((0, 0), 1), ((1, 1), 2)]);
        assert!(Sums { numerator: numerator.clone(), end: 2 }.check(&short).is_ok());
        assert!(Sums { numerator, end: 3 }.check(&short).is_err());
    }
}
