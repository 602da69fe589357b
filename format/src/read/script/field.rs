//! The coefficient fields of all dialects: their constructors are few, and no two clash.

use dashu_int::UBig;
use escalier_base::{Error, Result};
use escalier_rings::{Element, Field, Scalars, conway_polynomial, dense};

use super::ring::written_names;
use super::statement::Assignment;
use super::{Binding, NamedField, Script};
use crate::read::field::{FieldChoice, extension, natural, of_size};
use crate::read::lexer::{Kind, Lexer, Notation};
use crate::read::names::{is_name, normal};
use crate::read::span::Span;

const RATIONALS: [&str; 6] = ["QQ", "Q", "ℚ", "Rationals", "Rationals()", "RationalField()"];
const FINITE_FIELDS: [&str; 6] = ["GF", "FF", "FiniteField", "GaloisField", "Native.GF", "finite_field"];
const RESIDUE_RINGS: [&str; 3] = ["Zmod", "Integers", "IntegerModRing"];
const FRACTION_FIELDS: [&str; 5] = ["frac", "Frac", "FractionField", "FieldOfFractions", "fraction_field"];
const FUNCTION_FIELDS: [&str; 3] = ["FunctionField", "RationalFunctionField", "rational_function_field"];
const NUMBER_FIELDS: [&str; 6] = [
    "NumberField",
    "number_field",
    "QuadraticField",
    "quadratic_field",
    "CyclotomicField",
    "cyclotomic_field",
];
/// The options that name a generator.
const NAME_OPTIONS: [&str; 3] = ["name", "names", "Variable"];

pub(super) fn unknown_field(text: Span) -> Error {
    text.error(
        "is not the rationals, a finite field, a number field or a field of rational functions in a form that is read",
        "put a plain field here, and give yours with --field",
    )
}

/// Refuses the inner bracket of `QQ[[x]]`.
pub(super) fn no_power_series(ring: Span, inside: Span) -> Result<()> {
    if ring.text().ends_with(']') && inside.text().starts_with('[') {
        return Err(
            ring.error("is a ring of power series", "only polynomial rings with a global order are read")
        );
    }
    Ok(())
}

/// The arguments of a constructor, by their kind.
#[derive(Default)]
struct Arguments<'a> {
    plain: Vec<Span<'a>>,
    names: Vec<String>,
    modulus: Option<Span<'a>>,
}

