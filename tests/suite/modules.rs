//! Modules against Buchberger's algorithm, and resolutions against each other and their Hilbert series.

use std::collections::BTreeMap;

use escalier::fields::AnyField;
use escalier::{
    BigInt, Grading, Ideal, Input, Module, ModuleOrder, Options, Order, Polynomial, Route, Verify,
};
use escalier_matrix::Random;

const P: u64 = 101;

fn read(text: &str) -> Module<AnyField> {
    Module::read_any(text.as_bytes(), &Input::new(), &Options::new()).unwrap()
}

/// A sum of a few terms in `a` to `d`, of one degree or of at most that degree.
fn form(random: &mut Random, degree: u64, is_homogeneous: bool) -> String {
    let term = |_| {
        let degree = if is_homogeneous { degree } else { random.below(degree + 1) };
        let factors: String =
            (0..degree).map(|_| ["*a", "*b", "*c", "*d"][random.below(4) as usize]).collect();
        format!("{}{factors}", 1 + random.below(9))
    };
    (0..2).map(term).collect::<Vec<_>>().join("-")
}

/// The textbook algorithm modulo `P`, with monomials in lex. A term is keyed so that the largest comes last.
mod textbook {
    use super::*;

    pub type Vector = BTreeMap<Vec<i64>, u64>;

    /// The key of a term: its position, negated, and its exponents. One of the two places for the position is 0.
    pub fn of(vector: &[Polynomial<AnyField>], order: ModuleOrder) -> Vector {
        let mut terms = Vector::new();
        for (f, position) in vector.iter().zip(0..) {
            let plain =
                Ideal::new(f.ring(), [f.clone()]).unwrap().into_plain().unwrap().generators().remove(0);
            for (exponents, c) in plain.exponents().chunks(4).zip(plain.coefficients()) {
                let mut key = [vec![0], exponents.iter().map(|&e| e.into()).collect(), vec![0]].concat();
                key[if order == ModuleOrder::PositionFirst { 0 } else { 5 }] = -position;
                terms.insert(key, ((c.to_integer() % P + P) % P).try_into().unwrap());
            }
        }
        terms
    }

    fn lead(f: &Vector) -> &Vec<i64> {
        f.keys().next_back().unwrap()
    }

    fn has_position_of(a: &[i64], b: &[i64]) -> bool {
        (a[0], a[5]) == (b[0], b[5])
    }

    fn divides(a: &[i64], b: &[i64]) -> bool {
        has_position_of(a, b) && a.iter().zip(b).all(|(a, b)| a <= b)
    }

    /// Adds the multiple of `g` whose leading term is `c` times `key`.
    fn add(f: &mut Vector, g: &Vector, key: &[i64], c: u64) {
        let factor = (0..P).find(|factor| factor * g[lead(g)] % P == c % P).unwrap();
        for (term, value) in g {
            let sum = f.entry((0..6).map(|i| term[i] + key[i] - lead(g)[i]).collect()).or_default();
            *sum = (*sum + factor * value) % P;
        }
        f.retain(|_, value| *value > 0);
    }

    fn reduced(mut f: Vector, basis: &[Vector]) -> Vector {
        let divisor = |key: &Vec<i64>| basis.iter().find(|g| divides(lead(g), key));
        while let Some((g, key, c)) =
            f.iter().rev().find_map(|(key, &c)| Some((divisor(key)?, key.clone(), c)))
        {
            add(&mut f, g, &key, P - c);
        }
        f
    }

    pub fn basis(mut pending: Vec<Vector>) -> Vec<Vector> {
        let mut basis: Vec<Vector> = Vec::new();
        while !pending.is_empty() {
            pending
                .sort_by_key(|f| std::cmp::Reverse(f.keys().map(|key| key[1..5].iter().sum::<i64>()).max()));
            let f = reduced(pending.pop().unwrap(), &basis);
            for g in basis.iter().filter(|g| !f.is_empty() && has_position_of(lead(g), lead(&f))) {
                let lcm: Vec<i64> = lead(g).iter().zip(lead(&f)).map(|(a, b)| *a.max(b)).collect();
                let mut pair = Vector::new();
                add(&mut pair, &f, &lcm, 1);
                add(&mut pair, g, &lcm, P - 1);
                pending.push(pair);
            }
            basis.extend((!f.is_empty()).then_some(f));
        }
        basis.sort_by_key(|g| lead(g).clone());
        let mut result: Vec<Vector> = Vec::new();
        for g in basis {
            if result.iter().all(|lower| !divides(lead(lower), lead(&g))) {
                let mut monic = Vector::new();
                add(&mut monic, &g, lead(&g), 1);
                result.push(reduced(monic, &result));
            }
        }
        result
    }
}

