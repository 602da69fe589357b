//! An ideal over the field of some independent variables, where it has finitely many solutions.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_engine::hilbert::Numerator;
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Order, Polynomial, Sparse};

use super::graded::{Ideal, Ideals};
use crate::ideals;
use crate::routes::{self, places_when_dropped};

/// What the search for independent variables has settled about one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Open,
    Dependent,
    Independent,
}

/// Marks at most `room` more variables as dependent so that every monomial has one, and tells whether that is possible.
fn cover(cx: Context, monomials: &[&[Power]], marks: &mut [Mark], room: usize) -> Result<bool> {
    cx.check()?;
    let mark = |power: &Power| marks[power.variable as usize];
    let uncovered = monomials.iter().filter(|m| m.iter().all(|power| mark(power) != Mark::Dependent));
    let choices = |m: &&[Power]| {
        m.iter().filter(|power| mark(power) == Mark::Open).map(|power| power.variable as usize).collect()
    };
    let Some(choices) = uncovered.map(choices).min_by_key(Vec::len) else { return Ok(true) };
    if room == 0 {
        return Ok(false);
    }
    for &variable in &choices {
        marks[variable] = Mark::Dependent;
        if cover(cx, monomials, marks, room - 1)? {
            return Ok(true);
        }
        marks[variable] = Mark::Independent;
    }
    choices.iter().for_each(|&variable| marks[variable] = Mark::Open);
    Ok(false)
}

/// An ideal that no polynomial in the independent variables is a zero divisor of.
pub(super) struct Generic<'a> {
    pub ideals: &'a Ideals<'a>,
    pub ideal: Ideal,
    /// Which variables are not among the independent ones.
    pub dependent: Vec<bool>,
    /// The dimension of the quotient over their field.
    pub degree: UBig,
    /// A basis over that field, and the leading coefficients of its elements.
    pub basis: Vec<Sparse>,
    pub coefficients: Vec<Sparse>,
}

/// What a basis over the field of the independent variables tells.
struct GenericLeads {
    degree: UBig,
    /// Its minimal elements.
    basis: Vec<Sparse>,
    /// The polynomials in those variables that lead its elements.
    coefficients: Vec<Sparse>,
}

fn generic_leads(ideals: &Ideals, ideal: &Ideal, dependent: &[bool]) -> Result<GenericLeads> {
    let count = dependent.iter().filter(|&&is| is).count();
    if count == dependent.len() {
        return Ok(GenericLeads {
            degree: ideal.degree.clone(),
            basis: Vec::new(),
            coefficients: Vec::new(),
        });
    }
    let ring = ideals.ring.ordered(Order::Elimination(count));
    let places = places_when_dropped(dependent);
    let moved = ideal.polynomials().iter().map(|f| f.rename(&ring, |variable| places[variable]));
    let basis = ideals.taken(routes::basis(ideals.cx, &ring, &moved.collect::<Result<Vec<_>>>()?)?);
    let split = |m: &[Power]| m.partition_point(|power| (power.variable as usize) < count);
    let heads: Vec<&[Power]> = basis.iter().map(|g| &g.lead()[..split(g.lead())]).collect();
    let back = |place: usize| places.iter().position(|&own| own == place).unwrap_or(0);
    let coefficient = |&index: &usize| {
        let terms = basis[index].terms().filter(|(m, _)| m[..split(m)] == *heads[index]).collect();
        Sparse::distinct(terms).without(heads[index]).renamed(back)
    };
    let (_, degree) = Numerator::new(ideals.cx, &heads)?.dimension_and_degree(count).unwrap_or_default();
    let minimal = monomial::minimal(&heads);
    Ok(GenericLeads {
        degree,
        basis: minimal.iter().map(|&index| basis[index].sparse().renamed(back)).collect(),
        coefficients: minimal.iter().map(coefficient).collect(),
    })
}

impl<'a> Generic<'a> {
    /// An ideal that is saturated already, with the variables that are dependent.
    pub fn saturated(ideals: &'a Ideals<'a>, ideal: Ideal, dependent: Vec<bool>) -> Result<Self> {
        let GenericLeads { degree, basis, coefficients } = generic_leads(ideals, &ideal, &dependent)?;
        Ok(Self { ideals, ideal, dependent, degree, basis, coefficients })
    }

    /// The part of an ideal on which a largest set of variables is independent, and irreducible polynomials of which
    /// one vanishes on each other component.
    pub fn of(ideals: &'a Ideals<'a>, whole: &Ideal) -> Result<(Self, Vec<Sparse>)> {
        let cx = ideals.cx;
        let ring = &ideals.ring;
        let leads = whole.polynomials().iter().map(Polynomial::lead).collect::<Vec<_>>();
        let mut marks = vec![Mark::Open; ring.variables];
        cover(cx, &leads, &mut marks, ring.variables - whole.dimension.unwrap_or(0))?;
        let dependent: Vec<bool> = marks.into_iter().map(|mark| mark == Mark::Dependent).collect();
        let GenericLeads { degree, basis, coefficients } = generic_leads(ideals, whole, &dependent)?;
        let mut factors = Vec::new();
        for f in &coefficients {
            factors.extend(ideals.factors(f)?);
        }
        factors.sort_by(|a, b| a.degree().cmp(&b.degree()).then_with(|| a.compare(b)));
        factors.dedup();
        let mut ideal = whole.clone();
        let mut cases = Vec::new();
        for f in factors {
            let saturated =
                ideals.of_basis(ideals::saturate(cx, ring, ideal.polynomials(), &ring.store(&f)?)?)?;
            if saturated.polynomials() != ideal.polynomials() {
                ideal = saturated;
                cases.push(f);
            }
        }
        Ok((Self { ideals, ideal, dependent, degree, basis, coefficients }, cases))
    }
}
