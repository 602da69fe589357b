//! Wiedemann's method for the last variable `t` of a quotient algebra, on the kernels of a packed field.

use escalier_base::{Context, Fingerprint, Phase, Progress, Result};
use escalier_matrix::Packed;
use escalier_rings::{Arith, Packing, Scalars, dense};

use super::krylov::Shape;
use super::table::{Form, PRODUCTS_PER_WORK, Pattern};

/// The tiles that a thread takes at once.
const TILES: usize = 4;

/// What a random functional shows. `rows` are the digits of the dense normal forms of `pattern`.
pub(super) fn shape<'a>(
    cx: Context,
    packing: &Packing<'a>,
    packed: &Packed,
    pattern: &Pattern,
    rows: &[Vec<u64>],
) -> Result<Shape<Scalars<'a>>> {
    let (k, degree, width) = (packing.k, pattern.degree, packing.field().spacing().digits);
    let mut random = cx.random_for(rows.first().map(|row| Fingerprint::of_residues(row)).unwrap_or_default());
    let mut functional = packing.pack(&k.randoms(&mut random, degree));
    let mut sequences = vec![Vec::new(); 1 + pattern.variables.len()];
    let tiles = packed.tiles(rows);
    let work = rows.len() * degree * width / PRODUCTS_PER_WORK;
    for step in 0..2 * degree {
        cx.spend(work)?;
        cx.report(Progress::advanced(Phase::OrderChange, step, 2 * degree));
        let dots = |tiles| packed.dots(tiles, &functional);
        let dots = cx.workers().for_work(work).map(tiles.chunks(TILES), dots)?.concat();
        let value = |form: &Form| match *form {
            Form::Standard(place) => &functional[place * width..][..width],
            Form::Row(row) => &dots[row * width..][..width],
        };
        sequences[0].extend_from_slice(&functional[..width]);
        if step < degree {
            sequences[1..].iter_mut().zip(&pattern.variables).for_each(|(own, form)| own.extend(value(form)));
        }
        functional = pattern.products[0].iter().flat_map(value).copied().collect();
    }
    let sequences: Vec<_> = sequences.iter().map(|digits| packing.unpack(digits)).collect();
    Ok(Shape { minimal: dense::recurrence(cx, k, &sequences[0])?, sequences, k })
}
