//! All orders at once: the Gröbner fan and the universal basis.

use escalier_algebra::fan;

use crate::fields::{Kind, Plain};
use crate::rings::numbers;
use crate::{BigInt, Ideal, Options, Polynomial, Result, Verified};

/// The Gröbner fan of an ideal, as far as its weights are positive: one cone for each reduced basis.
///
/// ```
/// use escalier::{Ideal, Options};
///
/// let ideal: Ideal = "x^2 + y^2 - 4, x*y - 1".parse()?;
/// assert_eq!(ideal.fan(&Options::new())?.value.cones.len(), 4);
/// assert_eq!(ideal.universal_basis(&Options::new())?.value.len(), 6);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fan<F: Kind = Plain> {
    /// The cones of full dimension, sorted by their weights. There is at least one.
    pub cones: Vec<Cone<F>>,
}

/// The positive weights that give one leading ideal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cone<F: Kind = Plain> {
    /// A positive weight for each variable, strictly inside the cone. As an [`Order::Weight`](crate::Order::Weight)
    /// they give its reduced basis.
    pub weight: Vec<BigInt>,
    /// The leading monomials of that basis, increasing in the order of the ring.
    pub leading: Vec<Polynomial<F>>,
    /// The primitive inner normals of the facets that it shares with other cones. Positive weights are inside the
    /// cone exactly if their product with each of these is positive.
    pub facets: Vec<Vec<i64>>,
}

impl<F: Kind> Ideal<F> {
    /// The Gröbner fan. A small system can have millions of cones, so set a limit in `options`;
    /// [`Progress::Walking`](crate::Progress::Walking) counts them as they are found.
    pub fn fan(&self, options: &Options) -> Result<Verified<Fan<F>>> {
        let ring = self.ring.inner();
        self.verified(options, |cx| {
            let (found, certainty) = fan::cones(cx, ring, &self.input)?;
            let mut cones = Vec::with_capacity(found.len());
            for cone in found {
                cx.check()?;
                cones.push(Cone {
                    weight: cone.weight.iter().map(numbers::integer).collect(),
                    leading: cone.leads.iter().map(|lead| self.ring.wrap(ring.monomial(lead))).collect(),
                    facets: cone.normals,
                });
            }
            Ok((Fan { cones }, certainty))
        })
    }

    /// The union of the reduced bases for all orders, which is a Gröbner basis for each of them. Its polynomials are
    /// monic and increasing in the order of the ring. It takes a walk through the whole [fan](Ideal::fan).
    pub fn universal_basis(&self, options: &Options) -> Result<Verified<Vec<Polynomial<F>>>> {
        let found = self.verified(options, |cx| fan::universal_basis(cx, self.ring.inner(), &self.input))?;
        Ok(found.map(|union| self.ring.wrap_all(union)))
    }
}
