//! What the exact check is asked: that some rows of matrices over Q are combinations of their pivots.

use std::borrow::Cow;
use std::ops::Range;

use ahash::AHashMap;
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Error, ErrorKind, Result};
use escalier_crt::{height, lcm};
use escalier_matrix::{Bundle, Isa, Matrix, PassCost, Row};
use serde::{Deserialize, Serialize};

use crate::f4::{BasisElement, Goals};

/// A polynomial with integer coefficients, as it lies in a panel.
#[derive(Serialize, Deserialize)]
pub(super) struct Line<'a> {
    pub element: BasisElement,
    /// What the matrices divide it by: its leading coefficient, or 1 if it is stored without a lead.
    #[serde(with = "crate::wire::integer")]
    pub scale: IBig,
    /// The other coefficients, and their places in the panel.
    #[serde(with = "crate::wire::integers")]
    pub tail: Cow<'a, [IBig]>,
    pub positions: Cow<'a, [u32]>,
}

/// A matrix, and which of its rows are claimed to lie in the span of the pivots.
#[derive(Serialize, Deserialize)]
pub(super) struct Sheet<'a> {
    pub matrix: Cow<'a, Matrix>,
    pub goals: Goals,
}

impl Sheet<'_> {
    pub fn len(&self) -> usize {
        match self.goals {
            Goals::Targets | Goals::Sequence(_) => self.matrix.targets.len(),
            Goals::Differences => self.matrix.targets.len() / 2,
        }
    }

    /// The targets behind some goals: for differences, those that are added and then those that are subtracted.
    pub fn targets(&self, goals: Range<usize>) -> Vec<u32> {
        let subtracted =
            goals.clone().map(|goal| goal + self.len()).filter(|_| self.goals == Goals::Differences);
        goals.chain(subtracted).map(|target| target as u32).collect()
    }
}

/// Sheets over the same panels. Their goals are numbered through.
#[derive(Serialize, Deserialize)]
pub(super) struct Identities<'a> {
    pub lines: Vec<Line<'a>>,
    pub panel_sizes: Vec<usize>,
    pub sheets: Vec<Sheet<'a>>,
}

impl Identities<'_> {
    /// The number of goals.
    pub fn len(&self) -> usize {
        self.sheets.iter().map(Sheet::len).sum()
    }

    /// How many primes are best taken together. Only single rows can keep to a sequence.
    pub fn width(&self, isa: Isa) -> usize {
        let cost = || self.sheets.iter().map(|sheet| PassCost::of_matrix(&sheet.matrix, 0)).sum::<PassCost>();
        let has_sequence = self.sheets.iter().any(|sheet| matches!(sheet.goals, Goals::Sequence(_)));
        if has_sequence { Bundle::WIDTH } else { cost().width(isa) }
    }

    /// The numbers of the goals of each sheet.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.sheets.iter().scan(0, |end, sheet| {
            *end += sheet.len();
            Some(*end - sheet.len()..*end)
        })
    }
}

/// Finds the line that a row is a multiple of, and its size.
pub(super) struct Index {
    lines: AHashMap<BasisElement, u32>,
    /// For each line, a `b` such that its coefficients, the scale among them, are below `2^b` in size.
    pub bits: Vec<usize>,
}

/// A row of integers that is a goal times `scale`.
pub(super) struct Scaled {
    pub scale: UBig,
    /// Its entries are below 2 to this power in size.
    pub bits: usize,
}

impl Index {
    pub fn new(lines: &[Line]) -> Self {
        let bits = |line: &Line| height(line.tail.iter().chain([&line.scale]));
        Self {
            lines: lines.iter().map(|line| line.element).zip(0..).collect(),
            bits: lines.iter().map(bits).collect(),
        }
    }

    /// The line of a row. Lines without a tail can share a place, but then they give the same rows.
    pub fn line(&self, matrix: &Matrix, row: &Row) -> Result<usize> {
        let element = BasisElement { panel: matrix.panel(row) as u32, offset: row.offset, len: row.len };
        let unknown =
            || Error::new(ErrorKind::Internal, "a row of the exact check is no multiple of a polynomial");
        self.lines.get(&element).map(|&line| line as usize).ok_or_else(unknown)
    }

    /// The least multiple of a sum or difference of rows of these lines that is known to be integral.
    pub fn scaled(&self, all: &[Line], own: &[usize]) -> Scaled {
        let size = |line: usize| (&all[line].scale).unsigned_abs();
        let scale = own.iter().fold(UBig::ONE, |scale, &line| lcm(&scale, &size(line)));
        let bits = |&line: &usize| self.bits[line] + (&scale / size(line) - 1u8).bit_len();
        Scaled { bits: own.iter().map(bits).max().unwrap_or(0) + own.len() - 1, scale }
    }
}
