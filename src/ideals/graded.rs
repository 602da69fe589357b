//! Gradings, and what is found degree by degree: Betti tables and Hilbert series.

use std::collections::BTreeMap;
use std::fmt;

use escalier_algebra::hilbert::Numerator;
use escalier_algebra::modules::{self, Extent};
use escalier_algebra::routes;
use escalier_base::Context;
use escalier_rings::Weights;

use crate::fields::Kind;
use crate::rings::numbers;
use crate::{BigInt, BigRational, Error, Hilbert, Ideal, Options, Order, Result, Ring, Verified};

/// The degrees of the variables. By default all are 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grading(Option<Vec<u64>>);

impl Grading {
    /// Every variable has the degree 1.
    pub fn standard() -> Self {
        Self::default()
    }

    /// One positive degree for each variable.
    pub fn new(weights: impl IntoIterator<Item = u64>) -> Self {
        Self(Some(weights.into_iter().collect()))
    }

    pub(crate) fn weights(&self) -> Result<Weights> {
        Weights::new(self.0.as_deref().unwrap_or_default()).ok_or_else(|| {
            let (most, count) = (Weights::MOST, Weights::MOST_VARIABLES);
            Error::input(format!("weights must be from 1 to {most}, and for at most {count} variables"))
        })
    }

    /// The weights, which must be as many as the variables of `ring`.
    pub(crate) fn of<F: Kind>(&self, ring: &Ring<F>) -> Result<Weights> {
        match (&self.0, ring.variables().len()) {
            (Some(weights), count) if weights.len() != count => {
                Err(Error::input(format!("there are {} weights, but {count} variables", weights.len())))
            }
            _ => self.weights(),
        }
    }
}

/// The graded Betti numbers of a minimal free resolution. It prints with a column for each homological index `i`,
/// and the number for degree `d` in row `d - i`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Betti {
    /// The positive numbers, by homological index and degree.
    pub numbers: BTreeMap<(usize, u64), usize>,
}

impl Betti {
    /// The last row of the table, which is the regularity if the table is whole. `None` if it is empty.
    pub fn regularity(&self) -> Option<u64> {
        self.numbers.keys().map(|&(index, degree)| degree - index as u64).max()
    }

    /// The last column of the table, which is the projective dimension if the table is whole. `None` if it is empty.
    pub fn projective_dimension(&self) -> Option<usize> {
        self.numbers.keys().next_back().map(|&(index, _)| index)
    }
}

