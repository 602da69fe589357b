//! The handle for a list of polynomials: making one, and computing with it.

use std::ffi::c_char;

use escalier::fields::{AnyField, Field};
use escalier::{Basis, BigRational, Certainty, Format, Ideal, Input, Order, Polynomial, Result, Ring};

use crate::boundary::{EscalierStatus, array, borrow, bytes, cross, handle, release, string, wrong};
use crate::integer::EscalierInteger;
use crate::options::{EscalierOptions, settings};

/// Polynomials of one ring.
pub struct EscalierSystem {
    pub(crate) ring: Ring<AnyField>,
    pub(crate) polynomials: Vec<Polynomial<AnyField>>,
    certainty: Option<Certainty>,
    /// The same polynomials, if they are a reduced basis that can be extended.
    basis: Option<Basis<AnyField>>,
    /// The ideal of the polynomials if they come from a saturation, since it knows how certain that is.
    saturation: Option<Ideal<AnyField>>,
}

/// What was established about a result.
#[repr(C)]
pub enum EscalierCertainty {
    /// Nothing: the system is no result.
    None = 0,
    /// Over GF(p): right unless random combinations missed a row.
    Randomized = 1,
    /// Over Q: checked at fresh random primes.
    Modular = 2,
    /// Over Q: a Groebner basis whose ideal contains the input.
    Exact = 3,
    /// Right, with no chance of error.
    Proof = 4,
}

/// Polynomials as arrays. Terms may come in any sequence, and monomials may repeat.
#[repr(C)]
pub struct EscalierArrays {
    /// The number of variables, which are named x1, x2 and so on, largest first.
    variables: usize,
    /// 0 or a prime.
    characteristic: u64,
    /// The number of polynomials.
    count: usize,
    /// The number of terms of each.
    lengths: *const usize,
    /// One exponent for each variable, term after term.
    exponents: *const u32,
    /// A coefficient for each term, or NULL if `integers` has them.
    residues: *const u64,
    /// A coefficient for each term, if `residues` is NULL.
    integers: *const EscalierInteger,
}

impl From<Option<Certainty>> for EscalierCertainty {
    fn from(certainty: Option<Certainty>) -> Self {
        match certainty {
            Some(Certainty::Randomized) => Self::Randomized,
            Some(Certainty::Modular) => Self::Modular,
            Some(Certainty::Exact) => Self::Exact,
            Some(Certainty::Proof) => Self::Proof,
            _ => Self::None,
        }
    }
}

impl From<Basis<AnyField>> for EscalierSystem {
    fn from(basis: Basis<AnyField>) -> Self {
        let list = Self::new(basis.ring(), basis.polynomials().to_vec(), Some(basis.certainty()));
        Self { basis: Some(basis), ..list }
    }
}

/// What a string names, unless it is NULL.
pub(crate) unsafe fn named<T: std::str::FromStr<Err = escalier::Error>>(
    name: *const c_char,
) -> Result<Option<T>> {
    // SAFETY: the caller vouches for the string.
    unsafe { bytes(name) }.map(|name| String::from_utf8_lossy(name).parse()).transpose()
}

impl EscalierArrays {
    unsafe fn read(&self, field: Option<Field>, order: Order) -> Result<*mut EscalierSystem> {
        /// More than a ring may have, which is enough to have the limit reported.
        const MOST_NAMES: usize = 1 << 20;
        let names = (1..=self.variables.min(MOST_NAMES)).map(|i| format!("x{i}"));
        let ring =
            Ring::over(names, &field.map_or_else(|| self.characteristic.to_string().parse(), Ok)?, order)?;
        // SAFETY: the caller vouches for the arrays that the fields describe.
        unsafe {
            let lengths = array(self.lengths, self.count, "lengths")?;
            let total = lengths.iter().fold(0usize, |total, &len| total.saturating_add(len));
            let exponents = array(self.exponents, total.saturating_mul(self.variables), "exponents")?;
            let mut polynomials = Vec::new();
            let mut start = 0;
            for &len in lengths {
                let exponents = &exponents[start * self.variables..][..len * self.variables];
                polynomials.push(if self.residues.is_null() {
                    let integers = array(self.integers, total, "integers")?[start..][..len]
                        .iter()
                        .map(|integer| integer.value().map(BigRational::from));
                    ring.from_terms(&integers.collect::<Result<Vec<_>>>()?, exponents)?
                } else {
                    ring.from_residues(&array(self.residues, total, "residues")?[start..][..len], exponents)?
                });
                start += len;
            }
            Ok(handle(EscalierSystem::new(&ring, polynomials, None)))
        }
    }
}

/// Makes a system from arrays. `order` is a name such as "lex" or "elim:2", or NULL for grevlex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_from_arrays(
    arrays: *const EscalierArrays,
    order: *const c_char,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe { cross(out, error, || borrow(arrays, "arrays")?.read(None, named(order)?.unwrap_or_default())) }
}

/// The same over the field that `field` names, such as a prime of up to 4,096 bits in decimal or
/// "GF(2^255-19)". The characteristic in `arrays` is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_from_arrays_over(
    arrays: *const EscalierArrays,
    field: *const c_char,
    order: *const c_char,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let field = named(field)?.ok_or_else(|| wrong("`field` is NULL"))?;
            borrow(arrays, "arrays")?.read(Some(field), named(order)?.unwrap_or_default())
        })
    }
}

