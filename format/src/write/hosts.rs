//! The declarations that other systems need around a list of polynomials, and the limits of those systems.

use escalier_base::{Error, Result};
use escalier_rings::{Order, Ring, nonnegative_rows};

use super::elements::Speller;
use super::{Document, Format, field_text};

/// Singular, Macaulay2 and Sage keep exponents and weights in signed words of 32 bits.
const MOST_INT: u64 = (1 << 31) - 1;
/// Singular's exponents end here in a ring with many variables, unless its order asks for more.
const MOST_SINGULAR_DEGREE: u64 = (1 << 15) - 1;
const MOST_SINGULAR_VARIABLES: u64 = (1 << 15) - 1;
/// Past this, Sage's default rings with many variables overflow.
const MOST_SAGE_DEGREE: u64 = (1 << 16) - 1;
const MOST_MAGMA_DEGREE: u64 = (1 << 30) - 1;

/// The text before and after something.
pub(super) type Brackets = [&'static str; 2];

/// How a system writes lists. In an assignment, `@` stands for the name.
pub(super) struct Syntax {
    pub comment_sign: &'static str,
    /// The assignment of the one list of polynomials.
    pub polynomials: Brackets,
    /// What stands in a list without polynomials.
    pub empty: &'static str,
    /// The assignment of a table, and the brackets of a row of polynomials and of a row of integers.
    pub table: Brackets,
    pub rows: [Brackets; 2],
    /// What stands in a table without rows.
    pub no_rows: &'static str,
}

impl Syntax {
    /// The syntax in which a table is a module, and its rows are the vectors.
    pub fn of_modules(format: Format) -> Self {
        let lists = Self::of(format);
        match format {
            Format::Singular => {
                Self { table: ["module @ =\n", ";\n"], rows: [["[", "]"]; 2], no_rows: "0", ..lists }
            }
            Format::Macaulay2 => Self {
                table: ["@ = transpose matrix(ring0, {\n", "});\n"],
                rows: [["{", "}"]; 2],
                no_rows: "{0}",
                ..lists
            },
            _ => lists,
        }
    }

    pub fn of(format: Format) -> Self {
        match format {
            Format::Singular => Self {
                comment_sign: "//",
                polynomials: ["ideal polys =\n", ";\n"],
                empty: "0",
                table: ["list @ = list(\n", ");\n"],
                rows: [["ideal(", ")"], ["list(", ")"]],
                no_rows: "",
            },
            Format::Macaulay2 => Self {
                comment_sign: "--",
                polynomials: ["polys = ideal matrix(ring0, {{\n", "}});\n"],
                empty: "0",
                table: ["@ = {\n", "};\n"],
                rows: [["ideal matrix(ring0, {{", "}})"], ["{", "}"]],
                no_rows: "",
            },
            Format::Magma => Self {
                comment_sign: "//",
                polynomials: ["polys := [ring0 |\n", "];\n"],
                empty: "",
                table: ["@ := [\n", "];\n"],
                rows: [["[ring0 | ", "]"], ["[", "]"]],
                no_rows: "",
            },
            Format::Sage => Self {
                comment_sign: "#",
                polynomials: ["polys = [ring0(_) for _ in [\n", "]]\n"],
                empty: "",
                table: ["@ = [\n", "]\n"],
                rows: [["[ring0(_) for _ in [", "]]"], ["[", "]"]],
                no_rows: "",
            },
            Format::Maple => Self {
                comment_sign: "#",
                polynomials: ["polys := [\n", "]:\n"],
                empty: "",
                table: ["@ := [\n", "]:\n"],
                rows: [["[", "]"]; 2],
                no_rows: "",
            },
            _ => Self {
                comment_sign: "%",
                polynomials: ["\\begin{array}{l}\n", "\n\\end{array}\n"],
                empty: "0",
                table: ["\\quad\\mathrm{@}\\colon\\begin{array}{l}\n", "\n\\end{array}\n"],
                rows: [["(", ")"]; 2],
                no_rows: "",
            },
        }
    }
}

fn within(host: &str, what: &str, value: u64, most: u64) -> Result<()> {
    if value <= most {
        return Ok(());
    }
    Err(Error::input(format!("{host} takes {what} only up to {most}, so it cannot take {value}")))
}

fn join<T: ToString>(entries: &[T]) -> String {
    entries.iter().map(T::to_string).collect::<Vec<_>>().join(",")
}

/// An order as other systems know it.
enum HostOrder {
    Grevlex,
    Grlex,
    Lex,
    Matrix(Vec<Vec<i64>>),
}

impl HostOrder {
    fn of(host: &str, ring: &Ring) -> Result<Self> {
        Ok(match &ring.order {
            Order::Grevlex => Self::Grevlex,
            Order::Grlex => Self::Grlex,
            Order::Lex => Self::Lex,
            order => {
                let rows = order.matrix(ring.variables);
                let largest = rows.iter().flatten().map(|weight| weight.unsigned_abs()).max();
                within(host, "weights", largest.unwrap_or(0), MOST_INT)?;
                Self::Matrix(rows)
            }
        })
    }
}

impl Document<'_> {
    fn degree(&self) -> u64 {
        self.polynomials.iter().map(|polynomial| polynomial.degree()).max().unwrap_or(0)
    }

    fn largest_exponent(&self) -> u64 {
        let monomials = self.polynomials.iter().flat_map(|polynomial| polynomial.support.iter());
        monomials.flatten().map(|power| u64::from(power.exponent)).max().unwrap_or(0)
    }

    /// The largest degree under `weights`, with their signs left out.
    fn weighted_degree(&self, weights: &[i64]) -> u64 {
        let mut largest = 0;
        for monomial in self.polynomials.iter().flat_map(|polynomial| polynomial.support.iter()) {
            let mut degree = 0u64;
            for power in monomial {
                let weight = weights[power.variable as usize].unsigned_abs();
                degree = degree.saturating_add(weight * u64::from(power.exponent));
            }
            largest = largest.max(degree);
        }
        largest
    }

    pub(super) fn singular(&self, spelt: Speller) -> Result<String> {
        let variables = spelt.variables.join(",");
        let names = spelt.names.join(",");
        let p = self.ring.field.characteristic();
        if p > MOST_INT.into() {
            return Err(Error::input(format!(
                "Singular's prime fields end below 2^31, so it cannot take {p}"
            )));
        }
        within("Singular", "a number of variables", self.ring.variables as u64, MOST_SINGULAR_VARIABLES)?;
        let mut order = match HostOrder::of("Singular", self.ring)? {
            HostOrder::Grevlex => "dp".to_owned(),
            HostOrder::Grlex => "Dp".to_owned(),
            HostOrder::Lex => "lp".to_owned(),
            HostOrder::Matrix(rows) => format!("M({})", join(&rows.concat())),
        };
        let degree = self.degree();
        if degree > MOST_SINGULAR_DEGREE {
            within("Singular", "exponents", self.largest_exponent(), MOST_INT)?;
            order = format!("({order},L({}))", degree.min(MOST_INT));
        }
        let field = if names.is_empty() { p.to_string() } else { format!("({p},{names})") };
        let modulus = spelt.modulus().map(|modulus| format!("minpoly = {modulus};\n")).unwrap_or_default();
        Ok(format!("ring ring0 = {field},({variables}),{order};\n{modulus}"))
    }

    pub(super) fn macaulay2(&self, spelt: Speller) -> Result<String> {
        let variables = spelt.variables.join(",");
        let names = spelt.names.join(",");
        // Even in lex, an ideal there needs the degrees of its generators.
        let degree = self.degree();
        within("Macaulay2", "degrees", degree, MOST_INT)?;
        let order = match HostOrder::of("Macaulay2", self.ring)? {
            HostOrder::Grevlex => "GRevLex".to_owned(),
            HostOrder::Grlex => "GLex".to_owned(),
            HostOrder::Lex => "Lex".to_owned(),
            HostOrder::Matrix(rows) => {
                let mut weights = String::new();
                for row in rows {
                    if row.iter().any(|weight| weight.unsigned_abs() * degree > MOST_INT) {
                        within("Macaulay2", "weighted degrees", self.weighted_degree(&row), MOST_INT)?;
                    }
                    weights += &format!("Weights => {{{}}}, ", join(&row));
                }
                format!("{{{weights}Lex}}")
            }
        };
        let base = match u64::try_from(self.ring.field.characteristic()) {
            Ok(0) => "QQ".to_owned(),
            Ok(p) => format!("(ZZ/{p})"),
            Err(_) => {
                return Err(Error::input(
                    "Macaulay2's prime fields end below 2^64, so it cannot take this one",
                ));
            }
        };
        let field = match spelt.modulus() {
            Some(modulus) => format!("(toField({base}[{names}]/({modulus})))"),
            None if names.is_empty() => base,
            None => format!("(frac({base}[{names}]))"),
        };
        Ok(format!("ring0 = {field}[{variables}, MonomialOrder => {order}];\n"))
    }

    pub(super) fn magma(&self, spelt: Speller) -> Result<String> {
        let variables = spelt.variables.join(",");
        let names = spelt.names.join(",");
        within("Magma", "degrees", self.degree(), MOST_MAGMA_DEGREE)?;
        let order = match HostOrder::of("Magma", self.ring)? {
            HostOrder::Grevlex => "\"grevlex\"".to_owned(),
            HostOrder::Grlex => "\"glex\"".to_owned(),
            HostOrder::Lex => "\"lex\"".to_owned(),
            HostOrder::Matrix(rows) => {
                let too_large =
                    || Error::input("Magma takes no negative weights, and this order needs too large others");
                let weights = nonnegative_rows(&rows).ok_or_else(too_large)?.concat();
                within("Magma", "weights", weights.iter().copied().max().unwrap_or(0).into(), MOST_INT)?;
                format!("\"weight\", [{}]", join(&weights))
            }
        };
        let p = self.ring.field.characteristic();
        let base = if p.is_zero() { "RationalField()".to_owned() } else { format!("GF({p})") };
        let helper = format!("base0<{names}> := PolynomialRing({base});\nfield0<{names}> :=");
        let before = match spelt.modulus() {
            Some(modulus) if p.is_zero() => format!("{helper} NumberField({modulus});\n"),
            Some(modulus) => format!("{helper} ext<{base} | {modulus}>;\n"),
            None if names.is_empty() => String::new(),
            None => format!("field0<{names}> := RationalFunctionField({base}, {});\n", spelt.names.len()),
        };
        let field = if names.is_empty() { &base } else { "field0" };
        let count = self.ring.variables;
        Ok(format!("{before}ring0<{variables}> := PolynomialRing({field}, {count}, {order});\n"))
    }

    pub(super) fn sage(&self, spelt: Speller) -> Result<String> {
        let variables = spelt.variables.join(",");
        let names = spelt.names.join(",");
        let count = self.ring.variables;
        let mut options = match HostOrder::of("Sage", self.ring)? {
            HostOrder::Grevlex => "order='degrevlex'".to_owned(),
            HostOrder::Grlex => "order='deglex'".to_owned(),
            HostOrder::Lex => "order='lex'".to_owned(),
            HostOrder::Matrix(rows) => {
                format!("order=TermOrder(matrix({count}, [{}]))", join(&rows.concat()))
            }
        };
        if self.degree() > MOST_SAGE_DEGREE {
            within("Sage", "exponents", self.largest_exponent(), MOST_INT)?;
            options += ", implementation='generic'";
        }
        let p = self.ring.field.characteristic();
        let base = if p.is_zero() { "QQ".to_owned() } else { format!("GF({p})") };
        let helper = format!("base0.<{names}> = PolynomialRing({base})\nfield0");
        let before = match spelt.modulus() {
            Some(modulus) if p.is_zero() => format!("{helper}.<{names}> = NumberField({modulus})\n"),
            Some(modulus) => {
                format!("{helper}.<{names}> = GF({p}^{}, modulus={modulus})\n", self.ring.field.degree())
            }
            None if names.is_empty() => String::new(),
            None => format!("{helper} = FractionField(base0)\n"),
        };
        let field = if names.is_empty() { &base } else { "field0" };
        Ok(format!("{before}ring0.<{variables}> = PolynomialRing({field}, {count}, {options})\n"))
    }

    /// The field and the order, for a comment where the notation has no way to give them.
    fn note(&self) -> String {
        let (ring, field) = (self.ring, &self.ring.field);
        let word = if field.names().is_empty() { "characteristic" } else { "field" };
        format!("{word} {}, order {}", field_text(field), ring.order)
    }

    pub(super) fn maple(&self, spelt: Speller) -> String {
        let modulus = Speller { names: &["_Z".to_owned()], ..spelt }.modulus();
        let alias = modulus.map(|modulus| format!("alias({} = RootOf({modulus})):\n", spelt.names[0]));
        let note = self.note();
        let variables = spelt.variables.join(",");
        format!("# {note}\n{}vars := [{variables}]:\n", alias.unwrap_or_default())
    }

    /// Text that states no field is read over Q, so any other field needs the comment.
    pub(super) fn latex(&self) -> String {
        if self.ring.field.is_rationals() {
            return String::new();
        }
        format!("% variables {}, {}\n", self.names.join(","), self.note())
    }
}
