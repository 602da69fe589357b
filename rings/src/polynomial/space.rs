//! A polynomial ring without the names of its variables.

use escalier_base::{Error, Result};
use escalier_matrix::{PrimeField, is_prime};

use crate::Order;
use crate::monomial::Keys;

/// The most variables in a ring.
pub const MOST_VARIABLES: usize = 100_000;

/// The number of variables, the field and the order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    /// The number of variables.
    pub variables: usize,
    /// The prime field, or `None` for Q.
    pub field: Option<PrimeField>,
    /// A valid order on the variables.
    pub order: Order,
}

/// The field of a characteristic, which must be 0 or a prime.
pub fn field_of(characteristic: u64) -> Result<Option<PrimeField>> {
    match characteristic {
        0 => Ok(None),
        p if is_prime(p) => Ok(Some(PrimeField::new(p))),
        p => Err(Error::input(format!(
            "the characteristic {p} is not a prime; use 0 for the rationals, or a prime below 2^64"
        ))),
    }
}

impl Space {
    /// Checks that the three make a ring.
    pub fn new(variables: usize, field: Option<PrimeField>, order: Order) -> Result<Self> {
        if variables > MOST_VARIABLES {
            return Err(Error::limit(format!(
                "{variables} variables are past the limit of {MOST_VARIABLES}"
            )));
        }
        order.validate(variables)?;
        Ok(Self { variables, field, order })
    }

    /// 0 or the prime.
    pub fn characteristic(&self) -> u64 {
        self.field.map_or(0, PrimeField::p)
    }

    /// Gives its monomials keys that compare as they do.
    pub fn keys(&self) -> Result<Keys> {
        Keys::new(self.variables, &self.order)
    }

    /// The same ring with another order, which must be valid.
    pub fn ordered(&self, order: Order) -> Self {
        Self { order, ..*self }
    }

    /// The ring with one more variable, last, which only breaks ties.
    pub fn homogenized(&self) -> Self {
        let order = Order::Block(vec![(self.order.clone(), self.variables), (Order::Lex, 1)]);
        Self { variables: self.variables + 1, field: self.field, order }
    }
}
