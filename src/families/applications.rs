//! Systems of the kinds that applications bring: elimination, toric ideals, ciphers and circuits.

use std::collections::BTreeSet;

use escalier_matrix::Random;

use super::{System, dense, sum};

/// A family, whose size grows as about the power `growth` of its number.
pub(super) struct Family {
    pub name: &'static str,
    pub growth: usize,
    pub build: fn(usize, &mut Random) -> System,
}

pub(super) const FAMILIES: [Family; 7] = [
    Family { name: "curve", growth: 3, build: curve },
    Family { name: "surface", growth: 4, build: surface },
    Family { name: "resultant", growth: 4, build: resultant },
    Family { name: "toric", growth: 2, build: toric },
    Family { name: "tables", growth: 3, build: tables },
    Family { name: "cipher", growth: 2, build: cipher },
    Family { name: "multiplier", growth: 4, build: multiplier },
];

pub(super) fn numbered(letter: &str, count: usize) -> Vec<String> {
    (1..=count).map(|index| format!("{letter}{index}")).collect()
}

/// The graph of a plane curve whose coordinates are random fractions of degree `n` in `t1`.
fn curve(n: usize, random: &mut Random) -> System {
    let parameters = numbered("t", 1);
    let coordinates = numbered("x", 2);
    let denominator = dense(&parameters, n, 1, random).concat();
    let numerators = dense(&parameters, n, coordinates.len(), random);
    let equations =
        coordinates.iter().zip(numerators).map(|(x, f)| format!("{x}*{denominator} = {f}")).collect();
    System { variables: [parameters, coordinates].concat(), equations }
}

/// The graph of a surface whose coordinates are random polynomials of degree `n` in `t1` and `t2`.
fn surface(n: usize, random: &mut Random) -> System {
    let parameters = numbered("t", 2);
    let coordinates = numbered("x", 3);
    let values = dense(&parameters, n, coordinates.len(), random);
    let equations = coordinates.iter().zip(values).map(|(x, f)| format!("{x} = {f}")).collect();
    System { variables: [parameters, coordinates].concat(), equations }
}

/// Two random surfaces of degree `n`, whose intersection is to be projected along `t1`.
fn resultant(n: usize, random: &mut Random) -> System {
    let variables = [numbered("t", 1), numbered("x", 2)].concat();
    System { equations: dense(&variables, n, 2, random), variables }
}

/// The graph of a map by `n` distinct random monomials of one degree in four parameters.
fn toric(n: usize, random: &mut Random) -> System {
    const PARAMETERS: usize = 4;
    // There are then several times `n` monomials to choose from.
    let degree = 4 + n.isqrt() as u64;
    let mut monomials = BTreeSet::new();
    while monomials.len() < n {
        let mut cuts: Vec<u64> =
            (1..PARAMETERS).map(|_| random.below(degree + 1)).chain([0, degree]).collect();
        cuts.sort_unstable();
        let powers: Vec<String> =
            (1..=PARAMETERS).map(|i| format!("t{i}^{}", cuts[i] - cuts[i - 1])).collect();
        monomials.insert(powers.join("*"));
    }
    let coordinates = numbered("x", n);
    let equations =
        coordinates.iter().zip(monomials).map(|(x, monomial)| format!("{x} = {monomial}")).collect();
    System { variables: [numbered("t", PARAMETERS), coordinates].concat(), equations }
}

/// The adjacent 2 by 2 minors of a square table with `n + 1` rows. Saturated, they give all moves that
/// keep its margins.
fn tables(n: usize, _: &mut Random) -> System {
    let side = n + 1;
    let variables = numbered("x", side * side);
    let mut equations = Vec::new();
    for row in 0..n {
        for column in 0..n {
            let cell = |down: usize, right: usize| &variables[(row + down) * side + column + right];
            equations.push(format!("{}*{} = {}*{}", cell(0, 0), cell(1, 1), cell(0, 1), cell(1, 0)));
        }
    }
    System { variables, equations }
}

/// `n` rounds that add the key `k` and a constant and then cube, with one known input and output.
fn cipher(n: usize, random: &mut Random) -> System {
    let mut constant = || random.below(1 << 30);
    let mut variables = numbered("x", n);
    let mut state = constant().to_string();
    let mut equations = Vec::new();
    for next in &variables {
        equations.push(format!("{next} = ({state} + k + {})^3", constant()));
        state.clone_from(next);
    }
    equations.push(format!("{state} + k = {}", constant()));
    variables.reverse();
    variables.push("k".to_owned());
    System { variables, equations }
}

/// Gates on values 0 and 1, each after those that feed it.
#[derive(Default)]
struct Circuit {
    wires: Vec<String>,
    equations: Vec<String>,
}

impl Circuit {
    /// A wire that is 0 or 1.
    fn declare(&mut self, wire: &str) {
        self.equations.push(format!("{wire}^2 = {wire}"));
        self.wires.push(wire.to_owned());
    }

    fn define(&mut self, wire: String, value: &str) -> String {
        self.equations.push(format!("{wire} = {value}"));
        self.declare(&wire);
        wire
    }

    fn gate(&mut self, value: &str) -> String {
        self.define(format!("g{}", self.wires.len()), value)
    }

    fn and(&mut self, a: &str, b: &str) -> String {
        self.gate(&format!("{a}*{b}"))
    }

    fn or(&mut self, a: &str, b: &str) -> String {
        self.gate(&format!("{a} + {b} - {a}*{b}"))
    }

    fn xor(&mut self, a: &str, b: &str) -> String {
        self.gate(&format!("{a} + {b} - 2*{a}*{b}"))
    }

    /// Replaces up to three bits by their sum, and returns the carry.
    fn add(&mut self, bits: &mut Vec<String>) -> String {
        let taken = bits.split_off(bits.len().saturating_sub(3));
        let mut total = self.xor(&taken[0], &taken[1]);
        let mut carry = self.and(&taken[0], &taken[1]);
        if let Some(third) = taken.get(2) {
            let passed = self.and(&total, third);
            total = self.xor(&total, third);
            carry = self.or(&carry, &passed);
        }
        bits.push(total);
        carry
    }
}

/// A circuit that multiplies the numbers with the bits `a1` to `an` and `b1` to `bn`, lowest first, into
/// the bits `s1` to `s2n`. It adds column by column.
fn multiplier(n: usize, _: &mut Random) -> System {
    let [a, b] = ["a", "b"].map(|letter| numbered(letter, n));
    let mut circuit = Circuit::default();
    a.iter().chain(&b).for_each(|wire| circuit.declare(wire));
    let mut carries = Vec::new();
    for (column, output) in numbered("s", 2 * n).into_iter().enumerate() {
        let mut bits = std::mem::take(&mut carries);
        for (i, left) in a.iter().enumerate() {
            if let Some(right) = column.checked_sub(i).and_then(|j| b.get(j)) {
                bits.push(circuit.and(left, right));
            }
        }
        while bits.len() > 1 {
            carries.push(circuit.add(&mut bits));
        }
        circuit.define(output, &sum(bits.into_iter()));
    }
    circuit.wires.reverse();
    System { variables: circuit.wires, equations: circuit.equations }
}
