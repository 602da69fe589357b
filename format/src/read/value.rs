//! The values that an expression goes through: factors, terms and quotients of sums.

use dashu_base::BitTest;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{Context, Error, Result};
use escalier_matrix::PrimeField;
use escalier_rings::Expansion;
use escalier_rings::expansion::{
    MOST_NUMBER_BITS, check_power, scalar_inverse, scalar_power, scalar_product,
};
use escalier_rings::monomial::{Monomial, Power};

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

/// The numbers that an expression computes with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Numbers<'a> {
    /// A prime field below 2^64, or else fractions.
    pub field: Option<PrimeField>,
    /// A larger prime, modulo which the numerators of those are kept short.
    large: Option<&'a UBig>,
}

impl<'a> Numbers<'a> {
    pub const RATIONAL: Self = Self { field: None, large: None };

    /// Those of the base of a field, whose characteristic is `large` if it does not fit a word.
    pub fn of(field: &escalier_rings::Field, large: Option<&'a UBig>) -> Self {
        Self { field: field.base().as_word(), large }
    }

    fn times(self, cx: Context, a: &Expansion, b: &Expansion) -> Result<Expansion> {
        let product = a.times(cx, b)?;
        let Some(p) = self.large else { return Ok(product) };
        let mut short = Expansion::zero(None);
        for (monomial, value) in product.into_terms() {
            let (numerator, denominator) = value.into_parts();
            short.add_term(RBig::from_parts(numerator % p, denominator % p), monomial);
        }
        Ok(short)
    }

    fn power(self, cx: Context, base: &Expansion, exponent: u64) -> Result<Expansion> {
        if self.large.is_none() || base.terms().len() <= 1 || exponent <= 1 {
            return base.power(cx, exponent);
        }
        check_power(base.terms().map(|(monomial, _)| monomial), None, exponent)?;
        (1..exponent).try_fold(base.clone(), |power, _| self.times(cx, &power, base))
    }

    fn scalar_power(self, base: &RBig, exponent: u64) -> Result<RBig> {
        let Some(p) = self.large else { return scalar_power(self.field, base, exponent) };
        let ring = ConstDivisor::new(p.clone());
        let power = |number: IBig| ring.reduce(number).pow(&exponent.into()).residue();
        Ok(RBig::from_parts(power(base.numerator().clone()).into(), power(base.denominator().clone().into())))
    }

    fn multiply(self, cx: Context, product: &mut Option<Expansion>, factor: Option<Expansion>) -> Result<()> {
        *product = match (product.take(), factor) {
            (Some(a), Some(b)) => Some(self.times(cx, &a, &b)?),
            (a, b) => a.or(b),
        };
        Ok(())
    }

    fn is_zero(self, value: &RBig) -> bool {
        self.large.map_or(value.is_zero(), |p| (value.numerator() % p).is_zero())
    }

    fn division_by_zero(self) -> Error {
        let p = self.field.map(|field| field.p().to_string()).or(self.large.map(UBig::to_string));
        let modulo = |p: String| format!(" (the divisor is a multiple of the characteristic {p})");
        Error::input(format!("division by zero{}", p.map(modulo).unwrap_or_default()))
    }
}

/// A sum, and further terms that have denominators. Those get a common one only to become a factor.
#[derive(Clone)]
pub(super) struct Quotient {
    pub numerator: Expansion,
    pub fractions: Vec<(Expansion, Expansion)>,
}

impl From<Expansion> for Quotient {
    fn from(numerator: Expansion) -> Self {
        Self { numerator, fractions: Vec::new() }
    }
}

impl Quotient {
    pub fn zero(numbers: Numbers) -> Self {
        Expansion::zero(numbers.field).into()
    }

    /// The value, if it is a number as it stands.
    pub fn as_constant(&self) -> Option<RBig> {
        self.numerator.as_constant().filter(|_| self.fractions.is_empty())
    }

    fn add(&mut self, mut other: Self) {
        self.numerator.add(other.numerator);
        self.fractions.append(&mut other.fractions);
    }

    pub fn minus(mut self, other: Self) -> Self {
        self.numerator = self.numerator.minus(&other.numerator);
        self.fractions
            .extend(other.fractions.into_iter().map(|(above, below)| (above.scaled(&RBig::NEG_ONE), below)));
        self
    }

    /// The numerator over one denominator, which is absent for 1.
    pub fn joined(self, cx: Context, numbers: Numbers) -> Result<(Expansion, Option<Expansion>)> {
        let mut numerator = self.numerator;
        let mut denominator = None;
        for (mut above, below) in self.fractions {
            if denominator.as_ref() != Some(&below) {
                if let Some(denominator) = &denominator {
                    above = numbers.times(cx, &above, denominator)?;
                }
                numerator = numbers.times(cx, &numerator, &below)?;
                numbers.multiply(cx, &mut denominator, Some(below))?;
            }
            numerator.add(above);
        }
        Ok((numerator, denominator))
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
        match sum.as_constant() {
            Some(value) => Self::Number(value),
            None => Self::Sum(Box::new(sum)),
        }
    }

    /// What must not be zero if this divides, unless it is a number.
    pub fn as_divisor(&self, cx: Context, numbers: Numbers) -> Result<Option<Expansion>> {
        Ok(match self {
            Self::Number(_) => None,
            Self::Power(power) => Some(Expansion::variable(numbers.field, power.variable as usize)),
            Self::Sum(sum) => Some(sum.clone().joined(cx, numbers)?.0),
        })
    }

