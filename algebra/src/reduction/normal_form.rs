//! Normal forms by a Gröbner basis. One Macaulay matrix is the favourite, but it cannot see terms
//! cancel and it climbs a high power step by step, so division and repeated squaring race it.

use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Rival, race};
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Arith, Hashing, Polynomial, Ring, Sum};

use super::claim::reduce_to_zero;
use super::division::{Divider, has_cheap_arithmetic};
use crate::images::{Builder, Computation, Course, agrees_at_fresh_places, compute, is_sampled};

/// The shares of the two rivals.
const DIVISION_SHARE: f64 = 0.12;
const SQUARING_SHARE: f64 = 1.0;
/// Squaring is tried on exponents from this one on.
const LEAST_SQUARED: u32 = 64;
/// A square with coefficients so many times as long as those of the basis is divided: its products
/// are then linear in that length, and lifting is not.
const HEIGHT_RATIO: usize = 16;
/// The counted work of a product of two terms.
const PRODUCT_WORK: usize = 100;

/// Polynomials that are to be reduced by a Gröbner basis.
#[derive(Clone, Copy)]
pub struct NormalForms<'a> {
    /// The ring.
    pub ring: &'a Ring,
    /// The basis.
    pub basis: &'a [Polynomial],
    /// The polynomials.
    pub targets: &'a [Polynomial],
}

impl Computation for NormalForms<'_> {
    fn fingerprint(&self) -> Digest {
        let hash = Fingerprint::new("normal forms").ring(self.ring).field(&self.ring.field);
        hash.polynomials(self.basis).polynomials(self.targets).finish()
    }

    fn input(&self) -> &[Polynomial] {
        self.basis
    }

    fn targets(&self) -> &[Polynomial] {
        self.targets
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.normal_forms(cx, self.ring)
    }

    /// Each polynomial less its form must reduce to zero. With parameters, the differences would cost gcds.
    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        let Self { ring, basis, targets } = *self;
        if is_sampled(cx, &ring.field) {
            return agrees_at_fresh_places(cx, &ring.field, self, candidate);
        }
        let changed = targets.iter().zip(candidate).filter(|(f, form)| f != form);
        let differences =
            changed.map(|(f, form)| ring.store(&f.sparse().minus(ring.scalars(cx), &form.sparse())));
        reduce_to_zero(cx, ring, basis, &differences.collect::<Result<Vec<_>>>()?)
    }
}

impl NormalForms<'_> {
    /// By one matrix, checked to the level of `cx`.
    pub fn by_matrix(self, cx: Context) -> Result<Vec<Polynomial>> {
        Ok(compute(cx, self.ring, &self)?.polynomials)
    }

    /// By division in exact arithmetic.
    pub fn by_division(self, cx: Context) -> Result<Vec<Polynomial>> {
        let divider = Divider::for_basis(cx, self.ring, self.basis)?;
        // Without its own denominator, a polynomial meets only the small ones of the basis.
        let form = |f: &Polynomial| Ok(divider.remainder(cx, &f.integral())?.divided(f.denominator()));
        self.targets.iter().map(form).collect()
    }

    /// The form of a monomial, from that of its square root.
    fn of_monomial(self, cx: Context, monomial: &[Power]) -> Result<Polynomial> {
        let k = self.ring.scalars(cx);
        let mut target = self.ring.monomial(monomial);
        if monomial.iter().any(|power| power.exponent > 1) {
            let part = |exponent: fn(u32) -> u32| {
                monomial::merge(monomial, &[], |e, _| Some(exponent(e))).unwrap_or_default()
            };
            let root = self.of_monomial(cx, &part(|e| e / 2))?;
            cx.spend(PRODUCT_WORK * root.support.len().pow(2))?;
            let product = root.integral().sparse().power(k, 2)?.times_term(k, &part(|e| e % 2), &k.one())?;
            target = self.ring.store(&product)?.divided(&root.denominator().sqr());
        }
        let step = NormalForms { targets: &[target], ..self };
        let basis_height = self.basis.iter().map(Polynomial::height).max().unwrap_or(0);
        if step.targets[0].height() > HEIGHT_RATIO * basis_height.max(u64::BITS as usize) {
            return Ok(step.by_division(cx)?.swap_remove(0));
        }
        Ok(race(cx, |cx| step.by_matrix(cx), &[step.division(|forms| forms)])?.swap_remove(0))
    }

    /// With each high power replaced by its form, which repeated squaring finds.
    pub fn by_squaring(self, cx: Context) -> Result<Vec<Polynomial>> {
        let k = self.ring.scalars(cx);
        let low = self.targets.iter().map(|f| f.map(self.ring, |term| (!is_high(term)).then(|| term.into())));
        let low: Vec<Polynomial> = low.collect::<Result<_>>()?;
        let mut forms = NormalForms { targets: &low, ..self }.by_matrix(cx)?;
        for (f, form) in self.targets.iter().zip(&mut forms) {
            let mut sum = Sum::from(form.sparse());
            for (monomial, value) in f.terms().filter(|term| is_high(&term.0)) {
                sum.add(k, self.of_monomial(cx, &monomial)?.sparse().scaled(k, &value));
            }
            *form = self.ring.store_terms(&sum.into_terms())?;
        }
        Ok(forms)
    }
}

fn is_high(monomial: &[Power]) -> bool {
    monomial.iter().any(|power| power.exponent >= LEAST_SQUARED)
}

impl<'a> NormalForms<'a> {
    fn division<T: 'a>(self, conclude: fn(Vec<Polynomial>) -> T) -> Rival<'a, T> {
        Rival::new(DIVISION_SHARE, move |cx| Ok(Some(conclude(self.by_division(cx)?))))
    }

    fn rivals<T: 'a>(self, conclude: fn(Vec<Polynomial>) -> T) -> Vec<Rival<'a, T>> {
        if !has_cheap_arithmetic(&self.ring.field) {
            return Vec::new();
        }
        let high = self.targets.iter().any(|f| f.support.iter().any(is_high));
        let squaring =
            move |cx: Context| if high { Ok(Some(conclude(self.by_squaring(cx)?))) } else { Ok(None) };
        vec![Rival::new(SQUARING_SHARE, squaring), self.division(conclude)]
    }

    /// The normal forms, by whichever way is cheapest, checked at least to the level of `cx`.
    pub fn compute(self, cx: Context) -> Result<Vec<Polynomial>> {
        race(cx, |cx| self.by_matrix(cx), &self.rivals(|forms| forms))
    }

    /// Whether all of them are zero, at least to the level of `cx`.
    pub fn vanish(self, cx: Context) -> Result<bool> {
        let rivals = self.rivals(|forms| forms.iter().all(Polynomial::is_zero));
        race(cx, |cx| reduce_to_zero(cx, self.ring, self.basis, self.targets), &rivals)
    }
}
