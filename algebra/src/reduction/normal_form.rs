//! Normal forms by a Gröbner basis. One Macaulay matrix is the favourite, but it cannot see terms
//! cancel and it climbs a high power step by step, so division and repeated squaring race it.

use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Rival, fitting, race};
use escalier_engine::f4::Reduction;
use escalier_engine::groebner::supports;
use escalier_engine::verify::Claim;
use escalier_matrix::{Arithmetic, SparseRow};
use escalier_rings::monomial::{self, Power};
use escalier_rings::polynomial::residues;
use escalier_rings::{Expansion, Hashing, Polynomial, Space};

use crate::reduction::division::Divider;
use crate::running::modular::{Images, Pointwise, compute};

/// The shares of the two rivals.
const DIVISION_SHARE: f64 = 0.12;
const SQUARING_SHARE: f64 = 1.0;
/// Squaring is tried on exponents from this one on.
const LEAST_SQUARED: u32 = 64;
/// A square with coefficients so many times as long as those of the basis is divided: its products
/// are then linear in that length, and lifting is not.
const HEIGHT_RATIO: usize = 16;

/// The remainders of a reduction as polynomials.
pub(crate) fn remainders(
    cx: Context,
    reduction: &Reduction,
    arithmetic: Arithmetic,
    values: &[u64],
) -> Images {
    let polynomial = |row: &SparseRow| {
        let values: Vec<u64> = row.values.iter().rev().collect();
        Polynomial::modular(&reduction.support(row), arithmetic.field, &values)
    };
    let rows = fitting!(reduction.remainders(cx, arithmetic.into(), values)?);
    Ok(AtPrime::Fits(rows.iter().map(polynomial).collect()))
}

/// Polynomials that are to be reduced by a Gröbner basis.
#[derive(Clone, Copy)]
pub struct NormalForms<'a> {
    /// The ring.
    pub space: &'a Space,
    /// The basis.
    pub basis: &'a [Polynomial],
    /// The polynomials.
    pub targets: &'a [Polynomial],
}

/// The normal forms of the polynomials times their denominators, from one matrix.
struct ByMatrix<'a> {
    problem: NormalForms<'a>,
    reduction: Reduction,
}

impl ByMatrix<'_> {
    fn rescale(&self, forms: Vec<Polynomial>) -> Vec<Polynomial> {
        forms.into_iter().zip(self.problem.targets).map(|(form, f)| form.divided(f.denominator())).collect()
    }
}

impl Pointwise for ByMatrix<'_> {
    fn fingerprint(&self) -> Digest {
        let NormalForms { space, basis, targets } = self.problem;
        Fingerprint::new("normal forms").space(space).polynomials(basis).polynomials(targets).finish()
    }

    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images {
        let values = residues(self.problem.basis.iter().chain(self.problem.targets), arithmetic.field);
        remainders(cx, &self.reduction, arithmetic, &values)
    }

    /// Each polynomial less its form must reduce to zero.
    fn check(&self, cx: Context, candidate: &[Polynomial]) -> Result<bool> {
        let NormalForms { space, basis, targets } = self.problem;
        let mut differences = Vec::new();
        for (f, form) in targets.iter().zip(self.rescale(candidate.to_vec())) {
            if *f != form {
                differences.push(Expansion::of(None, f).minus(&Expansion::of(None, &form)).finish(space)?);
            }
        }
        Ok(Claim { space, basis, targets: &differences, pairs: false }.refute(cx)?.is_none())
    }
}

impl NormalForms<'_> {
    /// By one matrix, lifted and checked to the level of `cx`.
    pub fn by_matrix(self, cx: Context) -> Result<Vec<Polynomial>> {
        let reduction = Reduction::new(cx, self.space, &supports(self.basis), &supports(self.targets))?;
        let matrix = ByMatrix { problem: self, reduction };
        Ok(matrix.rescale(compute(cx, self.space.field, &matrix)?))
    }

    /// By division in exact arithmetic.
    pub fn by_division(self, cx: Context) -> Result<Vec<Polynomial>> {
        let divider = Divider::for_basis(self.space, self.basis)?;
        // Without its own denominator, a polynomial meets only the small ones of the basis.
        let form = |f: &Polynomial| {
            let integral = Expansion::integral(self.space.field, f).finish(self.space)?;
            Ok(divider.remainder(cx, &integral)?.divided(f.denominator()))
        };
        self.targets.iter().map(form).collect()
    }

    /// The form of a monomial, from that of its square root.
    fn of_monomial(self, cx: Context, monomial: &[Power]) -> Result<Polynomial> {
        let field = self.space.field;
        let mut target = Polynomial::sum_of(field, &[monomial]);
        if monomial.iter().any(|power| power.exponent > 1) {
            let part = |exponent: fn(u32) -> u32| {
                monomial::merge(monomial, &[], |e, _| Some(exponent(e))).unwrap_or_default()
            };
            let root = self.of_monomial(cx, &part(|e| e / 2))?;
            let integral = Expansion::integral(field, &root);
            let odd = Expansion::term(field, 1.into(), part(|e| e % 2));
            let product = integral.times(cx, &integral)?.times(cx, &odd)?;
            target = product.finish(self.space)?.divided(&root.denominator().sqr());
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
        let field = self.space.field;
        let low =
            self.targets.iter().map(|f| f.map(self.space, |term| (!is_high(term)).then(|| term.into())));
        let low: Vec<Polynomial> = low.collect::<Result<_>>()?;
        let mut forms = NormalForms { targets: &low, ..self }.by_matrix(cx)?;
        for (f, form) in self.targets.iter().zip(&mut forms) {
            let mut sum = Expansion::of(field, form);
            for (term, monomial) in f.support.iter().enumerate().filter(|(_, monomial)| is_high(monomial)) {
                sum.add(Expansion::of(field, &self.of_monomial(cx, monomial)?).scaled(&f.coefficient(term)));
            }
            *form = sum.finish(self.space)?;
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

    fn rivals<T: 'a>(self, conclude: fn(Vec<Polynomial>) -> T) -> [Rival<'a, T>; 2] {
        let high = self.targets.iter().any(|f| f.support.iter().any(is_high));
        let squaring =
            move |cx: Context| if high { Ok(Some(conclude(self.by_squaring(cx)?))) } else { Ok(None) };
        [Rival::new(SQUARING_SHARE, squaring), self.division(conclude)]
    }

    /// The normal forms, by whichever way is cheapest, checked at least to the level of `cx`.
    pub fn compute(self, cx: Context) -> Result<Vec<Polynomial>> {
        race(cx, |cx| self.by_matrix(cx), &self.rivals(|forms| forms))
    }

    /// Whether all of them are zero, at least to the level of `cx`.
    pub fn vanish(self, cx: Context) -> Result<bool> {
        let claim = Claim { space: self.space, basis: self.basis, targets: self.targets, pairs: false };
        let rivals = self.rivals(|forms| forms.iter().all(Polynomial::is_zero));
        race(cx, |cx| Ok(claim.refute(cx)?.is_none()), &rivals)
    }
}
