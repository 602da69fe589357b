//! The rational univariate representation as msolve prints it.
//!
//! ```text
//!   [characteristic, variables, degree, [names], [form], [1, [w, d, [[v1, c1], [v2, c2], ...]]]]
//! ```
//!
//! At a root t of w, the last variable is t and variable i is -vi(t) / (ci d(t)). Over Q, d is the derivative of w.
//! Over GF(p) it is 1, and there is no ci. If the system's last variable does not separate the solutions, a new one
//! follows it, and the form is the linear equation that defines the new one.

use escalier::{BigInt, BigRational, BigUint, Options, Polynomial, Representation, Result};
use num_traits::{One, Zero};

use crate::text::texts;

/// The coefficients of a polynomial in one variable, lowest first, over its common denominator.
struct Dense {
    numerators: Vec<BigInt>,
    denominator: BigInt,
}

impl Dense {
    /// With zeros at the end, up to `length` coefficients.
    fn new(f: &Polynomial, length: usize) -> Self {
        let (terms, denominator) = f.numerators();
        let mut numerators =
            vec![BigInt::zero(); f.degree().map_or(0, |degree| degree as usize + 1).max(length)];
        for (exponent, numerator) in f.exponents().into_iter().zip(terms) {
            numerators[exponent as usize] = numerator;
        }
        Self { numerators, denominator: denominator.into() }
    }

    /// The degree and the numerators.
    fn text(&self) -> String {
        match self.numerators.len() {
            0 => "[-1, [0]]".to_owned(),
            length => format!("[{}, [{}]]", length - 1, texts(&self.numerators).join(", ")),
        }
    }
}

/// The texts of w, of d, and of the entry for each variable of the system.
struct Polynomials {
    minimal: String,
    denominator: String,
    coordinates: Vec<String>,
}

fn times(f: &Polynomial, factor: &BigRational) -> Result<Polynomial> {
    f.times(&f.ring().constant(factor)?)
}

fn first_coefficient(f: &Polynomial) -> BigRational {
    f.coefficients().into_iter().next().unwrap_or_else(BigRational::one)
}

fn over_rationals(rur: &Representation) -> Result<Polynomials> {
    // A monic polynomial over its least denominator has coprime numerators.
    let monic = times(&rur.minimal, &first_coefficient(&rur.minimal).recip())?;
    let minimal = times(&monic, &BigInt::from(monic.numerators().1).into())?;
    let derivative = minimal.derivative(&minimal.ring().variables()[0])?;
    let factor = -first_coefficient(&derivative) / first_coefficient(&rur.denominator);
    let length = minimal.degree().unwrap_or(0) as usize;
    let entry = |numerator: &Polynomial| {
        let dense = Dense::new(&times(numerator, &factor)?, length);
        Ok(format!("[{},\n{}]", dense.text(), dense.denominator))
    };
    Ok(Polynomials {
        minimal: Dense::new(&minimal, 0).text(),
        denominator: Dense::new(&derivative, 0).text(),
        coordinates: rur.numerators.iter().map(entry).collect::<Result<_>>()?,
    })
}

fn over_prime_field(rur: &Representation, options: &Options) -> Result<Polynomials> {
    let monic = times(&rur.minimal, &first_coefficient(&rur.minimal).recip())?;
    let entry = |f: &Polynomial| Ok(format!("[{}]", Dense::new(&times(f, &-BigRational::one())?, 0).text()));
    Ok(Polynomials {
        minimal: Dense::new(&monic, 0).text(),
        denominator: "[0, [1]]".to_owned(),
        coordinates: rur.coordinates(options)?.iter().map(entry).collect::<Result<_>>()?,
    })
}

/// The coefficient of each variable in the equation `t - form = 0`, with `t` last.
fn defining_equation(form: &Polynomial) -> Result<Vec<BigRational>> {
    let negated = times(form, &-BigRational::one())?;
    let mut coefficients = Vec::new();
    for name in form.ring().variables() {
        coefficients.push(negated.derivative(name)?.coefficients().pop().unwrap_or_else(BigRational::zero));
    }
    coefficients.push(BigRational::one());
    Ok(coefficients)
}

/// Whether the last variable is the parameter, so that none is added.
pub fn is_by_last_variable(rur: &Representation) -> bool {
    rur.form.ring().variables().last() == Some(&rur.form.to_string())
}

/// The parametrization of solutions that are `degree` many with their multiplicities.
pub fn text(rur: &Representation, degree: &BigUint, options: &Options) -> Result<String> {
    let ring = rur.form.ring();
    let Polynomials { minimal, denominator, mut coordinates } =
        if ring.characteristic() == 0 { over_rationals(rur) } else { over_prime_field(rur, options) }?;
    let mut names = ring.variables().to_vec();
    let form = if is_by_last_variable(rur) {
        coordinates.pop();
        texts(&[vec![0; coordinates.len()], vec![1]].concat())
    } else {
        let mut new = "A".to_owned();
        while names.contains(&new) {
            new.push('A');
        }
        names.push(new);
        texts(&defining_equation(&rur.form)?)
    };
    Ok(format!(
        "[{},\n{},\n{},\n['{}'],\n[{}],\n[1,\n[{minimal},\n{denominator},\n[\n{}\n]]]]",
        ring.characteristic(),
        names.len(),
        degree,
        names.join("', '"),
        form.join(", "),
        coordinates.join(",\n"),
    ))
}
