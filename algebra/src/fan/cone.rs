//! The cone of a marked basis: the positive weights under which each lead outweighs its tail.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Error, ErrorKind, Result};

use super::marked::MarkedBasis;
use super::simplex::{self, Inequality, Outcome};

/// A facet that holds positive weights, and so has another cone behind it.
pub struct Wall {
    /// Primitive, and positive on the cone.
    pub normal: Vec<i64>,
    /// Positive weights on this facet and on no other.
    pub weight: Vec<IBig>,
}

/// A cone without its basis. It depends on nothing but the cone.
pub struct Boundary {
    /// Positive weights strictly inside.
    pub weight: Vec<IBig>,
    /// By increasing normal.
    pub walls: Vec<Wall>,
}

/// The exponents of `lead / term` without their common factor. The two must differ.
fn direction(lead: &[u32], term: &[u32]) -> Vec<i64> {
    let differences = || lead.iter().zip(term).map(|(&a, &b)| i64::from(a) - i64::from(b));
    let sizes = differences().map(i64::unsigned_abs).filter(|&size| size > 0);
    let common = sizes.reduce(Gcd::gcd).unwrap_or(1) as i64;
    differences().map(|difference| difference / common).collect()
}

fn dot(weight: &[IBig], normal: &[i64]) -> IBig {
    weight.iter().zip(normal).map(|(w, x)| w * x).sum()
}

/// Positive weights without their common factor.
fn coprime(weight: Vec<IBig>) -> Vec<IBig> {
    let common = weight.iter().map(|w| w.unsigned_abs()).reduce(|a, b| a.gcd(&b)).unwrap_or(UBig::ONE);
    weight.into_iter().map(|w| w / &common).collect()
}

/// The distinct directions from a term to its lead that some positive weight violates, shortest first.
fn candidates(basis: &MarkedBasis) -> Vec<Vec<i64>> {
    let all = basis.iter().flat_map(|g| g.tail.iter().map(|term| direction(&g.lead, &term.exponents)));
    let mut normals: Vec<Vec<i64>> = all.filter(|normal| normal.iter().any(|&x| x < 0)).collect();
    normals.sort_unstable();
    normals.dedup();
    normals.sort_by_cached_key(|normal| normal.iter().map(|x| x.abs()).sum::<i64>());
    normals
}

/// Weights, none negative, that violate `normal` and none of the `others`, if there are any.
fn violation(cx: Context, normal: &[i64], others: &[Vec<i64>]) -> Result<Option<Vec<IBig>>> {
    if others.iter().any(|other| other.iter().zip(normal).all(|(a, b)| a <= b)) {
        return Ok(None);
    }
    cx.check()?;
    // The others imply it exactly if some combination of them is nowhere above it.
    let row = |(variable, &bound): (usize, &i64)| Inequality {
        coefficients: others.iter().map(|other| other[variable]).collect(),
        bound,
    };
    let system: Vec<Inequality> = normal.iter().enumerate().map(row).collect();
    Ok(match simplex::solve(cx, others.len(), &system)? {
        Outcome::Feasible { .. } => None,
        Outcome::Infeasible { multipliers } => Some(multipliers),
    })
}

/// A normal that no others imply.
struct Facet {
    normal: Vec<i64>,
    /// Weights that violate it alone.
    beyond: Vec<IBig>,
}

/// The facets among the candidates. A first pass keeps the programs small: most candidates follow from short ones.
fn facets(cx: Context, candidates: Vec<Vec<i64>>) -> Result<Vec<Facet>> {
    let mut kept = Vec::new();
    for normal in candidates {
        if violation(cx, &normal, &kept)?.is_some() {
            kept.push(normal);
        }
    }
    let mut facets = Vec::new();
    for index in (0..kept.len()).rev() {
        let normal = kept.swap_remove(index);
        if let Some(beyond) = violation(cx, &normal, &kept)? {
            kept.push(normal.clone());
            facets.push(Facet { normal, beyond });
        }
    }
    facets.sort_by(|a, b| a.normal.cmp(&b.normal));
    Ok(facets)
}

/// Positive weights that satisfy every facet strictly: a multiple of some w = 1 + x with normal . w >= 1.
fn interior(cx: Context, variables: usize, facets: &[Facet]) -> Result<Vec<IBig>> {
    let row = |facet: &Facet| Inequality {
        coefficients: facet.normal.iter().map(|x| -x).collect(),
        bound: facet.normal.iter().sum::<i64>() - 1,
    };
    match simplex::solve(cx, variables, &facets.iter().map(row).collect::<Vec<_>>())? {
        Outcome::Feasible { numerators, denominator } => {
            Ok(coprime(numerators.into_iter().map(|x| x + &denominator).collect()))
        }
        Outcome::Infeasible { .. } => {
            Err(Error::new(ErrorKind::Internal, "no weights give the leading terms of a basis in the fan"))
        }
    }
}

impl Facet {
    /// The facet with the point at which the segment from `inside` to `beyond` meets it.
    fn wall(self, inside: &[IBig]) -> Wall {
        let height = dot(inside, &self.normal);
        let depth = -dot(&self.beyond, &self.normal);
        let weight = inside.iter().zip(&self.beyond).map(|(a, b)| a * &depth + b * &height).collect();
        Wall { normal: self.normal, weight: coprime(weight) }
    }
}

/// The cone of a reduced basis.
pub fn boundary(cx: Context, variables: usize, basis: &MarkedBasis) -> Result<Boundary> {
    let facets = facets(cx, candidates(basis))?;
    let weight = interior(cx, variables, &facets)?;
    let walls = facets.into_iter().map(|facet| facet.wall(&weight)).collect();
    Ok(Boundary { weight, walls })
}
