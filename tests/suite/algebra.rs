//! The operations on ideals and polynomials, against their defining properties and known values.

use escalier::{BigRational, Certainty, Ideal, Options, Order, Parametrization, Polynomial, Ring};

use crate::generate::*;
use crate::reference::Textbook;

fn combination(start: Polynomial, cofactors: &[Polynomial], generators: &[Polynomial]) -> Polynomial {
    cofactors.iter().zip(generators).fold(start, |sum, (h, f)| sum.plus(&h.times(f).unwrap()).unwrap())
}

/// Small random ideals that the textbook algorithm manages, with their bases.
fn cases(count: u64) -> impl Iterator<Item = (Generator, Ideal, Vec<Polynomial>)> {
    seeds(count).filter_map(|seed| {
        let mut random = Generator::new(seed);
        let variables = 2 + random.below(2);
        let ring = random.ring(variables);
        let ideal = random.ideal(&ring);
        Textbook(&ring).basis(&ideal.generators()).map(|basis| (random, ideal, basis))
    })
}

#[test]
fn zero_is_a_member_at_the_modular_level() {
    let options = Options::new().verify(escalier::Verify::Modular);
    let basis = ideal("x^2 - y, x*y - 1").groebner(&options).unwrap();
    assert!(basis.contains(&basis.ring().parse("0").unwrap(), &options).unwrap().value);
}

#[test]
fn normal_forms_division_and_cofactors_satisfy_their_identities() {
    for (mut random, ideal, expected) in cases(250) {
        let (ring, options, generators) = (ideal.ring(), random.options(), ideal.generators());
        let (zero, targets) =
            (ring.parse("0").unwrap(), [0, 3, 6].map(|terms| random.polynomial(ring, terms, 4)));
        let basis = ideal.groebner(&options).unwrap();
        let forms = basis.reduce(&targets, &options).unwrap().value;
        assert_eq!(forms, targets.each_ref().map(|f| Textbook(ring).normal_form(f, &expected)));

        let (quotients, remainder) = targets[2].divide(&generators, &options).unwrap();
        assert_eq!(combination(remainder, &quotients, &generators), targets[2]);

        let member = targets[2].minus(&forms[2]).unwrap();
        assert!(basis.contains(&member, &options).unwrap().value);
        assert_eq!(ideal.contains(&targets[1], &options).unwrap().value, forms[1].is_zero());
        let members = [&expected[..], &[member]].concat();
        for (row, member) in ideal.cofactors(&members, &options).unwrap().value.unwrap().iter().zip(&members)
        {
            assert_eq!(&combination(zero.clone(), row, &generators), member);
        }
        assert_eq!(ideal.cofactors(&targets[1..2], &options).unwrap().value.is_some(), forms[1].is_zero());
        assert!(ideal.equals(&basis.to_ideal(), &options).unwrap().value);
        assert_eq!(ideal.is_consistent(&options).unwrap().value, text(&expected) != "1");
        if let [f, g, ..] = &expected[..] {
            assert!(Textbook(ring).normal_form(&f.s_polynomial(g).unwrap(), &expected).is_zero());
        }
    }
}

#[test]
fn intersections_quotients_and_saturations_fit_together() {
    for (mut random, ideal, _) in cases(120) {
        let (ring, options) = (ideal.ring(), random.options());
        let f = random.polynomial(ring, 2, 1);
        let times_f = |polynomials: &[Polynomial]| {
            Ideal::new(ring, polynomials.iter().map(|g| g.times(&f).unwrap())).unwrap()
        };
        let (quotient, common) = (
            ideal.quotient(&f, &options).unwrap(),
            ideal.intersect(&Ideal::new(ring, [f.clone()]).unwrap(), &options).unwrap(),
        );
        assert!(times_f(quotient.polynomials()).equals(&common.to_ideal(), &options).unwrap().value);
        assert!(
            f.is_zero()
                || times_f(&ideal.generators())
                    .quotient(&f, &options)
                    .unwrap()
                    .to_ideal()
                    .equals(&ideal, &options)
                    .unwrap()
                    .value
        );
        let mut stable = quotient;
        while let Some(next) = Some(stable.to_ideal().quotient(&f, &options).unwrap())
            .filter(|next| next.polynomials() != stable.polynomials())
        {
            stable = next;
        }
        assert_eq!(ideal.saturate(&f, &options).unwrap().polynomials(), stable.polynomials());
        assert_eq!(ideal.radical_contains(&f, &options).unwrap().value, text(stable.polynomials()) == "1");
    }
}

