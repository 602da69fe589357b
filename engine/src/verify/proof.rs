//! Why the exact check is a proof. The other files of this folder only find the numbers that go in here,
//! and share out the work. Let F be the input, I its ideal, and G the candidate.
//!
//! **1. An identity over Q, from residues.** Let `t` and some `u_k` be rows of integers. Suppose that
//! `t + sum of z_k u_k = 0` modulo each of some primes, whose product is `M`. Let `D` be a positive integer,
//! and `N_k` integers congruent to `D z_k`. Then `M` divides each entry of `D t + sum of N_k u_k`. If the sizes
//! of the parts keep those entries below `M`, they are zero, and `t` is a combination of the `u_k` over Q.
//! [`bound`] tests that. A wrong `D` can only fail it.
//!
//! **2. Buchberger's criterion.** If in this way the critical pairs of G, and F, are combinations of
//! multiples of G that are no greater than they are, then G is a Gröbner basis and I lies in (G).
//!
//! **3. G lies in I.** A step of F4 has rows S and pivots P, all multiples of polynomials that are known to
//! lie in I, and gives r new polynomials H. Suppose that S lies in the span of P and H over Q, by 1. Suppose
//! that at a prime p, which divides no leading coefficient, the step finds S of rank r modulo P. Ranks can
//! only drop modulo p, so P and S span as much as P and H do, and H lies in I. Inter-reduction changes a
//! polynomial by a combination of P, again by 1. So G lies in I, and G mod p lies in (F mod p).
//!
//! **4. Regular sequences need no pairs over Q.** Suppose 3, that G mod p is a Gröbner basis of (F mod p), and
//! that its leads have as its codimension the number of polynomials in F. Then F mod p is a regular
//! sequence, so its syzygies are combinations of the trivial ones, which exist over the integers too. Let
//! `f` in I have integer coefficients, and `p^k f = sum of a_i f_i` with no p in a denominator and `k` least.
//! Were `k` positive, the `a_i` would be a syzygy modulo p, and less its lift they would be divisible by p.
//! So `f mod p` lies in (F mod p). Now take an element of I, divide it by G, and scale what is left to coprime
//! integers. Modulo p that lies in (F mod p) and has no term that a lead of G divides, so it is zero.
//! Hence G is a Gröbner basis of I.
//!
//! **5. Nor modulo p, if no degree fell.** Suppose that the order is graded or F homogeneous, and that each
//! step gave polynomials of its own degree. Then the ideal T of the forms of top degree of F mod p has all
//! leads of G. If those have the codimension of 4, the forms are a regular sequence, and T is the ideal of
//! top forms of (F mod p), with the Hilbert numerator `product of (1 - t^deg f_i)`. If the leads have that
//! numerator too, none is missing, and G mod p is a Gröbner basis of (F mod p).
//!
//! **6. A run that followed signatures to its end.** Its criteria look only at leads and signatures, and the theorem
//! behind them holds over any field. In a step, a target t may be reduced only by rows of lesser signature, and gives
//! a polynomial h or zero. Suppose that over Q, by 1, t is a combination of those rows and of h if there is one, and
//! that at a prime as in 3 the step gives h again. Then h has a factor that is not zero, since else t would reduce to
//! zero modulo that prime. So over Q h has the signature of t, and a t without an h is a syzygy with its signature.
//! If the steps that take up the input hold as in 3, for all of it, the run is one over Q, and G is the basis of I.
//!
//! All parts take it on trust that a row of a matrix is the multiple that it stands for.
//! `docs/verification.md` lists what else is trusted.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_crt::{Gauge, Moduli, Window};
use escalier_matrix::Residues;
use escalier_rings::monomial::Power;
use escalier_rings::{Polynomial, Ring, Weights};

use crate::hilbert::Numerator;

/// The multipliers that a thread bounds at once.
const MULTIPLIERS: usize = 128;
/// An `N` that is not so many bits smaller than `M` is taken for noise.
const NOISE: usize = 24;