impl fmt::Display for Betti {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Empty rows are left out of a table with more rows than this.
        const MOST_ROWS: u64 = 100;
        let columns = self.projective_dimension().map_or(1, |last| last + 1);
        let last = self.regularity().filter(|&last| last < MOST_ROWS).unwrap_or(0);
        let mut rows: BTreeMap<u64, Vec<usize>> = (0..=last).map(|row| (row, vec![0; columns])).collect();
        let mut totals = vec![0; columns];
        for (&(index, degree), &count) in &self.numbers {
            rows.entry(degree - index as u64).or_insert_with(|| vec![0; columns])[index] = count;
            totals[index] += count;
        }
        let cell = |count: &usize| if *count == 0 { ".".to_owned() } else { count.to_string() };
        let mut lines =
            vec![(String::new(), (0..columns).map(|index| index.to_string()).collect::<Vec<_>>())];
        lines.push(("total:".to_owned(), totals.iter().map(usize::to_string).collect()));
        lines.extend(rows.iter().map(|(row, counts)| (format!("{row}:"), counts.iter().map(cell).collect())));
        let widths: Vec<usize> =
            lines[0].1.iter().zip(&lines[1].1).map(|(index, total)| index.len().max(total.len())).collect();
        let margin = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        for (label, cells) in &lines {
            write!(f, "{label:>margin$}")?;
            cells.iter().zip(&widths).try_for_each(|(cell, width)| write!(f, " {cell:>width$}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl<F: Kind> Ideal<F> {
    /// The Betti table of the quotient by a homogeneous ideal, up to a homological index and a degree if those are given.
    ///
    /// ```
    /// use escalier::{Grading, Ideal, Options};
    ///
    /// let cubic: Ideal = "a*c - b^2, a*d - b*c, b*d - c^2".parse()?;
    /// let table = cubic.betti(&Grading::standard(), None, None, &Options::new())?.value;
    /// assert_eq!((table.numbers[&(2, 3)], table.regularity()), (2, Some(1)));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn betti(
        &self,
        grading: &Grading,
        length: Option<usize>,
        max_degree: Option<u64>,
        options: &Options,
    ) -> Result<Verified<Betti>> {
        let weights = grading.of(&self.ring)?;
        let extent =
            Extent { length: length.unwrap_or(usize::MAX), most_degree: max_degree.unwrap_or(u64::MAX) };
        let found = self
            .verified(options, |cx| modules::betti(cx, self.ring.inner(), &self.input, &weights, extent))?;
        Ok(found.map(|numbers| Betti { numbers }))
    }

    /// The Hilbert series for a grading, times `1 - t^w` for the weight `w` of each variable: its nonzero terms by
    /// increasing degree. It is that of the leading ideal in an order that compares these degrees first.
    pub fn hilbert_numerator(
        &self,
        grading: &Grading,
        options: &Options,
    ) -> Result<Verified<Vec<(u64, BigInt)>>> {
        let weights = grading.of(&self.ring)?;
        let order: Order = weights.order(self.ring.variables().len());
        self.verified(options, |cx| {
            let ring = self.ring.inner().ordered(order);
            let (leads, certainty) = routes::leads(cx, &ring, &ring.sorted(&self.input)?)?;
            let numerator =
                Numerator::weighted(cx, &weights, &leads.iter().map(|lead| &lead[..]).collect::<Vec<_>>())?;
            Ok((
                numerator.terms().iter().map(|(degree, value)| (*degree, numbers::integer(value))).collect(),
                certainty,
            ))
        })
    }
}

impl Hilbert {
    /// The coefficients of the Hilbert polynomial from degree 0 up. They are as many as the dimension, and the time grows
    /// with its cube.
    pub fn polynomial(&self, options: &Options) -> Result<Vec<BigRational>> {
        options.run(|cx| {
            // The coefficient of `t^d` in `1 / (1 - t)^(k + 1)` is `(d + 1) ... (d + k) / k!`.
            let poles = self.poles(cx)?;
            let (mut sum, mut rising) = (vec![BigInt::ZERO; poles.len()], vec![BigInt::from(1)]);
            let mut factorial = BigInt::from(1);
            for (k, factor) in poles.iter().rev().enumerate() {
                cx.check()?;
                if k > 0 {
                    rising.insert(0, BigInt::ZERO);
                    for power in 0..k {
                        rising[power] = &rising[power] + &rising[power + 1] * k;
                    }
                    sum.iter_mut().for_each(|coefficient| *coefficient *= k);
                    factorial *= k;
                }
                sum.iter_mut().zip(&rising).for_each(|(coefficient, own)| *coefficient += factor * own);
            }
            let divided = |coefficient| cx.check().map(|()| BigRational::new(coefficient, factorial.clone()));
            sum.into_iter().map(divided).collect()
        })
    }

    /// The coefficients of `1 / (1 - t)^k` in the series, from `k` equal to the dimension down to 1. They are those of
    /// the numerator in powers of `1 - t`, from the first that is not zero.
    fn poles(&self, cx: Context) -> Result<Vec<BigInt>> {
        let (mut terms, mut poles) = (self.numerator.clone(), Vec::new());
        let mut order = 0;
        while poles.len() < self.dimension.unwrap_or(0) && terms.iter().any(|&(degree, _)| degree >= order) {
            cx.check()?;
            let coefficient: BigInt = terms.iter().map(|(_, value)| value).sum();
            if !poles.is_empty() || coefficient != BigInt::ZERO {
                poles.push(coefficient);
            }
            for (degree, value) in &mut terms {
                *value = -&*value * degree.saturating_sub(order) / (order + 1);
            }
            order += 1;
        }
        poles.resize(self.dimension.unwrap_or(0), BigInt::ZERO);
        Ok(poles)
    }
}