#[test]
fn the_hilbert_series_counts_the_standard_monomials() {
    for seed in seeds(200) {
        let (mut random, ring) =
            (Generator::new(seed), Ring::new(["x", "y", "z", "u"], 2, Order::Grevlex).unwrap());
        let leads: Vec<[u32; 4]> = (0..random.below(9))
            .map(|_| [(); 4].map(|()| random.below(7).saturating_sub(3) as u32))
            .collect();
        let ideal =
            Ideal::new(&ring, leads.iter().map(|lead| ring.from_residues(&[1], lead).unwrap())).unwrap();
        let hilbert = ideal.groebner(&Options::new()).unwrap().hilbert(&Options::new()).unwrap().value;
        let mut series = [0i64; 13];
        for monomial in (0..13u32.pow(4)).map(|code| [0, 1, 2, 3].map(|i| code / 13u32.pow(i) % 13)) {
            let standard = leads.iter().all(|lead| lead.iter().zip(monomial).any(|(l, m)| *l > m));
            series
                .get_mut(monomial.iter().sum::<u32>() as usize)
                .into_iter()
                .for_each(|count| *count += i64::from(standard));
        }
        (0..4).for_each(|_| (1..13).rev().for_each(|degree| series[degree] -= series[degree - 1]));
        assert_eq!(
            hilbert.numerator,
            (0..)
                .zip(series)
                .filter(|term| term.1 != 0)
                .map(|(degree, c)| (degree, c.into()))
                .collect::<Vec<_>>()
        );
        let free = |set: &u32| leads.iter().all(|lead| (0..4).any(|v| lead[v] > 0 && set >> v & 1 == 0));
        assert_eq!(hilbert.dimension, (0..16).filter(free).map(|set| set.count_ones() as usize).max());
    }
}

fn determinant(ring: &Ring, rows: &[Vec<Polynomial>]) -> Polynomial {
    let Some((first, rest)) = rows.split_first() else { return ring.parse("1").unwrap() };
    first.iter().enumerate().filter(|entry| !entry.1.is_zero()).fold(
        ring.parse("0").unwrap(),
        |sum, (column, entry)| {
            let minor: Vec<Vec<Polynomial>> =
                rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
            let term = entry.times(&determinant(ring, &minor)).unwrap();
            if column % 2 == 0 { sum.plus(&term) } else { sum.minus(&term) }.unwrap()
        },
    )
}

#[test]
fn resultants_are_determinants_and_combinations() {
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let variables = 1 + random.below(4);
        let (ring, options) = (random.ring(variables), random.options());
        let [f, g, h] = [5, 4, 2].map(|terms| random.polynomial(&ring, terms, 3));
        if f.is_zero() || g.is_zero() {
            continue;
        }
        let sylvester = f.sylvester_matrix(&g, "x").unwrap();
        let resultant = f.resultant(&g, "x", &options).unwrap();
        assert_eq!(resultant, determinant(&ring, &sylvester), "seed {seed}");
        if !sylvester.is_empty() {
            let cofactors = f.resultant_cofactors(&g, "x", &options).unwrap();
            assert_eq!(
                combination(ring.parse("0").unwrap(), &cofactors, &[f.clone(), g.clone()]),
                resultant,
                "seed {seed}"
            );
        }
        let bezout = f.bezout_matrix(&g, "x", &options).unwrap();
        if 2 * bezout.len() == sylvester.len() {
            assert_eq!(determinant(&ring, &bezout).pow(2), resultant.pow(2), "seed {seed}");
        }
        if let (Ok(a), Ok(b)) = (f.discriminant("x", &options), g.discriminant("x", &options)) {
            assert_eq!(
                f.times(&g).unwrap().discriminant("x", &options),
                a.times(&b).unwrap().times(&resultant.pow(2).unwrap()),
                "seed {seed}"
            );
        }
        let common = f.times(&h).unwrap().gcd(&g.times(&h).unwrap(), &options).unwrap().value;
        let expected = Ideal::new(&ring, [f.gcd(&g, &options).unwrap().value.times(&h).unwrap()])
            .unwrap()
            .groebner(&options)
            .unwrap();
        assert_eq!(expected.polynomials().first().unwrap_or(&h), &common, "seed {seed}");
    }
    assert_eq!(
        ideal("a*x^2 + b*x + c/3").generators()[0].discriminant("x", &Options::new()).unwrap().to_string(),
        "b^2-4/3*a*c"
    );
}

