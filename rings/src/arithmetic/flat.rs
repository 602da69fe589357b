//! The generator and the parameters of a field as further variables, which come after those of the ring.

use ahash::AHashSet;
use escalier_base::Result;

use crate::gcd::{cancel, gcd};
use crate::monomial::{self, Monomial, Power};
use crate::{Arith, Element, Fraction, Scalars, Sparse, Spelling};

/// A polynomial without denominators, over Q or the prime field.
pub struct Flat {
    /// In the variables, and then the names of the field.
    pub polynomial: Sparse,
    /// What the original was multiplied by.
    pub scale: Element,
}

/// `monomial` times one in the names.
fn joined(monomial: &[Power], variables: usize, names: &[Power]) -> Monomial {
    let shifted = names.iter().map(|power| Power { variable: power.variable + variables as u32, ..*power });
    monomial.iter().copied().chain(shifted).collect()
}

/// The distinct denominators of some elements, those of least degree first.
fn denominators_of<'a>(elements: impl IntoIterator<Item = &'a Element>) -> Vec<&'a Sparse> {
    let (mut places, mut values) = (AHashSet::new(), AHashSet::new());
    let mut found: Vec<&Sparse> = Vec::new();
    let coordinates = |element: &'a Element| match element {
        Element::Coordinates(all) => &all[..],
        _ => std::slice::from_ref(element),
    };
    for element in elements.into_iter().flat_map(coordinates) {
        if let Element::Fraction(fraction) = element {
            let denominator = &*fraction.denominator;
            if places.insert(std::ptr::from_ref(denominator)) && values.insert(denominator) {
                found.push(denominator);
            }
        }
    }
    found.sort_by_cached_key(|f| (f.degree(), f.terms().len()));
    found
}

/// Coprime polynomials in the parameters, of whose powers each denominator of `elements` is a product.
pub fn poles<'a>(k: Scalars, elements: impl IntoIterator<Item = &'a Element>) -> Result<Vec<Element>> {
    let (field, k) = (k.field, k.prime());
    let mut pending: Vec<Sparse> = denominators_of(elements).into_iter().rev().cloned().collect();
    let mut found: Vec<Sparse> = Vec::new();
    'pending: while let Some(mut f) = pending.pop() {
        for factor in &found {
            while let Some(quotient) = f.divided_by(k, factor)? {
                f = quotient;
            }
        }
        if f.is_constant() {
            continue;
        }
        let mut split = |f: &Sparse, common: &Sparse| -> Result<()> {
            pending.extend(f.divided_by(k, common)?.into_iter().chain([common.clone()]));
            Ok(())
        };
        for index in 0..found.len() {
            let common = gcd(k, &f, &found[index])?;
            if !common.is_constant() {
                split(&f, &common)?;
                split(&found.remove(index), &common)?;
                continue 'pending;
            }
        }
        let part = match f.monomial_content().first() {
            Some(power) => Sparse::variable(k, power.variable as usize),
            None => gcd(k, &f, &f.derivative(k, f.variables() - 1))?,
        };
        if part.is_constant() || part.degree() == f.degree() {
            found.push(f.monic(k))
        } else {
            split(&f, &part)?
        }
    }
    found.sort_by_cached_key(|f| (f.degree(), f.terms().len()));
    Ok(found.iter().map(|f| field.with_coordinates(vec![Fraction::polynomial(k, f.primitive(k))])).collect())
}

impl Sparse {
    /// This polynomial in so many variables, times the least common multiple of its denominators.
    pub fn flattened(&self, k: Scalars, variables: usize) -> Result<Flat> {
        let base = k.base();
        if k.field.modulus().is_some() {
            let spread = |(m, value): &(Monomial, Element)| {
                let coordinates = k.field.coordinates(value).into_iter().zip(0..);
                coordinates
                    .map(|(x, e)| (joined(m, variables, &monomial::power(0, e)), x))
                    .collect::<Vec<_>>()
            };
            let flat = Sparse::distinct(self.terms().iter().flat_map(spread).collect())
                .flattened(base, variables + 1)?;
            return Ok(Flat { scale: k.field.constant(flat.scale), ..flat });
        } else if !k.field.has_parameters() {
            return Ok(Flat { polynomial: self.clone(), scale: k.one() });
        }
        let mut common = Sparse::constant(base.one());
        for denominator in denominators_of(self.terms().iter().map(|term| &term.1)).into_iter().rev() {
            if common.divided_by(base, denominator)?.is_none() {
                common = common.times(base, &cancel(base, denominator, &common)?.0)?;
            }
        }
        let mut terms = Vec::new();
        for (m, value) in self.terms() {
            if let Element::Fraction(fraction) = value {
                let cofactor = common.divided_by(base, &fraction.denominator)?.unwrap_or_default();
                let product = fraction.numerator.times(base, &cofactor)?;
                terms.extend(
                    product.terms().iter().map(|(names, x)| (joined(m, variables, names), x.clone())),
                );
            }
        }
        Ok(Flat { polynomial: Sparse::distinct(terms), scale: Fraction::polynomial(base, common) })
    }

