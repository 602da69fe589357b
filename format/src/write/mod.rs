//! Writing lists of polynomials. Threads format pieces of the list and write them in turn.

mod dialect;
mod groups;
mod hosts;
mod queue;
mod terms;

use std::io::Write;

use dashu_base::BitTest;
use escalier_crt::Decimal;
use escalier_engine::{Certainty, Context, Error, ErrorKind, Phase, Polynomial, Result, Space};
use escalier_matrix::{Isa, Workers};

pub use dialect::Format;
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
    pub space: &'a Space,
    /// The polynomials.
    pub polynomials: &'a [&'a Polynomial],
    /// What was established about them.
    pub certainty: Option<Certainty>,
    /// Whether they are the leading monomials of a basis.
    pub leading: bool,
}

fn bits(polynomial: &Polynomial) -> usize {
    polynomial.height().max(polynomial.denominator().bit_len())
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
pub fn polynomial_text(names: &[String], polynomial: &Polynomial, latex: bool) -> String {
    let (decimal, mut text) = (Decimal::new(bits(polynomial), Isa::best()), Vec::new());
    let renamed = latex.then(|| dialect::names(Format::Latex, names));
    Printer::new(renamed.as_deref().unwrap_or(names), Style { latex, ..Style::default() }, &decimal)
        .print(polynomial, &mut text);
    String::from_utf8(text).unwrap_or_default()
}

impl Document<'_> {
    /// Writes the polynomials.
    pub fn write(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        cx.profiled(Phase::Writing, || self.write_pieces(cx, format, out))
    }

    fn write_pieces(&self, cx: Context, format: Format, out: &mut (dyn Write + Send)) -> Result<()> {
        let names = dialect::names(format, self.names);
        let (frame, style) =
            (self.frame(format, &names)?, style(format, self.space.field.is_some(), self.leading));
        let (mut pieces, mut start, mut size, mut total, mut most_bits) = (Vec::new(), 0, 0, 0, 0);
        for (index, polynomial) in self.polynomials.iter().enumerate() {
            let bits = bits(polynomial);
            (size, most_bits) = (size + polynomial.support.len() * (24 + bits / 3), most_bits.max(bits));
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
                    printer.print(self.polynomials[index], &mut text);
                    if matches!(format, Format::Sage | Format::Macaulay2) {
                        groups::regroup(&mut text, start, self.polynomials[index].support.len());
                    }
                }
                queue.hand_in(number, text)
            });
        let out = queue.finish().map_err(failed)?;
        stopped?;
        out.write_all(frame.end.as_bytes()).map_err(failed)
    }
}
