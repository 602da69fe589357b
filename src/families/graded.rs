//! Homogeneous ideals whose free resolutions are asked for.

use escalier_matrix::Random;

use super::applications::{Family, numbered};
use super::{System, sum};

pub(super) const FAMILIES: [Family; 7] = [
    Family { name: "minors", growth: 3, build: minors },
    Family { name: "grassmannian", growth: 5, build: grassmannian },
    Family { name: "normal", growth: 3, build: normal },
    Family { name: "secant", growth: 4, build: secant },
    Family { name: "veronese", growth: 6, build: veronese },
    Family { name: "artinian", growth: 4, build: artinian },
    Family { name: "gorenstein", growth: 5, build: gorenstein },
];

/// The increasing lists of `size` numbers below `count`.
fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    let Some(smaller) = size.checked_sub(1) else { return vec![Vec::new()] };
    (0..count)
        .flat_map(|last| subsets(last, smaller).into_iter().map(move |rest| [rest, vec![last]].concat()))
        .collect()
}

/// The exponents of the monomials of degree 2, as two variables each.
fn pairs(count: usize) -> Vec<[usize; 2]> {
    (0..count).flat_map(|second| (0..=second).map(move |first| [first, second])).collect()
}

fn determinant(rows: &[usize], columns: &[usize], entry: &impl Fn(usize, usize) -> String) -> String {
    let Some((&row, rest)) = rows.split_first() else { return "1".to_owned() };
    let term = |(place, &column): (usize, &usize)| {
        let others = [&columns[..place], &columns[place + 1..]].concat();
        format!("(-1)^{place}*{}*{}", entry(row, column), determinant(rest, &others, entry))
    };
    sum(columns.iter().enumerate().map(term))
}

/// The minors of one size of a matrix, whose entries are variables given by their indices.
fn of_matrix(
    variables: usize,
    [height, width]: [usize; 2],
    size: usize,
    index: impl Fn(usize, usize) -> usize,
) -> System {
    let variables = numbered("x", variables);
    let entry = |row, column| variables[index(row, column)].clone();
    let mut equations = vec!["0".to_owned(); usize::from(size > height.min(width))];
    for rows in subsets(height, size) {
        equations.extend(subsets(width, size).iter().map(|columns| determinant(&rows, columns, &entry)));
    }
    System { variables, equations }
}

/// The 2 x 2 minors of a generic 3 x n matrix.
fn minors(n: usize, _: &mut Random) -> System {
    of_matrix(3 * n, [3, n], 2, |row, column| row * n + column)
}

/// The rational normal curve of degree n.
fn normal(n: usize, _: &mut Random) -> System {
    of_matrix(n + 1, [2, n], 2, |row, column| row + column)
}

/// Its secant variety.
fn secant(n: usize, _: &mut Random) -> System {
    of_matrix(n + 1, [3, n - 1], 3, |row, column| row + column)
}

/// The plane, embedded by the forms of degree n.
fn veronese(n: usize, _: &mut Random) -> System {
    // The monomials in x and y of degree at most n are listed by their degree, and then by the exponent of y.
    let index = |degree: usize, y: usize| degree * (degree + 1) / 2 + y;
    let lower: Vec<[usize; 2]> = pairs(n);
    of_matrix(index(n + 1, 0), [3, lower.len()], 2, |row, column| {
        let [y, degree] = lower[column];
        index(degree + usize::from(row > 0), y + usize::from(row == 2))
    })
}

/// Plücker's relations for the planes in a space of dimension n.
fn grassmannian(n: usize, _: &mut Random) -> System {
    let variables = numbered("x", (n * (n - 1) / 2).max(1));
    let p = |i: usize, j: usize| &variables[j * (j - 1) / 2 + i];
    let relation = |s: &Vec<usize>| {
        format!(
            "{}*{} - {}*{} + {}*{}",
            p(s[0], s[1]),
            p(s[2], s[3]),
            p(s[0], s[2]),
            p(s[1], s[3]),
            p(s[0], s[3]),
            p(s[1], s[2])
        )
    };
    let equations = if n < 4 { vec!["0".to_owned()] } else { subsets(n, 4).iter().map(relation).collect() };
    System { variables, equations }
}

/// 2n random quadratic forms.
fn artinian(n: usize, random: &mut Random) -> System {
    let variables = numbered("x", n);
    let mut form = |_| {
        sum(pairs(n)
            .iter()
            .map(|&[i, j]| format!("{}*{}*{}", random.below(199) as i64 - 99, variables[i], variables[j])))
    };
    let equations = (0..2 * n).map(&mut form).collect();
    System { variables, equations }
}

/// The quadrics that annihilate a random cubic form in divided powers. In it, `x_i^2 x_j` occurs only for `i = j`,
/// with the coefficient 1.
fn gorenstein(n: usize, random: &mut Random) -> System {
    let variables = numbered("x", n);
    let cubic: Vec<(Vec<usize>, i64)> =
        subsets(n, 3).into_iter().map(|three| (three, random.below(199) as i64 - 99)).collect();
    let quadric = |two: &Vec<usize>| {
        let holding = cubic.iter().filter(|(three, _)| two.iter().all(|own| three.contains(own)));
        let square = |(three, c): &(Vec<usize>, i64)| {
            format!("{c}*{}^2", variables[three.iter().sum::<usize>() - two[0] - two[1]])
        };
        format!("{}*{} - {}", variables[two[0]], variables[two[1]], sum(holding.map(square)))
    };
    let equations = if n < 2 { vec!["x1^4".to_owned()] } else { subsets(n, 2).iter().map(quadric).collect() };
    System { variables, equations }
}
