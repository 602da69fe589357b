//! The equation of a parametrized hypersurface, as the first relation among the monomials at its points.
//!
//! If `n - 1` parameters give `n` coordinates with a Jacobian of full rank, the ideal of the image is
//! prime and principal. Monomials that are independent at points modulo a prime are independent on
//! the image. So a relation of the least degree that those allow is the generator, once substitution
//! shows that it vanishes. Nothing else is lifted, and the result is proven.

pub(super) mod graph;
mod points;
mod substitution;

use escalier_base::{
    AtPrime, Certainty, Context, Digest, ErrorKind, Fingerprint, Phase, Result, Verify, fitting,
};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_matrix::{Arithmetic, Random, Residues};
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Field, Hashing, Order, Polynomial, Ring, Sparse, Support};

use super::task::Task;
use crate::images::{Builder, Computation, Computed, Course, compute, reduced, unsuited};
use crate::quotient::Staircase;
use points::{Evaluator, Functions, first_relation};
use substitution::Substitution;

/// The most monomials in a matrix.
const MOST_MONOMIALS: usize = 16_000;
/// The points beyond the number of monomials, which make a false relation unlikely.
const SPARE_POINTS: usize = 4;
/// The least size of a field in which random points are general enough.
const LEAST_PRIME: u64 = 1 << 14;
/// The highest degree of a numerator or denominator.
const MOST_DEGREE: u64 = 1 << 12;
/// With more coordinates, each degree has so many more monomials than the last that trying all of them costs little.
const FEW_COORDINATES: usize = 4;
/// About how many multiply-adds of the block kernel make a unit of counted work.
const PRODUCTS_PER_WORK: usize = 16;
/// Evaluating an entry of the matrix costs as much as so many of those.
const ENTRY_PRODUCTS: usize = 64;
/// What an entry takes, with its copies during the elimination.
const ENTRY_BYTES: usize = 24;

struct Equation<'a> {
    parameters: usize,
    /// The numerator and then the denominator of each coordinate.
    parts: Vec<Polynomial>,
    ring: &'a Ring,
    graph: &'a Task<'a>,
}

impl Equation<'_> {
    fn random(&self, cx: Context, arithmetic: Arithmetic) -> Random {
        cx.random_for(self.fingerprint()).fork(arithmetic.field.p())
    }

    /// Whether the Jacobian has full rank at a random point, which shows that the image is a hypersurface.
    fn is_hypersurface(&self, cx: Context, arithmetic: Arithmetic) -> Result<bool> {
        let field = arithmetic.field;
        let mut random = self.random(cx, arithmetic);
        let point: Vec<u64> = (0..self.parameters).map(|_| random.below(field.p())).collect();
        let at_point = |parts: &[Polynomial]| Some(Functions::new(arithmetic, parts)?.at(&point));
        let Some(values) = at_point(&self.parts) else { return Ok(false) };
        let ring = self.ring.with_variables(self.parameters, Default::default())?;
        let mut entries = Residues::zeros(field, self.ring.variables * self.parameters);
        for parameter in 0..self.parameters {
            let derive = |f: &Polynomial| ring.store(&f.sparse().derivative(ring.scalars(cx), parameter));
            let derivatives: Vec<Polynomial> = self.parts.iter().map(derive).collect::<Result<_>>()?;
            let Some(slopes) = at_point(&derivatives) else { return Ok(false) };
            for (row, (value, slope)) in values.chunks(2).zip(slopes.chunks(2)).enumerate() {
                let entry = field.sub(field.mul(slope[0], value[1]), field.mul(value[0], slope[1]));
                entries.set(row * self.parameters + parameter, entry);
            }
        }
        let defined = values.chunks(2).all(|pair| pair[1] != 0);
        Ok(defined && first_relation(cx, arithmetic, self.parameters, entries)?.is_none())
    }

    /// The number of points in which a random line meets the image, modulo a prime. It only saves
    /// the search through lower degrees.
    fn likely_degree(&self, cx: Context, arithmetic: Arithmetic) -> Result<u64> {
        let field = Field::plain(Some(arithmetic.field));
        let mut random = self.random(cx, arithmetic).fork(2);
        let Some(graph) = reduced(arithmetic, self.graph.input) else { return Ok(0) };
        let first = self.graph.dropped();
        let last = self.graph.ring.variables - 1;
        let ring = Ring::new(last + 1, field, Order::Grevlex)?;
        let mut section = ring.sorted(&graph)?;
        for variable in first..last {
            let [slope, shift] = [(); 2].map(|()| random.below(arithmetic.field.p()));
            let terms = [
                (monomial::power(variable, 1), 1),
                (monomial::power(last, 1), slope),
                (Monomial::new(), shift),
            ];
            section.push(ring.store(&Sparse::of_integers(ring.scalars(cx), terms))?);
        }
        let basis = groebner(cx.verifying(Verify::Modular), &ring, &section, Mode::default())?.polynomials;
        let Some(staircase) = Staircase::within(cx, &ring, &basis, MOST_MONOMIALS)? else { return Ok(0) };
        Ok(staircase.eliminant(cx, last)?.degree())
    }

    /// The first relation among `monomials` at random points, monic in the order of the ring.
    fn relation(
        &self,
        cx: Context,
        arithmetic: Arithmetic,
        monomials: &[Monomial],
    ) -> Result<Option<Polynomial>> {
        let field = arithmetic.field;
        let count = monomials.len();
        cx.spend(count * count * (count + ENTRY_PRODUCTS) / PRODUCTS_PER_WORK)?;
        cx.reserve(ENTRY_BYTES * count * count)?;
        let Some(mut map) = Functions::new(arithmetic, &self.parts) else { return Ok(None) };
        let mut evaluator = Evaluator::new(monomials.iter().rev().map(|m| &m[..]));
        let mut entries = Residues::with_capacity(field, count * (count + SPARE_POINTS));
        let mut random = self.random(cx, arithmetic);
        // The first parameter takes consecutive values, so that no point comes twice.
        let start = random.below(field.p());
        for step in 0..(count + SPARE_POINTS) as u64 {
            cx.check()?;
            let mut point: Vec<u64> = (0..self.parameters).map(|_| random.below(field.p())).collect();
            point[0] = field.add(start, field.reduce(step));
            if let Some(coordinates) = map.quotients_at(&point) {
                evaluator.at(field, &coordinates).for_each(|value| entries.push(value));
            }
        }
        let Some(factors) = first_relation(cx, arithmetic, count, entries)? else { return Ok(None) };
        let support = Support::new(&monomials[..factors.len()]);
        let relation = Polynomial::modular(&support, field, &factors).sorted(self.ring)?;
        let values = escalier_rings::polynomial::residues([&relation], field);
        Ok(Some(Polynomial::modular(
            &relation.support,
            field,
            &arithmetic.scaled(field.inv(values[0]), &values),
        )))
    }
}

