//! The graded Betti numbers of an ideal, and their check.

use std::collections::BTreeMap;

use dashu_int::IBig;
use escalier_base::{Certainty, Context, Result, Verify};
use escalier_rings::polynomial::leads;
use escalier_rings::{Polynomial, Ring, Weights};

use super::Module;
use super::frame::{Extent, Frame};
use super::grading::Grading;
use super::ranks::{Table, failed, table_of, upper_table};
use super::syzygies::resolution;
use crate::hilbert::Numerator;
use crate::routes::{self, Answer};

/// Fails unless the alternating sums are the coefficients of the Hilbert numerator, up to `most_degree`.
fn check_sums(table: &Table, numerator: &Numerator, most_degree: u64) -> Result<()> {
    let mut differences: BTreeMap<u64, IBig> = numerator.terms().iter().cloned().collect();
    for (&(index, degree), &count) in table {
        *differences.entry(degree).or_default() -=
            if index % 2 == 0 { IBig::from(count) } else { -IBig::from(count) };
    }
    match differences.range(..=most_degree).all(|(_, difference)| difference.is_zero()) {
        true => Ok(()),
        false => Err(failed("its alternating sums are not the Hilbert numerator")),
    }
}

/// The Betti table of the quotient by a homogeneous ideal. It is empty for the unit ideal.
pub fn betti(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    weights: &Weights,
    extent: Extent,
) -> Result<Answer<Table>> {
    let module = Module::of_entries(1, input);
    let Grading { factors, .. } = Grading::require(&module, weights)?;
    let ring = &ring.ordered(weights.order(ring.variables));
    let found = routes::basis(cx, ring, &ring.sorted(input)?)?;
    if found.is_unit() {
        return Ok((Table::new(), found.certainty));
    }
    let frame = Frame::new(cx, ring, weights, &factors, &found.polynomials, extent)?;
    // Generators beyond the length are missing from the sums, and none has a lower degree than the frame shows there.
    let beyond = frame.levels.iter().skip(1).skip(extent.length).flat_map(|level| &level.generators);
    let checked_degree = beyond.map(|generator| generator.degree - 1).fold(extent.most_degree, u64::min);
    let (mut table, certainty) = match upper_table(cx, &frame)? {
        (table, Some(own)) if own == Certainty::Proof || cx.verify < Verify::Proof => (table, own),
        _ => {
            let (maps, certainty) = resolution(cx, ring, &module, weights, extent.length)?;
            let places = maps
                .iter()
                .zip(1..)
                .flat_map(|((_, degrees), index)| degrees.iter().map(move |&degree| (index, degree)));
            (table_of(places.chain([(0, 0)])), certainty)
        }
    };
    check_sums(&table, &Numerator::weighted(cx, weights, &leads(&found.polynomials))?, checked_degree)?;
    table.retain(|&(index, degree), _| index <= extent.length && degree <= extent.most_degree);
    Ok((table, certainty.min(found.certainty)))
}