/// Reads a system from text as the command line does. Its second line may name any field, such as
/// "Q(a,b)" or "GF(2^8)". `order` is as for escalier_system_from_arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_parse(
    text: *const c_char,
    order: *const c_char,
    options: *const EscalierOptions,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let input = match named(order)? {
                Some(order) => Input::new().order(order),
                None => Input::new(),
            };
            let ideal = Ideal::read_any(
                bytes(text).ok_or_else(|| wrong("`text` is NULL"))?,
                &input,
                &settings(options),
            )?;
            Ok(handle(EscalierSystem {
                ring: ideal.ring().clone(),
                polynomials: ideal.generators(),
                certainty: None,
                basis: None,
                saturation: (!ideal.nonzero().is_empty()).then_some(ideal),
            }))
        })
    }
}

/// Frees a system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_free(system: *mut EscalierSystem) {
    // SAFETY: the header's contract.
    unsafe { release(system) }
}

/// The number of polynomials; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_length(system: *const EscalierSystem) -> usize {
    // SAFETY: the header's contract.
    unsafe { system.as_ref() }.map_or(0, |system| system.polynomials.len())
}

/// The field of the coefficients as a header has it, such as "0", "7" or "Q(a,b)". The text is freed
/// with escalier_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_field(
    system: *const EscalierSystem,
    out: *mut *mut c_char,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || Ok(string(borrow(system, "system")?.ring.field().to_string().into_bytes())))
    }
}

/// What was established about a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_certainty(system: *const EscalierSystem) -> EscalierCertainty {
    // SAFETY: the header's contract.
    unsafe { system.as_ref() }.and_then(|system| system.certainty).into()
}

/// Writes a system in a format such as "json" or "singular", or NULL for plain text. The text is
/// freed with escalier_string_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_text(
    system: *const EscalierSystem,
    format: *const c_char,
    options: *const EscalierOptions,
    out: *mut *mut c_char,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let system = borrow(system, "system")?;
            let mut text = Vec::new();
            system.ring.write(
                &system.polynomials,
                system.certainty,
                named::<Format>(format)?.unwrap_or_default(),
                &mut text,
                &settings(options),
            )?;
            Ok(string(text))
        })
    }
}

impl EscalierSystem {
    pub(crate) fn new(
        ring: &Ring<AnyField>,
        polynomials: Vec<Polynomial<AnyField>>,
        certainty: Option<Certainty>,
    ) -> Self {
        Self { ring: ring.clone(), polynomials, certainty, basis: None, saturation: None }
    }

    pub(crate) fn ideal(&self) -> Result<Ideal<AnyField>> {
        self.saturation.clone().map_or_else(|| Ideal::new(&self.ring, self.polynomials.iter().cloned()), Ok)
    }

    pub(crate) fn basis(&self, options: &escalier::Options) -> Result<Basis<AnyField>> {
        self.ideal()?.groebner(options)
    }

    /// The polynomials in the ring of another system, which has their variables.
    pub(crate) fn within(&self, other: &Self) -> Result<Vec<Polynomial<AnyField>>> {
        self.polynomials.iter().map(|f| f.in_ring(&other.ring)).collect()
    }

    pub(crate) fn polynomial(&self, index: usize) -> Result<&Polynomial<AnyField>> {
        self.polynomials.get(index).ok_or_else(|| wrong(format!("there is no polynomial {index}")))
    }
}

/// Computes the reduced Groebner basis: monic polynomials by increasing leading monomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_groebner(
    generators: *const EscalierSystem,
    options: *const EscalierOptions,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || Ok(handle(borrow(generators, "generators")?.basis(&settings(options))?.into())))
    }
}

/// Computes the normal forms of `polynomials` modulo the ideal of `generators`. Members give zero.
/// Both systems must have the same field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_normal_forms(
    generators: *const EscalierSystem,
    polynomials: *const EscalierSystem,
    options: *const EscalierOptions,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let generators = borrow(generators, "generators")?;
            let options = settings(options);
            let polynomials = borrow(polynomials, "polynomials")?.within(generators)?;
            let forms = generators.basis(&options)?.reduce(&polynomials, &options)?;
            Ok(handle(EscalierSystem::new(&generators.ring, forms.value, Some(forms.certainty))))
        })
    }
}

/// Computes the reduced basis of `basis` together with `polynomials`. If `basis` is a result of this
/// library, only the new pairs are treated. It stays valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_extend(
    basis: *const EscalierSystem,
    polynomials: *const EscalierSystem,
    options: *const EscalierOptions,
    out: *mut *mut EscalierSystem,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe {
        cross(out, error, || {
            let (old, options) = (borrow(basis, "basis")?, &settings(options));
            let more = borrow(polynomials, "polynomials")?.within(old)?;
            let larger = match &old.basis {
                Some(basis) => basis.extend(&more, options),
                None => old.basis(options)?.extend(&more, options),
            };
            Ok(handle(larger?.into()))
        })
    }
}
