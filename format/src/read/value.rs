//! The values that an expression goes through: factors, terms and quotients of sums.
//!
//! `k` is Q or a prime field. The names of a larger field count as variables here.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{Error, Result};
use escalier_rings::monomial::{Monomial, Power};
use escalier_rings::polynomial::limits::MOST_NUMBER_BITS;
use escalier_rings::{Arith, Element, Scalars, Sparse, Sum};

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
    // A decimal digit has a little under 10/3 bits.
    if (mantissa.len() + shift.unsigned_abs() as usize) * 10 / 3 > MOST_NUMBER_BITS {
        return Err(too_large());
    }
    let digits: UBig =
        [whole, decimals].concat().parse().map_err(|_| Error::input("this is not a number"))?;
    let scale = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    Ok(if shift >= 0 { (digits * scale).into() } else { RBig::from_parts(digits.into(), scale) })
}

/// Multiplies two polynomials, either of which is 1 if it is absent.
fn multiply(k: Scalars, product: &mut Option<Sparse>, factor: Option<Sparse>) -> Result<()> {
    *product = match (product.take(), factor) {
        (Some(a), Some(b)) => Some(a.times(k, &b)?),
        (a, b) => a.or(b),
    };
    Ok(())
}

fn division_by_zero(k: Scalars) -> Error {
    let p = Some(k.characteristic()).filter(|p| !p.is_zero());
    let modulo = |p: UBig| format!(" (the divisor is a multiple of the characteristic {p})");
    Error::input(format!("division by zero{}", p.map(modulo).unwrap_or_default()))
}

/// A sum, and further terms that have denominators. Those get a common one only to become a factor.
#[derive(Clone, Default)]
pub(super) struct Quotient {
    pub numerator: Sum,
    pub fractions: Vec<(Sparse, Sparse)>,
}

impl Quotient {
    /// A fraction, whose denominator is 1 if it is absent.
    fn new(above: Sparse, below: Option<Sparse>) -> Self {
        match below {
            Some(below) => Self { numerator: Sum::default(), fractions: vec![(above, below)] },
            None => Self { numerator: above.into(), fractions: Vec::new() },
        }
    }

    /// The value, if it is a number as it stands.
    pub fn as_constant(&self) -> Option<Element> {
        self.numerator.as_constant().filter(|_| self.fractions.is_empty())
    }

    fn add(&mut self, k: Scalars, mut other: Self) {
        self.numerator.merge(k, other.numerator);
        self.fractions.append(&mut other.fractions);
    }

    pub fn minus(mut self, k: Scalars, other: Self) -> Self {
        self.numerator.add(k, other.numerator.into_sparse().negated(k));
        self.fractions.extend(other.fractions.into_iter().map(|(above, below)| (above.negated(k), below)));
        self
    }

    /// The numerator over one denominator, which is absent for 1.
    fn joined(self, k: Scalars) -> Result<(Sparse, Option<Sparse>)> {
        let (mut numerator, mut denominator) = (self.numerator, None);
        for (mut above, below) in self.fractions {
            if denominator.as_ref() != Some(&below) {
                if let Some(denominator) = &denominator {
                    above = above.times(k, denominator)?;
                }
                numerator = numerator.into_sparse().times(k, &below)?.into();
                multiply(k, &mut denominator, Some(below))?;
            }
            k.cx.check()?;
            numerator.add(k, above);
        }
        Ok((numerator.into_sparse(), denominator))
    }
}

pub(super) enum Factor {
    Number(Element),
    /// A variable with an exponent that may be zero.
    Power(Power),
    Sum(Box<Quotient>),
}

impl Factor {
    /// The value of a bracket.
    pub fn of(sum: Quotient) -> Self {
        match sum.as_constant() {
            Some(value) => Self::Number(value),
            None => Self::Sum(Box::new(sum)),
        }
    }

    /// What must not be zero if this divides, unless it is a number.
    pub fn as_divisor(&self, k: Scalars) -> Result<Option<Sparse>> {
        Ok(match self {
            Self::Number(_) => None,
            Self::Power(power) => Some(Sparse::variable(k, power.variable as usize)),
            Self::Sum(sum) => Some(sum.clone().joined(k)?.0),
        })
    }

    /// The power with the size of `exponent`.
    pub fn raise(self, k: Scalars, exponent: &IBig) -> Result<Self> {
        let exponent =
            i64::try_from(exponent).map(i64::unsigned_abs).map_err(|_| Error::exponent_overflow())?;
        Ok(match self {
            Self::Number(base) => Self::Number(k.checked_power(&base, exponent)?),
            Self::Power(power) => Self::Power(Power {
                exponent: exponent.try_into().map_err(|_| Error::exponent_overflow())?,
                ..power
            }),
            Self::Sum(sum) => {
                let (above, below) = sum.joined(k)?;
                let above = above.power(k, exponent)?;
                Self::Sum(Box::new(Quotient::new(
                    above,
                    below.map(|below| below.power(k, exponent)).transpose()?,
                )))
            }
        })
    }
}

