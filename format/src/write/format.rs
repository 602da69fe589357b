//! The output formats and their names.

use escalier_base::{Error, Result};

/// A way to write polynomials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The input format: variables, characteristic, and one polynomial to a line.
    #[default]
    Plain,
    /// A JSON object, which can be read back.
    Json,
    /// What msolve prints for a Gröbner basis.
    Msolve,
    /// A ring and an ideal for Singular.
    Singular,
    /// A ring and an ideal for Macaulay2.
    Macaulay2,
    /// A ring and a sequence for Magma.
    Magma,
    /// A list for Maple.
    Maple,
    /// A ring and a list for Sage.
    Sage,
    /// A LaTeX array.
    Latex,
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text {
            "plain" => Self::Plain,
            "json" => Self::Json,
            "msolve" => Self::Msolve,
            "singular" => Self::Singular,
            "macaulay2" => Self::Macaulay2,
            "magma" => Self::Magma,
            "maple" => Self::Maple,
            "sage" => Self::Sage,
            "latex" => Self::Latex,
            _ => {
                return Err(Error::input(format!(
                    "unknown format `{text}`: use plain, json, msolve, singular, macaulay2, magma, maple, sage or latex"
                )));
            }
        })
    }
}