#[test]
fn bases_are_those_of_the_textbook() {
    let mut random = Random::new(1);
    for round in 0..40 {
        let mut vector = |_| {
            format!(
                "[{},{}]",
                form(&mut random, 1 + round % 2, round % 2 == 1),
                form(&mut random, 1 + round % 2, true)
            )
        };
        let text = format!("a,b,c,d\n{P}\n{}", (0..3).map(&mut vector).collect::<Vec<_>>().join(","));
        let module =
            Module::read_any(text.as_bytes(), &Input::new().order(Order::Lex), &Options::new()).unwrap();
        for order in [ModuleOrder::TermFirst, ModuleOrder::PositionFirst] {
            let plain = |module: &Module<AnyField>| {
                module.vectors().iter().map(|v| textbook::of(v, order)).collect::<Vec<_>>()
            };
            let found = module.groebner(order, &Options::new()).unwrap().value;
            assert_eq!(plain(&found), textbook::basis(plain(&module)), "{text}");
            for route in [Route::Direct, Route::Hilbert, Route::Lattice] {
                let forced = module.groebner(order, &Options::new().route(route)).unwrap().value;
                assert_eq!(forced.vectors(), found.vectors(), "{route}: {text}");
            }
            assert!(found.contains(&module.vectors().concat(), &Options::new()).unwrap().value);
        }
    }
}

#[test]
fn resolutions_are_complexes_with_the_betti_numbers_and_the_hilbert_series() {
    let (mut random, options, standard) = (Random::new(2), Options::new(), Grading::standard());
    for round in 0..30 {
        let field = ["2", "101", "0", "GF(9)", "18446744073709551557"][round % 5]
            .replace("GF(9)", "GF(3)[w]/(w^2+1)");
        let forms: Vec<_> =
            (0..3 + round % 4).map(|index| form(&mut random, 2 + index as u64 % 2, true)).collect();
        let text = format!("a,b,c,d\n{field}\n{}", forms.join(","));
        let ideal = Ideal::read_any(text.as_bytes(), &Input::new(), &options).unwrap();
        let maps = ideal.module().resolution(&standard, None, &options).unwrap().value;
        let (mut table, mut degrees) = (BTreeMap::from([((0, 0), 1)]), vec![0]);
        for (map, index) in maps.iter().zip(1..) {
            let degree = |vector: &Vec<Polynomial<AnyField>>| {
                vector.iter().zip(&degrees).find_map(|(f, shift)| Some(f.degree()? + shift)).unwrap()
            };
            degrees = map.vectors().iter().map(degree).collect();
            degrees.iter().for_each(|&degree| *table.entry((index, degree)).or_default() += 1);
        }
        for pair in maps.windows(2) {
            for (column, row) in
                pair[1].vectors().iter().flat_map(|column| (0..pair[0].rank()).map(move |row| (column, row)))
            {
                let products =
                    column.iter().zip(pair[0].vectors()).map(|(f, vector)| f.times(&vector[row]).unwrap());
                assert!(products.reduce(|sum, term| sum.plus(&term).unwrap()).unwrap().is_zero(), "{text}");
            }
        }
        assert_eq!(ideal.betti(&standard, None, None, &options).unwrap().value.numbers, table, "{text}");
        let mut sums: BTreeMap<u64, BigInt> = BTreeMap::new();
        for (&(index, degree), &count) in &table {
            *sums.entry(degree).or_default() += (-1i64).pow(index as u32) * count as i64;
        }
        sums.retain(|_, sum| *sum != BigInt::ZERO);
        assert_eq!(
            ideal.hilbert_numerator(&standard, &options).unwrap().value,
            Vec::from_iter(sums),
            "{text}"
        );
        // The second map presents a module, whose resolution is the rest.
        if let [_, second, ..] = &maps[..] {
            let rest = second.resolution(&standard, None, &options).unwrap().value;
            assert!(rest.iter().map(Module::len).eq(maps[1..].iter().map(Module::len)), "{text}");
        }
        table.retain(|&(index, degree), _| index <= 2 && degree <= 5);
        assert_eq!(
            ideal.betti(&standard, Some(2), Some(5), &options).unwrap().value.numbers,
            table,
            "{text}"
        );
    }
}

