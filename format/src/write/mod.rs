//! Writing lists of polynomials. Threads format pieces of the list and write them in turn.

mod dialect;
mod elements;
mod format;
mod groups;
mod hosts;
mod queue;
mod terms;

use std::io::Write;
use std::ops::Range;

use dashu_base::BitTest;
use escalier_base::{Certainty, Context, Error, ErrorKind, Phase, Result};
use escalier_crt::Decimal;
use escalier_matrix::{Isa, Workers};
use escalier_rings::{Element, Polynomial, Ring};

use elements::Speller;
pub use elements::{element_text, field_text};
pub use format::Format;
use queue::Queue;
use terms::{Printer, Style};

/// About the bytes of text in a piece.
const PIECE: usize = 1 << 18;
/// The pieces that may be done before their turn.
const WAITING_PER_THREAD: usize = 2;

/// One list in a table.
#[derive(PartialEq, Eq)]
pub enum Row {
    /// So many of the polynomials of the document, after those of the rows before.
    Polynomials(usize),
    /// Integers, in decimal.
    Integers(Vec<String>),
}

/// A list of lists.
#[derive(PartialEq, Eq)]
pub struct Table {
    /// The word that it is assigned to.
    pub name: String,
    /// The lists.
    pub rows: Vec<Row>,
}

/// What the polynomials of a document are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content<'a> {
    /// Any polynomials.
    Polynomials,
    /// The leading monomials of a basis.
    LeadingMonomials,
    /// The entries of some tables, which only other systems can take.
    Tables(&'a [Table]),
    /// The entries of some lists of vectors, each a table whose rows are the vectors. Only other systems can take them.
    Modules(&'a [Table]),
}

/// Polynomials to be written.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// The variables.
    pub names: &'a [String],
    /// The ring.
    pub ring: &'a Ring,
    /// The polynomials.
    pub polynomials: &'a [&'a Polynomial],
    /// What was established about them.
    pub certainty: Option<Certainty>,
    /// What they are.
    pub content: Content<'a>,
}

/// The bits of the largest number that is converted in batches.
fn bits(polynomial: &Polynomial) -> usize {
    polynomial.height().max(polynomial.denominator().bit_len())
}

/// About the bytes of a polynomial's text.
fn size(polynomial: &Polynomial) -> usize {
    /// The bytes of a term with a short coefficient.
    const TERM: usize = 24;
    let terms = |value: &Element| match value {
        Element::Fraction(fraction) => fraction.numerator.terms().len() + fraction.denominator.terms().len(),
        _ => 2,
    };
    match polynomial.elements() {
        [] => polynomial.support.len() * (TERM + bits(polynomial) / 3),
        elements => TERM * elements.iter().map(terms).sum::<usize>(),
    }
}

/// The variables as LaTeX output has them.
pub(crate) fn latex_names(names: &[String]) -> Vec<String> {
    dialect::names(Format::Latex, names)
}

/// One polynomial alone, in [`Format::Plain`] or [`Format::Latex`].
pub fn polynomial_text(variables: &[String], ring: &Ring, polynomial: &Polynomial, format: Format) -> String {
    if polynomial.is_zero() {
        return "0".to_owned();
    }
    let names = dialect::names(format, &[variables, ring.field.names()].concat());
    let mut text = String::new();
    if ring.field.is_plain() {
        let decimal = Decimal::new(bits(polynomial), Isa::best());
        let mut bytes = Vec::new();
        let style = Style { latex: format == Format::Latex, ..Style::default() };
        Printer::new(&names, style, &decimal).print(polynomial, &mut bytes);
        text = String::from_utf8(bytes).unwrap_or_default();
    } else {
        Speller::new(ring, &names, format).polynomial(polynomial, &mut text);
    }
    text
}

impl Document<'_> {
    /// Writes the polynomials.
    pub fn write(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        cx.profiled(Phase::Writing, || self.write_pieces(cx, format, out))
    }

    fn style(&self, format: Format) -> Style {
        let is_msolve = format == Format::Msolve;
        let spells_out = is_msolve && self.ring.field.is_finite();
        Style {
            latex: format == Format::Latex,
            all_exponents: spells_out,
            all_coefficients: spells_out && self.content == Content::Polynomials,
            integral: is_msolve,
        }
    }

    /// Runs of polynomials of about [`PIECE`] bytes each, and the bytes of them all.
    fn pieces(&self) -> (Vec<Range<usize>>, usize) {
        let mut pieces = Vec::new();
        let mut start = 0;
        let mut bytes = 0;
        let mut bytes_before = 0;
        for (index, polynomial) in self.polynomials.iter().enumerate() {
            bytes += size(polynomial);
            if bytes - bytes_before >= PIECE || index + 1 == self.polynomials.len() {
                pieces.push(start..index + 1);
                start = index + 1;
                bytes_before = bytes;
            }
        }
        (pieces, bytes)
    }

    fn write_pieces(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        let names = dialect::names(format, &[self.names, self.ring.field.names()].concat());
        let frame = self.frame(cx, format, &names)?;
        let style = self.style(format);
        let (pieces, total) = self.pieces();
        let most_bits = self.polynomials.iter().map(|f| bits(f)).max().unwrap_or(0);
        let decimal = Decimal::new(most_bits, cx.isa());
        let failed =
            |error: std::io::Error| Error::new(ErrorKind::Io, format!("cannot write the result: {error}"));
        out.write_all(frame.start.as_bytes()).map_err(failed)?;
        // The brake is looked at in turn, so that no piece waits for one that was dropped.
        let workers = Workers::unlimited(cx.threads).for_work(total);
        let queue = Queue::new(cx, out, WAITING_PER_THREAD * workers.threads);
        let new_printer = || (Printer::new(&names, style, &decimal), Default::default());
        let stopped = workers.each_with(
            pieces.into_iter().enumerate(),
            new_printer,
            |(printer, known), (number, piece)| {
                let mut text = queue.buffer();
                for index in piece {
                    text.extend(frame.before(index).as_bytes());
                    let start = text.len();
                    if self.ring.field.is_plain() {
                        printer.print(self.polynomials[index], &mut text);
                    } else {
                        let mut own = String::new();
                        Speller::new(self.ring, &names, format).repetitive(
                            self.polynomials[index],
                            known,
                            &mut own,
                        );
                        text.extend(own.as_bytes());
                    }
                    if matches!(format, Format::Sage | Format::Macaulay2) {
                        groups::regroup(&mut text, start, self.polynomials[index].support.len());
                    }
                }
                queue.hand_in(number, text)
            },
        );
        let out = queue.finish().map_err(failed)?;
        stopped?;
        out.write_all(frame.end.as_bytes()).map_err(failed)
    }
}
