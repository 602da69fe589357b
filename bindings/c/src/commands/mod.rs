//! The commands of the command line, by their names.

mod graded;

use std::ffi::c_char;

use escalier::fields::AnyField;
use escalier::{
    Basis, Certainty, Certificate, Component, Condition, Ideal, Options, Parametrization, Polynomial, Result,
    Ring, Verified,
};

use crate::boundary::{EscalierStatus, borrow, bytes, cross, handle, wrong};
use crate::options::{EscalierOptions, settings};
use crate::result::EscalierResult;
use crate::solutions::{self, line};
use crate::system::EscalierSystem;

/// The digits of a solution, unless the argument gives them.
const DIGITS: u32 = 17;

#[derive(Clone, Copy)]
struct Call<'a> {
    system: &'a EscalierSystem,
    operand: Option<&'a EscalierSystem>,
    argument: &'a str,
    options: &'a Options,
}

fn of_basis(basis: Basis<AnyField>) -> EscalierResult {
    EscalierResult::new(basis.certainty()).systems([basis.into()])
}

/// "yes", or "no" and perhaps a reason.
fn answer(is_yes: bool, reason: Option<String>, certainty: Certainty) -> EscalierResult {
    EscalierResult::new(certainty).texts([if is_yes { "yes" } else { "no" }]).texts(reason)
}

fn of_truth(found: Verified<bool>) -> EscalierResult {
    answer(found.value, None, found.certainty)
}

fn of_components(found: Verified<Vec<Component<AnyField>>>) -> EscalierResult {
    let sizes = found.value.iter().map(|part| format!("{} {}", part.dimension, part.degree));
    let result = EscalierResult::new(found.certainty).texts(sizes);
    result.systems(
        found.value.into_iter().flat_map(|part| [Some(part.basis), part.prime]).flatten().map(Into::into),
    )
}

