//! The standard benchmark systems, from their definitions.

mod applications;
mod crypto;
mod graded;
mod parametric;
mod real;
mod sparse;

use escalier_matrix::Random;

use crate::fields::AnyField;
use crate::{Error, Ideal, Input, Options, Result};

/// About the most factors in all terms of a system.
const MOST_SIZE: f64 = 5e7;

/// Equations as text, and their variables from the largest down.
struct System {
    variables: Vec<String>,
    equations: Vec<String>,
}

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

/// The families beside the standard ones.
fn listed() -> impl Iterator<Item = &'static applications::Family> {
    applications::FAMILIES
        .iter()
        .chain(&crypto::FAMILIES)
        .chain(&sparse::FAMILIES)
        .chain(&parametric::FAMILIES)
        .chain(&real::FAMILIES)
        .chain(&graded::FAMILIES)
}

fn unknown(name: &str) -> Error {
    let standard = "cyclic, katsura, eco, noon, reimer, chandra, quadrics, cubics, quartics, mq";
    let others = listed().map(|family| family.name).collect::<Vec<_>>().join(", ");
    Error::input(format!(
        "`{name}` is no benchmark system: write a family and its size, such as katsura-12; the families are {standard}, {others}"
    ))
}

/// Refuses a system of about `n^growth` factors if that is too many.
fn check_size(name: &str, n: usize, growth: usize) -> Result<()> {
    if (n as f64).powi(growth as i32)
        > MOST_SIZE
            / match growth {
                1 => 500.0,
                2 => 10.0,
                _ => 1.0,
            }
    {
        return Err(Error::limit(format!("`{name}` is past the limit on the size of a benchmark system")));
    }
    Ok(())
}

fn system(name: &str, random: &mut Random) -> Result<System> {
    let Some((family, Ok(n @ 1..))) = name.rsplit_once('-').map(|(family, n)| (family, n.parse::<usize>()))
    else {
        return Err(unknown(name));
    };
    if let Some(application) = listed().find(|known| known.name == family) {
        check_size(name, n, application.growth)?;
        return Ok((application.build)(n, random));
    }
    let growth = match family {
        "quartics" => 5,
        "cubics" => 4,
        "quadrics" | "cyclic" | "mq" => 3,
        _ => 2,
    };
    check_size(name, n, growth)?;
    let variables: Vec<String> = (0..n).map(x).collect();
    let equations = match family {
        "quadrics" => dense(&variables, 2, n, random),
        "cubics" => dense(&variables, 3, n, random),
        "quartics" => dense(&variables, 4, n, random),
        "cyclic" => cyclic(n),
        "katsura" => katsura(n),
        "eco" => eco(n),
        "noon" => noon(n),
        "reimer" => reimer(n),
        "chandra" => chandra(n),
        "mq" => mq(&variables, random),
        _ => return Err(unknown(name)),
    };
    Ok(System { variables, equations })
}

impl Ideal {
    /// A benchmark system such as `katsura-12`, in grevlex.
    ///
    /// The standard families have the variables `x1` to `xN`: `cyclic`, `katsura`, `eco`, `noon`, `reimer`,
    /// `chandra`, the random dense `quadrics`, `cubics` and `quartics`, and `mq`. Those from applications
    /// are `tables`, `multiplier`, and the random `curve`, `surface`, `resultant`, `toric` and `cipher`.
    /// Cryptanalysis gives the random `minrank` and `hash`, and for the characteristic 2 `boolean` and `hfe`.
    /// The sparse ones are `products`, and the random `reactions`, `clauses`, `colouring`, `wires`, `band` and `pieces`.
    /// Real points are asked of the random `sphere`, and of `region1` to `region3` and `void1` to `void3`, which have
    /// [conditions](Ideal::conditions) over Q.
    /// Resolutions are asked of `minors`, `grassmannian`, `normal`, `secant`, `veronese`, and the random `artinian` and
    /// `gorenstein`.
    /// Only `mq` and the random ones depend on `seed`.
    pub fn family(name: &str, characteristic: u64, seed: u64) -> Result<Self> {
        Ideal::family_over(name, &Input::new().characteristic(characteristic), seed)?.into_plain()
    }
}

impl Ideal<AnyField> {
    /// Like [`Ideal::family`], with the field, the variables and the order that `input` gives.
    ///
    /// Four more families have fields of their own: `twisted`, which is `katsura` with a square root of 2 in one
    /// coefficient, and with parameters `network`, `linkage` and `compartments`.
    pub fn family_over(name: &str, input: &Input, seed: u64) -> Result<Self> {
        let System { variables, equations } = system(name, &mut Random::new(seed))?;
        let own = parametric::field_of(name);
        let options = Options::new().threads(1);
        let read = |text: String, input: &Input| Ideal::read_any(text.as_bytes(), input, &options);
        let ring = read(format!("{}\n{own}\n0", variables.join(",")), input)?.ring;
        // Denominators are cleared over Q first, so that every characteristic has the system.
        let names = [ring.variables(), ring.inner().field.names()].concat();
        let rational =
            read(equations.join(",") + ",", &Input::new().variables(names).inequalities())?.into_plain()?;
        let integral = |f: &escalier_rings::Polynomial| {
            options.run(|cx| {
                ring.finish(&f.integral().sparse().mapped(ring.inner().scalars(cx), ring.variables().len())?)
            })
        };
        let mut ideal = Ideal::new(&ring, rational.input.iter().map(integral).collect::<Result<Vec<_>>>()?)?;
        if ring.inner().field.is_rationals() {
            for (f, relation) in &rational.inequalities {
                ideal.inequalities.push((integral(f)?.inner, *relation));
            }
        }
        Ok(ideal)
    }
}
