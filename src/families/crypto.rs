//! Systems from algebraic cryptanalysis.

use escalier_base::{Run, Settings};
use escalier_matrix::Random;
use escalier_rings::{Arith, Element, Field, Scalars};

use super::applications::{Family, numbered};
use super::{System, sum};

pub(super) const FAMILIES: [Family; 4] = [
    Family { name: "boolean", growth: 3, build: boolean },
    Family { name: "hfe", growth: 4, build: hfe },
    Family { name: "minrank", growth: 3, build: minrank },
    Family { name: "hash", growth: 3, build: hash },
];

/// The degree of the hidden polynomial, as in Patarin's first challenge.
const HIDDEN_DEGREE: u64 = 96;
/// By how much the rank of the MinRank problem falls short of the size of its matrices.
const CORANK: usize = 3;

/// As many quadrics as bits, through a random point, with the field equations. `occurs` tells whether an equation has
/// the product of two bits, which for equal ones is that bit.
fn quadrics(
    n: usize,
    random: &mut Random,
    mut occurs: impl FnMut(usize, [usize; 2], &mut Random) -> bool,
) -> System {
    let variables = numbered("x", n);
    let point: Vec<bool> = (0..n).map(|_| random.below(2) == 1).collect();
    let mut equations = Vec::new();
    for equation in 0..n {
        let pairs = (0..n).flat_map(|j| (0..=j).map(move |i| [i, j]));
        let terms: Vec<[usize; 2]> = pairs.filter(|&pair| occurs(equation, pair, random)).collect();
        let value = terms.iter().filter(|&&[i, j]| point[i] && point[j]).count() % 2;
        let text = |&[i, j]: &[usize; 2]| {
            if i == j { variables[i].clone() } else { format!("{}*{}", variables[i], variables[j]) }
        };
        equations.push(format!("{} = {value}", sum(terms.iter().map(text))));
    }
    equations.extend(variables.iter().map(|x| format!("{x}^2 = {x}")));
    System { variables, equations }
}

/// `n` random quadrics in `n` bits, for the characteristic 2.
fn boolean(n: usize, random: &mut Random) -> System {
    quadrics(n, random, |_, _, random| random.below(2) == 1)
}

/// A preimage under a hidden polynomial over GF(2^n), for the characteristic 2. The mixing of the equations is left out,
/// since the first step of a basis undoes it.
fn hfe(n: usize, random: &mut Random) -> System {
    let run = Run::new(Settings::default());
    let prime = Field::modulo(2u8.into());
    let field = prime.extended_to_degree(run.context(), "a", n).unwrap_or(prime);
    let k = Scalars::new(run.context(), &field);
    let steps = HIDDEN_DEGREE.ilog2() as usize + 1;
    // Each bit stands for a power of the generator plus random lower ones, with its repeated squares.
    let squares = |bit: usize| {
        let digits = (0..bit).map(|_| k.base().integer(random.below(2))).chain([k.base().one()]);
        let first = field.with_coordinates(digits.collect());
        std::iter::successors(Some(first), |x| Some(k.mul(x, x))).take(steps).collect::<Vec<_>>()
    };
    let basis: Vec<Vec<Element>> = (0..n).map(squares).collect();
    let exponents = (0..steps)
        .flat_map(|t| (0..=t).map(move |s| [s, t]))
        .filter(|[s, t]| (1 << s) + (1 << t) <= HIDDEN_DEGREE);
    let hidden: Vec<([usize; 2], Element)> = exponents.map(|pair| (pair, k.random(random))).collect();
    let form = |i: usize, j: usize| {
        hidden.iter().fold(Element::Zero, |sum, ([s, t], factor)| {
            k.mul_add(factor, &k.mul(&basis[i][*s], &basis[j][*t]), &sum)
        })
    };
    let coefficient = |i: usize, j: usize| {
        field.coordinates(&if i == j { form(i, i) } else { k.add(&form(i, j), &form(j, i)) })
    };
    let table: Vec<Vec<_>> = (0..n).map(|j| (0..=j).map(|i| coefficient(i, j)).collect()).collect();
    quadrics(n, random, |equation, [i, j], _| table[j][i].get(equation).is_some_and(|bit| !bit.is_zero()))
}

/// A combination of square matrices of size `n + 3` that has the rank `n`, in the equations of Kipnis and Shamir: the
/// rows `y` and the identity span its kernel.
fn minrank(n: usize, random: &mut Random) -> System {
    let (size, weights, kernel) = (n + CORANK, numbered("x", CORANK * CORANK - 1), numbered("y", CORANK * n));
    let mut numbers = |count: usize| (0..count).map(|_| random.below(199) as i64 - 99).collect::<Vec<_>>();
    let (secret, left, right) = (numbers(weights.len()), numbers(size * n), numbers(n * size));
    let mut entry = |row: usize, column: usize| {
        let low: i64 = (0..n).map(|inner| left[row * n + inner] * right[inner * size + column]).sum();
        let terms = weights.iter().zip(&secret).zip(numbers(weights.len()));
        sum(terms
            .map(|((x, value), factor)| format!("({factor})*({x} - ({value}))"))
            .chain([format!("({low})")]))
    };
    let mut equations = Vec::new();
    for row in 0..size {
        let entries: Vec<String> = (0..size).map(|column| entry(row, column)).collect();
        for (vector, last) in kernel.chunks(n).zip(&entries[n..]) {
            equations.push(sum(vector
                .iter()
                .zip(&entries)
                .map(|(y, entry)| format!("{y}*{entry}"))
                .chain([last.clone()])));
        }
    }
    System { variables: [weights, kernel].concat(), equations }
}

/// A preimage under `n` rounds on two words, each of which cubes the first word and then mixes the two, as the partial
/// rounds of Poseidon do. The second word starts at 0, and the first ends at a random value.
fn hash(n: usize, random: &mut Random) -> System {
    let mut number = || 1 + random.below(1 << 30);
    let (mut state, mut equations) = (["x".to_owned(), "0".to_owned()], Vec::new());
    let mut others = Vec::new();
    for (cube, other) in numbered("w", n).into_iter().zip(numbered("v", n)) {
        equations.push(format!("{cube} = ({} + {})^3", state[0], number()));
        equations.push(format!("{other} = {}*{cube} + {}*{}", number(), number(), state[1]));
        state = [format!("({}*{cube} + {}*{})", number(), number(), state[1]), other.clone()];
        others.push([cube, other]);
    }
    equations.push(format!("{} = {}", state[0], number()));
    let variables = others.into_iter().flatten().rev().chain(["x".to_owned()]).collect();
    System { variables, equations }
}
