//! The standard benchmark systems, from their definitions.

use escalier_matrix::Random;

use crate::{Error, Ideal, Input, Options, Result};

/// About the most factors in all terms of a system.
const MOST_SIZE: f64 = 5e7;

fn x(index: usize) -> String {
    format!("x{}", index + 1)
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    format!("(0{})", terms.map(|term| format!("+{term}")).collect::<String>())
}

/// The sums of the products of `d` cyclically consecutive variables, and their whole product less 1.
fn cyclic(n: usize) -> Vec<String> {
    let run = |start: usize, len: usize| (start..start + len).map(|i| x(i % n)).collect::<Vec<_>>().join("*");
    (1..n).map(|len| sum((0..n).map(|start| run(start, len)))).chain([format!("{} - 1", run(0, n))]).collect()
}

/// A symmetric distribution on `-n < i < n` that is its own convolution on `0 <= i < n - 1`.
fn katsura(n: usize) -> Vec<String> {
    let span = || 1 - n as i64..n as i64;
    let u = |i: i64| if i.unsigned_abs() < n as u64 { x(i.unsigned_abs() as usize) } else { "0".to_owned() };
    let convolution =
        |m: i64| format!("{} = {}", sum(span().map(|i| format!("{}*{}", u(i), u(m - i)))), u(m));
    [format!("{} = 1", sum(span().map(u)))].into_iter().chain((0..n as i64 - 1).map(convolution)).collect()
}

/// Morgan's model of an economy.
fn eco(n: usize) -> Vec<String> {
    let row = |k: usize| {
        format!(
            "({} + {})*{} = {k}",
            x(k - 1),
            sum((0..n - k - 1).map(|i| format!("{}*{}", x(i), x(i + k)))),
            x(n - 1)
        )
    };
    (1..n).map(row).chain([format!("{} + 1", sum((0..n - 1).map(x)))]).collect()
}

/// Noonburg's neural network, with the constant 1.1.
fn noon(n: usize) -> Vec<String> {
    (0..n)
        .map(|i| {
            format!(
                "10*{0}*{1} - 11*{0} + 10",
                x(i),
                sum((0..n).filter(|&j| j != i).map(|j| format!("{}^2", x(j))))
            )
        })
        .collect()
}

/// Alternating power sums of the degrees 2 to `n + 1`, each equal to one half.
fn reimer(n: usize) -> Vec<String> {
    (2..n + 2)
        .map(|degree| format!("2*{} = 1", sum((0..n).map(|i| format!("(-1)^{i}*{}^{degree}", x(i))))))
        .collect()
}

/// Chandrasekhar's H-equation on `n` points, with the albedo 0.51234.
fn chandra(n: usize) -> Vec<String> {
    let row = |i: usize| {
        format!(
            "{0}*{1} - 0.51234*{1}*(1 + {2}) = {0}",
            2 * n,
            x(i - 1),
            sum((1..n).map(|j| format!("{i}/{}*{}", i + j, x(j - 1))))
        )
    };
    (1..=n).map(row).collect()
}

/// All monomials up to `degree`, each factor after a `*`.
fn monomials(variables: &[String], degree: usize) -> Vec<String> {
    let with = |first: usize| {
        monomials(&variables[first..], degree - 1)
            .into_iter()
            .map(move |rest| format!("*{}{rest}", variables[first]))
    };
    [String::new()].into_iter().chain((0..variables.len()).filter(|_| degree > 0).flat_map(with)).collect()
}

/// Polynomials with every monomial up to `degree`, and coefficients from -99 to 99.
fn dense(variables: &[String], degree: usize, count: usize, random: &mut Random) -> Vec<String> {
    let monomials = monomials(variables, degree);
    (0..count)
        .map(|_| sum(monomials.iter().map(|monomial| format!("{}{monomial}", random.below(199) as i64 - 99))))
        .collect()
}

/// `2n` random quadrics through one point, as in multivariate cryptanalysis.
fn mq(variables: &[String], random: &mut Random) -> Vec<String> {
    let point: Vec<String> = variables.iter().map(|_| format!("({})", random.below(19) as i64 - 9)).collect();
    let values = dense(&point, 2, 2 * point.len(), &mut random.clone());
    dense(variables, 2, 2 * point.len(), random)
        .iter()
        .zip(values)
        .map(|(f, value)| format!("{f} = {value}"))
        .collect()
}

impl Ideal {
    /// A benchmark system such as `katsura-12`, in the variables `x1` to `xN`.
    ///
    /// The families are `cyclic`, `katsura`, `eco`, `noon`, `reimer`, `chandra`, the random dense
    /// `quadrics`, `cubics` and `quartics`, and `mq`. Only the last four depend on `seed`.
    pub fn family(name: &str, characteristic: u64, seed: u64) -> Result<Self> {
        let unknown = || {
            let families = "cyclic, katsura, eco, noon, reimer, chandra, quadrics, cubics, quartics and mq";
            Error::input(format!(
                "`{name}` is no benchmark system: write a family and its number of variables, such as katsura-12; the families are {families}"
            ))
        };
        let (family, n) = name
            .rsplit_once('-')
            .and_then(|(family, n)| Some((family, n.parse::<usize>().ok().filter(|&n| n > 0)?)))
            .ok_or_else(unknown)?;
        let degree = ["", "", "quadrics", "cubics", "quartics"]
            .iter()
            .rposition(|dense| *dense == family)
            .filter(|&degree| degree > 1);
        let growth =
            degree.map_or(if matches!(family, "cyclic" | "mq") { 3 } else { 2 }, |degree| degree + 1);
        if (n as f64).powi(growth as i32) > MOST_SIZE / if growth == 2 { 10.0 } else { 1.0 } {
            return Err(Error::limit(format!(
                "`{name}` is past the limit on the size of a benchmark system"
            )));
        }
        let (variables, mut random) = ((0..n).map(x).collect::<Vec<_>>(), Random::new(seed));
        let equations = match (family, degree) {
            (_, Some(degree)) => dense(&variables, degree, n, &mut random),
            ("cyclic", _) => cyclic(n),
            ("katsura", _) => katsura(n),
            ("eco", _) => eco(n),
            ("noon", _) => noon(n),
            ("reimer", _) => reimer(n),
            ("chandra", _) => chandra(n),
            ("mq", _) => mq(&variables, &mut random),
            _ => return Err(unknown()),
        };
        // Denominators are cleared over Q first, so that every characteristic has the system.
        let rational = Ideal::read(
            (equations.join(",") + ",").as_bytes(),
            &Input::new().variables(&variables),
            &Options::new().threads(1),
        )?;
        let ring = crate::Ring::new(variables, characteristic, crate::Order::Grevlex)?;
        let integral = |f: &escalier_engine::Polynomial| {
            let mut sum = escalier_engine::Expansion::zero(ring.space().field);
            f.support
                .iter()
                .zip(f.numerators())
                .for_each(|(monomial, numerator)| sum.add_term(numerator.clone().into(), monomial.into()));
            ring.finish(&sum)
        };
        Ideal::new(&ring, rational.input.iter().map(integral).collect::<Result<Vec<_>>>()?)
    }
}
