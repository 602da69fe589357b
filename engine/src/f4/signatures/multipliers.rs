//! The least monomials by which an element must be multiplied for another to reduce its lead.

use escalier_rings::monomial::{self, Layout, Monomial, Power};

use crate::f4::signature::Packed;

/// The multipliers of the candidates of one element, packed without their degrees.
#[derive(Clone)]
pub(super) struct Multipliers {
    /// The fields of those that are a variable, as most are.
    variables: Packed,
    others: Vec<u64>,
}

impl Multipliers {
    pub fn new(layout: &Layout) -> Self {
        Self { variables: Packed::from_elem(0, layout.words), others: Vec::new() }
    }

    /// Adds a multiplier unless one here divides it, and tells whether it did.
    #[inline]
    fn add_if_minimal(&mut self, layout: &Layout, multiplier: &[u64]) -> bool {
        let has_variable = self.variables.iter().zip(multiplier).any(|(fields, word)| fields & word != 0);
        if has_variable || layout.first_divisor(&self.others, multiplier).is_some() {
            return false;
        }
        match layout.unpack(multiplier)[..] {
            [Power { exponent: 1, .. }] => layout.mark_field(multiplier, &mut self.variables),
            _ => self.others.extend_from_slice(multiplier),
        }
        true
    }

    /// Adds the multipliers that make `lead` a multiple of each of `others`, and returns the minimal new ones.
    pub fn extend<'a>(
        &mut self,
        layout: &Layout,
        lead: &[u64],
        others: impl Iterator<Item = &'a [u64]>,
    ) -> Vec<Monomial> {
        let (mut wider, mut colon, mut found) = (None, Packed::from_slice(lead), Vec::new());
        for other in others {
            layout.colon_without_degree(other, lead, &mut colon);
            if wider.get_or_insert_with(|| self.clone()).add_if_minimal(layout, &colon) {
                found.push((layout.unpack(&colon), colon.clone()));
            }
        }
        // A later one may divide an earlier one.
        found.sort_by_key(|(multiplier, _)| monomial::degree(multiplier));
        found.retain(|(_, packed)| self.add_if_minimal(layout, packed));
        found.into_iter().map(|(multiplier, _)| multiplier).collect()
    }
}