    /// A multiple of this polynomial over the constants of the field, with the parameters as further variables.
    pub fn over_constants(&self, k: Scalars, variables: usize) -> Result<Self> {
        let (constants, count) = (Scalars::new(k.cx, k.field.constants()), k.field.parameters().len());
        let flat = self.flattened(k, variables)?.polynomial;
        if constants.field.modulus().is_none() {
            return Ok(flat);
        }
        let generator_last =
            |v: usize| if v == variables { v + count } else { v - usize::from(v > variables) };
        flat.renamed(generator_last).unflattened(constants, variables + count)
    }

    /// The polynomial over the field of `k` that one from [`Sparse::over_constants`] stands for.
    pub fn over_parameters(&self, k: Scalars, variables: usize) -> Result<Self> {
        let (constants, last) =
            (Scalars::new(k.cx, k.field.constants()), variables + k.field.parameters().len());
        if constants.field.modulus().is_none() {
            return self.unflattened(k, variables);
        }
        let generator_first = |v: usize| if v == last { variables } else { v + usize::from(v >= variables) };
        self.flattened(constants, last)?.polynomial.renamed(generator_first).unflattened(k, variables)
    }

    /// The polynomial over the field of `k` that this one, over its prime field, stands for.
    pub fn unflattened(&self, k: Scalars, variables: usize) -> Result<Self> {
        if k.field.names().is_empty() {
            return Ok(self.clone());
        }
        let over_base =
            k.base().field.has_parameters().then(|| self.unflattened(k.base(), variables + 1)).transpose()?;
        let split = |m: &Monomial| m.partition_point(|power| (power.variable as usize) < variables);
        let mut terms = Vec::new();
        // In lex, the terms with one monomial in the variables are neighbours.
        for run in over_base
            .as_ref()
            .unwrap_or(self)
            .terms()
            .chunk_by(|a, b| a.0[..split(&a.0)] == b.0[..split(&b.0)])
        {
            let start = split(&run[0].0);
            let shift = |power: &Power| Power { variable: power.variable - variables as u32, ..*power };
            let inner = run.iter().map(|(m, x)| (m[start..].iter().map(shift).collect(), x.clone()));
            terms.push((run[0].0[..start].into(), k.evaluate_names(Sparse::distinct(inner.collect()))?));
        }
        Ok(Sparse::distinct(terms))
    }

    /// Like [`Sparse::unflattened`] for a polynomial over Q or the prime field, which fails if the characteristic
    /// divides a denominator.
    pub fn mapped(&self, k: Scalars, variables: usize) -> Result<Self> {
        let terms = self.terms().iter().map(|(m, value)| Ok((m.clone(), k.prime().number(&value.number())?)));
        Sparse::distinct(terms.collect::<Result<_>>()?).unflattened(k, variables)
    }
}

impl Scalars<'_> {
    /// How an element of a field with a generator and parameters is written over one denominator.
    pub fn spelling(self, element: &Element) -> Result<Spelling> {
        let Flat { polynomial, scale } = Sparse::constant(element.clone()).flattened(self, 0)?;
        let denominator = Sparse::constant(scale).flattened(self, 0)?.polynomial;
        let fraction = Fraction { numerator: polynomial, denominator: denominator.into() };
        Ok(self.field.spelling(&fraction.element()))
    }

    /// The element that a polynomial over the base is, in the generator or else in the parameters.
    fn evaluate_names(self, f: Sparse) -> Result<Element> {
        if self.field.modulus().is_none() {
            return Ok(Fraction::polynomial(self.base(), f));
        }
        let mut coordinates = Vec::new();
        let mut high = Element::Zero;
        for (m, value) in f.terms().iter().rev() {
            let exponent = monomial::degree(m);
            if exponent < self.field.degree() as u64 {
                coordinates.resize(exponent as usize, Element::Zero);
                coordinates.push(value.clone());
            } else {
                high = self.mul_add(
                    &self.checked_power(&self.name(0), exponent)?,
                    &self.field.constant(value.clone()),
                    &high,
                );
            }
        }
        Ok(self.add(&self.field.with_coordinates(coordinates), &high))
    }
}
