//! The names of the ways to a basis. The ways themselves, and the choice among them, are built on this crate.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A way to a basis, or to an answer that needs one. The result does not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// F4 in the order that was asked for.
    Direct,
    /// A basis in another order, whose leads stay the same.
    Reorder,
    /// From a basis in a graded order by linear algebra, in dimension zero.
    Fglm,
    /// From a basis in another order by F4, guided by the Hilbert series.
    Hilbert,
    /// Completion on exponent vectors, for monomials and their differences.
    Binomial,
    /// From a basis of its lattice, for an elimination that gives a lattice ideal.
    Lattice,
    /// The equation of a parametrized hypersurface, by linear algebra on its points.
    Kernel,
    /// Division by the input as it stands, for membership and normal forms.
    Division,
    /// Trying both values of the variables that are bits, for a system without solutions.
    Cases,
}

impl Route {
    /// Every route.
    pub const ALL: &'static [Self] = &[
        Self::Direct,
        Self::Reorder,
        Self::Fglm,
        Self::Hilbert,
        Self::Binomial,
        Self::Lattice,
        Self::Kernel,
        Self::Division,
        Self::Cases,
    ];
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Direct => "direct",
            Self::Reorder => "reorder",
            Self::Fglm => "fglm",
            Self::Hilbert => "hilbert",
            Self::Binomial => "binomial",
            Self::Lattice => "lattice",
            Self::Kernel => "kernel",
            Self::Division => "division",
            Self::Cases => "cases",
        })
    }
}

impl FromStr for Route {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|route| route.to_string() == text).ok_or_else(|| {
            let names: Vec<String> = Self::ALL.iter().map(Self::to_string).collect();
            Error::input(format!("unknown route `{text}`: use one of {}", names.join(", ")))
        })
    }
}
