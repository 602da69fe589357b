//! The graded Betti numbers of an ideal.

use escalier_base::{Certainty, Context, Result, Verify};
use escalier_rings::{Polynomial, Ring, Weights};

use super::Module;
use super::frame::{Extent, Frame};
use super::grading::Grading;
use super::ranks::{Table, upper_table};
use super::sums::Sums;
use super::syzygies::{resolution, table_of_maps};
use crate::routes::{self, Answer};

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
    let (mut table, certainty) = match upper_table(cx, &frame)? {
        (table, Some(own)) if own == Certainty::Proof || cx.verify < Verify::Proof => (table, own),
        _ => {
            let (maps, certainty) = resolution(cx, ring, &module, weights, extent.length)?;
            (table_of_maps(&[0], &maps), certainty)
        }
    };
    Sums::of(cx, &frame)?.check(&table)?;
    table.retain(|&(index, degree), _| index <= extent.length && degree <= extent.most_degree);
    Ok((table, certainty.min(found.certainty)))
}
