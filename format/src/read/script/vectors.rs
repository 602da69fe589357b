//! Singular's vectors and Macaulay2's matrices, where a module is asked for. A matrix stands for its columns.

use escalier_base::{Error, Result};

use super::value::Value;
use super::{Collection, List, Script, not_understood};
use crate::read::span::Span;

impl List<'_> {
    /// The common length of the vectors.
    pub fn rank(&self) -> Result<usize> {
        let (Some(&rank), true) =
            (self.lengths.first(), self.lengths.iter().sum::<usize>() == self.formulas.len())
        else {
            return Err(self
                .place
                .error("is no list of vectors", "write a module for Singular, or a matrix for Macaulay2"));
        };
        let mut start = 0;
        for &length in &self.lengths {
            self.place.source.require_rank(self.formulas[start].text.start, length, rank)?;
            start += length;
        }
        Ok(rank)
    }
}

/// The error for a script that has only polynomials.
pub(super) fn no_vectors() -> Error {
    Error::input("the input holds no vectors; write them as `[x, y], [y, z]`")
}

impl<'a> Script<'a> {
    fn vector(&mut self, text: Span<'a>) -> Result<usize> {
        let items = text.items();
        let index = self.gather(text, &items, Collection::Column)?;
        let list = &mut self.lists[index];
        if items.is_empty() || list.formulas.len() != items.len() || !list.lengths.is_empty() {
            return Err(not_understood(text));
        }
        list.lengths = vec![items.len()];
        Ok(index)
    }

    /// The columns of the matrix whose rows are the vectors of `rows`.
    fn transposed(&mut self, text: Span<'a>, rows: &[Span<'a>]) -> Result<Value<'a>> {
        let index = self.gather(text, rows, Collection::Column)?;
        let list = &mut self.lists[index];
        let width = list.rank()?;
        list.formulas =
            (0..width).flat_map(|column| list.formulas[column..].iter().step_by(width).copied()).collect();
        list.lengths = vec![list.lengths.len(); width];
        Ok(Value::List(index))
    }

    /// The vectors that the text stands for, if a module is asked for and it has one of their forms.
    pub fn vectors(&mut self, text: Span<'a>) -> Result<Option<Value<'a>>> {
        let encloses = |text: Span, bracket| text.text().starts_with(bracket) && text.inside().is_some();
        match self.dialect.name {
            _ if !self.takes_vectors => Ok(None),
            "Singular" if encloses(text, '[') => self.vector(text).map(|index| Some(Value::List(index))),
            "Macaulay2" if encloses(text, '{') => self.vector(text).map(|index| Some(Value::List(index))),
            "Macaulay2" => {
                if let Some(matrix) = text.strip_word("image").filter(|rest| !rest.is_empty()) {
                    return self.value(matrix).map(Some);
                }
                let Some(mut call) = self.application(text) else { return Ok(None) };
                call.arguments.retain(|&argument| !self.is_ring(argument));
                match (call.function, &call.arguments[..]) {
                    ("matrix", &[rows])
                        if rows.inside().is_some_and(|inside| inside.text().starts_with('{')) =>
                    {
                        self.transposed(text, &rows.items()).map(Some)
                    }
                    ("matrix", rows) | ("transpose", rows @ [_]) => self.transposed(text, rows).map(Some),
                    _ => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }
}
