//! The finite field of a matrix, of either kind, and elimination over it.

use crate::packed::PackedEliminator;
use crate::{
    Arithmetic, EchelonOptions, Elimination, Eliminator, Matrix, Packed, Plan, Random, Residues, Spacing,
    SparseRow, Stopped, Workers,
};

/// A finite field with the instructions that compute in it. A list of its elements is their digits, one after
/// the other, and a residue modulo a word-size prime is one digit.
#[derive(Clone, Copy)]
pub enum FiniteField<'a> {
    /// Modulo a prime below 2^64.
    Word(Arithmetic),
    /// Any other.
    Packed(&'a Packed<'a>),
}

impl From<Arithmetic> for FiniteField<'_> {
    fn from(arithmetic: Arithmetic) -> Self {
        Self::Word(arithmetic)
    }
}

impl<'a> FiniteField<'a> {
    /// How its elements lie in a [`Residues`].
    #[inline]
    pub fn spacing(self) -> Spacing {
        match self {
            Self::Word(arithmetic) => arithmetic.field.into(),
            Self::Packed(field) => field.spacing,
        }
    }

    /// The digits of 1.
    pub fn one(self) -> &'a [u64] {
        match self {
            Self::Word(_) => &[1],
            Self::Packed(field) => &field.one,
        }
    }

    /// The prime, or for a packed field a hash of it and of its form.
    pub fn label(self) -> u64 {
        match self {
            Self::Word(arithmetic) => arithmetic.field.p(),
            Self::Packed(field) => field.label,
        }
    }

    /// The share of its elements that are not zero, which is how full a dense row is.
    pub fn density(self) -> f64 {
        match self {
            Self::Word(arithmetic) => 1.0 - (arithmetic.field.p() as f64).recip(),
            Self::Packed(field) => field.density(),
        }
    }

    /// Each of `elements` over `divisor`, unless that is zero.
    pub fn divided(self, elements: &[u64], divisor: &[u64]) -> Option<Vec<u64>> {
        match self {
            _ if divisor.iter().all(|&digit| digit == 0) => None,
            Self::Word(arithmetic) => Some(arithmetic.scaled(arithmetic.field.inv(divisor[0]), elements)),
            Self::Packed(field) if divisor == field.one => Some(elements.to_vec()),
            Self::Packed(field) => Some(field.scaled(&(field.invert)(divisor), elements)),
        }
    }

    /// The digits of the negative of an element.
    pub fn negated(self, element: &[u64]) -> Vec<u64> {
        match self {
            Self::Word(arithmetic) => vec![arithmetic.field.neg(element[0])],
            Self::Packed(field) => field.negated(element),
        }
    }

    /// The residues that [`Residues::as_words`] gave, unless the words are none of this field.
    pub fn residues_of(self, words: Vec<u32>) -> Option<Residues> {
        let largest = match self {
            Self::Word(arithmetic) => arithmetic.field.p() - 1,
            Self::Packed(field) => field.largest_digit,
        };
        Residues::from_words(self.spacing(), largest, words)
    }

    /// An eliminator with no buffers yet.
    pub fn eliminator(self, workers: Workers<'a>) -> AnyEliminator<'a> {
        match self {
            Self::Word(arithmetic) => AnyEliminator::Word(Eliminator::new(arithmetic, workers)),
            Self::Packed(field) => AnyEliminator::Packed(PackedEliminator::new(field, workers)),
        }
    }
}

/// Reduces matrices over a [`FiniteField`]. The methods are those of [`Eliminator`].
pub enum AnyEliminator<'a> {
    /// Modulo a prime below 2^64.
    Word(Eliminator<'a>),
    /// Over a packed field, which needs no plan.
    Packed(PackedEliminator<'a>),
}

impl AnyEliminator<'_> {
    /// Frees the buffers.
    pub fn release(&mut self) {
        match self {
            Self::Word(eliminator) => eliminator.release(),
            Self::Packed(eliminator) => eliminator.release(),
        }
    }

    /// The reduced echelon form of what the pivots leave of the targets.
    pub fn echelon(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        options: EchelonOptions,
    ) -> Result<Elimination, Stopped> {
        match self {
            Self::Word(eliminator) => eliminator.echelon(matrix, plan, panels, options),
            Self::Packed(eliminator) => eliminator.echelon(matrix, panels, options),
        }
    }

    /// What the pivots leave of each target.
    pub fn normal_forms(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
    ) -> Result<Vec<SparseRow>, Stopped> {
        match self {
            Self::Word(eliminator) => eliminator.normal_forms(matrix, plan, panels),
            Self::Packed(eliminator) => eliminator.normal_forms(matrix, panels),
        }
    }

    /// What the pivots leave of random combinations of all targets, of 64 bits in all.
    pub fn combinations(
        &mut self,
        matrix: &Matrix,
        plan: &Plan,
        panels: &[Residues],
        random: &Random,
    ) -> Result<Vec<SparseRow>, Stopped> {
        match self {
            Self::Word(eliminator) => eliminator.combinations(matrix, plan, panels, random),
            Self::Packed(eliminator) => eliminator.combinations(matrix, panels, random),
        }
    }
}
