//! Every operation over Q, forced through false reconstructions and unlucky primes, and input that is
//! built against the random choices of the default seed.

use dashu_int::UBig;
use escalier::{Order, Route, Verify};
use escalier_algebra::quotient::{self, Staircase};
use escalier_algebra::reduction::NormalForms;
use escalier_algebra::solve::{Variety, Wanted};
use escalier_algebra::{components, geometry, ideals, modules, routes};
use escalier_base::{Context, Result, Run, Settings};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::groebner;
use escalier_format::{polynomial_text, read_parametrization, read_polynomial, read_system};
use escalier_matrix::{Isa, Path, PrimeField, Random};
use escalier_rings::{Polynomial, Ring};

/// Lifting starts with these. `N` in a system stands for their product.
fn tiny_primes() -> Vec<u64> {
    (100..180).filter(|&n| escalier_matrix::is_prime(n)).collect()
}

/// The results of all operations on a system in x, y and z, and on `f`, each with its name.
fn operations(cx: Context, text: &str, f: &str) -> Result<Vec<(String, String)>> {
    let system = read_system(cx, format!("x,y,z\n0\n{text}").as_bytes(), &Default::default())?;
    let (ring, input) = (&system.ring, &system.polynomials[..]);
    let f = &read_polynomial(cx, f, &system.names, ring)?;
    let just_f = std::slice::from_ref(f);
    let mut results = Vec::new();
    let mut note = |name: &str, polynomials: &[Polynomial]| {
        let texts: Vec<String> = polynomials
            .iter()
            .map(|g| polynomial_text(&system.names, &system.ring, g, escalier::Format::Plain))
            .collect();
        results.push((name.to_owned(), texts.join(", ")));
    };

    let basis = routes::basis(cx, ring, input)?.polynomials;
    note("basis", &basis);
    let (lex, plane) = (ring.ordered(Order::Lex), ring.with_variables(2, Order::Lex)?);
    for route in [Route::Direct, Route::Fglm, Route::Hilbert] {
        let mut cx = cx;
        cx.route = Some(route);
        let sorted = lex.sorted(input)?;
        note(&format!("lex by {route}"), &routes::basis(cx, &lex, &sorted)?.polynomials);
        note(
            &format!("elimination by {route}"),
            &ideals::eliminate(cx, &[true, false, false], &plane, input)?.polynomials,
        );
    }
    note("saturation", &ideals::saturate(cx, ring, input, f)?.polynomials);
    note("quotient", &ideals::quotient(cx, ring, input, f)?.polynomials);
    note("intersection", &ideals::intersect(cx, ring, input, just_f)?.polynomials);
    note("normal form", &NormalForms { ring, basis: &basis, targets: just_f }.by_matrix(cx)?);
    note("gcd", &[ideals::gcd(cx, ring, f, &input[0])?.0]);
    // Cofactors are not unique, but they are checked exactly.
    assert_eq!(modules::cofactors(cx, ring, input, &basis)?.len(), basis.len());

    note("radical", &components::radical(cx, ring, input)?.polynomials);
    note("eliminant", &[ideals::eliminant(cx, ring, input, 0)?.0]);
    note("minimal polynomial", &[ideals::minimal_polynomial(cx, ring, input, f)?.0]);
    let staircase = Staircase::new(cx, ring, &basis)?;
    let matrix = quotient::multiplication_matrix(cx, &staircase, f)?;
    note("characteristic polynomial", &[quotient::characteristic_polynomial(cx, &staircase, &matrix)?]);

    let points = Variety::new(cx, ring, input)?.points(cx, 5, Wanted::All)?;
    let describe = |point: &escalier_algebra::solve::Point| {
        let size = |coordinate: &escalier_algebra::solve::Rounded| {
            coordinate.fractions().map(|part| part.to_f32().value())
        };
        format!(
            "{} at {:.2?}",
            point.multiplicity,
            point.coordinates.iter().map(size).map(|[re, im]| re.hypot(im).ln_1p()).collect::<Vec<_>>()
        )
    };
    let mut described: Vec<String> = points.iter().map(describe).collect();
    described.sort();
    results.push(("solutions".to_owned(), described.join(", ")));
    results.push(("membership".to_owned(), routes::contains(cx, ring, input, just_f)?.0.to_string()));
    results
        .push(("radical membership".to_owned(), ideals::radical_contains(cx, ring, input, f)?.0.to_string()));
    Ok(results)
}

/// Compares `work` after the tiny primes, on every kernel, with a plain run that is proven.
fn same_after_tiny_primes<T: PartialEq + std::fmt::Debug>(
    levels: &[Verify],
    work: impl Fn(Context, &str) -> Result<T>,
) {
    let product = tiny_primes().into_iter().map(UBig::from).product::<UBig>().to_string();
    let plain = Run::new(Settings { verify: Verify::Proof, threads: Some(1), ..Settings::default() });
    let expected = work(plain.context(), &product).unwrap();
    for (isa, &verify) in
        Isa::available().into_iter().flat_map(|isa| levels.iter().map(move |level| (isa, level)))
    {
        let settings = Settings { verify, isa: Some(isa), threads: Some(1), ..Settings::default() };
        let run = Run::new(Settings { scripted_lifting_primes: tiny_primes(), ..settings });
        assert_eq!(work(run.context(), &product).unwrap(), expected, "{verify} on {}", isa.name());
    }
}