#[test]
fn tables_of_classical_varieties() {
    let totals = |name: &str, characteristic, options: &Options| {
        let table = Ideal::family(name, characteristic, 0)
            .unwrap()
            .betti(&Grading::standard(), None, None, options)
            .unwrap();
        table.value.numbers.into_values().collect::<Vec<_>>()
    };
    assert_eq!(totals("normal-6", 0, &Options::new()), [1, 15, 40, 45, 24, 5]);
    assert_eq!(totals("veronese-3", 32003, &Options::new()), [1, 27, 105, 189, 189, 105, 27, 1]);
    assert_eq!(totals("grassmannian-6", 0, &Options::new()), [1, 15, 35, 21, 21, 35, 15, 1]);
    assert_eq!(totals("gorenstein-4", 0, &Options::new().verify(Verify::Proof)), [1, 6, 5, 5, 6, 1]);
}

#[test]
fn unused_variables_change_no_table() {
    let unused: String = (0..300).map(|index| format!("y{index},")).collect();
    let ideal = Ideal::family("artinian-4", 32003, 1).unwrap();
    let generators: Vec<_> = ideal.generators().iter().take(5).map(ToString::to_string).collect();
    let table = |header: &str| {
        let ideal: Ideal = format!("{header}x1,x2,x3,x4\n32003\n{}", generators.join(",")).parse().unwrap();
        ideal.betti(&Grading::standard(), None, None, &Options::new()).unwrap().value
    };
    assert_eq!(table(&unused), table(""));
}

#[test]
fn tables_do_not_depend_on_the_threads() {
    for name in ["artinian-7", "minors-5"] {
        let ideal = Ideal::family(name, 32003, 0).unwrap();
        let table = |threads| ideal.betti(&Grading::standard(), None, None, &Options::new().threads(threads));
        assert_eq!(table(1).unwrap().value, table(5).unwrap().value, "{name}");
    }
}

#[test]
fn a_resolution_may_have_hundreds_of_positions() {
    let curve = Ideal::family("normal-8", 32003, 0).unwrap();
    let found = curve.module().resolution(&Grading::standard(), None, &Options::new()).unwrap();
    assert_eq!(Vec::from_iter(found.value.iter().map(Module::len)), [28, 112, 210, 224, 140, 48, 7]);
    // No matrix holds a pair of two positions, or of a degree that the resolution lacks.
    assert!(found.statistics.matrices.iter().all(|step| step.rows < 5000));
}

#[test]
fn syzygies_generate_those_that_a_basis_shows() {
    let (mut random, options) = (Random::new(4), Options::new());
    for round in 0..48 {
        let field = ["101", "0", "GF(3)[w]/(w^2+1)", "Q[w]/(w^2-2)", "2", "GF(101)(w)"][round % 6];
        let scale = if field.contains('w') { "w" } else { "1" };
        let mut vector = |index: u64| {
            let [f, g] = [1, 2].map(|degree| form(&mut random, degree + index % 2, round % 4 > 0));
            format!("{scale}*({f}),{g}")
        };
        let rows: Vec<String> = (0..3 + round as u64 / 24).map(&mut vector).collect();
        let listed = |rows: Vec<String>| read(&format!("a,b,c,d\n{field}\n[{}]", rows.join("],[")));
        let found = listed(rows.clone()).syzygies(&Grading::standard(), &options).unwrap().value;
        let unit =
            |own: usize| (0..rows.len()).map(|at| if at == own { ",1" } else { ",0" }).collect::<String>();
        let extended =
            listed(rows.iter().enumerate().map(|(own, row)| format!("{row}{}", unit(own))).collect());
        let mut basis = extended.groebner(ModuleOrder::PositionFirst, &options).unwrap().value.vectors();
        basis.retain(|vector| vector[..2].iter().all(Polynomial::is_zero));
        let expected: Vec<_> = basis.iter().flat_map(|vector| vector[2..].to_vec()).collect();
        let own = found.groebner(ModuleOrder::PositionFirst, &options).unwrap().value;
        assert_eq!(own.vectors().concat(), expected, "{field}: {rows:?}");
    }
}

