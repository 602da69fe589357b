//! What each output format puts around its polynomials, and which names it can take.

use std::collections::BTreeMap;

use escalier_base::{Context, Error, Result};
use escalier_rings::{Order, poles};

use super::elements::Speller;
use super::hosts::Syntax;
use super::{Content, Document, Format, Row, Table, element_text, field_text};

/// The text around and between the polynomials.
#[derive(Default)]
pub(super) struct Frame {
    pub start: String,
    pub separator: &'static str,
    /// What stands in its place before some of the polynomials.
    pub breaks: BTreeMap<usize, String>,
    pub end: String,
}

impl Frame {
    fn new(start: String, separator: &'static str, end: impl Into<String>) -> Self {
        Self { start, separator, breaks: BTreeMap::new(), end: end.into() }
    }

    /// The frame of some tables after the declarations in `text`.
    fn of_tables(mut text: String, tables: &[Table], syntax: &Syntax, format: Format) -> Self {
        let is_latex = format == Format::Latex;
        let mut frame = Self { separator: if is_latex { ", " } else { ",\n" }, ..Self::default() };
        let mut written = 0;
        for Table { name, rows } in tables {
            // The digit keeps a name apart from the functions of the other system.
            let digit = if is_latex || name.ends_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
            text += &syntax.table[0].replace('@', &format!("{name}{digit}"));
            for (index, row) in rows.iter().enumerate() {
                let [open, close] = syntax.rows[usize::from(matches!(row, Row::Integers(_)))];
                if index > 0 {
                    text += if is_latex { "\\\\\n" } else { ",\n" };
                }
                text += open;
                match row {
                    Row::Integers(numbers) => text += &numbers.join(","),
                    Row::Polynomials(0) => text += syntax.empty,
                    Row::Polynomials(count) => {
                        frame.breaks.insert(written, std::mem::take(&mut text));
                        written += count;
                    }
                }
                text += close;
            }
            if rows.is_empty() {
                text += syntax.no_rows;
            }
            text += syntax.table[1];
        }
        Self { start: frame.breaks.remove(&0).unwrap_or_default(), end: text, ..frame }
    }

    /// The text before a polynomial.
    pub fn before(&self, index: usize) -> &str {
        self.breaks.get(&index).map_or(if index > 0 { self.separator } else { "" }, String::as_str)
    }
}