const LEVELS: [Verify; 3] = [Verify::Modular, Verify::Exact, Verify::Proof];

#[test]
fn every_operation_rejects_a_false_reconstruction() {
    // Modulo the tiny primes these are systems with small coefficients, whose results lift at once.
    for (system, f) in [
        ("x^2 - N - 2, y^2 - x*y - 3, z - (N + 1)*x - y", "x*y + (N + 5)*z"),
        ("x^2*(x - N - 1), y - x - N - 3, z - y", "x + N*y^2 - 1"),
    ] {
        same_after_tiny_primes(&LEVELS, |cx, n| operations(cx, &system.replace('N', n), &f.replace('N', n)));
    }
}

#[test]
fn every_operation_outlasts_unlucky_primes() {
    // A lead vanishes, a denominator does, and a term does.
    for system in
        ["N*x^2 + x + y, y^2 - 2, z - x", "x^2 + y/N, y^2 - 2, z - x", "x^2 + N*y + 1, y^2 - 2, z - x"]
    {
        same_after_tiny_primes(&LEVELS, |cx, n| operations(cx, &system.replace('N', n), "x + y"));
    }
    // A solution is lost, or two merge: only a proof has to notice that.
    for system in ["y - x, (N + 1)*x*y - x^2 - x, z", "x^2 - N*x, y - 1, z - x"] {
        same_after_tiny_primes(&[Verify::Proof], |cx, n| operations(cx, &system.replace('N', n), "x"));
    }
}

#[test]
fn an_implicit_equation_outlasts_both() {
    for text in
        ["x = t^2 + (N + 1)*t, y = t^3/(t + 2)", "x = N*t^3 + t^2, y = t^2 + t", "x = t^2, y = t^4 + N*t"]
    {
        same_after_tiny_primes(&LEVELS, |cx, n| {
            let map = read_parametrization(
                cx,
                text.replace('N', n).as_bytes(),
                &["t".to_owned()],
                &Default::default(),
            )?;
            Ok(geometry::implicitize(
                cx,
                1,
                &Ring::new(2, escalier_rings::Field::plain(None), Order::Grevlex)?,
                &map.quotients,
                &[],
            )?
            .polynomials)
        });
    }
}

/// A vector that is not zero and is orthogonal to `rows`, which are fewer than their length.
fn orthogonal(field: PrimeField, rows: &[Vec<u64>]) -> Vec<u64> {
    let len = rows.len() + 1;
    let mut vectors: Vec<Vec<u64>> =
        (0..len).map(|i| (0..len).map(|j| u64::from(i == j)).collect()).collect();
    for row in rows {
        let dot = |vector: &[u64]| vector.iter().zip(row).fold(0, |sum, (&a, &b)| field.mul_add(a, b, sum));
        let pivot = vectors.swap_remove(vectors.iter().position(|vector| dot(vector) != 0).unwrap());
        let scale = field.neg(field.inv(dot(&pivot)));
        for vector in &mut vectors {
            let factor = field.mul(dot(vector), scale);
            vector.iter_mut().zip(&pivot).for_each(|(own, &step)| *own = field.mul_add(factor, step, *own));
        }
    }
    vectors.remove(0)
}

#[test]
fn a_system_cannot_be_built_against_the_weights_of_a_seed() {
    // The constants cancel in the combinations that the seed and the prime alone would give.
    let (field, first) = (PrimeField::new((1 << 31) - 1), 200);
    let step = Random::new(Random::new(0).fork(field.p()).word());
    let weight = |round: u64, lane: usize, target: u64| {
        let mut random = step.fork(round).fork(target);
        (0..=lane).map(|_| random.below(field.p())).last().unwrap()
    };
    let row = |index: usize| {
        (first..=first + 128).map(|target| weight(1 + index as u64 / 16, index % 16, target)).collect()
    };
    let constants = orthogonal(field, &(0..128).map(row).collect::<Vec<_>>());
    let mut random = Random::new(1);
    let mut equation = |index: usize| {
        let form: String =
            (1..=25).map(|v| format!("{}*x{v}+", if v == 1 { 1 } else { random.below(field.p()) })).collect();
        format!(
            "{form}{}",
            index.checked_sub(first as usize).and_then(|place| constants.get(place)).unwrap_or(&0)
        )
    };
    let names: Vec<String> = (1..=25).map(|v| format!("x{v}")).collect();
    let system = format!(
        "{}\n{}\n{}",
        names.join(","),
        field.p(),
        (0..530).map(&mut equation).collect::<Vec<_>>().join(",\n")
    );
    for isa in Isa::available() {
        let run = Run::new(Settings { isa: Some(isa), threads: Some(1), ..Settings::default() });
        let read = read_system(run.context(), system.as_bytes(), &Default::default()).unwrap();
        let mode = Mode { path: Some(Path::Block), ..Mode::default() };
        assert!(groebner(run.context(), &read.ring, &read.polynomials, mode).unwrap().is_unit());
    }
}
