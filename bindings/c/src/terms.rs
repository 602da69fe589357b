//! The terms of one polynomial as arrays.

use std::ffi::c_char;
use std::ptr::null;

use escalier::Polynomial;

use crate::boundary::{EscalierStatus, borrow, cross, handle, release, wrong};
use crate::integer::EscalierInteger;
use crate::system::EscalierSystem;

/// The terms of a polynomial in decreasing order. Only the library makes these.
#[repr(C)]
pub struct EscalierTerms {
    /// The number of terms.
    count: usize,
    /// The number of variables.
    variables: usize,
    /// One exponent for each variable, term after term.
    exponents: *const u32,
    /// The coefficients over GF(p); NULL over Q.
    residues: *const u64,
    /// The coefficients over Q times `denominator`; NULL over GF(p).
    numerators: *const EscalierInteger,
    /// Their least common denominator.
    denominator: EscalierInteger,
}

/// The terms, followed by what they point to.
#[repr(C)]
struct Owned {
    terms: EscalierTerms,
    exponents: Vec<u32>,
    words: Vec<Vec<u64>>,
    integers: Vec<EscalierInteger>,
}

fn owned(polynomial: &Polynomial) -> Owned {
    let exponents = polynomial.exponents();
    let mut words = Vec::from_iter(polynomial.residues());
    let residues = words.first().map_or(null(), Vec::as_ptr);
    let (numerators, denominator) =
        if residues.is_null() { polynomial.numerators() } else { (Vec::new(), 1u8.into()) };
    let integers: Vec<EscalierInteger> =
        numerators.iter().map(|numerator| EscalierInteger::new(numerator, &mut words)).collect();
    let terms = EscalierTerms {
        count: polynomial.term_count(),
        variables: polynomial.ring().variables().len(),
        exponents: exponents.as_ptr(),
        residues,
        numerators: if residues.is_null() { integers.as_ptr() } else { null() },
        denominator: EscalierInteger::new(&denominator.into(), &mut words),
    };
    Owned { terms, exponents, words, integers }
}

/// The terms of polynomial `index`, counted from 0, over Q or a prime below 2^64. They stay valid until
/// escalier_terms_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_terms(
    system: *const EscalierSystem,
    index: usize,
    out: *mut *mut EscalierTerms,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract. An `Owned` starts with its terms.
    unsafe {
        cross(out, error, || {
            let polynomial = borrow(system, "system")?.polynomial(index)?;
            let field = polynomial.ring().field();
            if !field.is_plain() {
                return Err(wrong(format!(
                    "these terms hold rationals and residues below 2^64, but the field is {field}; \
                     escalier_system_text_terms takes every field"
                )));
            }
            Ok(handle(owned(&polynomial.clone().into_plain()?)).cast())
        })
    }
}

/// Frees terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_terms_free(terms: *mut EscalierTerms) {
    // SAFETY: the header's contract: the pointer is that of an `Owned`.
    unsafe { release(terms.cast::<Owned>()) }
}
