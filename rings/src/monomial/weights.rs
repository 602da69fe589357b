//! Positive weights of the variables, and the degrees that they give.

use crate::Order;
use crate::monomial::{self, Power};

/// A positive weight for each variable. The standard ones are all 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights(Vec<u32>);

impl Weights {
    /// Every variable has the weight 1.
    pub const STANDARD: &'static Self = &Self(Vec::new());
    /// The largest weight. With [`Weights::MOST_VARIABLES`] it keeps every degree below 2^63.
    pub const MOST: u32 = 1 << 20;
    /// The most variables that can have other weights than 1.
    pub const MOST_VARIABLES: usize = 1024;

    /// The given weights, if they are positive and within the limits. Later variables have weight 1.
    pub fn new(weights: &[u64]) -> Option<Self> {
        if weights.iter().all(|&weight| weight == 1) {
            return Some(Self::default());
        }
        let fits = weights.len() <= Self::MOST_VARIABLES
            && weights.iter().all(|weight| (1..=Self::MOST.into()).contains(weight));
        fits.then(|| Self(weights.iter().map(|&weight| weight as u32).collect()))
    }

    /// Whether all are 1.
    pub fn is_standard(&self) -> bool {
        self.0.iter().all(|&weight| weight == 1)
    }

    /// The weight of a variable.
    #[inline]
    pub fn of(&self, variable: usize) -> u32 {
        self.0.get(variable).copied().unwrap_or(1)
    }

    /// The weights of the variables from `first` on, for the ring of those.
    pub fn after(&self, first: usize) -> Self {
        Self(self.0.get(first..).unwrap_or_default().to_vec())
    }

    /// The degree of a monomial.
    #[inline]
    pub fn degree(&self, monomial: &[Power]) -> u64 {
        if self.0.is_empty() {
            return monomial::degree(monomial);
        }
        monomial
            .iter()
            .map(|power| u64::from(self.of(power.variable as usize)) * u64::from(power.exponent))
            .sum()
    }

    /// The order on `variables` variables that compares these degrees, and then is reverse lexicographic
    /// with the lightest variables last. That tends to give the smallest bases.
    pub fn order(&self, variables: usize) -> Order {
        if (1..variables).all(|variable| self.of(variable) == self.of(0)) {
            return Order::Grevlex;
        }
        self.order_ending(variables, None)
    }

    /// The same with a chosen variable after all others.
    pub fn order_ending(&self, variables: usize, last: Option<usize>) -> Order {
        let mut sequence: Vec<usize> = (0..variables).rev().collect();
        sequence.sort_by_key(|&variable| (Some(variable) != last, self.of(variable)));
        let mut rows = vec![(0..variables).map(|variable| self.of(variable).into()).collect()];
        for &last in &sequence[..variables - 1] {
            rows.push((0..variables).map(|variable| -i64::from(variable == last)).collect());
        }
        Order::Matrix(rows)
    }

    /// Whether `order` compares these degrees first.
    pub fn grade(&self, order: &Order) -> bool {
        match order {
            _ if self.is_standard() => order.is_graded(),
            Order::Matrix(rows) => {
                rows[0].iter().enumerate().all(|(variable, &w)| w == i64::from(self.of(variable)))
            }
            _ => false,
        }
    }
}
