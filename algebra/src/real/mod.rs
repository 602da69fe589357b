//! Real solution sets: a point in each connected component, and global minima. Both are reduced to systems with
//! finitely many solutions. `docs/verification.md` gives the arguments.

mod critical;
mod minimum;
mod pieces;
mod unbounded;
mod values;

use std::cell::Cell;

use escalier_base::{Certainty, Context, Error, Result};
use escalier_rings::{Order, Polynomial, Ring, Scalars, Sparse};

pub use minimum::{Extremum, Goal, optimize};

use crate::routes::Answer;
use crate::solve::{self, Condition, Point, Relation, Variety};
use pieces::{Piece, Pieces};

/// With more open boundaries than this, the faces of a closed set are too many to try it first.
const MOST_RELAXED: usize = 3;

/// The real points at which the equations vanish and the conditions hold.
#[derive(Clone)]
pub struct Set {
    variables: usize,
    equations: Vec<Sparse>,
    conditions: Vec<(Sparse, Relation)>,
}

/// A system with finitely many solutions. Its first variables are those of a set, and the others are multipliers.
struct Finite {
    ring: Ring,
    system: Vec<Polynomial>,
    variety: Variety,
}

/// What all steps of one question share.
struct Search<'a> {
    cx: Context<'a>,
    ring: &'a Ring,
    /// The weakest certainty of a step that the answer rests on.
    certainty: Cell<Certainty>,
}

impl Set {
    /// The set of a system over Q.
    pub fn new(ring: &Ring, equations: &[Polynomial], conditions: &[Condition]) -> Result<Self> {
        if !ring.field.is_rationals() {
            return Err(Error::input("real points need the characteristic 0"));
        }
        let equations = equations.iter().map(Polynomial::sparse).collect();
        let mut set = Self { variables: ring.variables, equations, conditions: Vec::new() };
        for (f, relation) in conditions {
            set = set.with(f.sparse(), *relation);
        }
        Ok(set)
    }

    /// The part of the set on which `f` stands in `relation` to zero.
    fn with(mut self, f: Sparse, relation: Relation) -> Self {
        match relation {
            Relation::Equal => self.equations.push(f),
            _ => self.conditions.push((f, relation)),
        }
        self
    }

    /// The distinct polynomials of the conditions that allow the value zero, or else of those that forbid it.
    fn boundaries(&self, allows_zero: bool) -> Vec<Sparse> {
        let mut found = Vec::new();
        for (f, relation) in &self.conditions {
            let is_wanted = relation.holds(std::cmp::Ordering::Equal) == allows_zero;
            if is_wanted && !f.is_constant() && !found.contains(f) {
                found.push(f.clone());
            }
        }
        found
    }

    /// The boundaries that belong to the set: those of `>=` and `<=`.
    fn closed_boundaries(&self) -> Vec<Sparse> {
        self.boundaries(true)
    }

    /// The boundaries that do not: those of `>`, `<` and `!=`.
    fn open_boundaries(&self) -> Vec<Sparse> {
        self.boundaries(false)
    }
}

impl Finite {
    fn conditions(&self, set: &Set) -> Result<Vec<Condition>> {
        set.conditions.iter().map(|(f, relation)| Ok((self.ring.store(f)?, *relation))).collect()
    }

    /// The real solutions that lie in `set`, without their multipliers. Their sequence does not depend on `digits`.
    fn points(&self, cx: Context, set: &Set, digits: u32) -> Result<Vec<Point>> {
        let mut points = self.variety.selected(cx, digits, &self.conditions(set)?)?;
        for point in &mut points {
            point.coordinates.truncate(set.variables);
            point.multiplicity = 1;
        }
        Ok(points)
    }
}

impl<'a> Search<'a> {
    fn new(cx: Context<'a>, ring: &'a Ring) -> Self {
        // A checkpoint belongs to one system, and a search solves many.
        Self { cx: cx.unsaved(), ring, certainty: Cell::new(Certainty::Proof) }
    }

    fn scalars(&self) -> Scalars<'a> {
        self.ring.scalars(self.cx)
    }

    fn ring(&self, variables: usize) -> Result<Ring> {
        self.ring.with_variables(variables, Order::Grevlex)
    }

    /// Takes a result that the answer rests on.
    fn rely_on<T>(&self, (value, certainty): Answer<T>) -> T {
        self.certainty.set(self.certainty.get().min(certainty));
        value
    }

    /// The solutions of a system if they are finitely many, and otherwise their dimension. That only chooses the
    /// next step, so the answer does not rest on it.
    fn solve(&self, variables: usize, equations: &[Sparse]) -> Result<Result<Finite, usize>> {
        let ring = self.ring(variables)?;
        let system = ring.store_all(equations)?;
        let variety = Variety::new(self.cx, &ring, &system)?;
        if let Some(dimension @ 1..) = variety.dimension {
            return Ok(Err(dimension));
        }
        self.rely_on(((), variety.certainty));
        Ok(Ok(Finite { ring, system, variety }))
    }

    /// Finite systems among whose solutions is a point of each connected component of `set`.
    fn witnesses<'s>(&'s self, set: &'s Set) -> impl Iterator<Item = Result<Finite>> + 's {
        Pieces::new(self, set).map(move |piece| match piece? {
            Piece::Finite(finite) => Ok(*finite),
            Piece::Smooth(smooth) => critical::of_routing_function(self, set, &smooth),
        })
    }

    /// Whether `set` is still empty with `>=` for `>` and `<=` for `<`. That takes several systems, but each is far
    /// smaller than that of the routing function.
    fn is_empty_when_closed(&self, set: &Set) -> Result<bool> {
        if !(1..=MOST_RELAXED).contains(&set.open_boundaries().len()) {
            return Ok(false);
        }
        let closed = |(g, relation): &(Sparse, Relation)| match relation {
            Relation::NotEqual => None,
            Relation::Greater => Some((g.clone(), Relation::GreaterOrEqual)),
            Relation::Less => Some((g.clone(), Relation::LessOrEqual)),
            _ => Some((g.clone(), *relation)),
        };
        self.is_empty(&Set { conditions: set.conditions.iter().filter_map(closed).collect(), ..set.clone() })
    }

    fn is_empty(&self, set: &Set) -> Result<bool> {
        for finite in self.witnesses(set) {
            let finite = finite?;
            if finite.variety.meets(self.cx, &finite.conditions(set)?)?.contains(&true) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Sorts points, and keeps one of those that have the same enclosures.
fn tidy(points: &mut Vec<Point>) {
    solve::sort(points);
    points.dedup_by(|a, b| a.coordinates == b.coordinates);
}

/// At least one point in each connected component of `set`, to `digits` digits.
pub fn sample(cx: Context, ring: &Ring, set: &Set, digits: u32) -> Result<Answer<Vec<Point>>> {
    solve::check_digits(digits)?;
    let search = Search::new(cx, ring);
    let mut points = Vec::new();
    if search.is_empty_when_closed(set)? {
        return Ok((points, search.certainty.get()));
    }
    for finite in search.witnesses(set) {
        points.extend(finite?.points(cx, set, digits)?);
    }
    tidy(&mut points);
    Ok((points, search.certainty.get()))
}
