//! The SIMD kernels, and the only `unsafe` code of the crate.
//!
//! Elimination works on a *block* of vectors at once, one in each lane. A *cell* holds one column
//! of the block as unreduced sums; a *factor* holds one multiplier for each lane. The single hot
//! operation is `cell[column[j]] += sum over k of coefficient[k][j] * factor[k]`.
//!
//! [`scheme`] writes that operation once, over a way to multiply and to keep sums from
//! overflowing. The prime and the instruction set choose the way:
//!
//! | prime      | AVX-512 with IFMA and VNNI | other x86-64 | NEON     | portable |
//! | ---------- | -------------------------- | ------------ | -------- | -------- |
//! | below 2^16 | `Short`                    | `Short`      | `Word`   | `Word`   |
//! | below 2^31 | `Paired`                   | `Word`       | `Word`   | `Word`   |
//! | below 2^50 | `Montgomery`               | `Fused`      | `Fused`  | `Triple` |
//! | below 2^64 | `Split`                    | `Thirds`     | `Thirds` | `Triple` |
//!
//! Larger fields have kernels of their own, on [`planes`], and so have GF(2) to GF(256), in [`sliced`].

mod binary;
mod block;
mod bundle;
mod digits;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod float;
mod generic;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod lanes;
mod limbs;
#[cfg(target_arch = "aarch64")]
mod neon;
mod planes;
mod pointwise;
mod prefetch;
mod quad;
mod radix;
mod row_dots;
mod scheme;
mod sliced;
mod slices;
#[cfg(test)]
mod tests;
mod vector;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod wide;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use binary::Binary;
pub(crate) use block::{Block, Cells, Factors};
pub use bundle::Bundle;
pub(crate) use digits::{Constants, kernel as digit_kernel};
pub(crate) use lanes::{Lanes, MAX_LANES};
pub use limbs::{LIMB_BITS, LIMB_LANES, LimbSum};
pub(crate) use planes::{PLANE_LANES, Plane, PlaneKernel, Sums};
pub use pointwise::Pointwise;
pub(crate) use prefetch::prefetch;
pub(crate) use quad::Quad;
pub use radix::Radix;
pub use row_dots::RowDots;
pub(crate) use sliced::{MASK_BITS, PLANE_MASKS, Sliced};

use crate::PrimeField;
use generic::{Triple, Word};
use scheme::{Kernel, compile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Ifma,
}

/// An instruction set. A value exists only if this CPU has it, which is what makes kernels safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// The instruction sets of this CPU, slowest first.
    pub fn available() -> Vec<Isa> {
        let mut levels = vec![Level::Portable];
        #[cfg(target_arch = "aarch64")]
        levels.extend(std::arch::is_aarch64_feature_detected!("neon").then_some(Level::Neon));
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("fma") && has!("popcnt");
            let avx512 = avx2 && has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
            let ifma = avx512 && has!("avx512ifma") && has!("avx512vnni");
            let found = [(avx2, Level::Avx2), (avx512, Level::Avx512), (ifma, Level::Ifma)];
            levels.extend(found.into_iter().filter_map(|(present, level)| present.then_some(level)));
        }
        levels.into_iter().map(Isa).collect()
    }

    /// The fastest instruction set of this CPU.
    pub fn best() -> Isa {
        Self::available().pop().unwrap_or(Isa(Level::Portable))
    }

    /// `scalar`, `neon`, `avx2`, `avx512` or `avx512-ifma`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "scalar",
            #[cfg(target_arch = "aarch64")]
            Level::Neon => "neon",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Level::Ifma => "avx512-ifma",
        }
    }

    /// The size of prime that yields the most bits a second on the block path. Below 2^28, a whole update needs
    /// only one fold.
    pub fn fastest_bits(self) -> u32 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => 28,
            _ => self.lifting_bits(),
        }
    }

    /// The size of the primes on which chance rests: the greatest that costs about as little as smaller ones.
    pub fn lifting_bits(self) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.0 == Level::Ifma {
            return 50;
        }
        31
    }
}

/// A field together with the instructions that compute in it.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic {
    /// The field.
    pub field: PrimeField,
    /// The instruction set.
    pub isa: Isa,
}

compile!(Word<vector::Portable>);
compile!(Triple);

impl Arithmetic {
    /// Arithmetic modulo the prime `p`.
    pub fn new(p: u64, isa: Isa) -> Self {
        Self { field: PrimeField::new(p), isa }
    }

    fn kernel(self) -> Box<dyn Kernel> {
        let field = self.field;
        match self.isa.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Ifma => ifma::kernel(field),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => x86::kernel::<x86::Avx512<false>>(field),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => x86::kernel::<x86::Avx2>(field),
            #[cfg(target_arch = "aarch64")]
            Level::Neon => neon::kernel(field),
            Level::Portable if field.is_wide() => Box::new(Triple::new(field)),
            Level::Portable => Box::new(Word::<vector::Portable>::new(field)),
        }
    }
}
