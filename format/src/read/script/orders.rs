//! Monomial orders that other systems put together from blocks and weights.

use escalier_base::{Error, Result};
use escalier_rings::Order;

use crate::read::span::Span;

/// An order that needs a matrix takes the square of this in memory, and up to its cube in time.
const MOST_MATRIX_VARIABLES: usize = 500;

enum Piece {
    /// An order on so many variables.
    Block(Order, usize),
    /// Weights for the next variables, which leave those to the next block.
    Weights(Vec<i64>),
}

/// An order that is being put together from the first variable on.
pub(super) struct Composition<'a> {
    place: Span<'a>,
    variables: usize,
    covered: usize,
    pieces: Vec<Piece>,
}

pub(super) fn unknown_order(text: Span) -> Error {
    text.error(
        "is not a monomial order that is read",
        "local orders are not supported; for another, put a plain one here and give yours with --order",
    )
}

impl<'a> Composition<'a> {
    pub fn new(place: Span<'a>, variables: usize) -> Self {
        Self { place, variables, covered: 0, pieces: Vec::new() }
    }

    /// The number of variables that no block has yet.
    pub fn left(&self) -> usize {
        self.variables - self.covered
    }

    fn fits(&self, size: usize) -> Result<()> {
        if size <= self.left() {
            return Ok(());
        }
        Err(self.place.error(&format!("is an order for more than the {} variables", self.variables), ""))
    }

    pub fn block(&mut self, order: Order, size: usize) -> Result<()> {
        self.fits(size)?;
        self.covered += size;
        if size > 0 {
            self.pieces.push(Piece::Block(order, size));
        }
        Ok(())
    }

    pub fn weights(&mut self, weights: Vec<i64>) -> Result<()> {
        self.fits(weights.len())?;
        self.pieces.push(Piece::Weights(weights));
        Ok(())
    }

    /// A block that goes by weighted degree, and then lexicographically.
    pub fn weighted_lex(&mut self, weights: Vec<i64>) -> Result<()> {
        let size = weights.len();
        self.weights(weights)?;
        self.block(Order::Lex, size)
    }

    /// A block that goes by weighted degree, and then to the monomial with less of the last variable.
    pub fn weighted_revlex(&mut self, weights: Vec<i64>) -> Result<()> {
        self.check_matrix_size()?;
        let size = weights.len();
        self.fits(size)?;
        let mut rows = Order::Grevlex.matrix(size);
        if let Some(first) = rows.first_mut() {
            *first = weights;
        }
        self.block(Order::Matrix(rows), size)
    }

    /// A block from the entries of a square matrix, row by row.
    pub fn matrix(&mut self, entries: &[i64]) -> Result<()> {
        let size = entries.len().isqrt();
        if size == 0 || size * size != entries.len() {
            return Err(self.place.error("does not hold a square matrix", ""));
        }
        self.block(Order::Matrix(entries.chunks(size).map(<[i64]>::to_vec).collect()), size)
    }

    /// Fails if the matrix is large, and much larger than the text that asks for it.
    fn check_matrix_size(&self) -> Result<()> {
        let is_small =
            self.variables <= MOST_MATRIX_VARIABLES && self.pieces.len() <= 2 * MOST_MATRIX_VARIABLES;
        let is_written_out =
            self.variables.saturating_mul(self.variables.max(self.pieces.len())) <= self.place.text().len();
        if is_small || is_written_out {
            return Ok(());
        }
        let cause = format!("a declared order with weights is limited to {MOST_MATRIX_VARIABLES} variables");
        Err(self.place.source.locate(self.place.start, Error::limit(cause)))
    }

    /// The order by a name of its own, if it has one.
    fn named(&self) -> Option<Order> {
        match &self.pieces[..] {
            [Piece::Block(order, _)] => Some(order.clone()),
            [Piece::Block(Order::Grevlex, first), Piece::Block(Order::Grevlex, _)] => {
                Some(Order::Elimination(*first))
            }
            [Piece::Weights(weights), Piece::Block(Order::Grevlex, _)] => {
                let mut padded: Vec<u32> =
                    weights.iter().map(|&weight| weight.try_into().ok()).collect::<Option<_>>()?;
                padded.resize(self.variables, 0);
                Some(Order::Weight(padded))
            }
            pieces => {
                let mut blocks = Vec::new();
                for piece in pieces {
                    let Piece::Block(order @ (Order::Lex | Order::Grlex | Order::Grevlex), size) = piece
                    else {
                        return None;
                    };
                    blocks.push((order.clone(), *size));
                }
                Some(Order::Block(blocks))
            }
        }
    }

    /// The whole order. Variables that no block has form a last one in grevlex.
    pub fn finish(mut self) -> Result<Order> {
        self.block(Order::Grevlex, self.left())?;
        if let Some(order) = self.named() {
            return Ok(order);
        }
        self.check_matrix_size()?;
        let mut rows = Vec::new();
        let mut before = 0;
        for piece in self.pieces {
            let (own_rows, size) = match piece {
                Piece::Weights(weights) => (vec![weights], 0),
                Piece::Block(Order::Matrix(rows), size) => (rows, size),
                Piece::Block(order, size) => (order.matrix(size), size),
            };
            for own in own_rows {
                let mut row = vec![0; self.variables];
                row[before..before + own.len()].copy_from_slice(&own);
                rows.push(row);
            }
            before += size;
        }
        Ok(Order::Matrix(rows))
    }
}
