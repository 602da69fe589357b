//! Factors in one variable over Q: found modulo a prime, lifted, and recombined by a lattice.
//!
//! For a true factor `g`, the coefficients of `f g' / g` are small integers, and that expression is a sum over the
//! modular factors of `g`. Each coefficient at either end gives congruences for the [lattice](super::lattice).

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Phase, Progress, Result};
use escalier_crt::height;
use escalier_matrix::{Arithmetic, is_prime};

use super::hensel::{Ladder, Residues};
use super::lattice::{Lattice, WINDOW};
use crate::integers::{self, primitive};
use crate::univariate::limited::{Limited, reserve, within_limits};
use crate::{Arith, dense, finite};

/// The search for primes starts here. Products modulo these need one transform.
const FIRST_PRIME: u64 = 1 << 16;
/// The primes that are tried for the one with the fewest factors.
const TRIED_PRIMES: usize = 2;
/// The bits by which the first precision exceeds the coefficients.
const SPARE_BITS: usize = 48;
/// The coefficients at each end that are used at first.
const FIRST_DEPTH: usize = 8;

/// The primes that divide neither end of `f`, each with the monic image.
fn images(cx: Context, f: &[IBig]) -> impl Iterator<Item = Result<(Arithmetic, Vec<u64>)>> {
    (FIRST_PRIME..).filter(|&p| is_prime(p)).filter_map(move |p| {
        let k = cx.arithmetic(p);
        let mut reducer = escalier_crt::Reducer::new(k.field);
        let image: Vec<u64> = f.iter().map(|x| reducer.integer(x)).collect();
        let fits = image[0] != 0 && image[f.len() - 1] != 0;
        cx.check().map(|()| fits.then(|| (k, dense::monic(k, &image)))).transpose()
    })
}

/// A prime with few factors, and those by increasing degree; `None` if their degrees show that `f` is irreducible.
fn modular_factors(cx: Context, f: &[IBig]) -> Result<Option<(Arithmetic, Vec<Vec<u64>>)>> {
    let mut tried = Vec::new();
    let mut possible = vec![true; f.len()];
    for found in images(cx, f) {
        let (k, image) = found?;
        if !finite::is_square_free(cx, k, &image)? {
            continue;
        }
        let parts = finite::Degrees::of(cx, Limited::new(cx, k), &image)?;
        let mut sums = vec![false; f.len()];
        sums[0] = true;
        for degree in parts.degrees() {
            cx.check()?;
            (degree..f.len()).rev().for_each(|sum| sums[sum] |= sums[sum - degree]);
        }
        possible.iter_mut().zip(sums).for_each(|(possible, is_sum)| *possible &= is_sum);
        if !possible[1..f.len() - 1].contains(&true) {
            return Ok(None);
        }
        tried.push((k, parts));
        if tried.len() == TRIED_PRIMES {
            break;
        }
    }
    let best = tried.into_iter().min_by_key(|(_, parts)| parts.degrees().count());
    best.map(|(k, parts)| Ok((k, parts.factors(cx)?))).transpose()
}

/// A bound on the bits of coefficient `j` of `f g' / g`, for every factor `g`.
///
/// That is a sum of coefficients of `f / (x - root)`. Each is a sum over the terms of `f` above `j`, and also one
/// over the others; the first is small for a small root and the second for a large one. That holds wherever the
/// line between them is drawn, so only the last evaluation is exposed to rounding, and by far less than a bit.
fn derivative_bits(f: &[IBig], j: usize) -> usize {
    let side = |terms: std::ops::Range<usize>, root_bits: f64| {
        let bits = |i: usize| height([&f[i]]) as f64 + (i as f64 - j as f64 - 1.0) * root_bits;
        terms.filter(|&i| !f[i].is_zero()).map(bits).fold(0.0, f64::max)
    };
    let mut low = -1.0 - height(f) as f64;
    let mut high = 1.0 + height(f) as f64;
    while high - low > 1.0 / f.len() as f64 {
        let middle = (low + high) / 2.0;
        if side(j + 1..f.len(), middle) > side(0..j + 1, middle) { high = middle } else { low = middle }
    }
    side(j + 1..f.len(), low).max(side(0..j + 1, low)).ceil() as usize + 2 * f.len().bit_len()
}

