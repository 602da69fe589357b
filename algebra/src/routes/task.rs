//! What a route is asked for, and what the routes of one task share.

use std::sync::OnceLock;

use escalier_base::{Context, Result, Route};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_engine::verify::Claim;
use escalier_rings::monomial::Power;
use escalier_rings::{Order, Polynomial, Space, Weights};

use super::structure::{defined_variables, homogenizing_weights};
use crate::lists::sorted;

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

/// A way to the answer of a [`Task`].
pub(super) trait Way: Sync {
    /// The name by which it is reported and forced.
    fn route(&self) -> Route;

    /// The answer, established to the level of `cx`; `None` if this way does not apply.
    fn run(&self, cx: Context, task: &Task) -> Result<Option<Basis>>;
}

/// A basis in an order that was chosen to make it cheap. Other orders are reached from it, and over
/// Q they are checked against it.
pub(crate) struct Source {
    pub space: Space,
    /// No term of an element is heavier than its lead.
    pub weights: Weights,
    pub basis: Basis,
}

/// Wanted: the reduced basis of the polynomials of an ideal that lie in the ring of the last variables.
pub(super) struct Task<'a> {
    /// The ring of the input. Its order eliminates the first variables and then follows that of `kept`.
    pub space: &'a Space,
    pub input: &'a [Polynomial],
    /// The ring of the answer, which is `space` for a whole basis.
    pub kept: &'a Space,
    /// The map, if the answer is known to be the ideal of its image.
    pub map: Option<&'a Map>,
    homogenizing: OnceLock<Option<Weights>>,
    source: OnceLock<Source>,
}

/// The polynomials of a basis in an elimination order that are free of the first `dropped` variables,
/// in the ring of the others.
pub(super) fn lowered(basis: Vec<Polynomial>, dropped: usize, kept: &Space) -> Result<Vec<Polynomial>> {
    if dropped == 0 {
        return Ok(basis);
    }
    let free = basis.iter().filter(|g| is_free(g.lead(), dropped));
    free.map(|g| g.rename(kept, |variable| variable - dropped)).collect()
}

/// Whether none of the first `dropped` variables occurs.
pub(crate) fn is_free(monomial: &[Power], dropped: usize) -> bool {
    monomial.first().is_none_or(|power| power.variable as usize >= dropped)
}

impl<'a> Task<'a> {
    pub fn new(space: &'a Space, input: &'a [Polynomial], kept: &'a Space) -> Self {
        Self { space, input, kept, map: None, homogenizing: OnceLock::new(), source: OnceLock::new() }
    }

    /// The number of variables that are eliminated.
    pub fn dropped(&self) -> usize {
        self.space.variables - self.kept.variables
    }

    /// Whether variables are eliminated, and each that is kept is a polynomial in those.
    pub fn is_image(&self) -> bool {
        let defined = || defined_variables(self.space.variables, self.input).into_iter().flatten();
        self.dropped() > 0
            && defined().filter(|&variable| variable >= self.dropped()).count() == self.kept.variables
    }

    /// Weights that make the input homogeneous, if there are any.
    pub fn homogenizing_weights(&self, cx: Context) -> Result<Option<&Weights>> {
        if let Some(known) = self.homogenizing.get() {
            return Ok(known.as_ref());
        }
        let found = homogenizing_weights(cx, self.space.variables, self.input)?;
        Ok(self.homogenizing.get_or_init(|| found).as_ref())
    }

    /// The ring and the weights of the source. The graph of a map is a basis once its own variables lead, and over a
    /// subvariety only the equations of that are left to be completed.
    pub fn source_frame(&self, cx: Context) -> Result<(Space, Weights)> {
        let variables = self.space.variables;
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
                return Ok((self.space.ordered(Order::Weight(leading)), weights));
            }
        }
        let weights = homogenizing.unwrap_or_default();
        Ok((self.space.ordered(weights.order(variables)), weights))
    }

    /// The source, which is computed when a route first needs it.
    pub fn source(&self, cx: Context) -> Result<&Source> {
        if let Some(source) = self.source.get() {
            return Ok(source);
        }
        let (space, weights) = self.source_frame(cx)?;
        let mode = Mode { weights: &weights, ..Mode::default() };
        let basis = groebner(cx, &space, &sorted(&space, self.input)?, mode)?;
        Ok(self.source.get_or_init(|| Source { space, weights, basis }))
    }
}

impl Source {
    /// Whether polynomials in the last `kept` variables lie in the ideal, to the level of `cx`.
    ///
    /// That is the whole check of a result whose leads are those of a certain run modulo a prime on
    /// this basis. `docs/verification.md` has the argument.
    pub fn contains(&self, cx: Context, kept: usize, polynomials: &[Polynomial]) -> Result<bool> {
        let raise = |f: &Polynomial| f.rename(&self.space, |variable| variable + self.space.variables - kept);
        let targets: Vec<Polynomial> = polynomials.iter().map(raise).collect::<Result<_>>()?;
        let claim =
            Claim { space: &self.space, basis: &self.basis.polynomials, targets: &targets, pairs: false };
        Ok(claim.refute(cx)?.is_none())
    }
}