/// The monomial of powers in any sequence, with repetitions.
fn product_of(mut powers: Monomial) -> Result<Monomial> {
    powers.sort_unstable();
    let mut product = Monomial::new();
    for power in powers {
        match product.last_mut() {
            Some(last) if last.variable == power.variable => {
                last.exponent =
                    last.exponent.checked_add(power.exponent).ok_or_else(Error::exponent_overflow)?;
            }
            _ => product.push(power),
        }
    }
    Ok(product)
}

/// A product that is being read.
#[derive(Clone)]
pub(super) struct Term<'a> {
    k: Scalars<'a>,
    pub negative: bool,
    coefficient: Element,
    /// In no order, and with repetitions.
    powers: Monomial,
    above: Option<Quotient>,
    below: Option<Sparse>,
}

impl<'a> Term<'a> {
    pub fn one(k: Scalars<'a>) -> Self {
        Self { k, negative: false, coefficient: k.one(), powers: Monomial::new(), above: None, below: None }
    }

    pub fn is_number(&self) -> bool {
        self.powers.is_empty() && self.above.is_none() && self.below.is_none()
    }

    /// Moves the denominators of what stands above to below, and takes the rest.
    fn take_above(&mut self) -> Result<Option<Sparse>> {
        let Some(sum) = self.above.take() else { return Ok(None) };
        let (above, below) = sum.joined(self.k)?;
        multiply(self.k, &mut self.below, below)?;
        Ok(Some(above))
    }

    fn scale(&mut self, value: &Element) -> Result<()> {
        self.coefficient = self.k.mul(&self.coefficient, value);
        let bits = |number: &RBig| number.numerator().bit_len().max(number.denominator().bit_len());
        if self.coefficient.as_rational().map_or(0, bits) > 2 * MOST_NUMBER_BITS {
            Err(too_large())
        } else {
            Ok(())
        }
    }

    /// Multiplies by a fraction, in which an absent part is 1.
    fn take_in(&mut self, above: Option<Sparse>, below: Option<Sparse>) -> Result<()> {
        let mut product = self.take_above()?;
        multiply(self.k, &mut product, above)?;
        self.above = product.map(|product| Quotient::new(product, None));
        multiply(self.k, &mut self.below, below)
    }

    pub fn multiply(&mut self, factor: Factor) -> Result<()> {
        match factor {
            Factor::Number(value) => self.scale(&value)?,
            Factor::Power(power) if power.exponent == 0 => {}
            Factor::Power(power) => self.powers.push(power),
            Factor::Sum(sum) if self.above.is_none() => self.above = Some(*sum),
            Factor::Sum(sum) => {
                let (numerator, denominator) = sum.joined(self.k)?;
                self.take_in(Some(numerator), denominator)?;
            }
        }
        Ok(())
    }

    pub fn divide(&mut self, factor: Factor) -> Result<()> {
        let k = self.k;
        let (numerator, denominator) = match factor {
            Factor::Number(Element::Zero) => return Err(division_by_zero(k)),
            Factor::Number(value) => return self.scale(&k.inv(&value)),
            Factor::Power(power) if power.exponent == 0 => return Ok(()),
            Factor::Power(power) => (Sparse::term([power][..].into(), k.one()), None),
            Factor::Sum(sum) => sum.joined(k)?,
        };
        if numerator.is_zero() {
            return Err(division_by_zero(k));
        }
        self.take_in(denominator, Some(numerator))
    }

    /// Adds the term to `sum` and starts the next.
    pub fn flush(&mut self, sum: &mut Quotient) -> Result<()> {
        let k = self.k;
        let mut term = std::mem::replace(self, Self::one(k));
        let powers = product_of(std::mem::take(&mut term.powers))?;
        let coefficient = std::mem::take(&mut term.coefficient);
        let coefficient = if term.negative { k.neg(&coefficient) } else { coefficient };
        let is_bare = powers.is_empty() && term.below.is_none() && coefficient == k.one();
        if let Some(bracket) = term.above.take_if(|_| is_bare) {
            sum.add(k, bracket);
        } else if term.above.is_none() && term.below.is_none() {
            sum.numerator.add_term(k, powers, coefficient);
        } else {
            let above = term.take_above()?.unwrap_or_else(|| Sparse::constant(k.one()));
            sum.add(k, Quotient::new(above.times_term(k, &powers, &coefficient)?, term.below));
        }
        Ok(())
    }
}
