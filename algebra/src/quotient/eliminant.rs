//! Eliminants, minimal polynomials and radicals.

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Verify, fitting};
use escalier_crt::{Fractions, lcm};
use escalier_matrix::{Arithmetic, PrimeField};
use escalier_rings::polynomial::residues;
use escalier_rings::{Field, Hashing, Polynomial, Support, dense, integers, monomial};

use super::{Krylov, Pattern, Staircase, multiplication_matrix};
use crate::images::{Builder, Computation, Course, Images, agrees_at_fresh_places, compute, reduced};
use crate::univariate::{integer, stored};

/// The minimal polynomial of one variable.
struct Eliminant<'a> {
    staircase: &'a Staircase<'a>,
    variable: usize,
    pattern: Pattern,
}

impl Eliminant<'_> {
    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images {
        let values = residues(self.staircase.basis, arithmetic.field);
        let table = fitting!(self.pattern.table(cx, arithmetic, &values)?);
        let minimal = Krylov::new(&table, 0).minimal_polynomial(cx)?;
        Ok(AtPrime::Fits(vec![stored(arithmetic.field, self.variable, &minimal)]))
    }
}

impl Computation for Eliminant<'_> {
    fn fingerprint(&self) -> Digest {
        let label = Fingerprint::new("eliminant").words([self.variable as u64].into_iter());
        label.polynomials(self.staircase.basis).finish()
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.then_modulo(cx, |cx, arithmetic| self.image(cx, arithmetic))
    }

    /// A prime can only lower the degree, so a candidate that lies in the ideal is the generator.
    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        if cx.verify == Verify::Modular {
            return agrees_at_fresh_places(cx, &self.staircase.ring.field, self, candidate);
        }
        Ok(self.staircase.evaluate(cx, self.variable, &integer::dense(&candidate[0]))?.is_zero())
    }
}

impl Staircase<'_> {
    fn support(&self) -> Support {
        Support::new(self.monomials.iter().rev())
    }

    /// A multiple of the normal form over Q of a polynomial in one variable, by Horner's rule.
    fn evaluate(&self, cx: Context, variable: usize, polynomial: &[IBig]) -> Result<Polynomial> {
        let matrix = multiplication_matrix(cx, self, &self.ring.monomial(&monomial::power(variable, 1)))?;
        let common = matrix.iter().fold(UBig::ONE, |common, form| lcm(&common, form.denominator()));
        let rows: Vec<(Vec<usize>, UBig)> =
            matrix.iter().map(|form| (self.places(form).collect(), &common / form.denominator())).collect();
        let mut element = Fractions { numerators: vec![IBig::ZERO; self.degree()], denominator: UBig::ONE };
        for coefficient in polynomial.iter().rev() {
            let mut next = vec![IBig::ZERO; self.degree()];
            for (column, value) in element.numerators.iter().enumerate().filter(|(_, value)| !value.is_zero())
            {
                cx.check()?;
                let (places, scale) = &rows[column];
                let value = value * scale;
                for (&place, entry) in places.iter().zip(matrix[column].numerators()) {
                    next[place] += &value * entry;
                }
            }
            element = Fractions { numerators: next, denominator: element.denominator * &common };
            element.numerators[0] += coefficient * &element.denominator;
            element.cancel();
        }
        element.numerators.reverse();
        Ok(Polynomial::rational(&self.support(), element))
    }

    /// The monic generator of the polynomials in one variable that lie in the ideal.
    pub(crate) fn eliminant(&self, cx: Context, variable: usize) -> Result<Polynomial> {
        let is_in_variable =
            |f: &&Polynomial| f.support.iter().flatten().all(|power| power.variable as usize == variable);
        if let Some(known) = self.basis.iter().find(is_in_variable) {
            return Ok(known.clone());
        }
        let pattern = Pattern::new(cx, self, variable..variable + 1)?;
        Ok(compute(cx, self.ring, &Eliminant { staircase: self, variable, pattern })?
            .polynomials
            .swap_remove(0))
    }

    /// The normal form of a polynomial in one variable modulo a word-size prime. Division would need all monomials
    /// below its degree.
    pub(crate) fn element(
        &self,
        cx: Context,
        field: PrimeField,
        variable: usize,
        polynomial: &[u64],
    ) -> Result<Option<Polynomial>> {
        let pattern = Pattern::new(cx, self, variable..variable + 1)?;
        let AtPrime::Fits(table) =
            pattern.table(cx, cx.arithmetic(field.p()), &residues(self.basis, field))?
        else {
            return Ok(None);
        };
        let mut values = Krylov::new(&table, 0).element(cx, polynomial)?;
        values.reverse();
        Ok(Some(Polynomial::modular(&self.support(), field, &values)))
    }

    /// The normal form of the square-free part of an eliminant, unless that is the eliminant itself.
    fn nilpotent(&self, cx: Context, variable: usize, eliminant: &[IBig]) -> Result<Option<Polynomial>> {
        let Some(field) = self.ring.field.as_word() else {
            let [repeated, simple, _] = integers::gcd(cx, eliminant, &integers::derivative(eliminant))?;
            return if repeated.len() > 1 {
                self.evaluate(cx, variable, &simple).map(Some)
            } else {
                Ok(None)
            };
        };
        let simple = dense::radical(cx, cx.arithmetic(field.p()), &integer::reduce(field, eliminant))?;
        if simple.len() == eliminant.len() { Ok(None) } else { self.element(cx, field, variable, &simple) }
    }

    /// Whether a basis over Q has no nilpotents modulo a prime that divides no denominator. The discriminant of its
    /// trace form is then not zero, so it has none over Q.
    fn is_radical_at_a_prime(&self, cx: Context) -> Result<bool> {
        let field = PrimeField::new(cx.primes(Digest::default()).draw());
        let Some(basis) = reduced(cx.arithmetic(field.p()), self.basis) else { return Ok(false) };
        let ring = self.ring.over(Field::plain(Some(field)));
        let image = Staircase::new(cx, &ring, &basis)?;
        Ok(image.nilpotents(cx.verifying(Verify::Proof), 1)?.is_empty())
    }

    /// Up to `most` of the square-free eliminants that are not in the ideal. By Seidenberg's lemma, all of them
    /// together give the radical.
    fn nilpotents(&self, cx: Context, most: usize) -> Result<Vec<Polynomial>> {
        let mut found = Vec::new();
        for variable in (0..self.ring.variables).rev() {
            let eliminant = integer::dense(&self.eliminant(cx, variable)?);
            found.extend(self.nilpotent(cx, variable, &eliminant)?);
            // Once one variable generates the algebra, its nilpotents are all there are.
            if eliminant.len() > self.degree() || found.len() == most {
                break;
            }
        }
        Ok(found)
    }

    /// Generators of the radical: the basis, and then any nilpotents.
    pub(crate) fn radical(&self, cx: Context) -> Result<Vec<Polynomial>> {
        let mut generators = self.basis.to_vec();
        if self.ring.field.is_finite() || !self.is_radical_at_a_prime(cx)? {
            generators.extend(self.nilpotents(cx, usize::MAX)?);
        }
        Ok(generators)
    }
}
