//! The values that an expression goes through: factors, terms and quotients of sums.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_engine::expansion::MOST_NUMBER_BITS;
use escalier_engine::monomial::{Monomial, Power};
use escalier_engine::{Error, Result};

use super::domain::Domain;

pub(super) fn too_large() -> Error {
    Error::limit(format!("a number passes the limit of {MOST_NUMBER_BITS} bits"))
}

/// The exact value of a number token.
pub(super) fn number(text: &str) -> Result<RBig> {
    if let Ok(small) = text.parse::<u64>() {
        return Ok(small.into());
    }
    let (mantissa, exponent) = text.split_once(['e', 'E', '*']).unwrap_or((text, "0"));
    let exponent: i32 =
        exponent.trim_start_matches('^').replace('−', "-").parse().map_err(|_| too_large())?;
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let shift = i64::from(exponent) - decimals.len() as i64;
    if (mantissa.len() + shift.unsigned_abs() as usize) * 10 / 3 > MOST_NUMBER_BITS {
        return Err(too_large());
    }
    let digits: UBig =
        [whole, decimals].concat().parse().map_err(|_| Error::input("this is not a number"))?;
    let scale = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    Ok(if shift >= 0 { (digits * scale).into() } else { RBig::from_parts(digits.into(), scale) })
}

/// A polynomial over a denominator; an absent one is 1.
#[derive(Clone)]
pub(super) struct Quotient<D: Domain> {
    pub numerator: D::Polynomial,
    pub denominator: Option<D::Polynomial>,
}

impl<D: Domain> Quotient<D> {
    pub fn minus(self, domain: &D, other: Self) -> Result<Self> {
        let mut difference = Summation::zero(domain);
        difference.add(domain, self)?;
        difference.add(domain, Self { numerator: domain.negated(&other.numerator), ..other })?;
        Ok(difference.total(domain))
    }
}

fn multiply<D: Domain>(
    domain: &D,
    product: &mut Option<D::Polynomial>,
    factor: Option<D::Polynomial>,
) -> Result<()> {
    *product = match (product.take(), factor) {
        (Some(a), Some(b)) => Some(domain.times(&a, &b)?),
        (a, b) => a.or(b),
    };
    Ok(())
}

/// A sum that is being read, over the denominator of its terms so far.
pub(super) struct Summation<D: Domain> {
    pub numerator: D::Sum,
    pub denominator: Option<D::Polynomial>,
}

impl<D: Domain> Summation<D> {
    pub fn zero(domain: &D) -> Self {
        Self { numerator: domain.empty_sum(), denominator: None }
    }

    fn add(&mut self, domain: &D, mut other: Quotient<D>) -> Result<()> {
        if self.denominator != other.denominator {
            if let Some(denominator) = &self.denominator {
                other.numerator = domain.times(&other.numerator, denominator)?;
            }
            if let Some(denominator) = &other.denominator {
                let own = domain.total(std::mem::replace(&mut self.numerator, domain.empty_sum()));
                domain.add(&mut self.numerator, domain.times(&own, denominator)?);
            }
            multiply(domain, &mut self.denominator, other.denominator)?;
        }
        domain.add(&mut self.numerator, other.numerator);
        Ok(())
    }

    pub fn total(self, domain: &D) -> Quotient<D> {
        Quotient { numerator: domain.total(self.numerator), denominator: self.denominator }
    }
}

pub(super) enum Factor<D: Domain> {
    Number(D::Number),
    /// A variable with an exponent that may be zero.
    Power(Power),
    Sum(Box<Quotient<D>>),
}

impl<D: Domain> Factor<D> {
    /// The value of a bracket.
    pub fn of(domain: &D, sum: Quotient<D>) -> Self {
        match domain.as_constant(&sum.numerator).filter(|_| sum.denominator.is_none()) {
            Some(value) => Self::Number(value),
            None => Self::Sum(Box::new(sum)),
        }
    }

