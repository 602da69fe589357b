//! The levels of verification: what is asked for, and what was established.

use std::fmt;

/// How far to verify a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verify {
    /// Over Q, check the result at fresh random primes.
    Modular,
    /// Over Q, check exactly that the result is a Gröbner basis whose ideal contains the input.
    #[default]
    Exact,
    /// Over Q, also prove that the ideals are equal. Over GF(p), use no random combinations.
    Proof,
}

/// What was established about a result, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// Over GF(p): right unless random combinations missed a row.
    Randomized,
    /// Over Q: checked at fresh random primes.
    Modular,
    /// Over Q: a Gröbner basis whose ideal contains the input. That the ideal is no larger is known
    /// modulo the primes used.
    Exact,
    /// Right, with no chance of error.
    Proof,
}

impl Certainty {
    /// What a basis of this certainty establishes about membership, after a reduction of the given one. An exactly
    /// checked basis generates at least the ideal that it was computed for, so it proves a no.
    #[doc(hidden)]
    pub fn of_membership(self, is_member: bool, reduction: Self) -> Self {
        match self {
            _ if is_member => self.min(reduction),
            Self::Exact => Self::Proof,
            _ => self,
        }
    }
}

impl std::str::FromStr for Verify {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        match text {
            "modular" => Ok(Self::Modular),
            "exact" => Ok(Self::Exact),
            "proof" => Ok(Self::Proof),
            _ => Err(crate::Error::input(format!("unknown level `{text}`: use modular, exact or proof"))),
        }
    }
}

impl fmt::Display for Verify {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Modular => "modular",
            Self::Exact => "exact",
            Self::Proof => "proof",
        })
    }
}

impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Randomized => "randomized",
            Self::Modular => "modular",
            Self::Exact => "exact",
            Self::Proof => "proof",
        })
    }
}