/// Some rows `t`, each a combination of rows `u_k` modulo each prime.
pub(super) struct Congruences<'a> {
    pub moduli: &'a Moduli,
    /// For each prime the `z_k` of all `t`. One that is zero at every prime may be left out.
    pub multipliers: &'a [Residues],
    /// A `b` such that the entries of each `t` are below `2^b` in size, and the like for the `u_k` of each `z_k`.
    pub row_bits: usize,
    pub pivot_bits: &'a [usize],
}

/// What [`bound`] finds.
pub(super) enum Bound {
    /// The identities hold over Q. A modulus of so many bits would have been enough.
    Holds(usize),
    /// It takes a modulus of so many bits.
    Needs(usize),
    /// `D` times the multiplier at this place is no small integer.
    Noise(usize),
}

impl Congruences<'_> {
    /// The bits that `M` must have beyond the largest term. An entry is a sum of at most one term for each
    /// `z_k` and one more, and `M` is at least 2 to the power of its bits less one.
    pub fn slack(&self) -> usize {
        (self.pivot_bits.len() + 1).bit_len() + 1
    }

    /// The bits that `M` must have for the sake of `D t`.
    pub fn bits_for_rows(&self, denominator: &UBig) -> usize {
        denominator.bit_len() + self.row_bits + self.slack()
    }
}

/// The test of 1, for a `D` that is not zero.
pub(super) fn bound(cx: Context, congruences: &Congruences, denominator: &UBig) -> Result<Bound> {
    let Congruences { moduli, multipliers, pivot_bits, .. } = *congruences;
    let (count, bits, slack) = (pivot_bits.len(), moduli.product().bit_len(), congruences.slack());
    let depth = |pivots: &[usize]| (pivots.iter().max().unwrap_or(&0) + slack).max(NOISE);
    let (gauge, scale) =
        (Gauge::new(moduli, depth(pivot_bits) + 2 * NOISE, count), moduli.scale(denominator));
    let judge = |first: usize| {
        let places = first..count.min(first + MULTIPLIERS);
        let window = Window::new(multipliers.iter(), places.clone());
        let depth = depth(&pivot_bits[places.clone()]) + 2 * NOISE;
        let mut needed = 0;
        for (place, size) in places.zip(gauge.sizes(&window.slices(), &scale, depth)) {
            if size + NOISE > bits {
                return Err(place);
            }
            needed = needed.max(size + pivot_bits[place] + slack);
        }
        Ok(needed)
    };
    let workers = cx.workers().for_work(count * multipliers.len() * 4);
    let mut needed = congruences.bits_for_rows(denominator);
    for judged in workers.map((0..count).step_by(MULTIPLIERS), judge)? {
        match judged {
            Ok(own) => needed = needed.max(own),
            Err(place) => return Ok(Bound::Noise(place)),
        }
    }
    Ok(if needed <= bits { Bound::Holds(needed) } else { Bound::Needs(needed) })
}

/// Whether the leads of a reduced basis have the codimension that 4 asks for.
pub(super) fn is_regular(
    cx: Context,
    ring: &Ring,
    input: &[&Polynomial],
    leads: &[&[Power]],
) -> Result<bool> {
    if ring.positions > 0 {
        return Ok(false);
    } else if input.len() >= ring.variables {
        return Ok(input.len() == ring.variables
            && leads.iter().filter(|lead| lead.len() == 1).count() == input.len());
    }
    let dimension = Numerator::new(cx, leads)?.dimension_and_degree(ring.variables).map(|found| found.0);
    Ok(dimension == Some(ring.variables - input.len()))
}

/// Whether the leads have the Hilbert numerator that 5 asks for.
pub(super) fn have_regular_series(
    cx: Context,
    weights: &Weights,
    input: &[&Polynomial],
    leads: &[&[Power]],
) -> Result<bool> {
    let mut expected = Numerator::one();
    for f in input {
        expected.subtract_shifted(&expected.clone(), weights.degree(f.lead()));
    }
    Ok(Numerator::weighted(cx, weights, leads)?.terms() == expected.terms())
}
