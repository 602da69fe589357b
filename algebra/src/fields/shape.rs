//! Change of order in dimension zero where the last variable `t` generates the quotient, over any finite field.
//!
//! A random functional takes the powers of `t` to a sequence, whose recurrence `w` is the eliminant once it has the
//! degree of the quotient. The sequence of the multiples of another variable then gives it as a polynomial in `t`.

use escalier_base::{AtPrime, Context, Fingerprint, Phase, Progress, Result, fitting};
use escalier_matrix::{FiniteField, Packed};
use escalier_rings::dense::{self, Modulus};
use escalier_rings::{Arith, Element, Packing, Polynomial, Space, Support, monomial};

use crate::quotient::fglm::{PRODUCTS_PER_WORK, by_krylov};
use crate::quotient::{Form, Pattern, Staircase};
use crate::running::modular::conform;

/// The largest degree that is converted.
const MOST_DEGREE: usize = 1 << 16;
/// The tiles that a thread takes at once.
const TILES: usize = 4;

/// What a change needs that does not depend on the coefficients.
pub(super) struct Shape {
    pattern: Pattern,
    kept: Space,
    /// Those of the new basis, with every power of `t` that can occur.
    pub supports: Vec<Support>,
}

impl Shape {
    /// The change from a basis with these supports to the ring of some last variables, unless the dimension
    /// or the order of that ring rules it out.
    pub fn new(cx: Context, space: &Space, basis: &[Polynomial], kept: &Space) -> Result<Option<Self>> {
        let staircase = Staircase::within(cx, space, basis, MOST_DEGREE)?;
        let Some(staircase) = staircase.filter(|staircase| staircase.degree() > 0) else { return Ok(None) };
        let keys = kept.keys()?;
        let last = kept.variables - 1;
        let degree = staircase.degree() as u32;
        let mut leads = vec![monomial::power(last, degree)];
        leads.extend((0..last).rev().map(|variable| monomial::power(variable, 1)));
        if !leads.iter().map(|lead| keys.of(lead)).collect::<Result<Vec<_>>>()?.is_sorted() {
            return Ok(None);
        }
        let tail = || (0..degree).rev().map(|exponent| monomial::power(last, exponent));
        let supports =
            leads.into_iter().map(|lead| Support::new(std::iter::once(lead).chain(tail()))).collect();
        let pattern = Pattern::new(cx, &staircase, space.variables - 1..space.variables)?;
        Ok(Some(Self { pattern, kept: kept.clone(), supports }))
    }

    /// The digits of the new basis for those of the old, unless `t` is not seen to generate the quotient.
    pub fn apply(&self, cx: Context, packing: &Packing, digits: &[u64]) -> Result<AtPrime<Vec<u64>>> {
        cx.spend(self.pattern.degree.pow(2) * self.kept.variables)?;
        match packing.field() {
            FiniteField::Packed(packed) => self.apply_packed(cx, packing, packed, digits),
            FiniteField::Word(arithmetic) => {
                let table = fitting!(self.pattern.table(cx, arithmetic, digits)?);
                let basis = fitting!(by_krylov(cx, &table, &self.kept)?);
                Ok(conform(&basis, &self.supports, arithmetic.field).into())
            }
        }
    }

    /// The values of a random functional at the powers of `t`, and then at their multiples by each other kept variable.
    fn sequences(
        &self,
        cx: Context,
        packing: &Packing,
        packed: &Packed,
        rows: &[Vec<u64>],
    ) -> Result<Vec<Vec<u64>>> {
        let Pattern { degree, products, variables, .. } = &self.pattern;
        let width = packing.field().spacing().digits;
        let mut random =
            cx.random_for(rows.first().map(|row| Fingerprint::of_residues(row)).unwrap_or_default());
        let mut functional = packing.pack(&packing.k.randoms(&mut random, *degree));
        let others = &variables[variables.len() - self.kept.variables..variables.len() - 1];
        let mut sequences = vec![Vec::new(); self.kept.variables];
        let tiles = packed.tiles(rows);
        let work = rows.len() * degree * width / PRODUCTS_PER_WORK;
        for step in 0..2 * degree {
            cx.spend(work)?;
            cx.report(Progress::advanced(Phase::OrderChange, step, 2 * degree));
            let dots = |tiles| packed.dots(tiles, &functional);
            let dots = cx.workers().for_work(work).map(tiles.chunks(TILES), dots)?.concat();
            let value = |form: &Form| match *form {
                Form::Standard(place) => &functional[place * width..][..width],
                Form::Row(row) => &dots[row * width..][..width],
            };
            sequences[0].extend_from_slice(&functional[..width]);
            if step < *degree {
                sequences[1..]
                    .iter_mut()
                    .zip(others)
                    .for_each(|(sequence, form)| sequence.extend(value(form)));
            }
            functional = products[0].iter().flat_map(value).copied().collect();
        }
        Ok(sequences)
    }

    fn apply_packed(
        &self,
        cx: Context,
        packing: &Packing,
        packed: &Packed,
        digits: &[u64],
    ) -> Result<AtPrime<Vec<u64>>> {
        let k = packing.k;
        let degree = self.pattern.degree;
        let rows = fitting!(self.pattern.rows(cx, packing.field(), digits)?);
        let sequences = self.sequences(cx, packing, packed, &rows)?;
        let minimal = dense::recurrence(cx, k, &packing.unpack(&sequences[0]))?;
        if minimal.len() <= degree {
            return Ok(AtPrime::Unlucky);
        }
        // As a series in 1/t, a sequence is this over the recurrence.
        let numerator = |sequence: &[u64]| {
            let mut head = packing.unpack(sequence);
            head.truncate(degree);
            head.reverse();
            dense::mul(k, &minimal, &head).into_iter().skip(degree).collect::<Vec<Element>>()
        };
        let modulus = Modulus::new(k, &minimal);
        let mut result = packing.pack(minimal.iter().rev());
        if sequences.len() > 1 {
            let inverse = dense::inverse_mod(cx, k, &dense::trim(numerator(&sequences[0])), &minimal)?;
            let negated = dense::scaled(k, &k.neg(&k.one()), &inverse);
            let element = |sequence: &Vec<u64>| {
                let mut coefficients = modulus.product(&dense::trim(numerator(sequence)), &negated);
                coefficients.resize(degree, Element::Zero);
                coefficients.push(k.one());
                packing.pack(coefficients.iter().rev())
            };
            result.extend(cx.workers().map(sequences[1..].iter().rev(), element)?.concat());
        }
        Ok(AtPrime::Fits(result))
    }
}
