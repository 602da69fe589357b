//! Components, factors and fans as lists of lists, for other systems.

use std::io::Write;

use escalier_format::{Content, Row, Table};

use super::components::{Component, Factorization};
use super::fan::Fan;
use crate::fields::Kind;
use crate::{Format, Options, Polynomial, Result, Ring};

fn of_polynomials<F: Kind>(name: &str, rows: &[&[Polynomial<F>]]) -> Table {
    Table { name: name.to_owned(), rows: rows.iter().map(|row| Row::Polynomials(row.len())).collect() }
}

fn integers(numbers: impl IntoIterator<Item = impl ToString>) -> Row {
    Row::Integers(numbers.into_iter().map(|number| number.to_string()).collect())
}

impl<F: Kind> Ring<F> {
    /// Writes components in the format of another system, as the list `components0`. The radicals of primary
    /// components follow as `primes0`.
    ///
    /// ```
    /// use escalier::{Format, Ideal, Options};
    ///
    /// let (ideal, options) = ("x*y".parse::<Ideal>()?, Options::new());
    /// let mut text = Vec::new();
    /// ideal.ring().write_components(&ideal.decompose(&options)?.value, Format::Maple, &mut text, &options)?;
    /// assert!(text.ends_with(b"components0 := [\n[x],\n[y]]:\n"));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn write_components(
        &self,
        components: &[Component<F>],
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let bases: Vec<_> = components.iter().map(|part| part.basis.polynomials()).collect();
        let primes: Vec<_> =
            components.iter().flat_map(|part| &part.prime).map(|prime| prime.polynomials()).collect();
        let mut tables = vec![of_polynomials("components", &bases)];
        tables.extend((!primes.is_empty()).then(|| of_polynomials("primes", &primes)));
        let all = bases.into_iter().chain(primes).flatten();
        self.write_as(all, None, Content::Tables(&tables), format, out, options)
    }

    /// Writes factorisations in the format of another system. Each gives a list in `factors0`, which starts with its
    /// unit, and one in `multiplicities0`.
    pub fn write_factorizations(
        &self,
        factorizations: &[Factorization<F>],
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let mut all = Vec::new();
        let (mut factors, mut multiplicities) = (Vec::new(), Vec::new());
        for found in factorizations {
            all.push(
                self.from_field_terms(std::slice::from_ref(&found.unit), &vec![0; self.variables().len()])?,
            );
            all.extend(found.factors.iter().map(|factor| factor.polynomial.clone()));
            factors.push(Row::Polynomials(1 + found.factors.len()));
            multiplicities.push(integers(
                [1].into_iter().chain(found.factors.iter().map(|factor| factor.multiplicity)),
            ));
        }
        let tables = [
            Table { name: "factors".to_owned(), rows: factors },
            Table { name: "multiplicities".to_owned(), rows: multiplicities },
        ];
        self.write_as(&all, None, Content::Tables(&tables), format, out, options)
    }

    /// Writes a fan in the format of another system. Each cone gives a list in `leading0` and one in `weights0`.
    pub fn write_fan(
        &self,
        fan: &Fan<F>,
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let leading: Vec<_> = fan.cones.iter().map(|cone| &cone.leading[..]).collect();
        let weights = fan.cones.iter().map(|cone| integers(&cone.weight)).collect();
        let tables =
            [of_polynomials("leading", &leading), Table { name: "weights".to_owned(), rows: weights }];
        self.write_as(leading.into_iter().flatten(), None, Content::Tables(&tables), format, out, options)
    }
}
