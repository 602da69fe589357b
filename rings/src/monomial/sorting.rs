//! Sorting lists of monomials.

use escalier_base::Result;
use escalier_matrix::Workers;

use super::order::Order;
use super::{Layout, MANY_VARIABLES, Monomial, Monomials, Power};

/// The indices of `monomials` from the greatest to the least, in an order on so many variables.
pub(crate) fn decreasing<'a>(
    variables: usize,
    order: &Order,
    monomials: impl Iterator<Item = &'a [Power]> + Clone,
) -> Result<Vec<u32>> {
    if variables > MANY_VARIABLES {
        let mut occurring: Vec<u32> = monomials.clone().flatten().map(|power| power.variable).collect();
        occurring.sort_unstable();
        occurring.dedup();
        if let Some(order) = order.restricted(0, &occurring) {
            let rename = |power: &Power| Power {
                variable: occurring.partition_point(|&v| v < power.variable) as u32,
                ..*power
            };
            let renamed: Monomials = monomials.map(|m| m.iter().map(rename).collect::<Monomial>()).collect();
            return sort_packed(occurring.len(), &order, renamed.iter());
        }
    }
    sort_packed(variables, order, monomials)
}

fn sort_packed<'a>(
    variables: usize,
    order: &Order,
    monomials: impl Iterator<Item = &'a [Power]> + Clone,
) -> Result<Vec<u32>> {
    let (layout, mut packed) = (Layout::fitting(variables, order, monomials.clone())?, Vec::new());
    for monomial in monomials {
        layout.push(monomial, &mut packed);
    }
    let mut indices = layout.sort(&packed, Workers::unlimited(1))?;
    indices.reverse();
    Ok(indices)
}