#[test]
fn multiplication_matrices_eliminants_and_radicals_are_consistent() {
    for (mut random, ideal, _) in cases(300) {
        let (ring, options) = (ideal.ring(), random.options());
        let kept = Ring::new(["x"], ring.characteristic(), Order::Grevlex).unwrap();
        let eliminant = ideal.eliminant("x", &options).unwrap().value.in_ring(&kept).unwrap();
        let eliminated = ideal.eliminate(&ring.variables()[1..], Order::Grevlex, &options).unwrap().basis;
        assert_eq!(eliminated.polynomials().first().unwrap_or(&kept.parse("0").unwrap()), &eliminant);
        let f = random.polynomial(ring, 2, 2);
        let Ok(found) = ideal.multiplication(&f, &options).map(|found| found.value) else {
            assert!(ideal.groebner(&options).unwrap().hilbert(&options).unwrap().value.dimension > Some(0));
            continue;
        };
        let line = found.minimal.ring();
        assert!(
            found.characteristic.divide(std::slice::from_ref(&found.minimal), &options).unwrap().1.is_zero()
        );
        if found.monomials.len() <= 7 {
            let entry = |i: usize, j: usize| {
                line.parse(if i == j { "T" } else { "0" })
                    .unwrap()
                    .minus(&line.constant(&found.matrix[i][j]).unwrap())
                    .unwrap()
            };
            let rows: Vec<Vec<_>> = (0..found.matrix.len())
                .map(|i| (0..found.matrix.len()).map(|j| entry(i, j)).collect())
                .collect();
            assert_eq!(determinant(line, &rows), found.characteristic);
            assert!(
                ideal
                    .contains(
                        &ring.parse(&found.minimal.to_string().replace('T', &format!("({f})"))).unwrap(),
                        &options
                    )
                    .unwrap()
                    .value
            );
        }
        let (radical, generators) = (ideal.radical(&options).unwrap(), ideal.generators());
        assert!(radical.polynomials().iter().all(|g| ideal.radical_contains(g, &options).unwrap().value));
        if found.monomials.len() <= 7 {
            let squares = Ideal::new(ring, generators.iter().map(|g| g.pow(2).unwrap())).unwrap();
            assert_eq!(squares.radical(&options).unwrap().polynomials(), radical.polynomials());
        }
    }
}

#[test]
fn known_values() {
    let options = Options::new();
    assert_eq!(
        text(ideal("x,y\n2\nx^4 + 1, y^6 + x*y^2").radical(&options).unwrap().polynomials()),
        "x+1, y^2+y"
    );
    assert_eq!(text(ideal("x^2*y").radical(&options).unwrap().polynomials()), "x*y");
    assert_eq!(text(ideal("x^2 - y^2*z").singular_locus(&options).unwrap().polynomials()), "x, y*z, y^2");
    assert_eq!(text(ideal("y - x^2, z - x^3").singular_locus(&options).unwrap().polynomials()), "1");
    let hyperbola = ideal("x*y - 1, x*z - 1").eliminate(&["x"], Order::Lex, &options).unwrap();
    assert_eq!(
        (text(hyperbola.basis.polynomials()), text(&hyperbola.leading_coefficients)),
        ("y-z".to_owned(), "z".to_owned())
    );
    let folium =
        Parametrization::read(b"y = 3*t^2/(1 + t^3), x = 3/(1/t + t^2)", &["t"], 0, &options).unwrap();
    assert_eq!(text(folium.implicitize(Order::Grevlex, &options).unwrap().polynomials()), "x^3+y^3-3*x*y");
    let matrices = ideal("x^2 - 1/4").groebner(&options).unwrap().multiplication_matrices(&options).unwrap();
    assert_eq!(matrices, [[[0.0, 0.25], [1.0, 0.0]]]);
    let outside = Ideal::family("eco-5", 0, 0).unwrap();
    let answer = outside
        .contains(&outside.ring().constant(&BigRational::from_integer(1.into())).unwrap(), &options)
        .unwrap();
    assert_eq!((answer.value, answer.certainty), (false, Certainty::Proof));
}

#[test]
fn a_no_is_a_proof_only_by_a_basis_that_contains_the_true_ideal() {
    let options = Options::new();
    let levels = |basis: escalier::Basis| {
        let f = basis.ring().parse(&format!("{} - 12345", basis.ring().variables()[0])).unwrap();
        let answer = basis.contains(&f, &options).unwrap();
        assert!(!answer.value);
        (basis.certainty(), answer.certainty)
    };
    let system = ideal("x*y - 1, (x^2*y + y - 3)^2, 2*x*y - 2");
    let last = system.ring().variables().last().unwrap();
    let proven = (Certainty::Exact, Certainty::Proof);
    assert_eq!(levels(system.groebner(&options).unwrap()), proven);
    assert_eq!(levels(system.elimination_basis(&[last], Order::Grevlex, &options).unwrap()), proven);

    let unproven = (Certainty::Exact, Certainty::Exact);
    assert_eq!(levels(system.decompose(&options).unwrap().value.remove(0).basis), unproven);
    assert_eq!(levels(system.radical(&options).unwrap()), unproven);
    assert_eq!(levels(system.singular_locus(&options).unwrap()), unproven);
    assert_eq!(levels(system.isolated(&options).unwrap().groebner(&options).unwrap()), unproven);
}
