//! The handle for what a command gives: systems, and lines of text.

use std::ffi::{CString, c_char};

use escalier::Certainty;

use crate::boundary::release;
use crate::system::{EscalierCertainty, EscalierSystem};

/// What escalier_compute gives: some systems and some texts.
#[derive(Default)]
pub struct EscalierResult {
    systems: Vec<EscalierSystem>,
    texts: Vec<CString>,
    certainty: Option<Certainty>,
}

impl EscalierResult {
    pub(crate) fn new(certainty: Certainty) -> Self {
        Self { certainty: Some(certainty), ..Self::default() }
    }

    pub(crate) fn systems(mut self, systems: impl IntoIterator<Item = EscalierSystem>) -> Self {
        self.systems.extend(systems);
        self
    }

    pub(crate) fn texts(mut self, texts: impl IntoIterator<Item = impl ToString>) -> Self {
        self.texts.extend(texts.into_iter().map(|text| CString::new(text.to_string()).unwrap_or_default()));
        self
    }
}

/// A system of a result, or NULL past the last. It belongs to the result and is not freed on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_result_system(
    result: *const EscalierResult,
    index: usize,
) -> *const EscalierSystem {
    // SAFETY: the header's contract.
    unsafe { result.as_ref() }
        .and_then(|result| result.systems.get(index))
        .map_or(std::ptr::null(), std::ptr::from_ref)
}

/// A text of a result, or NULL past the last. It belongs to the result and is not freed on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_result_text(result: *const EscalierResult, index: usize) -> *const c_char {
    // SAFETY: the header's contract.
    unsafe { result.as_ref() }
        .and_then(|result| result.texts.get(index))
        .map_or(std::ptr::null(), |text| text.as_ptr())
}

/// What was established about a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_result_certainty(result: *const EscalierResult) -> EscalierCertainty {
    // SAFETY: the header's contract.
    unsafe { result.as_ref() }.and_then(|result| result.certainty).into()
}

/// Frees a result, with its systems and texts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_result_free(result: *mut EscalierResult) {
    // SAFETY: the header's contract.
    unsafe { release(result) }
}