impl<'a> Script<'a> {
    fn located<T>(&self, place: Span, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.source.locate(place.start, error))
    }

    fn size(&mut self, text: Span<'a>) -> Result<UBig> {
        let text = self.resolve(text);
        natural(self.cx, Lexer::within(text, Notation::Script)?)?
            .ok_or_else(|| text.error("is not a whole number of a size that can stand here", ""))
    }

    /// The rationals or a prime field, from its characteristic.
    pub fn prime_field(&mut self, number: Span<'a>) -> Result<Field> {
        let characteristic = self.size(number)?;
        self.located(number, Field::prime(self.cx, &characteristic))
    }

    pub fn state_field(&mut self, field: Field, place: Span) -> Result<()> {
        super::ring::state(&mut self.stated.field, FieldChoice::Known(field), place, "field")
    }

    pub fn stated_field(&self) -> Option<&Field> {
        if let Some(FieldChoice::Known(field)) = &self.stated.field { Some(field) } else { None }
    }

    /// Forgets a ring that has only served to write a field.
    fn retire_ring(&mut self) {
        if self.has_ring && self.lists.is_empty() {
            self.has_ring = false;
            self.stated = Default::default();
            self.aliases.clear();
            self.bindings.retain(|_, binding| !matches!(binding, Binding::Ring));
        }
    }

    /// `base` with a root of a polynomial in any one variable, which is also its name unless one is given.
    pub fn with_root(&mut self, base: &Field, name: Option<&String>, modulus: Span<'a>) -> Result<Field> {
        let modulus = self.resolve(modulus);
        if is_name(modulus.text()) && self.notation != Notation::Singular {
            return Err(
                modulus.error("names no polynomial that could be the modulus", "define it before the field")
            );
        }
        let lexer = Lexer::within(modulus, self.notation)?;
        let mut ahead = lexer.clone();
        while !matches!(ahead.token.kind, Kind::Name | Kind::End) {
            ahead.advance()?;
        }
        let written = normal(ahead.token.text);
        // In Singular's short form, the first name may hold an exponent.
        let is_short = |name: &&String| self.notation == Notation::Singular && written.starts_with(&**name);
        let variable = name.filter(is_short).map_or(&*written, String::as_str);
        self.located(
            modulus,
            extension(self.cx, base, name.map_or(variable, String::as_str), variable, lexer),
        )
    }

    fn arguments_of(&self, inside: Span<'a>, names: Vec<String>) -> Result<Arguments<'a>> {
        let mut arguments = Arguments::default();
        for argument in inside.arguments() {
            match self.option(argument) {
                Some(option) if option.target.text() == "modulus" => arguments.modulus = Some(option.value),
                Some(option) if NAME_OPTIONS.contains(&option.target.text()) => {
                    arguments
                        .names
                        .extend(written_names(option.value.strip_word("symbol").unwrap_or(option.value))?);
                }
                Some(_) => return Err(super::not_understood(argument)),
                None if argument.text().starts_with(['\'', '"', ':', '[']) => {
                    arguments.names.extend(written_names(argument)?)
                }
                None => arguments.plain.push(argument),
            }
        }
        if !names.is_empty() {
            arguments.names = names;
        }
        Ok(arguments)
    }

    /// The field with `size` elements. Without a modulus it has Conway's, as in the systems that name fields so.
    pub fn galois_field(
        &mut self,
        place: Span<'a>,
        size: &UBig,
        name: Option<&String>,
        modulus: Option<Span<'a>>,
    ) -> Result<Field> {
        let (base, degree) = self.located(place, of_size(self.cx, size))?;
        if let Some(modulus) = modulus {
            let field = self.with_root(&base, name, modulus)?;
            if field.degree() != degree {
                return Err(
                    modulus.error(&format!("does not have the degree {degree} that the size asks for"), "")
                );
            }
            return Ok(field);
        } else if degree == 1 {
            return Ok(base);
        }
        let conway = conway_polynomial(self.cx, &base.characteristic(), degree)?;
        let unknown = || {
            place.error(
                "has a modulus from that system's tables, which are known only up to 2^32 elements",
                "give the modulus",
            )
        };
        Ok(base.with_root(name.map_or("a", String::as_str), conway.ok_or_else(unknown)?))
    }

    /// The field under `QQ[a,b]`, `PolynomialRing(QQ, 'a,b')` or the ring that was declared, and its variables.
    fn polynomial_ring(&mut self, text: Span<'a>) -> Result<(Field, Vec<String>)> {
        if self.is_ring(text)
            && let (Some(field), Some(names)) = (self.stated_field(), &self.stated.variables)
        {
            return Ok((field.clone(), names.clone()));
        }
        let call = text.call().ok_or_else(|| unknown_field(text))?;
        no_power_series(text, call.inside)?;
        let (base, names) = match self.arguments_of(call.inside, Vec::new())? {
            Arguments { plain, names, .. } if call.head.text() == "PolynomialRing" && !plain.is_empty() => {
                (plain[0], names)
            }
            _ if text.text().ends_with(']') => (call.head, written_names(call.inside)?),
            _ => return Err(unknown_field(text)),
        };
        Ok((if base.text() == "ZZ" { Field::plain(None) } else { self.field(base)? }, names))
    }

    /// `QQ[a]/(a^2-2)`
    fn quotient_field(&mut self, text: Span<'a>) -> Result<Option<Field>> {
        let is_sign = |&at: &usize| {
            text.text()[at..].starts_with('/')
                && (text.before(at).text().ends_with(']') || self.is_ring(text.before(at)))
        };
        let Some(at) = text.outer().find(is_sign) else { return Ok(None) };
        let (base, names) = self.polynomial_ring(text.before(at))?;
        let modulus = text.after(at + 1);
        let [name] = &names[..] else { return Err(unknown_field(text)) };
        self.with_root(&base, Some(name), modulus.strip_word("ideal").unwrap_or(modulus)).map(Some)
    }

    fn fraction_field(&mut self, ring: Span<'a>, given: Vec<String>) -> Result<Field> {
        let (base, names) = self.polynomial_ring(ring)?;
        self.located(ring, base.with_parameters(if given.is_empty() { names } else { given }))
    }

    /// The rationals with a square root.
    fn quadratic_field(&mut self, square: Span<'a>, name: &str) -> Result<Field> {
        let rationals = Field::plain(None);
        let value = i128::from(self.integer::<i64>(square)?);
        if self.dialect.takes_square_free_part {
            let size = self.integer::<i32>(square)?.unsigned_abs();
            if (2..=size.isqrt()).any(|root| size.is_multiple_of(root * root)) {
                let cause = format!("has a square factor, which {} takes out", self.dialect.name);
                return Err(square.error(&cause, "give the square-free part"));
            }
        }
        let constant = Scalars::new(self.cx, &rationals).whole(&(-value).into());
        self.located(square, rationals.extended(self.cx, name, &[constant, Element::Zero, rationals.one()]))
    }

    /// The rationals with a primitive root of unity of some order. Sage names it after that.
    fn cyclotomic_field(&mut self, order: Span<'a>, name: Option<&String>) -> Result<Field> {
        let rationals = Field::plain(None);
        let k = Scalars::new(self.cx, &rationals);
        let n = usize::from(self.integer::<u16>(order)?);
        let mut modulus = if n == 0 { Vec::new() } else { vec![k.whole(&(-1).into()), rationals.one()] };
        // For a prime p, the polynomial of order m*p is that of order m at x^p, divided by itself unless p divides m.
        let mut reached = 1;
        for prime in 2..=n {
            while (n / reached).is_multiple_of(prime) {
                self.cx.check()?;
                let is_new = !reached.is_multiple_of(prime);
                let degree = modulus.len() - 1;
                self.located(order, Field::require_degree(degree * (prime - usize::from(is_new))))?;
                let mut spread = vec![Element::Zero; degree * prime + 1];
                spread.iter_mut().step_by(prime).zip(&modulus).for_each(|(slot, x)| slot.clone_from(x));
                modulus = if is_new { dense::div_rem(k, &spread, &modulus).0 } else { spread };
                reached *= prime;
            }
        }
        self.located(order, Field::require_degree(modulus.len().saturating_sub(1)))?;
        Ok(rationals.with_root(name.unwrap_or(&format!("zeta{n}")), modulus))
    }

    /// The field that a constructor makes, with the names from the left side if it has any.
    fn constructed(&mut self, text: Span<'a>, names: Vec<String>) -> Result<Option<Field>> {
        let angled = text
            .strip_word("ext")
            .and_then(|rest| rest.strip_prefix("<")?.strip_suffix(">")?.split_once("|"));
        if let Some((base, modulus)) = angled {
            let base = self.field(base)?;
            return self.with_root(&base, names.first(), modulus).map(Some);
        } else if let Some(ring) =
            text.strip_suffix(".fraction_field()").or(text.strip_word("frac").filter(|rest| rest.is_word()))
        {
            return self.fraction_field(ring, names).map(Some);
        } else if let Some(size) = text.strip_word("GF").filter(|rest| rest.is_word()) {
            let size = self.size(size)?;
            return self.galois_field(text, &size, names.first(), None).map(Some);
        }
        let Some(call) = text.call().filter(|_| text.text().ends_with(')')) else { return Ok(None) };
        let function = call.head.text();
        if FRACTION_FIELDS.contains(&function) {
            return self.fraction_field(call.inside, names).map(Some);
        } else if ["toField", "GF"].contains(&function)
            && let Some(field) = self.quotient_field(call.inside)?
        {
            return Ok(Some(field));
        }
        if !FUNCTION_FIELDS.iter().chain(&FINITE_FIELDS).chain(&NUMBER_FIELDS).any(|known| *known == function)
        {
            return Ok(None);
        }
        let Arguments { plain, names, modulus } = self.arguments_of(call.inside, names)?;
        let rationals = Field::plain(None);
        let field = match (function, &plain[..]) {
            ("NumberField" | "number_field", &[modulus]) if !names.is_empty() => {
                self.with_root(&rationals, names.first(), modulus)?
            }
            ("QuadraticField" | "quadratic_field", &[square]) => {
                self.quadratic_field(square, names.first().map_or("a", String::as_str))?
            }
            ("CyclotomicField" | "cyclotomic_field", &[order]) => {
                self.cyclotomic_field(order, names.first())?
            }
            (_, &[base] | &[base, _]) if FUNCTION_FIELDS.contains(&function) && !names.is_empty() => {
                let base = self.field(base)?;
                self.located(text, base.with_parameters(names))?
            }
            (_, &[size, ref degree @ ..]) if FINITE_FIELDS.contains(&function) && degree.len() <= 1 => {
                let exponent = degree.first().map_or(Ok(1), |&degree| self.integer::<u8>(degree))?;
                let size = self.size(size)?.pow(exponent.into());
                self.galois_field(text, &size, names.first(), modulus)?
            }
            _ => return Err(unknown_field(text)),
        };
        Ok(Some(field))
    }

    /// A field such as `QQ`, `ZZ/7`, `frac(QQ[a])` or `QQ(a,b)`, or a name for one.
    pub fn field(&mut self, text: Span<'a>) -> Result<Field> {
        if let Some(Binding::Field(index)) = self.binding(text) {
            return Ok(self.fields[index].field.clone());
        }
        let resolved = self.resolve(text);
        let text = resolved.inside().unwrap_or(resolved);
        if RATIONALS.contains(&text.text()) {
            return Ok(Field::plain(None));
        }
        let size = text.call_of(&RESIDUE_RINGS).or_else(|| text.strip_word("ZZ")?.strip_prefix("/"));
        if let Some(size) = size.filter(|size| !size.is_empty() && !size.text().contains([',', '['])) {
            let field = self.prime_field(size)?;
            return if field.is_finite() { Ok(field) } else { Err(unknown_field(text)) };
        }
        if let Some(field) = self.deeper(text, |script| script.constructed(text, Vec::new()))? {
            self.retire_ring_for(&field);
            return Ok(field);
        }
        // SymPy's `QQ.frac_field(a)`, `ZZ(a)` and `QQ[a]`, whose bases are over the fractions.
        let call = text.call().filter(|call| !call.inside.is_empty()).ok_or_else(|| unknown_field(text))?;
        no_power_series(text, call.inside)?;
        let head = call.head.strip_suffix(".frac_field").unwrap_or(call.head);
        let is_base = ["QQ", "ZZ", "Q"].contains(&head.text()) || head.call_of(&FINITE_FIELDS).is_some();
        if !is_base || (text.text().ends_with(']') && !self.dialect.has_fraction_domains) {
            return Err(unknown_field(text));
        }
        let base = if head.text() == "ZZ" {
            Field::plain(None)
        } else {
            self.deeper(head, |script| script.field(head))?
        };
        self.located(text, base.with_parameters(written_names(call.inside)?))
    }

    fn retire_ring_for(&mut self, field: &Field) {
        if !field.names().is_empty() {
            self.retire_ring();
        }
    }

    /// Takes in `K.<a> = GF(4)`, `K<a> := NumberField(f)` or `K, a = number_field(f, "a")`, and tells whether
    /// the statement was like them.
    pub fn field_declaration(&mut self, statement: Span<'a>) -> Result<bool> {
        let Some(Assignment { target, value }) = Assignment::at(self.dialect.assignment, statement) else {
            return Ok(false);
        };
        let angled = target.strip_suffix(">").and_then(|rest| rest.split_once(".<").or(rest.split_once("<")));
        let (name, names) = match angled.or(target.split_once(",")) {
            Some((name, list)) => (name, written_names(list).unwrap_or_default()),
            None => (target, Vec::new()),
        };
        if !is_name(name.text()) {
            return Ok(false);
        }
        let Some(field) = self.constructed(value, names)? else { return Ok(false) };
        self.retire_ring_for(&field);
        self.fields.push(NamedField { field, declaration: statement });
        self.bind(name, Binding::Field(self.fields.len() - 1)).map(|()| true)
    }
}
