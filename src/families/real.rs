//! Systems whose real points are asked for.

use escalier_matrix::Random;

use super::applications::{Family, numbered};
use super::{System, dense, sum};

pub(super) const FAMILIES: [Family; 7] = [
    Family { name: "region1", growth: 3, build: region::<1> },
    Family { name: "region2", growth: 3, build: region::<2> },
    Family { name: "region3", growth: 3, build: region::<3> },
    Family { name: "void1", growth: 3, build: void::<1> },
    Family { name: "void2", growth: 3, build: void::<2> },
    Family { name: "void3", growth: 3, build: void::<3> },
    Family { name: "sphere", growth: 5, build: sphere },
];

/// The equations before the inequalities.
const EQUATIONS: usize = 2;

/// The system in which the first quadrics vanish and the others are positive.
fn with_signs(variables: Vec<String>, mut equations: Vec<String>) -> System {
    for quadric in &mut equations[EQUATIONS..] {
        *quadric += " > 0";
    }
    System { variables, equations }
}

/// Random quadrics: two equations and some strict inequalities.
fn region<const INEQUALITIES: usize>(n: usize, random: &mut Random) -> System {
    let variables = numbered("x", n);
    let quadrics = dense(&variables, 2, EQUATIONS + INEQUALITIES, random);
    with_signs(variables, quadrics)
}

/// Like `region`, but all quadrics add up to a negative one, so there is no real point.
fn void<const INEQUALITIES: usize>(n: usize, random: &mut Random) -> System {
    let variables = numbered("x", n);
    let mut quadrics = dense(&variables, 2, EQUATIONS + INEQUALITIES - 1, random);
    let squares = sum(variables.iter().map(|x| format!("{x}^2")));
    quadrics.push(format!("-1 - {squares} - {}", sum(quadrics.iter().cloned())));
    with_signs(variables, quadrics)
}

/// The unit sphere, and `t` for the value of a random quartic.
fn sphere(n: usize, random: &mut Random) -> System {
    let mut variables = numbered("x", n);
    let squares = sum(variables.iter().map(|x| format!("{x}^2")));
    let quartic = dense(&variables, 4, 1, random).concat();
    variables.push("t".to_owned());
    System { variables, equations: vec![format!("{squares} = 1"), format!("{quartic} = t")] }
}
