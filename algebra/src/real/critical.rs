//! Critical points on a smooth piece, as systems with Lagrange's multipliers.
//!
//! The routing function of a set with the open boundaries `g` is `(g_1 ... g_s)^2 / q^k`, where
//! `q = |x - centre|^2 + offset` is positive and `k` exceeds the degree of the product of the `g`. It is positive on the
//! set and tends to zero at the open boundaries and at infinity, so it has a maximum on each connected component.

use dashu_int::IBig;
use escalier_base::{Error, ErrorKind, Result};
use escalier_rings::{Scalars, Sparse};

use super::pieces::Smooth;
use super::{Finite, Search, Set};

/// The centres that are tried. Each is drawn from a range twice as large as the one before.
const MOST_DRAWS: u32 = 40;
/// The first range is small, because the size of the centre enters that of every solution.
const FIRST_RANGE: u64 = 4;
const CENTRE_LABEL: u64 = 0x7265_616c;

/// A system in the variables of a set, followed by multipliers.
pub(super) struct Lagrange {
    pub variables: usize,
    pub equations: Vec<Sparse>,
}

pub(super) fn constant(k: Scalars, value: impl Into<IBig>) -> Sparse {
    Sparse::constant(k.whole(&value.into()))
}

/// The sum of the squares of a list.
pub(super) fn squares(k: Scalars, list: impl IntoIterator<Item = Sparse>) -> Result<Sparse> {
    list.into_iter().try_fold(Sparse::default(), |sum, f| Ok(sum.plus(k, &f.times(k, &f)?)))
}

impl Lagrange {
    /// The points of `equations` at which the gradient of `f` is a combination of those of `normals`.
    pub fn new(
        k: Scalars,
        variables: usize,
        equations: &[Sparse],
        f: &Sparse,
        normals: &[Sparse],
    ) -> Result<Self> {
        let mut equations = equations.to_vec();
        for variable in 0..variables {
            let mut difference = f.derivative(k, variable);
            for (index, normal) in normals.iter().enumerate() {
                let multiplier = Sparse::variable(k, variables + index);
                difference = difference.minus(k, &normal.derivative(k, variable).times(k, &multiplier)?);
            }
            equations.push(difference);
        }
        Ok(Self { variables: variables + normals.len(), equations })
    }

    /// The critical points of the routing function with this `q`, on `equations` whose normals are given. The first
    /// multipliers are `2 q / (k g)`, one for each open boundary.
    pub fn routing(
        k: Scalars,
        set: &Set,
        q: &Sparse,
        equations: &[Sparse],
        normals: &[Sparse],
    ) -> Result<Self> {
        let open = set.open_boundaries();
        let mut system = Self::new(k, set.variables, equations, q, &[&open, normals].concat())?;
        let exponent = constant(k, open.iter().map(Sparse::degree).sum::<u64>() + 1);
        for (index, g) in open.iter().enumerate() {
            let multiple = g.times(k, &Sparse::variable(k, set.variables + index))?.times(k, &exponent)?;
            system.equations.push(multiple.minus(k, &q.plus(k, q)));
        }
        Ok(system)
    }

    /// Adds a last variable for the value of `f`.
    pub fn with_value(mut self, k: Scalars, f: &Sparse) -> Self {
        self.equations.push(f.minus(k, &Sparse::variable(k, self.variables)));
        self.variables += 1;
        self
    }
}

/// Calls `attempt` with one random `q` after another, until it finds that one is generic enough.
pub(super) fn with_random_centre<T>(
    search: &Search,
    variables: usize,
    mut attempt: impl FnMut(&Sparse) -> Result<Option<T>>,
) -> Result<T> {
    let k = search.scalars();
    let mut random = search.cx.random(CENTRE_LABEL);
    for draw in 0..MOST_DRAWS {
        let range = FIRST_RANGE << draw;
        let offset = constant(k, 1 + random.below(range));
        let difference = |variable| {
            let coordinate = IBig::from(random.below(2 * range + 1)) - range;
            Sparse::variable(k, variable).minus(k, &constant(k, coordinate))
        };
        if let Some(found) = attempt(&squares(k, (0..variables).map(difference))?.plus(k, &offset))? {
            return Ok(found);
        }
    }
    Err(Error::new(ErrorKind::Internal, "no centre was found that has finitely many critical points"))
}

/// The critical points of a routing function on a piece.
pub(super) fn of_routing_function(search: &Search, set: &Set, piece: &Smooth) -> Result<Finite> {
    with_random_centre(search, set.variables, |q| {
        let system = Lagrange::routing(search.scalars(), set, q, &piece.equations, &piece.transversal)?;
        Ok(search.solve(system.variables, &system.equations)?.ok())
    })
}
