//! What each output format puts around its polynomials, and which names it can take.

use escalier_engine::{Error, Order, Result, Space};

use super::Document;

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

const GREEK: [(char, &str); 23] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "epsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
];

/// A name in LaTeX, if it is letters and an index that need no package.
fn latex_name(name: &str) -> Option<String> {
    let (stem, index) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let stem = match GREEK.iter().find(|greek| stem == greek.1 || stem.chars().eq([greek.0])) {
        Some(greek) => format!("\\{}", greek.1),
        None if stem.len() == 1 => stem.to_owned(),
        None => stem.is_ascii().then(|| format!("\\mathit{{{stem}}}"))?,
    };
    let index = index.trim_matches(['_', '[', ']', '(', ')']).replace('_', ",");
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

fn join(row: &[i64]) -> String {
    row.iter().map(i64::to_string).collect::<Vec<_>>().join(",")
}

/// The order by one of three names for grevlex, grlex and lex, or else by its matrix.
fn order(space: &Space, names: [&str; 3], by_matrix: impl Fn(Vec<Vec<i64>>) -> String) -> String {
    let position = [Order::Grevlex, Order::Grlex, Order::Lex].iter().position(|order| *order == space.order);
    position
        .map_or_else(|| by_matrix(space.order.matrix(space.variables)), |position| names[position].to_owned())
}

/// The declarations that another system needs, its comment sign, and the end of its list.
fn declarations(
    format: Format,
    space: &Space,
    variables: &str,
) -> Result<(&'static str, String, &'static str)> {
    let (p, count) = (space.characteristic(), space.variables);
    let field = |rationals: &str, finite: &str| {
        if p == 0 { rationals.to_owned() } else { finite.replace('#', &p.to_string()) }
    };
    Ok(match format {
        Format::Singular if p >= 1 << 31 => {
            return Err(Error::input(format!(
                "Singular's prime fields end below 2^31, so it cannot take {p}"
            )));
        }
        Format::Singular => {
            let order = order(space, ["dp", "Dp", "lp"], |rows| format!("M({})", join(&rows.concat())));
            ("//", format!("ring ring0 = {p},({variables}),{order};\nideal polys =\n"), ";\n")
        }
        Format::Macaulay2 => {
            let weights = |rows: Vec<Vec<i64>>| {
                rows.iter().map(|row| format!("Weights => {{{}}}, ", join(row))).collect::<String>()
            };
            let order = order(space, ["GRevLex", "GLex", "Lex"], |rows| format!("{{{}Lex}}", weights(rows)));
            let field = field("QQ", "(ZZ/#)");
            (
                "--",
                format!(
                    "ring0 = {field}[{variables}, MonomialOrder => {order}];\npolys = ideal matrix(ring0, {{{{\n"
                ),
                "}});\n",
            )
        }
        Format::Magma => {
            let order = order(space, ["\"grevlex\"", "\"glex\"", "\"lex\""], |rows| {
                format!("\"weight\", [{}]", join(&rows.concat()))
            });
            let field = field("RationalField()", "GF(#)");
            (
                "//",
                format!(
                    "ring0<{variables}> := PolynomialRing({field}, {count}, {order});\npolys := [ring0 |\n"
                ),
                "];\n",
            )
        }
        Format::Sage => {
            let by_matrix =
                |rows: Vec<Vec<i64>>| format!("TermOrder(matrix({count}, [{}]))", join(&rows.concat()));
            let (order, field) =
                (order(space, ["'degrevlex'", "'deglex'", "'lex'"], by_matrix), field("QQ", "GF(#)"));
            (
                "#",
                format!(
                    "ring0.<{variables}> = PolynomialRing({field}, {count}, order={order})\npolys = [ring0(_) for _ in [\n"
                ),
                "]]\n",
            )
        }
        Format::Maple => (
            "#",
            format!("# characteristic {p}, order {}\nvars := [{variables}]:\npolys := [\n", space.order),
            "]:\n",
        ),
        _ => ("%", "\\begin{array}{l}\n".to_owned(), "\n\\end{array}\n"),
    })
}

impl Document<'_> {
    pub(super) fn frame(&self, format: Format, names: &[String]) -> Result<Frame> {
        let (space, count) = (self.space, self.polynomials.len());
        let (p, variables, some) = (space.characteristic(), names.join(","), |text: &str| {
            if count > 0 { text } else { "" }.to_owned()
        });
        let (start, separator, end) = match format {
            Format::Plain => (format!("{variables}\n{p}\n"), ",\n", some("\n")),
            Format::Json => {
                let verified = self
                    .certainty
                    .map(|certainty| format!("  \"verified\": \"{certainty}\",\n"))
                    .unwrap_or_default();
                let (variables, order) = (serde_json::Value::from(names), &space.order);
                let keys = format!(
                    "  \"version\": 1,\n  \"variables\": {variables},\n  \"characteristic\": {p},\n  \"order\": \"{order}\",\n{verified}"
                );
                (
                    format!("{{\n{keys}  \"polynomials\": [{}", some("\n    \"")),
                    "\",\n    \"",
                    some("\"\n  ") + "]\n}\n",
                )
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
            _ => {
                let (comment, start, end) = declarations(format, space, &variables)?;
                let renamed = self.names.iter().zip(names).filter(|(old, new)| {
                    old != new && (format != Format::Latex || latex_name(old).as_ref() != Some(new))
                });
                let notes: String =
                    renamed.map(|(old, new)| format!("{comment} {new} stands for {old}\n")).collect();
                let zero = if count == 0 && matches!(format, Format::Singular | Format::Macaulay2) {
                    "0"
                } else {
                    ""
                };
                (
                    format!("{notes}{start}{zero}"),
                    if format == Format::Latex { ",\\\\\n" } else { ",\n" },
                    end.to_owned(),
                )
            }
        };
        Ok(Frame { start, separator, end })
    }
}
