//! Running a computation that is written for a prime field over GF(p) or over Q.

use dashu_int::{IBig, UBig};
use escalier_crt::Moduli;
use escalier_engine::lift::{self, Image, Learnt, Problem};
use escalier_engine::polynomial::residues;
use escalier_engine::{Context, Error, ErrorKind, Polynomial, Result, Support};
use escalier_matrix::{Arithmetic, Field};

/// Polynomials modulo a prime, or `None` if the prime is unfit.
pub(crate) type Images = Result<Option<Vec<Polynomial>>>;

/// A computation in two forms: `first` makes a plan, which `next` follows at other primes.
struct Staged<F, N> {
    pub fingerprint: u128,
    pub first: F,
    pub next: N,
}

/// The residues of `polynomials` on `supports`, unless they have a term outside them.
pub(crate) fn conform(polynomials: &[Polynomial], supports: &[Support], field: Field) -> Option<Image> {
    let (mut values, mut image) = (residues(polynomials, field).into_iter(), Vec::new());
    for (polynomial, support) in polynomials.iter().zip(supports) {
        let mut terms = polynomial.support.iter().peekable();
        image.extend(
            support
                .iter()
                .map(|monomial| terms.next_if_eq(&monomial).and_then(|_| values.next()).unwrap_or(0)),
        );
        terms.next().is_none().then_some(())?;
    }
    (polynomials.len() == supports.len()).then_some(image)
}

impl<P: Sync, F, N> Problem for Staged<F, N>
where
    F: Fn(Context, Arithmetic) -> Result<Option<(P, Vec<Polynomial>)>> + Sync,
    N: Fn(Context, &P, Arithmetic) -> Images + Sync,
{
    type Plan = P;

    fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<Option<Learnt<P>>> {
        Ok((self.first)(cx, arithmetic)?.map(|(plan, polynomials)| {
            let image = residues(&polynomials, arithmetic.field);
            Learnt {
                plan,
                supports: polynomials.into_iter().map(|polynomial| polynomial.support).collect(),
                image,
            }
        }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &P,
        supports: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<Option<Image>> {
        Ok((self.next)(cx, plan, arithmetic)?
            .and_then(|polynomials| conform(&polynomials, supports, arithmetic.field)))
    }
}

/// The result in `field`. Over Q it is lifted until `accept` takes it.
pub(crate) fn staged<P: Sync>(
    cx: Context,
    field: Option<Field>,
    fingerprint: impl FnOnce() -> u128,
    first: impl Fn(Context, Arithmetic) -> Result<Option<(P, Vec<Polynomial>)>> + Sync,
    next: impl Fn(Context, &P, Arithmetic) -> Images + Sync,
    mut accept: impl FnMut(&P, &[Polynomial]) -> Result<bool>,
) -> Result<Vec<Polynomial>> {
    if let Some(field) = field {
        let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
        return first(cx, cx.arithmetic(field.p()))?.map(|found| found.1).ok_or_else(unfit);
    }
    let problem = Staged { fingerprint: fingerprint(), first, next };
    lift::lift(cx, &problem, |plan, result| Ok(accept(&plan, &result)?.then_some(result)))
}

/// Like [`staged`], for a computation that is the same at every prime.
pub(crate) fn pointwise(
    cx: Context,
    field: Option<Field>,
    fingerprint: impl FnOnce() -> u128,
    image: impl Fn(Context, Arithmetic) -> Images + Sync,
    mut accept: impl FnMut(&[Polynomial]) -> Result<bool>,
) -> Result<Vec<Polynomial>> {
    let first = |cx: Context, arithmetic| Ok(image(cx, arithmetic)?.map(|result| ((), result)));
    staged(
        cx,
        field,
        fingerprint,
        first,
        |cx, (), arithmetic| image(cx, arithmetic),
        |(), result| accept(result),
    )
}

/// Primes of more than `bits` bits in all, with their images. A prime without an image is passed over.
pub(crate) fn images<T: Send>(
    cx: Context,
    hash: u128,
    bits: usize,
    image: impl Fn(Arithmetic) -> Result<Option<T>> + Sync,
) -> Result<(Vec<u64>, Vec<T>)> {
    let (mut stream, mut found, mut missing) = (cx.primes(hash), (Vec::new(), Vec::new()), bits + 1);
    while missing > 0 {
        let primes: Vec<u64> =
            (0..missing.div_ceil(cx.isa().lifting_bits() as usize - 1)).map(|_| stream.draw()).collect();
        for (&prime, image) in
            primes.iter().zip(cx.workers().map(primes.iter(), |&prime| image(cx.arithmetic(prime)))?)
        {
            if let Some(image) = image? {
                found.extend([(prime, image)]);
                missing = missing.saturating_sub(prime.ilog2() as usize);
            }
        }
    }
    Ok(found)
}

/// Integers below `2^bits` in size, from their residues. There is no chance of error.
pub(crate) fn bounded_integers(
    cx: Context,
    bits: usize,
    image: impl Fn(Arithmetic) -> Result<Vec<u64>> + Sync,
) -> Result<Vec<IBig>> {
    let (primes, residues) = images(cx, 0, bits + 2, |arithmetic| image(arithmetic).map(Some))?;
    let moduli = Moduli::new(&primes, cx.isa());
    Ok(moduli.integers(&residues.iter().map(Vec::as_slice).collect::<Vec<_>>(), &moduli.scale(&UBig::ONE)))
}
