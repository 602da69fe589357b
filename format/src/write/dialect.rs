//! What each output format puts around its polynomials, and which names it can take.

use escalier_engine::{Context, Error, Order, Result};
use escalier_factor::{Stored, poles};

use super::hosts::Declarations;
use super::{Document, element_text, field_text, speller};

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

/// The text around and between the polynomials.
pub(super) struct Frame {
    pub start: String,
    pub separator: &'static str,
    pub end: String,
}

/// A name in LaTeX, if it is letters and an index that need no package.
fn latex_name(name: &str) -> Option<String> {
    let (stem, index) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let stem = match crate::greek::name(stem) {
        Some(greek) => format!("\\{greek}"),
        None if stem.len() == 1 => stem.to_owned(),
        None => (stem.is_ascii() && !stem.is_empty()).then(|| format!("\\mathit{{{stem}}}"))?,
    };
    let index = index
        .split(['_', ',', '[', ']', '(', ')'])
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(",");
    index.is_ascii().then(|| if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") })
}

/// The names that `format` will use. Other systems get only a letter with digits, which is no
/// keyword or function in any of them; any other name becomes `v1`, `v2` and so on.
pub(super) fn names(format: Format, names: &[String]) -> Vec<String> {
    let reserved: &[&str] = match format {
        Format::Plain | Format::Json | Format::Msolve => return names.to_vec(),
        Format::Maple => &["I", "D", "O"],
        _ => &[],
    };
    let safe = |name: &str| {
        name.as_bytes()[0].is_ascii_alphabetic() && name.bytes().skip(1).all(|byte| byte.is_ascii_digit())
    };
    let mut taken = ahash::AHashSet::new();
    let keep = |name: &String| {
        let kept = if format == Format::Latex {
            latex_name(name)
        } else {
            (safe(name) && !reserved.contains(&&**name)).then(|| name.clone())
        };
        kept.filter(|kept| taken.insert(kept.clone()))
    };
    let kept: Vec<Option<String>> = names.iter().map(keep).collect();
    let mut fresh = (1..)
        .map(|i| if format == Format::Latex { format!("v_{{{i}}}") } else { format!("v{i}") })
        .filter(|name| !taken.contains(name));
    kept.into_iter().filter_map(|kept| kept.or_else(|| fresh.next())).collect()
}

impl Document<'_> {
    /// The version of the JSON, and the lines of the keys that give the field.
    fn json_field(&self, cx: Context) -> Result<(u8, String)> {
        let field = &self.ring.field;
        let mut keys = format!("  \"characteristic\": {},\n", field.characteristic());
        if field.as_plain().is_some() {
            return Ok((1, keys));
        }
        keys += &format!("  \"field\": {},\n", serde_json::Value::from(field_text(field)));
        if field.has_parameters() {
            let all =
                self.polynomials.iter().copied().filter_map(Stored::as_general).flat_map(|f| &f.coefficients);
            let texts: Vec<String> =
                poles(self.ring.scalars(cx), all)?.iter().map(|pole| element_text(field, pole)).collect();
            keys +=
                &format!("  \"generic\": true,\n  \"denominators\": {},\n", serde_json::Value::from(texts));
        }
        Ok((2, keys))
    }

    /// `names` are those of the variables, and then of the field.
    pub(super) fn frame(&self, cx: Context, format: Format, names: &[String]) -> Result<Frame> {
        let space = &self.ring.space;
        let count = self.polynomials.len();
        let spelt = speller(self.ring, names, false);
        let p = field_text(&self.ring.field);
        let variables = spelt.variables.join(",");
        let some = |text: &str| if count > 0 { text } else { "" }.to_owned();
        let (start, separator, end) = match format {
            Format::Plain => (format!("{variables}\n{p}\n"), ",\n", some("\n")),
            Format::Json => {
                let verified = self
                    .certainty
                    .map(|certainty| format!("  \"verified\": \"{certainty}\",\n"))
                    .unwrap_or_default();
                let variables = serde_json::Value::from(spelt.variables);
                let order = &space.order;
                let (version, field) = self.json_field(cx)?;
                let keys = format!(
                    "  \"version\": {version},\n  \"variables\": {variables},\n{field}  \"order\": \"{order}\",\n{verified}"
                );
                (
                    format!("{{\n{keys}  \"polynomials\": [{}", some("\n    \"")),
                    "\",\n    \"",
                    some("\"\n  ") + "]\n}\n",
                )
            }
            Format::Msolve if self.ring.as_plain().is_none() => {
                return Err(Error::input(format!(
                    "msolve's format cannot express the field {p}; plain and json can"
                )));
            }
            Format::Msolve => {
                let title = if self.leading { "Leading ideal data" } else { "Reduced Groebner basis data" };
                let order = if space.order == Order::Grevlex {
                    "graded reverse lexicographical".to_owned()
                } else {
                    space.order.to_string()
                };
                let length = if count == 1 {
                    "1 element".to_owned()
                } else {
                    format!("{count} elements sorted by increasing leading monomials")
                };
                let facts = format!(
                    "#field characteristic: {p}\n#variable order:       {}\n#monomial order:       {order}",
                    names.join(", ")
                );
                let zero = if count == 0 { "0" } else { "" };
                (
                    format!("#{title}\n#---\n{facts}\n#length of basis:      {length}\n#---\n[{zero}"),
                    ",\n",
                    "]:\n".to_owned(),
                )
            }
            Format::Singular => return Ok(self.host_frame(format, names, self.singular(spelt)?)),
            Format::Macaulay2 => return Ok(self.host_frame(format, names, self.macaulay2(spelt)?)),
            Format::Magma => return Ok(self.host_frame(format, names, self.magma(spelt)?)),
            Format::Sage => return Ok(self.host_frame(format, names, self.sage(spelt)?)),
            Format::Maple => return Ok(self.host_frame(format, names, self.maple(spelt))),
            Format::Latex => return Ok(self.host_frame(format, names, self.latex())),
        };
        Ok(Frame { start, separator, end })
    }

    /// The declarations for another system, after a comment for each variable that got a new name.
    fn host_frame(&self, format: Format, names: &[String], declarations: Declarations) -> Frame {
        let mut start = String::new();
        for (old, new) in self.names.iter().chain(self.ring.field.names()).zip(names) {
            if old != new && (format != Format::Latex || latex_name(old).as_ref() != Some(new)) {
                start += &format!("{} {new} stands for {old}\n", declarations.comment_sign);
            }
        }
        start += &declarations.start;
        if self.polynomials.is_empty() {
            start += declarations.empty;
        }
        let separator = if format == Format::Latex { ",\\\\\n" } else { ",\n" };
        Frame { start, separator, end: declarations.end.to_owned() }
    }
}
