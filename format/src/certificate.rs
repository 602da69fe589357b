//! A certificate as JSON, with its polynomials as text. `docs/formats.md` describes it.

use escalier_base::{Error, Result};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

/// A multiple of an earlier polynomial.
#[derive(Serialize, Deserialize)]
pub struct Multiple {
    /// The number of that polynomial.
    pub index: usize,
    /// The multiplier.
    pub times: String,
}

/// A polynomial that is the sum of some multiples.
#[derive(Serialize, Deserialize)]
pub struct Step {
    /// The sum.
    pub polynomial: String,
    /// The summands.
    pub from: Vec<Multiple>,
}

/// A derivation.
#[derive(Serialize, Deserialize)]
pub struct Certificate {
    /// Without it, the last step is the target.
    pub target: Option<String>,
    /// The last step is the target to this power.
    pub power: u32,
    /// The inputs that the steps use.
    pub core: Vec<usize>,
    /// The steps.
    pub steps: Vec<Step>,
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

impl Certificate {
    /// The JSON, with one step to a line.
    pub fn text(&self) -> String {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).unwrap_or_default()
        }
        let (target, power, core) = (json(&self.target), self.power, json(&self.core));
        let steps = self.steps.iter().map(json).collect::<Vec<_>>().join(",\n    ");
        format!(
            "{{\n  \"version\": {VERSION},\n  \"target\": {target},\n  \"power\": {power},\n  \"core\": {core},\n  \"steps\": [\n    {steps}\n  ]\n}}\n"
        )
    }

    /// Reads the JSON, in any encoding that a system may have.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = crate::read::decode(bytes)?;
        let malformed = |error: serde_json::Error| Error::input(format!("this is no certificate: {error}"));
        match serde_json::from_str::<Versioned>(&text).map_err(malformed)?.version {
            None | Some(VERSION) => serde_json::from_str(&text).map_err(malformed),
            Some(other) => Err(Error::input(format!(
                "this certificate has version {other}, but this release reads only version {VERSION}"
            ))),
        }
    }
}
