//! Systems whose coefficients hold parameters or an algebraic number.

use escalier_matrix::Random;

use super::applications::Family;
use super::{System, katsura, sum, x};

pub(super) const FAMILIES: [Family; 4] = [
    Family { name: "twisted", growth: 2, build: twisted },
    Family { name: "network", growth: 2, build: network },
    Family { name: "linkage", growth: 2, build: linkage },
    Family { name: "compartments", growth: 7, build: compartments },
];

/// The field of the system with this name, where nothing else is asked for.
pub(super) fn field_of(name: &str) -> &'static str {
    match name.split('-').next() {
        Some("twisted") => "Q[a]/(a^2-2)",
        Some("network") => "Q(e,f,s)",
        Some("linkage") => "Q(a,b)",
        Some("compartments") => "Q(k1,k2,k3,k4,k5,k6)",
        _ => "0",
    }
}

fn system(variables: usize, equations: Vec<String>) -> System {
    System { variables: (0..variables).map(x).collect(), equations }
}

/// Katsura's system, where the distribution adds up to the generator of the field and not to 1.
fn twisted(n: usize, _: &mut Random) -> System {
    let mut equations = katsura(n);
    equations[0] = equations[0].replace("= 1", "= a");
    system(n, equations)
}

/// The steady states of a substrate with `n` sites, which a kinase phosphorylates and a phosphatase frees one after the
/// other. The rates are random, and the totals `e`, `f` and `s` of the enzymes and the substrate are parameters.
fn network(n: usize, random: &mut Random) -> System {
    let [with_kinase, with_phosphatase, substrate] =
        [0, n, 2 * n].map(|first| move |site: usize| x(first + site));
    let (kinase, phosphatase) = (x(3 * n + 1), x(3 * n + 2));
    let mut rate = || 1 + random.below(9);
    let mut equations = Vec::new();
    for site in 0..n {
        equations.push(format!("{}*{}*{kinase} = {}*{}", rate(), substrate(site), rate(), with_kinase(site)));
        equations.push(format!(
            "{}*{}*{phosphatase} = {}*{}",
            rate(),
            substrate(site + 1),
            rate(),
            with_phosphatase(site)
        ));
        equations.push(format!("{}*{} = {}*{}", rate(), with_kinase(site), rate(), with_phosphatase(site)));
    }
    equations.push(format!("{kinase} + {} = e", sum((0..n).map(with_kinase))));
    equations.push(format!("{phosphatase} + {} = f", sum((0..n).map(with_phosphatase))));
    equations.push(format!("{} = s", sum((0..=3 * n).map(x))));
    system(3 * n + 3, equations)
}

/// The positions of `n` cranks of squared length `a` on random pivots. Bars of squared length `b` join each tip to the
/// one before, and the first to the origin.
fn linkage(n: usize, random: &mut Random) -> System {
    let tip = |crank: usize| [x(2 * crank), x(2 * crank + 1)];
    let distance = |[x, y]: [String; 2], [u, v]: [String; 2]| format!("({x} - {u})^2 + ({y} - {v})^2");
    let mut equations = Vec::new();
    for crank in 0..n {
        let pivot = [crank as u64 + 1, random.below(3)].map(|value| value.to_string());
        let before = crank.checked_sub(1).map_or(["0", "0"].map(String::from), tip);
        equations.push(format!("{} = a", distance(tip(crank), pivot)));
        equations.push(format!("{} = b", distance(tip(crank), before)));
    }
    system(2 * n, equations)
}

/// The rates of a linear model that cannot be told from the true ones by observing its central compartment. That has
/// a leak, and flows to and from `n - 1` others. The first six true rates are parameters, and the others random.
fn compartments(n: usize, random: &mut Random) -> System {
    let count = 2 * n - 1;
    let known =
        |index: usize| if index < 6 { format!("k{}", index + 1) } else { (1 + random.below(99)).to_string() };
    // The transfer function is 1 / (s + leak + sum of out - sum of out * back / (s + back)). These are the coefficients
    // of its inverse in powers of 1 / s.
    let moments = |rates: Vec<String>| -> Vec<String> {
        let pairs = || rates[1..].chunks(2);
        let moment = |power: usize| sum(pairs().map(|pair| format!("{}*{}^{power}", pair[0], pair[1])));
        (0..count)
            .map(|power| if power == 0 { format!("{} + {}", rates[0], moment(0)) } else { moment(power) })
            .collect()
    };
    let sides =
        moments((0..count).map(x).collect()).into_iter().zip(moments((0..count).map(known).collect()));
    system(count, sides.map(|(unknown, known)| format!("{unknown} = {known}")).collect())
}
