//! Implicit equations, envelopes and singular loci, over any field.

use escalier_base::{Context, Error, Result};
use escalier_engine::Basis;
use escalier_rings::{Arith, Polynomial, Ring, Sparse};

use crate::components::{Part, parts_by_dimension};
use crate::determinant::minors;
use crate::ideals::{eliminate, eliminate_up_to, intersect_all, inverse_relation};
use crate::routes::{self, Answer, Map, Quotient, basis, elimination_ring};

/// The graph of `x_i = numerator_i / denominator_i`, in a ring that eliminates all but the variables of `ring`.
fn graph(
    cx: Context,
    parameters: usize,
    ring: &Ring,
    quotients: &[(Polynomial, Polynomial)],
    constraints: &[Polynomial],
) -> Result<(Ring, Vec<Polynomial>)> {
    if quotients.iter().any(|(_, denominator)| denominator.is_zero()) {
        return Err(Error::input("a denominator is zero"));
    }
    // Where there are denominators, a first variable inverts their product.
    let k = ring.scalars(cx);
    let shift = usize::from(quotients.iter().any(|(_, denominator)| !denominator.is_unit()));
    let mut sums = Vec::new();
    let mut product = Sparse::constant(k.one());
    for (index, (numerator, denominator)) in quotients.iter().enumerate() {
        let [above, below] = [numerator, denominator].map(|f| f.sparse().renamed(|v| v + shift));
        sums.push(below.times(k, &Sparse::variable(k, shift + parameters + index))?.minus(k, &above));
        if quotients[..index].iter().all(|(_, earlier)| earlier != denominator) {
            product = product.times(k, &below)?;
        }
    }
    if shift > 0 {
        sums.push(inverse_relation(k, &product)?);
    }
    sums.extend(constraints.iter().map(|f| f.sparse().renamed(|v| v + shift)));
    let larger = elimination_ring(shift + parameters, ring)?;
    let graph = larger.store_all(&sums)?;
    Ok((larger, graph))
}

/// Like [`implicitize`], for the elements of at most `degree`.
pub fn implicitize_up_to(
    cx: Context,
    parameters: usize,
    ring: &Ring,
    quotients: &[(Polynomial, Polynomial)],
    constraints: &[Polynomial],
    degree: u64,
) -> Result<Answer<Vec<Polynomial>>> {
    let (larger, graph) = graph(cx, parameters, ring, quotients, constraints)?;
    let dropped = [vec![true; larger.variables - ring.variables], vec![false; ring.variables]].concat();
    eliminate_up_to(cx, &dropped, ring, &graph, degree)
}

/// The basis of the closure of the image of `x_i = numerator_i / denominator_i`. The quotients
/// are in `parameters` variables, and `ring` is that of the coordinates.
pub fn implicitize(
    cx: Context,
    parameters: usize,
    ring: &Ring,
    quotients: &[(Polynomial, Polynomial)],
    constraints: &[Polynomial],
) -> Result<Basis> {
    let (larger, graph) = graph(cx, parameters, ring, quotients, constraints)?;
    let coordinate = |(numerator, denominator)| Quotient { numerator, denominator };
    let map = Map { parameters, coordinates: quotients.iter().cloned().map(coordinate).collect() };
    routes::elimination(cx, &larger, &graph, ring, constraints.is_empty().then_some(&map))
}

/// The basis of `(F, dF/dt)` without `t`; `kept` is the ring of the other variables.
pub fn envelope(
    cx: Context,
    ring: &Ring,
    family: &Polynomial,
    parameter: usize,
    kept: &Ring,
) -> Result<Basis> {
    let derivative = ring.store(&family.sparse().derivative(ring.scalars(cx), parameter))?;
    let dropped: Vec<bool> = (0..ring.variables).map(|v| v == parameter).collect();
    eliminate(cx, &dropped, kept, &[family.clone(), derivative])
}

/// The basis of an ideal of the singular points, which in pure dimension is the ideal with the minors of its Jacobian
/// matrix whose size is its codimension.
///
/// A point is singular if the rank of that matrix is below the codimension at the point. So each dimension has its own
/// size of minors, which is applied to the components of at most that dimension. Where one of those meets a larger
/// one the minors vanish too, and such a point is singular.
pub fn singular_locus(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let k = ring.scalars(cx);
    let variables = ring.variables;
    // Scaling a row changes no ideal of minors, so the names of the field can stand in as variables.
    let gradient = |f: &Polynomial| {
        let flat = f.sparse().flattened(k, variables)?.polynomial;
        Ok((0..variables).map(|v| flat.derivative(k.prime(), v)).collect())
    };
    let jacobian: Vec<Vec<Sparse>> = input.iter().map(gradient).collect::<Result<_>>()?;
    let (parts, certainty) = parts_by_dimension(cx, ring, input)?;
    let locus = |part: &Part| {
        let mut generators = ring.sorted(&part.polynomials)?;
        for minor in minors(k.prime(), &jacobian, variables - part.dimension)? {
            generators.push(ring.store(&minor.mapped(k, variables)?)?);
        }
        basis(cx, ring, &generators)
    };
    Ok(intersect_all(cx, ring, parts.iter().map(locus))?.at_most(certainty))
}