impl Call<'_> {
    fn lists(
        &self,
        lists: impl IntoIterator<Item = Vec<Polynomial<AnyField>>>,
        certainty: Certainty,
    ) -> EscalierResult {
        EscalierResult::new(certainty).systems(
            lists.into_iter().map(|list| EscalierSystem::new(&self.system.ring, list, Some(certainty))),
        )
    }

    fn operands(&self) -> Result<Vec<Polynomial<AnyField>>> {
        self.operand.ok_or_else(|| wrong("this command needs `operand`"))?.within(self.system)
    }

    fn operand(&self) -> Result<Polynomial<AnyField>> {
        let [only] = self.operands()?.try_into().map_err(|_| wrong("`operand` must have one polynomial"))?;
        Ok(only)
    }

    fn own<const N: usize>(&self) -> Result<&[Polynomial<AnyField>; N]> {
        self.system.polynomials[..]
            .try_into()
            .map_err(|_| wrong(format!("the number of polynomials must be {N}")))
    }

    fn number<T: std::str::FromStr>(&self) -> Result<Option<T>> {
        let parse = |text: &str| {
            text.parse().map_err(|_| wrong(format!("`argument` must be a whole number, not `{text}`")))
        };
        Some(self.argument).filter(|text| !text.is_empty()).map(parse).transpose()
    }

    /// The commands whose result is a basis.
    fn basis(&self, command: &str, ideal: &Ideal<AnyField>) -> Option<Result<Basis<AnyField>>> {
        let (Self { argument, options, .. }, ring) = (*self, &self.system.ring);
        let order = || ring.order().clone();
        Some(match command {
            "gb" => ideal.groebner(options),
            "radical" => ideal.radical(options),
            "singular-locus" => ideal.singular_locus(options),
            "saturate" => self.operands().and_then(|by| ideal.saturate_by_ideal(&by, options)),
            "quotient" => self.operands().and_then(|by| ideal.quotient_by_ideal(&by, options)),
            "intersect" => {
                self.operands().and_then(|other| ideal.intersect(&Ideal::new(ring, other)?, options))
            }
            "eliminate" => {
                Ring::split_names(argument).and_then(|drop| ideal.elimination_basis(&drop, order(), options))
            }
            "envelope" => self.own().and_then(|[family]| family.envelope(argument, order(), options)),
            "implicitize" => self.map().and_then(|map| map.implicitize(order(), options)),
            _ => return None,
        })
    }

    fn map(&self) -> Result<Parametrization<AnyField>> {
        let (ring, names, numerators) =
            (&self.system.ring, Ring::split_names(self.argument)?, &self.system.polynomials);
        let denominators =
            if self.operand.is_some() { self.operands()? } else { vec![ring.parse("1")?; numerators.len()] };
        if names.len() != numerators.len() || names.len() != denominators.len() {
            return Err(wrong(
                "each coordinate needs a name, a numerator and, if there are any, a denominator",
            ));
        }
        Parametrization::new(
            ring,
            names.into_iter().zip(numerators).zip(denominators).map(|((name, f), g)| (name, f.clone(), g)),
        )
    }

    fn factors(&self) -> Result<EscalierResult> {
        let ring = &self.system.ring;
        let (mut lists, mut texts) = (Vec::new(), Vec::new());
        for f in &self.system.polynomials {
            let found = f.factor(self.options)?.value;
            texts.push(line([1].into_iter().chain(found.factors.iter().map(|factor| factor.multiplicity))));
            let unit = ring.from_field_terms(&[found.unit], &vec![0; ring.variables().len()])?;
            lists.push(
                [unit].into_iter().chain(found.factors.into_iter().map(|factor| factor.polynomial)).collect(),
            );
        }
        Ok(self.lists(lists, Certainty::Exact).texts(texts))
    }

    fn gcd(&self) -> Result<EscalierResult> {
        let (mut common, mut certainty) = (self.system.ring.parse("0")?, Certainty::Proof);
        for f in &self.system.polynomials {
            let found = common.gcd(f, self.options)?;
            (common, certainty) = (found.value, certainty.min(found.certainty));
        }
        Ok(self.lists([vec![common]], certainty))
    }

    fn count(&self, ideal: Ideal<AnyField>) -> Result<EscalierResult> {
        if self.argument.is_empty() && !ideal.ring().field().is_plain() {
            let found = ideal.distinct_solutions(self.options)?;
            return Ok(EscalierResult::new(found.certainty).texts([found.value]));
        }
        let ideal = ideal.into_plain()?;
        let found = ideal.solve(self.options)?.count(&self.conditions(ideal.ring())?, self.options)?;
        Ok(EscalierResult::new(found.certainty)
            .texts([found.value.complex])
            .texts(found.value.real)
            .texts(found.value.selected))
    }

    fn sample(&self, ideal: Ideal<AnyField>) -> Result<EscalierResult> {
        let ideal = ideal.into_plain()?;
        let found = ideal.sample(&self.conditions(ideal.ring())?, DIGITS, self.options)?;
        Ok(solutions::of_numbers(&found.value, found.certainty))
    }

    fn optimum(&self, command: &str, ideal: Ideal<AnyField>) -> Result<EscalierResult> {
        let ideal = ideal.into_plain()?;
        let f = self.operand()?.into_plain()?;
        let ask = if command == "minimize" { Ideal::minimize } else { Ideal::maximize };
        let Verified { value, certainty, .. } =
            ask(&ideal, &f, &self.conditions(ideal.ring())?, DIGITS, self.options)?;
        Ok(EscalierResult::new(certainty)
            .texts([value.status])
            .texts(value.value.map(|x| line([x.re(), x.radius()])))
            .texts(value.solutions.iter().map(solutions::text)))
    }

    fn conditions(&self, ring: &Ring) -> Result<Vec<Condition>> {
        self.argument
            .split(';')
            .filter(|text| !text.trim().is_empty())
            .map(|text| Condition::parse(ring, text, self.options))
            .collect()
    }

    fn run(&self, command: &str) -> Result<EscalierResult> {
        let (Self { argument, options, system, .. }, ideal) = (*self, self.system.ideal()?);
        if let Some(result) = self.graded(command, &ideal)? {
            return Ok(result);
        } else if let Some(basis) = self.basis(command, &ideal) {
            return basis.map(of_basis);
        }
        let single = |f: Polynomial<AnyField>, certainty: Certainty| self.lists([vec![f]], certainty);
        Ok(match command {
            "member" => of_truth(ideal.contains(&self.operand()?, options)?),
            "member --radical" => of_truth(ideal.radical_contains(&self.operand()?, options)?),
            "equal" => of_truth(ideal.equals(&Ideal::new(&system.ring, self.operands()?)?, options)?),
            "member --cofactors" => {
                let found = ideal.cofactors(&[self.operand()?], options)?;
                self.lists(found.value.unwrap_or_default(), found.certainty)
            }
            "member --certificate" | "member --radical --certificate" => {
                let ask =
                    if command.contains("radical") { Ideal::radical_certificate } else { Ideal::certificate };
                let found = ask(&ideal, &self.operand()?, options)?;
                answer(found.value.is_some(), found.value.map(|own| own.to_json()), found.certainty)
            }
            "check" => {
                let found = ideal.check(&self.operands()?, options)?;
                answer(found.value.is_none(), found.value.map(|fault| fault.to_string()), found.certainty)
            }
            "check --certificate" => {
                let flaw = ideal.check_certificate(
                    &Certificate::read(&system.ring, argument.as_bytes(), options)?,
                    options,
                )?;
                answer(flaw.is_none(), flaw.map(|flaw| flaw.to_string()), Certainty::Proof)
            }
            "reduce" => ideal
                .reduce(&self.operands()?, options)
                .map(|found| self.lists([found.value], found.certainty))?,
            "divide" => {
                let (quotients, remainder) = self.operand()?.divide(&system.polynomials, options)?;
                self.lists([quotients, vec![remainder]], Certainty::Proof)
            }
            "resultant" => {
                single(self.own().and_then(|[f, g]| f.resultant(g, argument, options))?, Certainty::Proof)
            }
            "discriminant" => {
                single(self.own().and_then(|[f]| f.discriminant(argument, options))?, Certainty::Proof)
            }
            "eliminant" => {
                ideal.eliminant(argument, options).map(|found| single(found.value, found.certainty))?
            }
            "gcd" => self.gcd()?,
            "factor" => self.factors()?,
            "decompose" => of_components(ideal.decompose(options)?),
            "decompose --primary" => of_components(ideal.primary_decomposition(options)?),
            "multiplicity" => ideal
                .multiplicity_at(&self.operands()?, options)
                .map(|found| EscalierResult::new(found.certainty).texts(found.value))?,
            "mulmatrix" => {
                let Verified { value, certainty, .. } =
                    ideal.multiplication_table(&self.operand()?, options)?;
                let polynomials = EscalierSystem::new(
                    value.minimal.ring(),
                    vec![value.minimal.clone(), value.characteristic],
                    Some(certainty),
                );
                self.lists([value.monomials], certainty)
                    .systems([polynomials])
                    .texts(value.matrix.iter().map(line))
            }
            "fan" => {
                let Verified { value, certainty, .. } = ideal.fan(options)?;
                self.lists(value.cones.iter().map(|cone| cone.leading.clone()), certainty)
                    .texts(value.cones.iter().map(|cone| line(&cone.weight)))
            }
            "count" => self.count(ideal)?,
            "sample" => self.sample(ideal)?,
            "minimize" | "maximize" => self.optimum(command, ideal)?,
            "solve" | "solve --real" => {
                solutions::solve(ideal, self.number()?.unwrap_or(DIGITS), command != "solve", options)?
            }
            "solve --field-points" => {
                let found = ideal.field_points(self.number()?, options)?;
                solutions::of_field(&found.value.solutions, found.certainty)
                    .texts([if found.value.is_complete { "complete" } else { "incomplete" }])
            }
            _ => return Err(wrong(format!("there is no command `{command}`"))),
        })
    }
}

