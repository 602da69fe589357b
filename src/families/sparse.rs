//! Sparse systems in many variables: models whose degrees fall, and easy systems of any length.

use escalier_matrix::Random;

use super::applications::Family;
use super::{System, sum, x};

pub(super) const FAMILIES: [Family; 7] = [
    Family { name: "reactions", growth: 2, build: reactions },
    Family { name: "products", growth: 3, build: products },
    Family { name: "clauses", growth: 1, build: clauses },
    Family { name: "colouring", growth: 1, build: colouring },
    Family { name: "wires", growth: 1, build: wires },
    Family { name: "band", growth: 1, build: band },
    Family { name: "pieces", growth: 1, build: pieces },
];

fn in_variables(count: usize, equations: impl IntoIterator<Item = String>) -> System {
    System { variables: (0..count).map(x).collect(), equations: equations.into_iter().collect() }
}

/// A constant from 1 to 99.
fn constant(random: &mut Random) -> u64 {
    1 + random.below(99)
}

/// One of the first `count` variables.
fn any(count: usize, random: &mut Random) -> usize {
    random.below(count as u64) as usize
}

/// The steady states of `n` species under mass action. Each of the later half is a complex, which forms from
/// two of the others and decays into the first of them and a third.
fn reactions(n: usize, random: &mut Random) -> System {
    let simple = n.div_ceil(2);
    let mut changes = vec![Vec::new(); n];
    for complex in simple..n {
        let [enzyme, substrate, product] = [(); 3].map(|()| any(simple, random));
        let binding = format!("{}*{}*{}", constant(random), x(enzyme), x(substrate));
        let decay = format!("{}*{}", constant(random), x(complex));
        for (used, made, rate) in
            [(&[enzyme, substrate][..], &[complex][..], binding), (&[complex], &[enzyme, product], decay)]
        {
            used.iter().for_each(|&species| changes[species].push(format!("(-{rate})")));
            made.iter().for_each(|&species| changes[species].push(rate.clone()));
        }
    }
    for species in 1..simple {
        let rate = format!("{}*{}", constant(random), x(species));
        changes[species].push(format!("(-{rate})"));
        changes[any(species, random)].push(rate);
    }
    in_variables(n, changes.into_iter().map(|terms| sum(terms.into_iter())))
}

/// For a square matrix of `n` rows and each `k`, the products of the first `k` entries of the rows add up to `k`.
fn products(n: usize, _: &mut Random) -> System {
    let product =
        |row: usize, k: usize| (0..k).map(|column| x(column * n + row)).collect::<Vec<_>>().join("*");
    in_variables(n * n, (1..=n).map(|k| format!("{} = {k}", sum((0..n).map(|row| product(row, k))))))
}

/// The values 0 and 1 for `n` variables that satisfy `4n` random clauses of three literals.
fn clauses(n: usize, random: &mut Random) -> System {
    let mut literal = || format!("({} - {})", x(any(n, random)), random.below(2));
    let clauses: Vec<String> = (0..4 * n).map(|_| [literal(), literal(), literal()].join("*")).collect();
    in_variables(n, (0..n).map(|i| format!("{0}^2 = {0}", x(i))).chain(clauses))
}

/// The colourings of a random graph by cube roots of unity. It has `n` vertices and about twice as many edges.
fn colouring(n: usize, random: &mut Random) -> System {
    let edge = |vertex: usize| {
        format!("{0}^2 + {0}*{1} + {1}^2", x(vertex), x((vertex + 1 + any(n.max(2) - 1, random)) % n))
    };
    let edges: Vec<String> = (0..n).chain(0..n).map(edge).collect();
    in_variables(n, (0..n).map(|i| format!("{}^3 = 1", x(i))).chain(edges))
}

/// A circuit of `n` wires. The last is given, and each other is a constant plus the product of two later ones.
fn wires(n: usize, random: &mut Random) -> System {
    let mut gate = |wire: usize| {
        let other = wire + 1 + any(n - wire - 1, random);
        format!("{} = {}*{} + {}", x(wire), x(wire + 1), x(other), constant(random))
    };
    in_variables(n, (0..n - 1).map(&mut gate).chain([format!("{} = 2", x(n - 1))]))
}

/// A tridiagonal linear system in `n` variables.
fn band(n: usize, random: &mut Random) -> System {
    let row = |i: usize| {
        let terms = (i.saturating_sub(1)..n.min(i + 2)).map(|j| format!("{}*{}", constant(random), x(j)));
        format!("{} = 1", sum(terms))
    };
    in_variables(n, (0..n).map(row))
}

/// `n` pairs of a cubic and a hyperbola, each in two variables of its own.
fn pieces(n: usize, random: &mut Random) -> System {
    let piece = |i: usize| {
        let (u, v) = (x(2 * i), x(2 * i + 1));
        [format!("{u}^3 + {v}^2 = {}", constant(random)), format!("{u}*{v} = {}", constant(random))]
    };
    in_variables(2 * n, (0..n).flat_map(piece))
}
