//! Substituting a rational univariate representation into polynomials.
//!
//! For `f` of degree `d`, let `P = denominator^d f(numerators / denominator)`. The points satisfy `f`
//! if the primitive minimal polynomial `w` divides `P`. Each prime gives a quotient; if the lifted
//! quotient `q` is small enough, then `P - q w` is below the product of the primes, and so is zero.

use ahash::AHashMap;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_crt::Moduli;
use escalier_engine::monomial::{self, Monomial, Power};
use escalier_engine::polynomial::residues;
use escalier_engine::{Context, Fingerprint, Phase, Polynomial, Result, Verify};
use escalier_matrix::Arithmetic;

use super::rur::Rur;
use crate::modular::images;
use crate::univariate::{Ring, integer};

/// The monomials of `f` made homogeneous by the variable `last`.
fn homogeneous(f: &Polynomial, last: usize) -> impl Iterator<Item = Monomial> + '_ {
    let degree = f.degree();
    f.support.iter().map(move |m| {
        m.iter().copied().chain(monomial::power(last, (degree - monomial::degree(m)) as u32)).collect()
    })
}

/// A homogeneous sum at `values`, by Horner's rule: terms are gathered by their first variable, so
/// each distinct prefix costs one product.
fn horner<C, V>(
    terms: Vec<(Monomial, C)>,
    combine: &impl Fn(Option<V>, &C, usize) -> V,
    multiply: &impl Fn(Option<V>, V, usize) -> Result<V>,
) -> Result<Option<V>> {
    let (mut sum, mut level) = (None, AHashMap::<Monomial, Option<V>>::new());
    for (mut monomial, coefficient) in terms {
        let variable = pop_variable(&mut monomial);
        let slot = level.entry(monomial).or_default();
        *slot = Some(combine(slot.take(), &coefficient, variable));
    }
    while !level.is_empty() {
        for (mut prefix, value) in
            std::mem::take(&mut level).into_iter().filter_map(|(prefix, value)| Some((prefix, value?)))
        {
            if prefix.is_empty() {
                sum = Some(value);
                continue;
            }
            let variable = pop_variable(&mut prefix);
            let slot = level.entry(prefix).or_default();
            *slot = Some(multiply(slot.take(), value, variable)?);
        }
    }
    Ok(sum)
}

/// Divides a monomial that is not 1 by its last variable.
fn pop_variable(monomial: &mut Monomial) -> usize {
    let Some(Power { variable, exponent }) = monomial.pop() else { return 0 };
    monomial.extend(monomial::power(variable as usize, exponent - 1));
    variable as usize
}

impl Rur {
    /// The numerators, then the denominator.
    fn parts(&self) -> Vec<&[IBig]> {
        self.numerators.iter().chain([&self.denominator]).map(Vec::as_slice).collect()
    }

    /// `P` for a polynomial over Q of positive degree, up to a positive factor.
    pub(crate) fn substitute(&self, cx: Context, f: &Polynomial) -> Result<Vec<IBig>> {
        let (parts, terms) =
            (self.parts(), homogeneous(f, self.numerators.len()).zip(f.numerators()).collect());
        let combine = |sum: Option<_>, coefficient: &&IBig, v: usize| {
            integer::add_scaled(sum.unwrap_or_default(), coefficient, parts[v])
        };
        let multiply = |sum: Option<_>, value: Vec<IBig>, v: usize| {
            Ok(integer::add_scaled(sum.unwrap_or_default(), &IBig::ONE, &integer::mul(cx, &value, parts[v])?))
        };
        horner(terms, &combine, &multiply).map(Option::unwrap_or_default)
    }

    /// The quotients of all `P` by `w` modulo a prime, one after the other; the inner `None` for a
    /// remainder, and the outer if the degree of `w` drops.
    fn quotients(
        &self,
        cx: Context,
        arithmetic: Arithmetic,
        input: &[&Polynomial],
    ) -> Result<Option<Option<Vec<u64>>>> {
        let (field, ring, mut all) = (arithmetic.field, Ring(arithmetic), Vec::new());
        let (minimal, parts): (_, Vec<_>) = (
            integer::reduce(field, &self.minimal),
            self.parts().into_iter().map(|part| integer::reduce(field, part)).collect(),
        );
        if minimal.len() < self.minimal.len() {
            return Ok(None);
        }
        let combine = |sum: Option<_>, &coefficient: &u64, v: usize| {
            ring.add_scaled(sum.unwrap_or_default(), coefficient, &parts[v])
        };
        let multiply = |sum: Option<_>, value: Vec<u64>, v: usize| {
            cx.check().map(|()| ring.add_scaled(sum.unwrap_or_default(), 1, &ring.mul(&value, &parts[v])))
        };
        for f in input {
            let terms = homogeneous(f, self.numerators.len()).zip(residues([*f], field)).collect();
            let (mut quotient, rest) =
                ring.div_rem(&horner(terms, &combine, &multiply)?.unwrap_or_default(), &minimal);
            if !rest.is_empty() {
                return Ok(Some(None));
            }
            quotient.resize(f.degree() as usize * minimal.len(), 0);
            all.extend(quotient);
        }
        Ok(Some(Some(all)))
    }
}

/// The bits of the sum of the sizes of some integers.
fn norm_bits(list: &[IBig]) -> usize {
    list.iter().map(|x| x.unsigned_abs()).sum::<UBig>().bit_len()
}

/// Whether every point satisfies `input`: at random primes, or exactly unless the level is modular.
pub(crate) fn satisfies(cx: Context, rur: &Rur, input: &[Polynomial]) -> Result<bool> {
    if input.iter().any(Polynomial::is_unit) {
        return Ok(false);
    }
    cx.timed(Phase::Verification, |cx| {
        let stored: Vec<Polynomial> =
            rur.parts().into_iter().map(|part| integer::sparse(0, part, UBig::ONE)).collect();
        let (hash, largest) = (
            Fingerprint::new("points").polynomials(&stored).finish(),
            rur.parts().into_iter().map(norm_bits).max().unwrap_or(0),
        );
        let mut input: Vec<&Polynomial> = input.iter().filter(|f| !f.is_zero()).collect();
        input.sort_by_key(|f| f.degree());
        for input in input.chunk_by(|f, g| f.degree() == g.degree()) {
            let bound = input
                .iter()
                .map(|f| norm_bits(f.numerators()) + f.degree() as usize * largest)
                .max()
                .unwrap_or(0);
            let mut bits = if cx.verify == Verify::Modular { 90 } else { bound + 64 + bound / 16 };
            loop {
                let (primes, quotients) =
                    images(cx, hash, bits, |arithmetic| rur.quotients(cx, arithmetic, input))?;
                let Some(quotients) = quotients.iter().map(Option::as_deref).collect::<Option<Vec<&[u64]>>>()
                else {
                    return Ok(false);
                };
                if cx.verify == Verify::Modular {
                    break;
                }
                let moduli = Moduli::new(&primes, cx.isa());
                let (scale, len) = (moduli.scale(&UBig::ONE), quotients[0].len());
                let size = |start: usize| {
                    moduli.sizes(
                        &quotients.iter().map(|q| &q[start..len.min(start + 128)]).collect::<Vec<_>>(),
                        &scale,
                    )
                };
                let size =
                    cx.workers().map((0..len).step_by(128), size)?.into_iter().flatten().max().unwrap_or(0);
                if bound.max(size + norm_bits(&rur.minimal)) + 2 <= moduli.product().bit_len() {
                    break;
                }
                bits += bits / 2;
            }
        }
        Ok(true)
    })
}
