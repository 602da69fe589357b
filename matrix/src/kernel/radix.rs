//! How the elements of GF(p^k) are cut into digits for an odd prime, so that sums of their products fit words.

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::Level;

/// The bits of a digit for the 52-bit multiply-add, and the most for products of 32 bits.
const WIDE_BITS: usize = 52;
const NARROW_BITS: usize = 28;
/// A cell should hold at least so many products before it is reduced, which costs about three. It need
/// never hold more than the second number.
const LEAST_PRODUCTS: usize = 24;
const MOST_PRODUCTS: usize = 1 << 20;
/// Reducing a cell adds at most as much to it as so many products.
const SPARE_PRODUCTS: usize = 3;

/// An element is `degree` coordinates of `limbs` digits each, lowest first. A coordinate `x` is held as
/// `x R` modulo `p`, in Montgomery's form, where `R` is 2 to the power [`Radix::montgomery_bits`].
#[derive(Clone, Copy, Debug)]
pub struct Radix {
    pub(super) isa: Isa,
    /// The coordinates of an element.
    pub degree: usize,
    /// The digits of a coordinate.
    pub limbs: usize,
    /// The bits of a digit.
    pub bits: usize,
    /// The digits of `R`.
    pub(super) steps: usize,
    /// The products that a cell can hold.
    pub(super) capacity: u32,
}

impl Radix {
    /// The widest digits for a prime of so many bits. Both sizes are at most 4096.
    pub fn new(isa: Isa, prime_bits: usize, degree: usize) -> Self {
        let room = |bits: usize| {
            let terms = prime_bits.div_ceil(bits) * degree;
            let products = if bits == WIDE_BITS {
                // The low and the high half of a product each add a digit to a word.
                (1 << (64 - WIDE_BITS)) / (2 * terms)
            } else {
                (1 << (63 - 2 * bits.min(prime_bits))) / terms
            };
            products.saturating_sub(SPARE_PRODUCTS).min(MOST_PRODUCTS)
        };
        #[cfg(target_arch = "x86_64")]
        let wide = (isa.0 == Level::Ifma && prime_bits > NARROW_BITS).then_some(WIDE_BITS);
        #[cfg(not(target_arch = "x86_64"))]
        let wide = None;
        let mut candidates = wide.into_iter().chain((1..=NARROW_BITS).rev());
        let mut bits = candidates.find(|&bits| room(bits) >= LEAST_PRODUCTS).unwrap_or(1);
        let limbs = prime_bits.div_ceil(bits);
        if bits != WIDE_BITS && limbs > 1 {
            bits = prime_bits.div_ceil(limbs);
        }
        let capacity = room(bits);
        // A full cell is below `R p`, which is what Montgomery's reduction needs.
        let steps = (prime_bits + ((capacity + SPARE_PRODUCTS) * degree).ilog2() as usize + 1).div_ceil(bits);
        Self { isa, degree, limbs, bits, steps, capacity: capacity as u32 }
    }

    /// The exponent of `R`.
    pub fn montgomery_bits(self) -> usize {
        self.steps * self.bits
    }

    /// Whether a digit takes two words of a `Residues`.
    pub(crate) fn is_wide(self) -> bool {
        self.bits == WIDE_BITS
    }
}
