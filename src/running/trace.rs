//! Learning from one system in order to solve others of its shape.

use std::fmt;

use escalier_algebra::template::Template;

use crate::fields::Kind;
use crate::{Basis, Ideal, Options, Result};

/// The steps of one computation, without those that brought nothing.
///
/// A replay takes a system with the same monomials and other coefficients, over any field. Learn
/// from generic coefficients in a large field. Every replay is checked, so a system that behaves
/// differently gives [`ErrorKind::Mismatch`](crate::ErrorKind::Mismatch) and never a wrong basis.
///
/// ```
/// use escalier::{ErrorKind, Ideal, Options};
///
/// let options = Options::new();
/// let system = |text: &str| format!("x,y\n65521\n{text}").parse::<Ideal>();
/// let trace = system("x^2 + 3*y + 5, x*y + 7*x + 11")?.learn(&options)?;
///
/// let other = system("x^2 + 2*y + 9, x*y + 4*x + 6")?;
/// assert_eq!(trace.replay(&other, &options)?.polynomials(), other.groebner(&options)?.polynomials());
///
/// let special = system("x^2 + 5, x*y + 7*x + 11")?;
/// assert_eq!(trace.replay(&special, &options).unwrap_err().kind(), ErrorKind::Mismatch);
/// # Ok::<(), escalier::Error>(())
/// ```
#[non_exhaustive]
pub struct Trace(Template);

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").finish_non_exhaustive()
    }
}

impl<F: Kind> Ideal<F> {
    /// Records the computation of the basis. The order must compare total degrees first.
    pub fn learn(&self, options: &Options) -> Result<Trace> {
        options.run(|cx| Template::learn(cx, self.ring.inner(), &self.input)).map(Trace)
    }
}

impl Trace {
    /// The reduced basis of another system. Over Q its certainty is at most
    /// [`Certainty::Exact`](crate::Certainty::Exact).
    pub fn replay(&self, ideal: &Ideal, options: &Options) -> Result<Basis> {
        self.replay_over(ideal, options)
    }

    /// Like [`Trace::replay`], over any field.
    pub fn replay_over<F: Kind>(&self, ideal: &Ideal<F>, options: &Options) -> Result<Basis<F>> {
        options
            .run_as(None, |cx| {
                Ok(self.0.replay(cx, ideal.ring.inner(), &ideal.input)?.at_most(ideal.certainty))
            })
            .map(|found| Basis::new(&ideal.ring, found).with_inclusion(ideal.inclusion()))
    }
}
