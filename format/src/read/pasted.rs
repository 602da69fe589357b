//! From a text in any notation to the reader of that notation. Each step but the last rewrites the
//! text, and leaves alone one that it finds nothing in.

use escalier_base::{Context, Result};

use super::notes::Notes;
use super::outline::{self, Opening};
use super::sample::Sample;
use super::source::Source;
use super::{FieldChoice, Request, System, labels, latex, plain, printout, script, transcript};

/// What is known of a text before its polynomials are looked at.
struct Preamble {
    /// Where the text after the header starts.
    start: usize,
    notes: Notes,
    /// The variables of the request, or else those of the text, and then the names of the field; empty if neither has any.
    declared: Vec<String>,
}

impl Preamble {
    fn of(source: Source, request: &Request) -> Self {
        let mut notes = Notes::of(source.text);
        let mut start = 0;
        if let Some(Opening { header, end }) = outline::opening(source) {
            notes.stated =
                Request { variables: Some(header.names), field: Some(header.field), ..Request::default() };
            start = end;
        }
        let mut declared = request.variables.clone().or(notes.stated.variables.clone()).unwrap_or_default();
        if !declared.is_empty() {
            let names = request.field.iter().chain(&notes.stated.field).flat_map(FieldChoice::names);
            let others: Vec<String> =
                names.chain(request.parameters.clone()).filter(|name| !declared.contains(name)).collect();
            declared.extend(others);
        }
        Self { start, notes, declared }
    }
}

/// `stated` is what the text says outside a header.
fn read_list(
    cx: Context,
    source: Source,
    preamble: &Preamble,
    stated: &Request,
    request: &Request,
) -> Result<System> {
    if request.takes_vectors {
        return plain::read(cx, source, stated, request);
    }
    let listed = printout::strip(cx, source, preamble.start, &preamble.declared)?;
    let unlabelled = labels::strip(cx, listed.source(), preamble.start, &preamble.declared)?;
    plain::read(cx, unlabelled.source(), stated, request)
}

fn read_latex(cx: Context, source: Source, preamble: &Preamble, request: &Request) -> Result<System> {
    let Preamble { start, notes, declared } = preamble;
    let mut written = notes.stated.variables.clone().unwrap_or_default();
    written.extend(notes.stated.field.iter().flat_map(FieldChoice::names));
    let translated = latex::translate(cx, source, *start, [declared, &written])?;
    let separated = latex::separate(cx, translated.source(), *start)?;
    let source = separated.source();
    if let Some(dialect) = script::recognise(&Sample::new(source, *start, declared)) {
        return script::read(cx, source, *start, dialect, notes, request);
    }
    read_list(cx, source, preamble, &notes.stated, request)
}

pub(super) fn read(cx: Context, given: Source, request: &Request) -> Result<System> {
    let typed = transcript::typed(cx, given)?;
    let source = typed.source();
    if outline::is_phcpack(source) || outline::is_msolve_output(source) {
        return plain::read(cx, source, &Request::default(), request);
    }
    let preamble = Preamble::of(source, request);
    let sample = Sample::new(source, preamble.start, &preamble.declared);
    if latex::is_latex(&sample) {
        read_latex(cx, source, &preamble, request)
    } else if let Some(dialect) = script::recognise(&sample) {
        script::read(cx, source, preamble.start, dialect, &preamble.notes, request)
    } else {
        read_list(cx, source, &preamble, &Request::default(), request)
    }
}
