//! Solutions as texts of a result.

use escalier::fields::{AnyField, Point};
use escalier::{Certainty, Ideal, Options, Result, Solution};

use crate::boundary::wrong;
use crate::result::EscalierResult;

/// Some items with blanks between them.
pub(crate) fn line(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

/// The multiplicity, and then the real part, the imaginary part and the radius of each coordinate.
pub(crate) fn text(solution: &Solution) -> String {
    let parts = solution.point.iter().flat_map(|x| [x.re(), x.im(), x.radius()]);
    line([solution.multiplicity.to_string()].into_iter().chain(parts))
}

pub(crate) fn of_numbers(solutions: &[Solution], certainty: Certainty) -> EscalierResult {
    EscalierResult::new(certainty).texts(solutions.iter().map(text))
}

/// The multiplicity, and then the coordinates.
pub(crate) fn of_field(points: &[Point], certainty: Certainty) -> EscalierResult {
    EscalierResult::new(certainty)
        .texts(points.iter().map(|point| format!("{} {}", point.multiplicity, line(&point.coordinates))))
}

pub(crate) fn solve(
    ideal: Ideal<AnyField>,
    digits: u32,
    real: bool,
    options: &Options,
) -> Result<EscalierResult> {
    let finite = |dimension: Option<usize>| match dimension {
        None | Some(0) => Ok(()),
        Some(dimension) => {
            Err(wrong(format!("the solutions over the algebraic closure have dimension {dimension}")))
        }
    };
    let field = ideal.ring().field();
    if field.is_gaussian() {
        let mut found = ideal.complex_points(digits, options)?;
        found.value.solutions.retain(|solution| solution.real || !real);
        return finite(found.value.dimension).map(|()| of_numbers(&found.value.solutions, found.certainty));
    } else if !real && (field.is_finite() || !field.is_plain()) {
        let found = ideal.points(options)?;
        return finite(found.value.dimension).map(|()| of_field(&found.value.solutions, found.certainty));
    }
    let variety = ideal.into_plain()?.solve(options)?;
    let found =
        if real { variety.real_solutions(digits, options) } else { variety.solutions(digits, options) }?;
    Ok(of_numbers(&found.value, found.certainty))
}