/// A name in LaTeX, if it is letters and an index that need no package.
fn latex_name(name: &str) -> Option<String> {
    let (stem, index) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let stem = match crate::greek::name(stem) {
        Some(greek) => format!("\\{greek}"),
        None if stem.len() == 1 => stem.to_owned(),
        None if stem.is_ascii() && !stem.is_empty() => format!("\\mathit{{{stem}}}"),
        None => return None,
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
        if field.is_plain() {
            return Ok((1, keys));
        }
        keys += &format!("  \"field\": {},\n", serde_json::Value::from(field_text(field)));
        if field.has_parameters() {
            let all = self.polynomials.iter().flat_map(|f| f.elements());
            let texts: Vec<String> =
                poles(self.ring.scalars(cx), all)?.iter().map(|pole| element_text(field, pole)).collect();
            keys +=
                &format!("  \"generic\": true,\n  \"denominators\": {},\n", serde_json::Value::from(texts));
        }
        Ok((2, keys))
    }

    fn plain_frame(&self, variables: &[String]) -> Frame {
        let start = format!("{}\n{}\n", variables.join(","), field_text(&self.ring.field));
        let end = if self.polynomials.is_empty() { "" } else { "\n" };
        Frame::new(start, ",\n", end)
    }

    fn json_frame(&self, cx: Context, variables: &[String]) -> Result<Frame> {
        let (version, field) = self.json_field(cx)?;
        let mut start = format!("{{\n  \"version\": {version},\n");
        start += &format!("  \"variables\": {},\n{field}", serde_json::Value::from(variables));
        start += &format!("  \"order\": \"{}\",\n", self.ring.order);
        if let Some(certainty) = self.certainty {
            start += &format!("  \"verified\": \"{certainty}\",\n");
        }
        start += "  \"polynomials\": [";
        let mut end = "]\n}\n".to_owned();
        if !self.polynomials.is_empty() {
            start += "\n    \"";
            end.insert_str(0, "\"\n  ");
        }
        Ok(Frame::new(start, "\",\n    \"", end))
    }

    fn msolve_frame(&self, variables: &[String]) -> Result<Frame> {
        let field = field_text(&self.ring.field);
        if !self.ring.field.is_plain() {
            let cause = format!("msolve's format cannot express the field {field}; plain and json can");
            return Err(Error::input(cause));
        }
        let title = match self.content {
            Content::LeadingMonomials => "Leading ideal data",
            _ => "Reduced Groebner basis data",
        };
        let order = match &self.ring.order {
            Order::Grevlex => "graded reverse lexicographical".to_owned(),
            other => other.to_string(),
        };
        let length = match self.polynomials.len() {
            1 => "1 element".to_owned(),
            count => format!("{count} elements sorted by increasing leading monomials"),
        };
        let mut start = format!("#{title}\n#---\n#field characteristic: {field}\n");
        start += &format!("#variable order:       {}\n", variables.join(", "));
        start += &format!("#monomial order:       {order}\n");
        start += &format!("#length of basis:      {length}\n#---\n[");
        if self.polynomials.is_empty() {
            start += "0";
        }
        Ok(Frame::new(start, ",\n", "]:\n"))
    }

    /// `names` are those of the variables, and then of the field.
    pub(super) fn frame(&self, cx: Context, format: Format, names: &[String]) -> Result<Frame> {
        let spelt = Speller::new(self.ring, names, format);
        let field = &self.ring.field;
        if field.has_parameters()
            && field.modulus().is_some()
            && !matches!(format, Format::Plain | Format::Json | Format::Latex)
        {
            let field = field_text(field);
            return Err(Error::input(format!(
                "this format cannot express the field {field}; plain and json can"
            )));
        }
        let declarations = match format {
            Format::Plain | Format::Json | Format::Msolve
                if matches!(self.content, Content::Tables(_) | Content::Modules(_)) =>
            {
                return Err(Error::input(
                    "several lists can be written as singular, macaulay2, magma, maple, sage or latex",
                ));
            }
            Format::Plain => return Ok(self.plain_frame(spelt.variables)),
            Format::Json => return self.json_frame(cx, spelt.variables),
            Format::Msolve => return self.msolve_frame(spelt.variables),
            Format::Singular => self.singular(spelt)?,
            Format::Macaulay2 => self.macaulay2(spelt)?,
            Format::Magma => self.magma(spelt)?,
            Format::Sage => self.sage(spelt)?,
            Format::Maple => self.maple(spelt),
            Format::Latex => self.latex(),
        };
        Ok(self.host_frame(format, names, declarations))
    }

    /// The declarations for another system, after a comment for each variable that got a new name.
    fn host_frame(&self, format: Format, names: &[String], declarations: String) -> Frame {
        let syntax = Syntax::of(format);
        let mut start = String::new();
        for (old, new) in self.names.iter().chain(self.ring.field.names()).zip(names) {
            if old != new && (format != Format::Latex || latex_name(old).as_ref() != Some(new)) {
                start += &format!("{} {new} stands for {old}\n", syntax.comment_sign);
            }
        }
        start += &declarations;
        if let Content::Tables(tables) = self.content {
            return Frame::of_tables(start, tables, &syntax, format);
        } else if let Content::Modules(tables) = self.content {
            return Frame::of_tables(start, tables, &Syntax::of_modules(format), format);
        }
        start += syntax.polynomials[0];
        if self.polynomials.is_empty() {
            start += syntax.empty;
        }
        let separator = if format == Format::Latex { ",\\\\\n" } else { ",\n" };
        Frame::new(start, separator, syntax.polynomials[1])
    }
}