/// The first `depth` coefficients of `f g' / g` for each `g`.
fn derivatives(
    cx: Context,
    k: &Residues,
    f: &[IBig],
    factors: &[Vec<UBig>],
    depth: usize,
) -> Result<Vec<Vec<UBig>>> {
    reserve::<u64>(cx, factors.len() * depth, k.modulus.as_words().len())?;
    let f = k.each(cx, &f[..depth], |x| k.of(x))?;
    let k = Limited::new(cx, k);
    let of_factor = |g: &Vec<UBig>| {
        let slope = dense::derivative(k, &g[..g.len().min(depth + 1)]);
        let quotient = dense::series_product(k, &slope, &dense::series_inverse(k, g, depth), depth);
        let product = dense::series_product(k, &f, &quotient, depth);
        cx.check().map(|()| product)
    };
    factors.iter().map(of_factor).collect()
}

/// A polynomial with its factors modulo a power of a prime.
struct Lifted<'a> {
    cx: Context<'a>,
    k: &'a Residues,
    f: &'a [IBig],
    factors: &'a [Vec<UBig>],
}

impl Lifted<'_> {
    /// The factor of `rest` that some modular factors stand for, and its cofactor.
    fn divisor(&self, rest: &[IBig], class: &[usize]) -> Result<Option<[Vec<IBig>; 2]>> {
        let k = self.k;
        let lead = &rest[rest.len() - 1];
        let scale = k.of(lead);
        let constant = k.balanced(&within_limits(self.cx, k, |k| {
            class.iter().fold(scale.clone(), |product, &i| k.mul(&product, &self.factors[i][0]))
        })?);
        if constant.is_zero() || !(lead * &rest[0] % constant).is_zero() {
            return Ok(None);
        }
        let chosen: Vec<Vec<UBig>> = class.iter().map(|&i| self.factors[i].clone()).collect();
        let product =
            within_limits(self.cx, k, |k| dense::scaled(k, &scale, &dense::product_of(k, &chosen)))?;
        let g = primitive(product.iter().map(|x| k.balanced(x)).collect());
        Ok(integers::divide(self.cx, rest, &g)?.map(|cofactor| [g, cofactor]))
    }

    /// The factors, if each class stands for one.
    fn factors_of(&self, mut classes: Vec<Vec<usize>>) -> Result<Option<Vec<Vec<IBig>>>> {
        classes.sort_by_key(|class| class.iter().map(|&i| self.factors[i].len() - 1).sum::<usize>());
        let mut rest = self.f.to_vec();
        let mut found = Vec::new();
        for class in &classes[..classes.len() - 1] {
            let Some([g, cofactor]) = self.divisor(&rest, class)? else { return Ok(None) };
            found.push(g);
            rest = cofactor;
        }
        found.push(rest);
        Ok(Some(found))
    }

    /// Feeds the lattice with `depth` coefficients at each end, until it shows the factors.
    fn recombine(&self, lattice: &mut Lattice, depth: usize) -> Result<Option<Vec<Vec<IBig>>>> {
        let Self { cx, k, f, factors } = *self;
        let reversed: Vec<Vec<UBig>> = factors.iter().map(|g| dense::reversed(g)).collect();
        let ends = [(&dense::reversed(f)[..], &reversed[..]), (f, factors)]
            .map(|(f, factors)| derivatives(cx, k, f, factors, depth).map(|rows| (f.to_vec(), rows)));
        let ends = ends.into_iter().collect::<Result<Vec<_>>>()?;
        let mut refuted = Vec::new();
        for (j, (f, rows)) in (0..depth).flat_map(|j| ends.iter().map(move |end| (j, end))) {
            cx.report(Progress::advanced(Phase::Factors, j, depth));
            // One of the three bits is spare, and covers the rounding of the bound.
            let room = k.modulus.bit_len().saturating_sub(derivative_bits(f, j) + 3);
            let fractions = k.each(cx, rows, |row| (&row[j] << (room + 64)) / &k.modulus)?;
            // Multiplied by `2^skipped`, the true sums are still that close to integers.
            for skipped in (0..room / WINDOW).map(|window| window * WINDOW) {
                let word = |x: &UBig| (x >> (room - skipped)).as_words().first().copied().unwrap_or(0);
                let has_changed =
                    lattice.constrain(cx, &fractions.iter().map(word).collect::<Vec<_>>(), skipped == 0)?;
                if let Some(classes) = lattice.classes().filter(|classes| *classes != refuted) {
                    if let Some(found) = self.factors_of(classes.clone())? {
                        return Ok(Some(found));
                    }
                    refuted = classes;
                }
                if !has_changed {
                    break;
                }
            }
        }
        Ok(None)
    }
}