    /// The power with the size of `exponent`.
    pub fn raise(self, domain: &D, exponent: &IBig) -> Result<Self> {
        let exponent =
            i64::try_from(exponent).map(i64::unsigned_abs).map_err(|_| Error::exponent_overflow())?;
        Ok(match self {
            Self::Number(base) => Self::Number(domain.number_power(&base, exponent)?),
            Self::Power(power) => Self::Power(Power {
                exponent: exponent.try_into().map_err(|_| Error::exponent_overflow())?,
                ..power
            }),
            Self::Sum(sum) => {
                let denominator = sum.denominator.map(|below| domain.power(&below, exponent)).transpose()?;
                let numerator = domain.power(&sum.numerator, exponent)?;
                Self::Sum(Box::new(Quotient { numerator, denominator }))
            }
        })
    }

    fn is_zero(&self, domain: &D) -> bool {
        match self {
            Self::Number(value) => domain.is_zero(value),
            Self::Power(_) => false,
            Self::Sum(sum) => domain.as_constant(&sum.numerator).is_some_and(|value| domain.is_zero(&value)),
        }
    }
}

/// The product of powers that come in no order, and with repetitions.
fn monomial_of(mut powers: Monomial) -> Result<Monomial> {
    let mut overflow = false;
    powers.sort_unstable();
    powers.dedup_by(|later, first| {
        let same = later.variable == first.variable;
        let (exponent, carry) = first.exponent.overflowing_add(if same { later.exponent } else { 0 });
        first.exponent = exponent;
        overflow |= carry;
        same
    });
    if overflow { Err(Error::exponent_overflow()) } else { Ok(powers) }
}

/// A product that is being read. A part that is absent is 1.
pub(super) struct Term<D: Domain> {
    pub negative: bool,
    coefficient: Option<D::Number>,
    /// In no order, and with repetitions.
    powers: Monomial,
    above: Option<D::Polynomial>,
    below: Option<D::Polynomial>,
}

impl<D: Domain> Term<D> {
    pub fn one() -> Self {
        Self { negative: false, coefficient: None, powers: Monomial::new(), above: None, below: None }
    }

    pub fn is_number(&self) -> bool {
        self.powers.is_empty() && self.above.is_none()
    }

    /// Multiplies or divides by a factor.
    pub fn apply(&mut self, domain: &D, factor: Factor<D>, divide: bool) -> Result<()> {
        if divide && factor.is_zero(domain) {
            return Err(domain.division_by_zero());
        }
        let Quotient { numerator, denominator } = match factor {
            Factor::Number(value) => {
                let value = if divide { domain.inverse(&value) } else { value };
                self.coefficient = Some(match &self.coefficient {
                    Some(coefficient) => domain.product(coefficient, &value)?,
                    None => value,
                });
                return Ok(());
            }
            Factor::Power(power) if !divide || power.exponent == 0 => {
                self.powers.extend((power.exponent > 0).then_some(power));
                return Ok(());
            }
            Factor::Power(power) => {
                Quotient { numerator: domain.term(domain.one(), [power][..].into()), denominator: None }
            }
            Factor::Sum(sum) => *sum,
        };
        let (above, below) =
            if divide { (denominator, Some(numerator)) } else { (Some(numerator), denominator) };
        multiply(domain, &mut self.above, above)?;
        multiply(domain, &mut self.below, below)
    }

    /// Adds the term to `sum` and starts the next.
    pub fn flush(&mut self, domain: &D, sum: &mut Summation<D>) -> Result<()> {
        let Self { negative, coefficient, powers, above, below } = std::mem::replace(self, Self::one());
        let is_bare = !negative && coefficient.is_none() && powers.is_empty();
        let coefficient = coefficient.unwrap_or_else(|| domain.one());
        let coefficient = if negative { domain.negative(coefficient) } else { coefficient };
        let monomial = monomial_of(powers)?;
        let numerator = match above {
            None if below.is_none() && sum.denominator.is_none() => {
                domain.add_term(&mut sum.numerator, coefficient, monomial);
                return Ok(());
            }
            None => domain.term(coefficient, monomial),
            Some(above) if is_bare => above,
            Some(above) => domain.times(&above, &domain.term(coefficient, monomial))?,
        };
        sum.add(domain, Quotient { numerator, denominator: below })
    }
}
