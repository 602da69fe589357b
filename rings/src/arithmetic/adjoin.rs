//! Adjoining a root, of a polynomial that is tested for irreducibility or searched for.

use escalier_base::{Context, Error, Result};

use crate::{Element, Field, Scalars, dense, factor, finite};

impl Field {
    /// This prime field with a root of `modulus`, whose lowest coefficient comes first.
    pub fn extended(&self, cx: Context, name: &str, modulus: &[Element]) -> Result<Self> {
        self.require_prime()?;
        let k = Scalars::new(cx, self);
        let modulus = dense::monic(k, &dense::trim(modulus.to_vec()));
        Self::require_degree(modulus.len().saturating_sub(1))?;
        let factor = match self.as_word() {
            None if self.is_rationals() => {
                let degrees = factor::univariate::factor(k, &modulus)?.into_iter().map(|(g, _)| g.len() - 1);
                degrees.min().filter(|degree| degree + 1 < modulus.len())
            }
            Some(field) => {
                let words: Vec<u64> = modulus.iter().map(Element::word).collect();
                finite::factor_degree(cx, cx.arithmetic(field.p()), &words)?
            }
            None => finite::factor_degree(cx, k, &modulus)?,
        };
        match factor {
            Some(degree) => Err(Error::input(format!(
                "the modulus of `{name}` is reducible, with a factor of degree {degree}, so it gives no field"
            ))),
            None => Ok(self.with_root(name, modulus)),
        }
    }

    /// The extension of this finite prime field by the first irreducible polynomial of a degree.
    pub fn extended_to_degree(&self, cx: Context, name: &str, degree: usize) -> Result<Self> {
        self.require_prime()?;
        Self::require_degree(degree)?;
        let modulus = match self.as_word() {
            None if self.is_rationals() => {
                return Err(Error::input("a number field needs its minimal polynomial"));
            }
            Some(field) => {
                let words = finite::first_irreducible(cx, cx.arithmetic(field.p()), degree)?;
                words.into_iter().map(Element::of_word).collect()
            }
            None => finite::first_irreducible(cx, Scalars::new(cx, self), degree)?,
        };
        Ok(self.with_root(name, modulus))
    }
}
