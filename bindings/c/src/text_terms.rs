//! The terms of one polynomial over any field, with coefficients as text.

use std::ffi::{CString, c_char};

use escalier::Polynomial;
use escalier::fields::AnyField;

use crate::boundary::{EscalierStatus, borrow, cross, handle, release};
use crate::system::EscalierSystem;

/// The terms of a polynomial in decreasing order, over any field. Only the library makes these.
#[repr(C)]
pub struct EscalierTextTerms {
    /// The number of terms.
    count: usize,
    /// The number of variables.
    variables: usize,
    /// One exponent for each variable, term after term.
    exponents: *const u32,
    /// The coefficients, such as "-2/3", "a+1" or "(a^2+1)/(a-b)".
    coefficients: *const *const c_char,
}

/// The terms, followed by what they point to.
#[repr(C)]
struct Owned {
    terms: EscalierTextTerms,
    exponents: Vec<u32>,
    texts: Vec<CString>,
    pointers: Vec<*const c_char>,
}

fn owned(polynomial: &Polynomial<AnyField>) -> Owned {
    let exponents = polynomial.exponents();
    let texts: Vec<CString> = polynomial
        .field_coefficients()
        .iter()
        .map(|x| CString::new(x.to_string()).unwrap_or_default())
        .collect();
    let pointers: Vec<*const c_char> = texts.iter().map(|text| text.as_ptr()).collect();
    let terms = EscalierTextTerms {
        count: polynomial.term_count(),
        variables: polynomial.ring().variables().len(),
        exponents: exponents.as_ptr(),
        coefficients: pointers.as_ptr(),
    };
    Owned { terms, exponents, texts, pointers }
}

/// The terms of polynomial `index`, counted from 0, over any field. They stay valid until
/// escalier_text_terms_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_system_text_terms(
    system: *const EscalierSystem,
    index: usize,
    out: *mut *mut EscalierTextTerms,
    error: *mut *mut c_char,
) -> EscalierStatus {
    // SAFETY: the header's contract. An `Owned` starts with its terms.
    unsafe { cross(out, error, || Ok(handle(owned(borrow(system, "system")?.polynomial(index)?)).cast())) }
}

/// Frees terms with coefficients as text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_text_terms_free(terms: *mut EscalierTextTerms) {
    // SAFETY: the header's contract: the pointer is that of an `Owned`.
    unsafe { release(terms.cast::<Owned>()) }
}
