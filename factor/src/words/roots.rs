//! Roots in the field, by Cantor and Zassenhaus.

use escalier_engine::{Context, Result};

use super::Ring;
use super::division::Modulus;
use crate::Arith;
use crate::limited::reserve;

impl Ring {
    /// The roots in the field of a polynomial that is not zero, increasing.
    pub fn roots(self, cx: Context, a: &[u64]) -> Result<Vec<u64>> {
        if a.len() <= 1 {
            return Ok(Vec::new());
        }
        let field = self.0.field;
        let p = field.p();
        reserve::<u8>(cx, 2 * a.len(), self.0.product_bytes().unwrap_or(0))?;
        let a = self.monic(a);
        let frobenius = Modulus::new(self, &a).power(cx, &[0, 1], p)?;
        let mut pending = vec![self.gcd_within(cx.workers(), &a, &self.sub(frobenius, &[0, 1]))?];
        let mut random = cx.random(0);
        let mut roots = Vec::new();
        while let Some(factor) = pending.pop() {
            match factor[..] {
                [] | [_] => {}
                [constant, _] => roots.push(field.neg(constant)),
                _ if p == 2 => roots.extend([0, 1]),
                _ => {
                    // This is -1 at the roots where the shift gives no square.
                    let character = Modulus::new(self, &factor).power(cx, &[random.below(p), 1], p / 2)?;
                    let part =
                        self.gcd_within(cx.workers(), &factor, &self.add_scaled(character, 1, &[1]))?;
                    pending.push(self.div_rem(&factor, &part).0);
                    pending.push(part);
                }
            }
        }
        roots.sort_unstable();
        Ok(roots)
    }
}
