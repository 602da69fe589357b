//! Writing lists of polynomials. Threads format pieces of the list and write them in turn.

mod dialect;
mod elements;
mod groups;
mod hosts;
mod queue;
mod terms;

use std::io::Write;

use dashu_base::BitTest;
use escalier_crt::Decimal;
use escalier_engine::{Certainty, Context, Error, ErrorKind, Phase, Result};
use escalier_factor::{Element, Ring, Stored};
use escalier_matrix::{Isa, Workers};

pub use dialect::Format;
use elements::Speller;
pub use elements::{element_text, field_text};
use queue::Queue;
use terms::{Printer, Style};

/// About the bytes of text in a piece.
const PIECE: usize = 1 << 18;
/// The pieces that may be done before their turn.
const WAITING_PER_THREAD: usize = 2;

/// Polynomials to be written.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// The variables.
    pub names: &'a [String],
    /// The ring.
    pub ring: &'a Ring,
    /// The polynomials.
    pub polynomials: &'a [&'a Stored],
    /// What was established about them.
    pub certainty: Option<Certainty>,
    /// Whether they are the leading monomials of a basis.
    pub leading: bool,
}

/// The bits of the largest number that is converted in batches.
fn bits(polynomial: &Stored) -> usize {
    polynomial.as_plain().map_or(0, |f| f.height().max(f.denominator().bit_len()))
}

/// About the bytes of a polynomial's text.
fn size(polynomial: &Stored) -> usize {
    const TERM: usize = 24;
    let terms = |value: &Element| match value {
        Element::Fraction(fraction) => fraction.numerator.terms().len() + fraction.denominator.terms().len(),
        _ => 2,
    };
    match polynomial {
        Stored::Plain(f) => f.support.len() * (TERM + bits(polynomial) / 3),
        Stored::General(f) => TERM * f.coefficients.iter().map(terms).sum::<usize>(),
    }
}

/// The speller for a ring whose variables, and then the names of its field, are written as `names`.
fn speller<'a>(ring: &'a Ring, names: &'a [String], latex: bool) -> Speller<'a> {
    let (variables, names) = names.split_at(ring.variables());
    Speller { field: &ring.field, variables, names, latex }
}

fn style(format: Format, modular: bool, leading: bool) -> Style {
    let msolve = format == Format::Msolve;
    Style {
        latex: format == Format::Latex,
        all_exponents: msolve && modular,
        all_coefficients: msolve && modular && !leading,
        integral: msolve,
    }
}

/// The variables as LaTeX output has them.
pub(crate) fn latex_names(names: &[String]) -> Vec<String> {
    dialect::names(Format::Latex, names)
}

/// One polynomial alone, in plain text or in LaTeX.
pub fn polynomial_text(variables: &[String], ring: &Ring, polynomial: &Stored, latex: bool) -> String {
    let format = if latex { Format::Latex } else { Format::Plain };
    let names = dialect::names(format, &[variables, ring.field.names()].concat());
    let mut text = String::new();
    match polynomial {
        Stored::General(f) => speller(ring, &names, latex).polynomial(f, &mut text),
        Stored::Plain(f) => {
            let decimal = Decimal::new(bits(polynomial), Isa::best());
            let mut bytes = Vec::new();
            Printer::new(&names, Style { latex, ..Style::default() }, &decimal).print(f, &mut bytes);
            text = String::from_utf8(bytes).unwrap_or_default();
        }
    }
    text
}

impl Document<'_> {
    /// Writes the polynomials.
    pub fn write(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        cx.profiled(Phase::Writing, || self.write_pieces(cx, format, out))
    }

    fn write_pieces(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        let names = dialect::names(format, &[self.names, self.ring.field.names()].concat());
        let frame = self.frame(cx, format, &names)?;
        let style = style(format, self.ring.space.field.is_some(), self.leading);
        let mut pieces = Vec::new();
        let mut start = 0;
        let mut size = 0;
        let mut total = 0;
        let mut most_bits = 0;
        for (index, polynomial) in self.polynomials.iter().enumerate() {
            size += self::size(polynomial);
            most_bits = most_bits.max(bits(polynomial));
            if size >= PIECE || index + 1 == self.polynomials.len() {
                pieces.push(start..index + 1);
                (start, total, size) = (index + 1, total + size, 0);
            }
        }
        let decimal = Decimal::new(most_bits, cx.isa());
        let failed =
            |error: std::io::Error| Error::new(ErrorKind::Io, format!("cannot write the result: {error}"));
        out.write_all(frame.start.as_bytes()).map_err(failed)?;
        // The brake is looked at in turn, so that no piece waits for one that was dropped.
        let workers = Workers::unlimited(cx.threads).for_work(total);
        let queue = Queue::new(cx, out, WAITING_PER_THREAD * workers.threads);
        let new_printer = || Printer::new(&names, style, &decimal);
        let stopped =
            workers.each_with(pieces.into_iter().enumerate(), new_printer, |printer, (number, piece)| {
                let mut text = queue.buffer();
                for index in piece {
                    text.extend(if index > 0 { frame.separator.as_bytes() } else { &[] });
                    let start = text.len();
                    match self.polynomials[index] {
                        Stored::Plain(f) => printer.print(f, &mut text),
                        Stored::General(f) => {
                            let mut own = String::new();
                            speller(self.ring, &names, style.latex).polynomial(f, &mut own);
                            text.extend(own.as_bytes());
                        }
                    }
                    if matches!(format, Format::Sage | Format::Macaulay2) {
                        groups::regroup(&mut text, start, self.polynomials[index].support().len());
                    }
                }
                queue.hand_in(number, text)
            });
        let out = queue.finish().map_err(failed)?;
        stopped?;
        out.write_all(frame.end.as_bytes()).map_err(failed)
    }
}