impl Computation for Equation<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("kernel").ring(self.ring).polynomials(&self.parts).finish()
    }

    /// Takes all monomials up to the likely degree, and then those of one degree more each time.
    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        let arithmetic = builder.packing.word().ok_or_else(unsuited)?;
        if !self.is_hypersurface(cx, arithmetic)? {
            return Err(unsuited());
        }
        let likely =
            if self.ring.variables <= FEW_COORDINATES { self.likely_degree(cx, arithmetic)? } else { 0 };
        let mut top = vec![Monomial::new()];
        let mut monomials = top.clone();
        loop {
            top = monomial::next_degree(self.ring.variables, &top)?;
            monomials.extend_from_slice(&top);
            if monomials.len() > MOST_MONOMIALS {
                return Err(unsuited());
            }
            if monomial::degree(&top[0]) >= likely
                && let Some(relation) = self.relation(cx, arithmetic, &monomials)?
            {
                let terms: Vec<Monomial> = relation.support.iter().map(Monomial::from).collect();
                builder.follow(vec![relation], move |cx, packing, _| {
                    Ok(self
                        .relation(cx, fitting!(packing.word()), &terms)?
                        .map(|relation| vec![relation])
                        .into())
                });
                return Ok(AtPrime::Fits(()));
            }
        }
    }

    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        cx.timed(Phase::Verification, |cx| {
            Substitution::new(&candidate[0], self.parameters, &self.parts).vanishes(cx, &self.ring.field)
        })
    }
}

/// Applies to hypersurfaces over Q and large word-size primes.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let field = task.kept.field.as_word();
    let parameters = task.map.map_or(task.dropped(), |map| map.parameters);
    if !task.kept.field.is_plain()
        || parameters == 0
        || parameters + 1 != task.kept.variables
        || field.is_some_and(|field| field.p() < LEAST_PRIME)
    {
        return Ok(None);
    }
    let map = match task.map {
        Some(map) => Some((map.clone(), Certainty::Proof)),
        None => graph::map(cx, task)?,
    };
    let Some((map, certainty)) = map else { return Ok(None) };
    let parts: Vec<Polynomial> =
        map.coordinates.into_iter().flat_map(|quotient| [quotient.numerator, quotient.denominator]).collect();
    if parts.iter().any(|part| part.degree() > MOST_DEGREE) {
        return Ok(None);
    }
    let equation = Equation { parameters, parts, ring: task.kept, graph: task };
    let found = compute(cx, task.kept, &equation).and_then(|Computed { polynomials, course }| {
        let holds = field.is_none() || equation.check(cx, course, &polynomials)?;
        Ok(holds.then_some(Basis { polynomials, certainty }))
    });
    match found {
        Err(error) if matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Limit) => Ok(None),
        found => found,
    }
}
