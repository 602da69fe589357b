//! The values that an expression goes through: factors, terms and quotients of sums.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_engine::expansion::{MOST_NUMBER_BITS, scalar_inverse, scalar_power, scalar_product};
use escalier_engine::monomial::{Monomial, Power};
use escalier_engine::{Context, Error, Expansion, Result};
use escalier_matrix::Field;

fn too_large() -> Error {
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

/// A sum over a denominator; an absent one is 1.
pub(super) struct Quotient {
    pub numerator: Expansion,
    pub denominator: Option<Expansion>,
}

fn multiply(cx: Context, product: &mut Option<Expansion>, factor: Option<Expansion>) -> Result<()> {
    *product = match (product.take(), factor) {
        (Some(a), Some(b)) => Some(a.times(cx, &b)?),
        (a, b) => a.or(b),
    };
    Ok(())
}

impl Quotient {
    pub fn zero(field: Option<Field>) -> Self {
        Self { numerator: Expansion::zero(field), denominator: None }
    }

    pub fn add(&mut self, cx: Context, mut other: Self) -> Result<()> {
        if self.denominator != other.denominator {
            if let Some(denominator) = &self.denominator {
                other.numerator = other.numerator.times(cx, denominator)?;
            }
            if let Some(denominator) = &other.denominator {
                self.numerator = self.numerator.times(cx, denominator)?;
            }
            multiply(cx, &mut self.denominator, other.denominator)?;
        }
        self.numerator.add(other.numerator);
        Ok(())
    }
}

pub(super) enum Factor {
    Number(RBig),
    /// A variable with an exponent that may be zero.
    Power(Power),
    Sum(Box<Quotient>),
}

impl Factor {
    /// The value of a bracket.
    pub fn of(sum: Quotient) -> Self {
        match sum.numerator.as_constant().filter(|_| sum.denominator.is_none()) {
            Some(value) => Self::Number(value),
            None => Self::Sum(Box::new(sum)),
        }
    }

    /// The power with the size of `exponent`.
    pub fn raise(self, cx: Context, field: Option<Field>, exponent: &IBig) -> Result<Self> {
        let exponent =
            i64::try_from(exponent).map(i64::unsigned_abs).map_err(|_| Error::exponent_overflow())?;
        Ok(match self {
            Self::Number(base) => Self::Number(scalar_power(field, &base, exponent)?),
            Self::Power(power) => Self::Power(Power {
                exponent: exponent.try_into().map_err(|_| Error::exponent_overflow())?,
                ..power
            }),
            Self::Sum(sum) => {
                let denominator =
                    sum.denominator.map(|denominator| denominator.power(cx, exponent)).transpose()?;
                Self::Sum(Box::new(Quotient { numerator: sum.numerator.power(cx, exponent)?, denominator }))
            }
        })
    }
}

/// A product that is being read.
pub(super) struct Term {
    field: Option<Field>,
    pub negative: bool,
    coefficient: RBig,
    /// In no order, and with repetitions.
    powers: Monomial,
    above: Option<Expansion>,
    below: Option<Expansion>,
}

impl Term {
    pub fn one(field: Option<Field>) -> Self {
        Self {
            field,
            negative: false,
            coefficient: RBig::ONE,
            powers: Monomial::new(),
            above: None,
            below: None,
        }
    }

    pub fn is_number(&self) -> bool {
        self.powers.is_empty() && self.above.is_none()
    }

    fn division_by_zero(&self) -> Error {
        let modulo =
            |field: Field| format!(" (the divisor is a multiple of the characteristic {})", field.p());
        Error::input(format!("division by zero{}", self.field.map(modulo).unwrap_or_default()))
    }

    /// Multiplies or divides by a factor.
    pub fn apply(&mut self, cx: Context, factor: Factor, divide: bool) -> Result<()> {
        let Quotient { numerator, denominator } = match factor {
            Factor::Number(value) if divide && value.is_zero() => return Err(self.division_by_zero()),
            Factor::Number(value) => {
                let value = if divide { scalar_inverse(self.field, &value) } else { value };
                self.coefficient = scalar_product(self.field, &self.coefficient, &value);
                let bits =
                    self.coefficient.numerator().bit_len().max(self.coefficient.denominator().bit_len());
                return if bits > 2 * MOST_NUMBER_BITS { Err(too_large()) } else { Ok(()) };
            }
            Factor::Power(power) if !divide || power.exponent == 0 => {
                self.powers.extend((power.exponent > 0).then_some(power));
                return Ok(());
            }
            Factor::Power(power) => Quotient {
                numerator: Expansion::term(self.field, RBig::ONE, [power][..].into()),
                denominator: None,
            },
            Factor::Sum(sum) if divide && sum.numerator.is_zero() => return Err(self.division_by_zero()),
            Factor::Sum(sum) => *sum,
        };
        let (above, below) =
            if divide { (denominator, Some(numerator)) } else { (Some(numerator), denominator) };
        multiply(cx, &mut self.above, above)?;
        multiply(cx, &mut self.below, below)
    }

    /// Adds the term to `sum` and starts the next.
    pub fn flush(&mut self, cx: Context, sum: &mut Quotient) -> Result<()> {
        let Self { field, negative, coefficient, mut powers, above, below } =
            std::mem::replace(self, Self::one(self.field));
        let (coefficient, mut overflow) = (if negative { -coefficient } else { coefficient }, false);
        powers.sort_unstable();
        powers.dedup_by(|later, first| {
            let same = later.variable == first.variable;
            let (exponent, carry) = first.exponent.overflowing_add(if same { later.exponent } else { 0 });
            (first.exponent, overflow) = (exponent, overflow | carry);
            same
        });
        if overflow {
            return Err(Error::exponent_overflow());
        }
        let numerator = match above {
            None if below.is_none() && sum.denominator.is_none() => {
                sum.numerator.add_term(coefficient, powers);
                return Ok(());
            }
            None => Expansion::term(field, coefficient, powers),
            Some(above) if coefficient.is_one() && powers.is_empty() => above,
            Some(above) => above.times(cx, &Expansion::term(field, coefficient, powers))?,
        };
        sum.add(cx, Quotient { numerator, denominator: below })
    }
}