    /// The power with the size of `exponent`.
    pub fn raise(self, cx: Context, numbers: Numbers, exponent: &IBig) -> Result<Self> {
        let exponent =
            i64::try_from(exponent).map(i64::unsigned_abs).map_err(|_| Error::exponent_overflow())?;
        Ok(match self {
            Self::Number(base) => Self::Number(numbers.scalar_power(&base, exponent)?),
            Self::Power(power) => Self::Power(Power {
                exponent: exponent.try_into().map_err(|_| Error::exponent_overflow())?,
                ..power
            }),
            Self::Sum(sum) => {
                let (above, below) = sum.joined(cx, numbers)?;
                let above = numbers.power(cx, &above, exponent)?;
                let below = match below {
                    Some(below) => Some(numbers.power(cx, &below, exponent)?),
                    None => None,
                };
                Self::Sum(Box::new(fraction(above, below)))
            }
        })
    }
}

fn fraction(above: Expansion, below: Option<Expansion>) -> Quotient {
    match below {
        Some(below) => {
            Quotient { numerator: Expansion::zero(above.field()), fractions: vec![(above, below)] }
        }
        None => above.into(),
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
    numbers: Numbers<'a>,
    pub negative: bool,
    coefficient: RBig,
    /// In no order, and with repetitions.
    powers: Monomial,
    above: Option<Quotient>,
    below: Option<Expansion>,
}

impl<'a> Term<'a> {
    pub fn one(numbers: Numbers<'a>) -> Self {
        Self {
            numbers,
            negative: false,
            coefficient: RBig::ONE,
            powers: Monomial::new(),
            above: None,
            below: None,
        }
    }

    pub fn is_number(&self) -> bool {
        self.powers.is_empty() && self.above.is_none() && self.below.is_none()
    }

    /// Moves the denominators of what stands above to below, and takes the rest.
    fn take_above(&mut self, cx: Context) -> Result<Option<Expansion>> {
        let Some(sum) = self.above.take() else { return Ok(None) };
        let (above, below) = sum.joined(cx, self.numbers)?;
        self.numbers.multiply(cx, &mut self.below, below)?;
        Ok(Some(above))
    }

    fn scale(&mut self, value: &RBig) -> Result<()> {
        self.coefficient = scalar_product(self.numbers.field, &self.coefficient, value);
        let bits = self.coefficient.numerator().bit_len().max(self.coefficient.denominator().bit_len());
        if bits > 2 * MOST_NUMBER_BITS { Err(too_large()) } else { Ok(()) }
    }

    /// Multiplies by a fraction, in which an absent part is 1.
    fn take_in(&mut self, cx: Context, above: Option<Expansion>, below: Option<Expansion>) -> Result<()> {
        let mut product = self.take_above(cx)?;
        self.numbers.multiply(cx, &mut product, above)?;
        self.above = product.map(Quotient::from);
        self.numbers.multiply(cx, &mut self.below, below)
    }

    pub fn multiply(&mut self, cx: Context, factor: Factor) -> Result<()> {
        match factor {
            Factor::Number(value) => self.scale(&value)?,
            Factor::Power(power) if power.exponent == 0 => {}
            Factor::Power(power) => self.powers.push(power),
            Factor::Sum(sum) if self.above.is_none() => self.above = Some(*sum),
            Factor::Sum(sum) => {
                let (numerator, denominator) = sum.joined(cx, self.numbers)?;
                self.take_in(cx, Some(numerator), denominator)?;
            }
        }
        Ok(())
    }

    pub fn divide(&mut self, cx: Context, factor: Factor) -> Result<()> {
        let numbers = self.numbers;
        let (numerator, denominator) = match factor {
            Factor::Number(value) if numbers.is_zero(&value) => return Err(numbers.division_by_zero()),
            Factor::Number(value) => return self.scale(&scalar_inverse(numbers.field, &value)),
            Factor::Power(power) if power.exponent == 0 => return Ok(()),
            Factor::Power(power) => (Expansion::term(numbers.field, RBig::ONE, [power][..].into()), None),
            Factor::Sum(sum) => sum.joined(cx, numbers)?,
        };
        if numerator.is_zero() {
            return Err(numbers.division_by_zero());
        }
        self.take_in(cx, denominator, Some(numerator))
    }

    /// Adds the term to `sum` and starts the next.
    pub fn flush(&mut self, cx: Context, sum: &mut Quotient) -> Result<()> {
        let mut term = std::mem::replace(self, Self::one(self.numbers));
        let numbers = term.numbers;
        let powers = product_of(std::mem::take(&mut term.powers))?;
        let coefficient = std::mem::take(&mut term.coefficient);
        let coefficient = if term.negative { -coefficient } else { coefficient };
        let is_bare = coefficient.is_one() && powers.is_empty() && term.below.is_none();
        if let Some(bracket) = term.above.take_if(|_| is_bare) {
            sum.add(bracket);
        } else if term.above.is_none() && term.below.is_none() {
            sum.numerator.add_term(coefficient, powers);
        } else {
            let monomial = Expansion::term(numbers.field, coefficient, powers);
            let above = match term.take_above(cx)? {
                Some(above) => numbers.times(cx, &above, &monomial)?,
                None => monomial,
            };
            sum.add(fraction(above, term.below));
        }
        Ok(())
    }
}

/// The characteristic, if it does not fit a word.
pub(super) fn large_prime(field: &escalier_rings::Field) -> Option<UBig> {
    if field.base().is_plain() { None } else { Some(field.characteristic()) }
}
