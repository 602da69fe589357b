//! Polynomials over Q or a number field from their images modulo large primes.

use dashu_int::UBig;
use escalier_base::{AtPrime, Result, fitting};
use escalier_crt::Primes;
use escalier_matrix::{PrimeField, Random};

use super::Remainders;
use crate::{Element, Field, Scalars, Sparse, dense, finite};

const PRIME_BITS: u32 = 62;
/// The bits by which a lifted number stays below the modulus.
const SPARE_BITS: usize = 6;

/// Q or a number field modulo some random primes.
pub(crate) struct Residues<'a> {
    k: Scalars<'a>,
    primes: Primes,
}

/// The image of an element of the field of `k` in one of its residue rings, unless a denominator vanishes there.
pub(crate) fn residue(k: Scalars, ring: Scalars, value: &Element) -> Option<Element> {
    let Some(modulus) = ring.field.modulus() else { return ring.image(&value.number()) };
    let coordinates = k.field.coordinates(value);
    let images = coordinates.iter().map(|x| ring.base().image(&x.number())).collect::<Option<Vec<_>>>()?;
    Some(ring.field.with_coordinates(dense::rem(ring.base(), &dense::trim(images), modulus)))
}

impl<'a> Residues<'a> {
    pub fn new(k: Scalars<'a>, random: Random) -> Self {
        Self { k, primes: Primes::new(random, PRIME_BITS, Vec::new()) }
    }

    /// The residues modulo the next prime. For a number field they are a product of large fields, where a division
    /// fails too seldom to matter for a result that is checked.
    fn ring(&mut self) -> Result<(PrimeField, Field)> {
        let k = self.k;
        loop {
            k.cx.check()?;
            let prime = PrimeField::new(self.primes.draw());
            let base = Field::plain(Some(prime));
            let Some(modulus) = k.field.modulus() else { return Ok((prime, base)) };
            let small = Scalars::new(k.cx, &base);
            if let Some(image) = modulus.iter().map(|x| small.image(&x.number())).collect::<Option<Vec<_>>>()
                && dense::gcd(k.cx, small, &image, &dense::derivative(small, &image))?.len() == 1
            {
                return Ok((prime, base.with_root("t", image)));
            }
        }
    }

    /// A residue field at the next prime.
    pub fn field(&mut self) -> Result<Field> {
        let (cx, (prime, ring)) = (self.k.cx, self.ring()?);
        let Some(modulus) = ring.modulus() else { return Ok(ring) };
        let words: Vec<u64> = modulus.iter().map(Element::word).collect();
        let least = finite::factors(cx, cx.arithmetic(prime.p()), &words)?.into_iter().min_by_key(Vec::len);
        Ok(ring.base().with_root("t", least.unwrap_or(words).into_iter().map(Element::of_word).collect()))
    }

    /// Lifts polynomials in so many variables from their images until `accept` takes them, or the primes have twice
    /// `bits` bits. `guess` is likely to clear their denominators.
    pub fn lift<T>(
        &mut self,
        variables: usize,
        (bits, guess): (usize, &UBig),
        mut images: impl FnMut(Scalars) -> Result<AtPrime<Vec<Sparse>>>,
        mut accept: impl FnMut(Vec<Sparse>) -> Result<AtPrime<T>>,
    ) -> Result<AtPrime<T>> {
        let k = self.k;
        let lifted = |g: &Remainders| {
            [guess, &UBig::ONE].into_iter().find_map(|guess| g.lifted(k.cx, guess.clone(), SPARE_BITS))
        };
        let most = 2 * bits / (PRIME_BITS as usize - 1) + 3;
        let (mut known, mut next_try) = (Vec::<Remainders>::new(), 1);
        for count in 1..=most {
            let (prime, ring) = self.ring()?;
            let ring = Scalars::new(k.cx, &ring);
            for (index, image) in fitting!(images(ring)?).into_iter().enumerate() {
                let flat = image.flattened(ring, variables)?.polynomial;
                if count == 1 {
                    known.push(Remainders::new(prime, flat));
                } else if !known[index].add(prime, &flat) {
                    return Ok(AtPrime::Unlucky);
                }
            }
            if count < next_try {
                continue;
            }
            next_try = most.min(count + 1 + count / 4);
            if let Some(flat) = known.iter().map(lifted).collect::<Option<Vec<_>>>() {
                let candidates = flat.iter().map(|g| g.unflattened(k, variables)).collect::<Result<_>>()?;
                if let AtPrime::Fits(found) = accept(candidates)? {
                    return Ok(AtPrime::Fits(found));
                }
            }
        }
        Ok(AtPrime::Unlucky)
    }
}
