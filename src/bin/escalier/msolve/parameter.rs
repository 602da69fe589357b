//! Finding the parameter of a parametrization, within what `-c` allows.

use escalier::{Error, ErrorKind, Ideal, Options, Order, Representation, Result, Ring, Variety};

use super::flags::Remedy;
use super::parametrization::is_by_last_variable;

/// Finitely many solutions, at least one, with their representation.
pub struct Parametrized {
    pub variety: Variety,
    pub rur: Representation,
}

impl Parametrized {
    fn new(variety: Variety, options: &Options) -> Result<Self> {
        let missing = || Error::new(ErrorKind::Internal, "a system with solutions has no representation");
        let rur = variety.representation(options)?.ok_or_else(missing)?;
        Ok(Self { variety, rur })
    }
}

/// The same ideal with one variable and the last exchanged.
fn with_last(ideal: &Ideal, variable: usize) -> Result<Ideal> {
    let mut names = ideal.ring().variables().to_vec();
    let last = names.len() - 1;
    names.swap(variable, last);
    let ring = Ring::new(names, ideal.ring().characteristic(), Order::Grevlex)?;
    Ideal::new(&ring, ideal.generators().iter().map(|f| f.in_ring(&ring)).collect::<Result<Vec<_>>>()?)
}

/// The solutions `variety` of `ideal` by a parameter that `remedy` allows, if there is one.
pub fn choose(
    ideal: &Ideal,
    variety: Variety,
    remedy: Remedy,
    options: &Options,
) -> Result<Option<Parametrized>> {
    let found = Parametrized::new(variety, options)?;
    if remedy == Remedy::NewVariable || is_by_last_variable(&found.rur) {
        return Ok(Some(found));
    }
    if remedy == Remedy::Reorder {
        for variable in (0..ideal.ring().variables().len() - 1).rev() {
            let found = Parametrized::new(with_last(ideal, variable)?.solve(options)?, options)?;
            if is_by_last_variable(&found.rur) {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}