/// The irreducible factors of a primitive square-free polynomial that `x` does not divide.
fn irreducibles(cx: Context, f: &[IBig]) -> Result<Vec<Vec<IBig>>> {
    let Some((prime, modular)) = modular_factors(cx, f)? else { return Ok(vec![f.to_vec()]) };
    let mut bits = height(f) + f[f.len() - 1].clone().unsigned_abs().bit_len().min(SPARE_BITS) + SPARE_BITS;
    let mut ladder = Ladder::new(cx, prime, bits);
    let all = ladder.lift(f, &modular)?;
    // Factors that stay irreducible modulo the prime need no lattice.
    let mut rest = f.to_vec();
    let mut found = Vec::new();
    let mut left = Vec::new();
    for (index, image) in modular.into_iter().enumerate() {
        match (Lifted { cx, k: ladder.top(), f, factors: &all }).divisor(&rest, &[index])? {
            Some([g, cofactor]) => {
                found.push(g);
                rest = cofactor;
            }
            None => left.push((image, all[index].clone())),
        }
    }
    let (modular, mut lifted): (Vec<_>, Vec<_>) = left.into_iter().unzip();
    if modular.len() < 2 {
        found.extend(Some(rest).filter(|rest| rest.len() > 1));
        return Ok(found);
    }
    let mut lattice = Lattice::new(cx, modular.len())?;
    let mut depth = FIRST_DEPTH;
    loop {
        let problem = Lifted { cx, k: ladder.top(), f: &rest, factors: &lifted };
        if let Some(factors) = problem.recombine(&mut lattice, depth.min(rest.len() / 2))? {
            return Ok([found, factors].concat());
        }
        if depth >= rest.len() / 2 {
            bits *= 2;
            ladder = Ladder::new(cx, prime, bits);
            lifted = ladder.lift(&rest, &modular)?;
        }
        depth = (4 * depth).min(rest.len());
    }
}

/// The irreducible factors of a primitive polynomial, with their multiplicities.
pub(crate) fn factor(cx: Context, f: &[IBig]) -> Result<Vec<(Vec<IBig>, usize)>> {
    let zeros = f.iter().take_while(|x| x.is_zero()).count();
    let f = &f[zeros..];
    let mut found = Vec::new();
    if zeros > 0 {
        found.push((vec![IBig::ZERO, IBig::ONE], zeros));
    }
    let parts = match images(cx, f).next().transpose()? {
        _ if f.len() == 1 => Vec::new(),
        Some((k, image)) if finite::is_square_free(cx, k, &image)? => vec![(f.to_vec(), 1)],
        _ => integers::square_free_parts(cx, f)?,
    };
    for (part, multiplicity) in parts {
        found.extend(irreducibles(cx, &part)?.into_iter().map(|g| (g, multiplicity)));
    }
    Ok(found)
}
