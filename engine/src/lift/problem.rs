//! What the lifting loop asks of a problem.

use escalier_base::{AtPrime, Context, Digest, Result};
use escalier_crt::Sieve;
use escalier_matrix::Arithmetic;
use escalier_rings::{Polynomial, Support};

/// Residues for the supports of a result, one polynomial after the other.
pub type Image = Vec<u64>;

/// What the first prime yields.
pub struct Learnt<P> {
    /// What the other primes follow.
    pub plan: P,
    /// The supports of the result.
    pub supports: Vec<Support>,
    /// The image at this prime.
    pub image: Image,
}

/// A list of polynomials over Q that can be computed modulo primes.
pub trait Problem: Sync {
    /// What is learnt at the first prime.
    type Plan: Sync;
    /// A result that has passed its check.
    type Checked;

    /// A hash of everything that the result depends on.
    fn fingerprint(&self) -> Digest;

    /// Solves the problem from scratch.
    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<Self::Plan>>>;

    /// The image at another prime, which is unlucky if it does not fit the plan and the supports.
    fn replay(
        &self,
        cx: Context,
        plan: &Self::Plan,
        supports: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Image>>;

    /// How many primes are best replayed together. More than one must be those of a [`Bundle`](escalier_matrix::Bundle).
    fn width(&self, _: Context, _plan: &Self::Plan) -> usize {
        1
    }

    /// The images at several primes, of which there are at most [`Problem::width`].
    fn replay_each(
        &self,
        cx: Context,
        plan: &Self::Plan,
        supports: &[Support],
        primes: &[u64],
    ) -> Result<Vec<AtPrime<Image>>> {
        primes.iter().map(|&prime| self.replay(cx, plan, supports, cx.arithmetic(prime))).collect()
    }

    /// Checks a lifted candidate; `None` rejects it. Lifting alone establishes nothing: the primes
    /// may be unlucky, and a fraction may be reconstructed from too few of them.
    fn check(
        &self,
        cx: Context,
        plan: Self::Plan,
        candidate: Vec<Polynomial>,
    ) -> Result<Option<Self::Checked>>;

    /// The replay as a [job](escalier_base::job) for a [`Remote`](escalier_base::Remote), if it can travel. The plan was learnt at `prime`.
    fn export(&self, _plan: &Self::Plan, _supports: &[Support], _prime: u64) -> Option<Vec<u8>> {
        None
    }

    /// Picks the primes that suit this problem, if not all do.
    fn sieve(&self) -> Option<Sieve> {
        None
    }

    /// The terms for a problem that only serves the check of another. Its primes are not counted.
    fn allowance(&self) -> Option<Allowance> {
        None
    }
}

/// The primes that a problem is lifted from.
pub struct Allowance {
    /// These come first, since their images are at hand.
    pub first_primes: Vec<u64>,
    /// With more than so many, lifting fails with [`Limit`](escalier_base::ErrorKind::Limit).
    pub most_primes: usize,
}