/// Runs a command of the command line on `system`. `operand` and `argument` may be NULL where they are
/// not needed. The variables of `operand` must be among those of `system`. Numbers in a text have blanks
/// between them. A text "no" may be followed by a reason.
///
/// | command | operand | argument | systems of the result | texts of the result |
/// | --- | --- | --- | --- | --- |
/// | gb, radical, singular-locus | | | the basis | |
/// | saturate, quotient, intersect | the other ideal | | the basis | |
/// | eliminate, envelope | | the variables to drop | the basis | |
/// | implicitize | any denominators | the names of the coordinates | the basis | |
/// | member, member --radical | the polynomial | | | yes or no |
/// | member --cofactors | the polynomial | | the cofactors, for a member | |
/// | member --certificate, member --radical --certificate | the polynomial | | | yes and the JSON, or no |
/// | equal, check | the other ideal, or the basis | | | yes or no |
/// | check --certificate | | the JSON | | yes or no |
/// | info | | | | the dimension; the degree; each power and coefficient of the Hilbert numerator |
/// | hilbert-polynomial | | | | its coefficients from degree 0 up |
/// | reduce | the polynomials | | their normal forms | |
/// | divide | the dividend | | the quotients; the remainder | |
/// | resultant, discriminant, eliminant | | the variable | the polynomial | |
/// | gcd | | | the polynomial | |
/// | factor | | | for each polynomial, its unit and factors | for each, their multiplicities |
/// | decompose, decompose --primary | | | each component, and if primary then its radical | for each, the dimension and the degree |
/// | multiplicity | the coordinates | | | the multiplicity, if the point is isolated |
/// | mulmatrix | the polynomial | | the monomials; the minimal and characteristic polynomials | the rows |
/// | fan | | | the leading monomials of each cone | a weight of each |
/// | count | | any conditions, with semicolons between them | | the complex, the real and the selected solutions |
/// | solve, solve --real | | the digits, or 17 | | for each solution its multiplicity, then re, im and radius of each coordinate, or the coordinates in a finite field |
/// | gb --module, gb --module --position-first, syzygies, mingens | | the length of the vectors that the system lists one after the other, or 1 | the entries of the vectors | their length |
/// | reduce --module, member --module | the entries of vectors | the same | as for gb --module, or none | their length, or yes or no |
/// | resolution | | the same | the same for each map | the same for each map |
/// | betti | | | | each homological index, degree and Betti number |
/// | sample | | as for count | | as for solve, to 17 digits |
/// | minimize, maximize | the polynomial | as for count | | the status; if attained, the value and its radius; then as for sample |
/// | solve --field-points | | any limit | | the same; last, complete or incomplete |
///
/// As on the command line, `--weights 3,2` may follow info, betti, syzygies, mingens, resolution and
/// `gb --max-degree D`, and `--length L` may follow betti and resolution. `--max-degree D` may follow betti,
/// eliminate, implicitize and gb, which then has the text complete or incomplete.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_compute(
    command: *const c_char,
    system: *const EscalierSystem,
    operand: *const EscalierSystem,
    argument: *const c_char,
    options: *const EscalierOptions,
    out: *mut *mut EscalierResult,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let [command, argument] =
                [command, argument].map(|text| String::from_utf8_lossy(bytes(text).unwrap_or_default()));
            let call = Call {
                system: borrow(system, "system")?,
                operand: operand.as_ref(),
                argument: &argument,
                options: &settings(options),
            };
            call.run(&command).map(handle)
        })
    }
}
