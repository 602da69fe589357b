//! Random matrices against Gaussian elimination on bytes, in every small field and with every kernel.

use super::*;
use crate::{Group, Isa, NO_LEAD, Row};

/// For each degree, the generator to that power.
const TAILS: [u64; 8] = [1, 3, 3, 3, 5, 3, 3, 27];

fn product(degree: usize, a: u8, b: u8) -> u8 {
    let long = (0..8).fold(0, |sum, bit| sum ^ (u64::from(a) * u64::from(b >> bit & 1)) << bit);
    let modulus = 1 << degree | TAILS[degree - 1];
    (0..8).rev().fold(long, |left, bit| left ^ (modulus * (left >> (degree + bit) & 1)) << bit) as u8
}

/// Pivots in three groups, and targets of which most are combinations of few.
fn random_matrix(
    degree: usize,
    spacing: Spacing,
    [columns, targets]: [usize; 2],
    random: &mut Random,
) -> (Matrix, Vec<Residues>) {
    let mut matrix = Matrix { columns, ..Matrix::default() };
    let mut panels = vec![Residues::zeros(spacing, 0); 3];
    for panel in 0..3 {
        let start = matrix.indices.len();
        matrix.indices.extend((0..columns as u32).filter(|_| random.below(8) > 0));
        matrix.groups.push(Group { start, len: (matrix.indices.len() - start) as u32, panel });
    }
    let mut row = |matrix: &Matrix, lead: u32, random: &mut Random| {
        let group = random.below(3) as usize;
        let Group { start, len, .. } = matrix.groups[group];
        let len = matrix.indices[start..][..len as usize].partition_point(|&column| column < lead);
        let offset = panels[group].len() as u32;
        panels[group].extend((0..len).map(|_| random.below(1 << degree)));
        Row { lead, group: group as u32, offset, len: len as u32 }
    };
    for lead in 0..columns as u32 {
        if random.below(3) > 0 {
            matrix.pivots.push(row(&matrix, lead, random));
        }
    }
    let leads: Vec<u32> =
        (0..columns / 4).map(|_| random.below(columns as u64) as u32).chain([NO_LEAD]).collect();
    let few: Vec<Row> = leads.into_iter().map(|lead| row(&matrix, lead, random)).collect();
    matrix.targets = (0..targets).map(|_| few[random.below(few.len() as u64) as usize]).collect();
    (matrix, panels)
}

#[test]
fn small_fields_reduce_as_gaussian_elimination_does() {
    for (degree, sizes) in
        (1..=8).flat_map(|degree| [[9, 3], [150, 300], [700, 1100]].map(|sizes| (degree, sizes)))
    {
        let (spacing, mut random) = (Spacing { digits: 1, is_wide: degree > 1 }, Random::new(degree as u64));
        let (matrix, panels) = &random_matrix(degree, spacing, sizes, &mut random);
        let table: Vec<Vec<u8>> =
            (0..=255).map(|a| (0..=255).map(|b| product(degree, a, b)).collect()).collect();
        let dense = |lead: u32, entries: &mut dyn Iterator<Item = (u32, u64)>| {
            let mut row = vec![0u8; matrix.columns];
            entries
                .chain((lead != NO_LEAD).then_some((lead, 1)))
                .for_each(|(column, x)| row[column as usize] = x as u8);
            row
        };
        let given = |row: &Row| {
            dense(
                row.lead,
                &mut matrix
                    .tail(row)
                    .iter()
                    .copied()
                    .zip(panels[matrix.panel(row)].iter().skip(row.offset as usize)),
            )
        };
        let computed = |rows: &[SparseRow]| {
            rows.iter()
                .map(|row| dense(row.lead, &mut row.columns.iter().copied().zip(row.values.iter())))
                .collect::<Vec<_>>()
        };
        let reduced = |mut row: Vec<u8>, pivots: &[Option<Vec<u8>>], end: usize| {
            for (column, pivot) in pivots[..end].iter().enumerate().rev() {
                let multiples = &table[usize::from(row[column])];
                row.iter_mut()
                    .zip(pivot.iter().flatten())
                    .for_each(|(x, &y)| *x ^= multiples[usize::from(y)]);
            }
            row
        };
        let mut pivots = vec![None; matrix.columns];
        matrix.pivots.iter().for_each(|row| pivots[row.lead as usize] = Some(given(row)));
        let forms: Vec<Vec<u8>> =
            matrix.targets.iter().map(|row| reduced(given(row), &pivots, matrix.columns)).collect();
        let mut new = vec![None; matrix.columns];
        for form in &forms {
            let left = reduced(form.clone(), &new, matrix.columns);
            if let Some(lead) = left.iter().rposition(|&x| x != 0) {
                let inverse = table.iter().find(|multiples| multiples[usize::from(left[lead])] == 1).unwrap();
                new[lead] = Some(left.iter().map(|&x| inverse[usize::from(x)]).collect());
            }
        }
        let expected: Vec<Vec<u8>> =
            (0..matrix.columns).filter_map(|lead| Some(reduced(new[lead].clone()?, &new, lead))).collect();
        for (isa, threads) in Isa::available().into_iter().zip(1..) {
            let field = Sliced::new(isa, degree, TAILS[degree - 1]);
            let job = SlicedJob { field, spacing, matrix, panels, workers: Workers::unlimited(threads) };
            assert!(computed(&job.normal_forms().unwrap()) == forms, "degree {degree}, {sizes:?}");
            for random in [None, Some(&random)] {
                let found = job.echelon(EchelonOptions { random, ..EchelonOptions::certain(0) }).unwrap();
                assert!(computed(&found.rows) == expected, "degree {degree}, {sizes:?}");
                assert!(random.is_some() || found.sources.len() == expected.len());
            }
        }
    }
}
