//! The real solutions of equations and inequalities, in any dimension.

use escalier_algebra::real::{self, Extremum, Goal, Set};

use crate::{Condition, Coordinate, Ideal, Options, Polynomial, Relation, Result, Solution, Verified};

/// Whether a polynomial has a least, or a greatest, value on a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has.
    Attained,
    /// Its values are bounded, but only come close to their bound.
    NotAttained,
    /// Its values are not bounded.
    Unbounded,
    /// The set is empty.
    Infeasible,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Attained => "attained",
            Self::NotAttained => "not attained",
            Self::Unbounded => "unbounded",
            Self::Infeasible => "infeasible",
        })
    }
}

/// What [`Ideal::minimize`] and [`Ideal::maximize`] find.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// Whether there is an optimum.
    pub status: Status,
    /// Its value, if it is attained.
    pub value: Option<Coordinate>,
    /// The minimal polynomial of the value where that is cheap, in the variable `T`, or `T_` if that is taken.
    pub minimal: Option<Polynomial>,
    /// If it is attained, at least one point that attains it.
    pub solutions: Vec<Solution>,
}

impl Ideal {
    /// The inequalities that were read with [`Input::inequalities`](crate::Input::inequalities). They hold for
    /// [`Ideal::sample`], [`Ideal::minimize`], [`Ideal::maximize`] and the selected solutions of [`Ideal::solve`], and
    /// mean nothing to any other method.
    pub fn conditions(&self) -> Vec<Condition> {
        self.inequalities
            .iter()
            .map(|(f, relation)| Condition::new(self.ring.wrap(f.clone()), *relation))
            .collect()
    }

    fn real_set(&self, conditions: &[Condition]) -> Result<Set> {
        let nonzero = self.nonzero().into_iter().map(|f| Condition::new(f, Relation::NotEqual));
        let more: Vec<_> = nonzero.chain(conditions.iter().cloned()).collect();
        Set::new(self.ring.inner(), &self.input, &Condition::joined(&self.ring, &self.inequalities, &more)?)
    }

    /// Over Q, at least one point in each connected component of the real solutions that meet `conditions` and
    /// [those of the ideal](Ideal::conditions). So there is no point exactly if that set is empty. Each has the
    /// multiplicity 1.
    ///
    /// ```
    /// use escalier::{Condition, Ideal, Options};
    ///
    /// let (circle, options) = ("x^2 + y^2 = 1".parse::<Ideal>()?, Options::new());
    /// assert!(!circle.sample(&[], 10, &options)?.value.is_empty());
    /// let far = Condition::parse(circle.ring(), "x + y > 2", &options)?;
    /// assert!(circle.sample(&[far], 10, &options)?.value.is_empty());
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn sample(
        &self,
        conditions: &[Condition],
        digits: u32,
        options: &Options,
    ) -> Result<Verified<Vec<Solution>>> {
        let set = self.real_set(conditions)?;
        self.verified(options, |cx| {
            let (points, certainty) = real::sample(cx, self.ring.inner(), &set, digits)?;
            Ok((points.into_iter().map(Solution::of).collect(), certainty))
        })
    }

    /// Over Q, the least value of `f` on the set of [`Ideal::sample`].
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let circle: Ideal = "x^2 + y^2 = 1".parse()?;
    /// let least = circle.minimize(&circle.ring().parse("x + y")?, &[], 5, &Options::new())?.value;
    /// assert_eq!(least.value.map(|value| value.re()).as_deref(), Some("-1.41421"));
    /// assert_eq!(least.minimal.map(|f| f.to_string()).as_deref(), Some("T^2-2"));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn minimize(
        &self,
        f: &Polynomial,
        conditions: &[Condition],
        digits: u32,
        options: &Options,
    ) -> Result<Verified<Optimum>> {
        self.optimize(f, Goal::Least, conditions, digits, options)
    }

    /// Like [`Ideal::minimize`], for the greatest value.
    pub fn maximize(
        &self,
        f: &Polynomial,
        conditions: &[Condition],
        digits: u32,
        options: &Options,
    ) -> Result<Verified<Optimum>> {
        self.optimize(f, Goal::Greatest, conditions, digits, options)
    }

    fn optimize(
        &self,
        f: &Polynomial,
        goal: Goal,
        conditions: &[Condition],
        digits: u32,
        options: &Options,
    ) -> Result<Verified<Optimum>> {
        let (set, f, line) =
            (self.real_set(conditions)?, self.ring.unwrap(f)?.sparse(), self.ring.univariate()?);
        self.verified(options, |cx| {
            let (found, certainty) = real::optimize(cx, self.ring.inner(), &set, &f, goal, digits)?;
            let without = |status| Optimum { status, value: None, minimal: None, solutions: Vec::new() };
            let optimum = match found {
                Extremum::Attained { value, minimal, points } => Optimum {
                    status: Status::Attained,
                    value: Some(Coordinate(*value)),
                    minimal: minimal.map(|minimal| line.wrap(minimal)),
                    solutions: points.into_iter().map(Solution::of).collect(),
                },
                Extremum::NotAttained => without(Status::NotAttained),
                Extremum::Unbounded => without(Status::Unbounded),
                Extremum::Infeasible => without(Status::Infeasible),
            };
            Ok((optimum, certainty))
        })
    }
}
