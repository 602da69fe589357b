//! The roots of the modulus of a field, in a finite field or above it. A program runs at each of them, and the results
//! give the coordinates of its result by Chinese remaindering. Without a generator there is one run.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_rings::{Arith, Element, Field, Packing, Scalars, dense, finite};

use super::program::Program;

/// A root, and the field that it generates.
pub(super) struct Root {
    pub field: Field,
    value: Element,
    /// Its minimal polynomial.
    factor: Vec<Element>,
}

impl Root {
    /// The values here of elements that have so many coordinates each, lowest first.
    pub fn values(&self, cx: Context, degree: usize, coordinates: &[Element]) -> Vec<Element> {
        let k = Scalars::new(cx, &self.field);
        let embed =
            |x: &Element| if self.factor.len() > 2 { self.field.constant(x.clone()) } else { x.clone() };
        let horner = |own: &[Element]| {
            own.iter().rev().fold(Element::Zero, |sum, x| k.mul_add(&sum, &self.value, &embed(x)))
        };
        coordinates.chunks(degree).map(horner).collect()
    }
}

/// The modulus of `field` over a finite field, unless the characteristic divides a denominator.
pub(super) fn modulus_in(k: Scalars, field: &Field) -> Option<Vec<Element>> {
    field
        .modulus()
        .map_or(Some(vec![Element::Zero, k.one()]), |own| own.iter().map(|x| k.image(&x.number())).collect())
}

fn distinct_factors<K: Arith>(cx: Context, k: K, f: &[Element]) -> Result<AtPrime<Vec<Vec<Element>>>> {
    let f: Vec<K::Value> = f.iter().map(|x| k.value(x)).collect();
    if !finite::is_square_free(cx, k, &f)? {
        return Ok(AtPrime::Unlucky);
    }
    let elements = |factor: &Vec<K::Value>| factor.iter().map(|x| k.element(x)).collect();
    Ok(AtPrime::Fits(finite::factors(cx, k, &f)?.iter().map(elements).collect()))
}

/// One root of each irreducible factor of a modulus over a finite field.
pub(super) struct Roots<'a> {
    k: Scalars<'a>,
    modulus: Vec<Element>,
    pub all: Vec<Root>,
}

impl<'a> Roots<'a> {
    /// Those for the generator of `field`. The field of `k` must be prime or hold them all, and is unlucky if one is repeated.
    pub fn new(k: Scalars<'a>, field: &Field) -> Result<AtPrime<Self>> {
        let modulus = fitting!(modulus_in(k, field));
        let factors = match k.field.as_word() {
            _ if modulus.len() == 2 => vec![modulus.clone()],
            Some(prime) => fitting!(distinct_factors(k.cx, k.cx.arithmetic(prime.p()), &modulus)?),
            None => fitting!(distinct_factors(k.cx, k, &modulus)?),
        };
        let root = |factor: Vec<Element>| {
            if let [constant, _] = &factor[..] {
                return Root { field: k.field.clone(), value: k.neg(constant), factor };
            }
            let field = k.field.with_root("t", factor.clone());
            Root { value: Scalars::new(k.cx, &field).name(0), field, factor }
        };
        Ok(AtPrime::Fits(Self { k, modulus, all: factors.into_iter().map(root).collect() }))
    }

    /// The coordinates of the result of a program, highest first, for those of its input, lowest first. `k` and
    /// `packing` both compute in the field of the coordinates.
    pub fn replay<K: Arith>(
        &self,
        cx: Context,
        k: K,
        packing: &Packing,
        program: &Program,
        coordinates: &[Element],
    ) -> Result<AtPrime<Vec<K::Value>>> {
        let values = |list: &[Element]| list.iter().map(|x| k.value(x)).collect::<Vec<_>>();
        let (modulus, degree) = (values(&self.modulus), self.modulus.len() - 1);
        let mut planes: Vec<Vec<K::Value>> = vec![Vec::new(); degree];
        for root in &self.all {
            let own = (root.field != *self.k.field).then(|| Packing::new(Scalars::new(cx, &root.field)));
            let at_root = own.as_ref().unwrap_or(packing);
            let digits = at_root.pack(&root.values(cx, degree, coordinates));
            let result = at_root.unpack(&fitting!(program.replay(cx, at_root, digits)?));
            let columns: Vec<Vec<K::Value>> = match &own {
                None => vec![values(&result)],
                Some(_) => {
                    let rows: Vec<_> = result.iter().map(|x| values(&root.field.coordinates(x))).collect();
                    let column =
                        |power| rows.iter().map(|row| row.get(power).cloned().unwrap_or_default()).collect();
                    (0..root.field.degree()).map(column).collect()
                }
            };
            // This is 1 at the root and 0 at the others. It is then multiplied by the generator in turn.
            let factor = values(&root.factor);
            let (cofactor, _) = dense::div_rem(k, &modulus, &factor);
            let mut unit = dense::mul(
                k,
                &cofactor,
                &dense::inverse_mod(cx, k, &dense::rem(k, &cofactor, &factor), &factor)?,
            );
            planes.iter_mut().for_each(|plane| plane.resize(result.len(), K::Value::default()));
            for column in &columns {
                planes.iter_mut().zip(&unit).for_each(|(plane, weight)| k.add_scaled(plane, weight, column));
                unit = dense::mul_mod(k, &unit, &[K::Value::default(), k.one()], &modulus);
            }
        }
        let coefficient = |index: usize| planes.iter().rev().map(move |plane| plane[index].clone());
        Ok(AtPrime::Fits((0..planes[0].len()).flat_map(coefficient).collect()))
    }
}