#[test]
fn weights_shifts_and_zeros() {
    let (options, standard) = (Options::new(), Grading::standard());
    let curve: Ideal = "y^2 - x*z, x^3 - y*z, x^2*y - z^2, x*y^2 - x^2*z".parse().unwrap();
    let weights = Grading::new([3, 4, 5]);
    assert!(curve.betti(&standard, None, None, &options).unwrap_err().to_string().contains("homogeneous"));
    let table = curve.betti(&weights, None, None, &options).unwrap().value;
    assert_eq!(
        Vec::from_iter(table.numbers.into_keys()),
        [(0, 0), (1, 8), (1, 9), (1, 10), (2, 13), (2, 14)]
    );
    assert_eq!(curve.module().minimal_generators(&weights, &options).unwrap().value.vectors().len(), 3);
    assert_eq!(curve.groebner_up_to_in(&weights, 9, &options).unwrap().polynomials.len(), 2);
    let syzygies = |text: &str| read(text).syzygies(&standard, &options).unwrap().value.to_string();
    assert_eq!(syzygies("[x, y^2], [0, 0], [x^2, x*y^2]"), "[0,1,0],\n[x,0,-1]");
    assert_eq!(syzygies("[x - 1], [y]"), "[y,-x+1]");
}

#[test]
fn vectors_are_read_from_singular_and_macaulay2() {
    let plain = read("[x, y^2], [0, z]").to_string();
    for text in [
        "ring r = 0,(x,y,z),dp; vector v = [x,y2]; module M = v, [0,z]; std(M);",
        "R = QQ[x,y,z]\nM = image matrix{{x,0},{y^2,z}}\ngb M",
        "R = QQ[x,y,z]\ngens gb transpose matrix({{x,y^2},{0,z}})",
    ] {
        assert_eq!(read(text).to_string(), plain, "{text}");
    }
    for text in ["[x, y],\n[x]", "ring r = 0,(x,y),dp; module M = [x,y],\n[x];", "[x, y],\nx"] {
        let error = Module::read(text.as_bytes(), &Input::new(), &Options::new()).unwrap_err();
        assert!(error.to_string().contains("line 2"), "{error}");
    }
    let graded = Input::new().homogeneous(&Grading::standard());
    let error = Module::read(b"[x, y^2],\n[x, x + y^2]", &graded, &Options::new()).unwrap_err();
    assert!(error.to_string().contains("line 2"), "{error}");
}

#[test]
fn equations_up_to_a_degree_are_those_of_the_whole_elimination() {
    let (mut random, options) = (Random::new(3), Options::new());
    for round in 0..20 {
        let mut equation = |x| {
            format!(
                "{x}{} = {}",
                ["", "*a"][round % 2],
                form(&mut random, 2, round % 3 == 0).replace(['c', 'd'], "b")
            )
        };
        let equations = ["w", "x", "y", "z"].map(&mut equation).join(",");
        let ideal: Ideal = format!("a,b,w,x,y,z\n{}\n{equations}", [0, 101][round / 10]).parse().unwrap();
        let mut whole =
            ideal.elimination_basis(&["a", "b"], Order::Grevlex, &options).unwrap().polynomials().to_vec();
        whole.retain(|g| g.degree() <= Some(3));
        let found = ideal.elimination_up_to(&["a", "b"], Order::Grevlex, 3, &options).unwrap().value;
        assert_eq!(found.generators(), whole, "{equations}");
    }
}

#[test]
fn the_hilbert_polynomial_counts_monomials() {
    let polynomial = |text: &str| {
        let basis = text.parse::<Ideal>().unwrap().groebner(&Options::new()).unwrap();
        basis
            .hilbert(&Options::new())
            .unwrap()
            .value
            .polynomial(&Options::new())
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(polynomial("x,y,z\n0\n0"), ["1", "3/2", "1/2"]);
    assert_eq!(polynomial("x^4 + y^4 + z^4"), ["-2", "4"]);
}
