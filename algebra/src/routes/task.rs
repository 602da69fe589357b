//! What a route is asked for, and what the routes of one task share.

use std::sync::OnceLock;

use escalier_base::{Context, Result};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_rings::{Order, Polynomial, Ring, Select, Weights};

use super::structure::{defined_variables, homogenizing_weights};
use super::whole;
use crate::binomials::Binomial;
use crate::reduction::claim::reduce_to_zero;

/// One coordinate of a map.
#[derive(Clone)]
pub(crate) struct Quotient {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
}

/// A map by quotients of polynomials in some parameters.
#[derive(Clone)]
pub(crate) struct Map {
    pub parameters: usize,
    pub coordinates: Vec<Quotient>,
}

/// A basis in an order that was chosen to make it cheap. Other orders are reached from it, and over
/// an infinite field they are checked against it.
pub(super) struct Source {
    pub ring: Ring,
    /// No term of an element is heavier than its lead.
    pub weights: Weights,
    pub basis: Basis,
}

/// Wanted: the reduced basis of the polynomials of an ideal that lie in the ring of the last variables.
pub(super) struct Task<'a> {
    /// The ring of the input. Its order eliminates the first variables and then follows that of `kept`.
    pub ring: &'a Ring,
    pub input: &'a [Polynomial],
    /// The ring of the answer, which is `ring` for a whole basis.
    pub kept: &'a Ring,
    /// The map, if the answer is known to be the ideal of its image.
    pub map: Option<&'a Map>,
    /// The input as exponent vectors, if it is made of binomials.
    pub binomials: Option<Vec<Binomial>>,
    homogenizing: OnceLock<Option<Weights>>,
    source: OnceLock<Source>,
}

/// The polynomials of a basis in an elimination order that are free of the first `dropped` variables,
/// in the ring of the others.
pub(super) fn lowered<C: Select>(
    basis: Vec<Polynomial<C>>,
    dropped: usize,
    kept: &Ring,
) -> Result<Vec<Polynomial<C>>> {
    if dropped == 0 {
        return Ok(basis);
    }
    let free =
        basis.iter().filter(|g| g.lead().first().is_none_or(|power| power.variable as usize >= dropped));
    free.map(|g| g.rename(kept, |variable| variable - dropped)).collect()
}

impl<'a> Task<'a> {
    pub fn new(cx: Context, ring: &'a Ring, input: &'a [Polynomial], kept: &'a Ring) -> Self {
        let binomials = if ring.positions == 0 { Binomial::all_of(cx, ring, input) } else { None };
        Self {
            ring,
            input,
            kept,
            map: None,
            binomials,
            homogenizing: OnceLock::new(),
            source: OnceLock::new(),
        }
    }

    /// The number of variables that are eliminated.
    pub fn dropped(&self) -> usize {
        self.ring.variables - self.kept.variables
    }

    /// Whether variables are eliminated, and each that is kept is a polynomial in those.
    pub fn is_image(&self) -> bool {
        let defined = || defined_variables(self.ring.variables, self.input).into_iter().flatten();
        self.dropped() > 0
            && defined().filter(|&variable| variable >= self.dropped()).count() == self.kept.variables
    }

    /// Weights that make the input homogeneous, if there are any.
    pub fn homogenizing_weights(&self, cx: Context) -> Result<Option<&Weights>> {
        if let Some(known) = self.homogenizing.get() {
            return Ok(known.as_ref());
        }
        let found = homogenizing_weights(cx, self.ring.variables, self.input)?;
        Ok(self.homogenizing.get_or_init(|| found).as_ref())
    }

    /// The ring and the weights of the source. The graph of a map is a basis once its own variables lead, and over a
    /// subvariety only the equations of that are left to be completed.
    pub fn source_frame(&self, cx: Context) -> Result<(Ring, Weights)> {
        let variables = self.ring.variables;
        let homogenizing = self.homogenizing_weights(cx)?.cloned();
        let defined = defined_variables(variables, self.input);
        if self.is_image() || defined.iter().all(Option::is_some) {
            let mut degrees = vec![1; variables];
            let mut leading = vec![0; variables];
            for (variable, f) in defined.into_iter().zip(self.input) {
                if let Some(variable) = variable {
                    (degrees[variable], leading[variable]) = (f.degree(), 1);
                }
            }
            if let Some(weights) = homogenizing.clone().or_else(|| Weights::new(&degrees)) {
                return Ok((self.ring.ordered(Order::Weight(leading)), weights));
            }
        }
        let weights = homogenizing.unwrap_or_default();
        Ok((self.ring.ordered(weights.order(variables)), weights))
    }

    /// The source, which is computed when a route first needs it.
    pub fn source(&self, cx: Context) -> Result<&Source> {
        if let Some(source) = self.source.get() {
            return Ok(source);
        }
        let (ring, weights) = self.source_frame(cx)?;
        let mode = Mode { weights: &weights, ..Mode::default() };
        let basis = whole::basis(cx, &ring, &ring.sorted(self.input)?, mode)?.basis;
        Ok(self.source.get_or_init(|| Source { ring, weights, basis }))
    }
}

impl Source {
    /// Whether polynomials in the last `kept` variables lie in the ideal, to the level of `cx`.
    ///
    /// That is the whole check of a result whose leads are those of a certain run at a place on
    /// this basis. `docs/verification.md` has the argument.
    pub fn contains(&self, cx: Context, kept: usize, polynomials: &[Polynomial]) -> Result<bool> {
        let raise = |f: &Polynomial| f.rename(&self.ring, |variable| variable + self.ring.variables - kept);
        let targets: Vec<Polynomial> = polynomials.iter().map(raise).collect::<Result<_>>()?;
        reduce_to_zero(cx, &self.ring, &self.basis.polynomials, &targets)
    }
}
