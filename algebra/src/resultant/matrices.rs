//! Sylvester's and Bézout's matrices over any field, for callers who want to see them.

use escalier_base::{Context, Result};
use escalier_rings::{Polynomial, Ring, Sparse, monomial};

use super::forms::Resultant;
use super::{degrees, sylvester_rows};

/// The coefficients of the powers of `variable` up to `degree`, lowest first.
fn coefficients(f: &Polynomial, variable: usize, degree: usize) -> Vec<Sparse> {
    let mut terms = vec![Vec::new(); degree + 1];
    for (mut term, value) in f.terms() {
        let exponent = monomial::exponent(&term, variable) as usize;
        term.retain(|power| power.variable as usize != variable);
        terms[exponent].push((term, value));
    }
    terms.into_iter().map(Sparse::distinct).collect()
}

/// Sylvester's matrix, by rows.
pub fn sylvester_matrix(
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Vec<Vec<Polynomial>>> {
    let form @ Resultant { m, n } = degrees(&f.support, &g.support, variable)?;
    let entries = ring.store_all(&[coefficients(f, variable, m), coefficients(g, variable, n)].concat())?;
    let zero = ring.store(&Sparse::default())?;
    let entry = |entry: Option<usize>| entry.map_or(&zero, |entry| &entries[entry]).clone();
    Ok(sylvester_rows(&form).into_iter().map(|row| row.into_iter().map(entry).collect()).collect())
}

/// Bézout's matrix: entry `(i, j)` is the coefficient of `x^i y^j` in `(f(x) g(y) - f(y) g(x)) / (x - y)`.
pub fn bezout_matrix(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Vec<Vec<Polynomial>>> {
    let Resultant { m, n } = degrees(&f.support, &g.support, variable)?;
    let (k, size) = (ring.scalars(cx), m.max(n));
    let [f, g] = [f, g].map(|h| coefficients(h, variable, size));
    let mut rows: Vec<Vec<Sparse>> = Vec::new();
    for i in 0..size {
        let entry = |j: usize| {
            let sum = f[j + 1].times(k, &g[i])?.minus(k, &f[i].times(k, &g[j + 1])?);
            let above = rows.last().and_then(|above| above.get(j + 1));
            cx.check().map(|()| above.map_or_else(|| sum.clone(), |above| sum.plus(k, above)))
        };
        rows.push((0..size).map(entry).collect::<Result<_>>()?);
    }
    cx.check()?;
    rows.iter().map(|row| ring.store_all(row)).collect()
}
