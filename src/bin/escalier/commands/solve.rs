//! `solve` and `count`.

use std::path::Path;

use escalier::fields::Kind;
use escalier::{
    BigUint, Certainty, Condition, Coordinate, Representation, Result, Ring, Solution, Statistics, Variety,
    Verified,
};
use serde_json::{Value, json};

use crate::any;
use crate::args::Solve;
use crate::job::{Job, Outcome, within};
use crate::pictures::plane;
use crate::text::{counted, number, signed_dimension, table, texts};
use crate::{output, usage};

/// The solutions in both forms of output.
struct Listing {
    json: Vec<Value>,
    text: String,
    summary: String,
    certainty: Certainty,
    statistics: Statistics,
}

pub(super) fn coordinate(coordinate: &Coordinate) -> Value {
    let mut json = json!({"re": coordinate.re(), "im": coordinate.im(), "radius": coordinate.radius()});
    if let Some(exact) = coordinate.exact() {
        json["exact"] = exact.to_string().into();
    }
    json
}

/// A table with a line for each solution, or a plain statement if there is none.
pub(super) fn rows<F: Kind>(
    ring: &Ring<F>,
    facts: &[&str],
    lines: impl ExactSizeIterator<Item = Vec<String>>,
    none: &str,
) -> String {
    let head = [ring.variables(), &texts(facts)].concat();
    if lines.len() == 0 {
        format!("{none}\n")
    } else {
        table(&[head].into_iter().chain(lines).collect::<Vec<_>>())
    }
}

/// The positions of the two variables of a plot.
pub(super) fn axes(ring: &Ring, list: Option<&str>) -> Result<[usize; 2]> {
    let names = match list {
        Some(list) => Ring::split_names(list)?,
        None => ring.variables().iter().take(2).cloned().collect(),
    };
    match &names[..] {
        [first, second] if ring.characteristic() == 0 => Ok([ring.position(first)?, ring.position(second)?]),
        _ => Err(usage("a plot needs two variables and the characteristic 0")),
    }
}

/// The listing of a system without solutions, or with infinitely many over the algebraic closure. That says nothing
/// of the real solutions, or of those in a finite field, so a second line warns whoever asked for them.
fn without_points<F: Kind>(
    arguments: &Solve,
    ring: &Ring<F>,
    dimension: Option<usize>,
    degree: &BigUint,
    certainty: Certainty,
) -> Listing {
    let (text, summary) = match dimension {
        None => {
            let none = if arguments.isolated { "no isolated solution" } else { "no solution" };
            ("no solution (dimension -1)\n".to_owned(), format!("{none} (dimension -1)"))
        }
        Some(dimension) => {
            let (closure, asked) = if ring.field().is_finite() {
                ("the algebraic closure", Some("in the field itself"))
            } else {
                ("the complex numbers", arguments.real.then_some("that are real"))
            };
            let size = format!("dimension {dimension}, degree {degree}");
            let caveat = asked.map(|asked| {
                format!("over {closure}; those {asked} were not sought, and there may be none\n")
            });
            let advice = match ring.field().is_finite() {
                true => "--field-points lists those in the field, and `decompose` gives the pieces",
                false => {
                    "`sample` gives real points, `decompose` the pieces, and --isolated the single points"
                }
            };
            (
                format!("infinitely many solutions: {size}\n{}", caveat.unwrap_or_default()),
                format!("infinitely many solutions over {closure}: {size} ({advice})"),
            )
        }
    };
    Listing { json: Vec::new(), text, summary, certainty, statistics: Statistics::default() }
}

/// The listing of points in a finite field, each with its multiplicity.
fn of_field<F: Kind>(
    ring: &Ring<F>,
    points: Vec<(Vec<String>, usize)>,
    degree: &BigUint,
    certainty: Certainty,
    statistics: Statistics,
) -> Listing {
    let json = points
        .iter()
        .map(|(point, multiplicity)| json!({"multiplicity": multiplicity, "point": point}))
        .collect();
    let summary = format!("{} in the field, degree {degree}", counted(points.len(), "solution"));
    let lines = points.into_iter().map(|(point, multiplicity)| [point, texts(&[multiplicity])].concat());
    Listing {
        json,
        text: rows(ring, &["multiplicity"], lines, "no solution in the field"),
        summary,
        certainty,
        statistics,
    }
}

pub(super) fn solution_json(solution: &Solution) -> Value {
    let point: Vec<Value> = solution.point.iter().map(coordinate).collect();
    json!({"multiplicity": solution.multiplicity, "real": solution.real, "point": point})
}

fn solution_line(solution: &Solution) -> Vec<String> {
    let mut cells = texts(&solution.point);
    cells.push(solution.multiplicity.to_string());
    cells.push(if solution.real { "yes" } else { "no" }.to_owned());
    cells
}

/// The listing of the complex solutions, or with `--real` of the real ones.
fn of_numbers<F: Kind, T>(
    arguments: &Solve,
    ring: &Ring<F>,
    degree: &BigUint,
    solutions: &[Solution],
    found: &Verified<T>,
) -> Listing {
    let real = solutions.iter().filter(|solution| solution.real).count();
    let counts = if arguments.real {
        counted(real, "real solution")
    } else {
        format!("{}, {real} real", counted(solutions.len(), "solution"))
    };
    Listing {
        json: solutions.iter().map(solution_json).collect(),
        text: rows(ring, &["multiplicity", "real"], solutions.iter().map(solution_line), "no real solution"),
        summary: format!("{counts}, degree {degree}"),
        certainty: found.certainty,
        statistics: found.statistics.clone(),
    }
}

/// The listing, and the complex solutions in it.
fn listing(job: &Job, arguments: &Solve, ring: &Ring, variety: &Variety) -> Result<(Listing, Vec<Solution>)> {
    let degree = &variety.degree();
    if variety.dimension() != Some(0) {
        return Ok((
            without_points(arguments, ring, variety.dimension(), degree, variety.certainty()),
            Vec::new(),
        ));
    } else if ring.characteristic() > 0 {
        let found = variety.field_solutions(&job.options)?;
        let points = found.value.iter().map(|solution| (texts(&solution.point), solution.multiplicity));
        return Ok((of_field(ring, points.collect(), degree, found.certainty, found.statistics), Vec::new()));
    }
    let found = if arguments.real {
        variety.selected_solutions(&[], arguments.digits, &job.options)?
    } else {
        variety.solutions(arguments.digits, &job.options)?
    };
    Ok((of_numbers(arguments, ring, degree, &found.value, &found), found.value))
}

fn head<F: Kind>(ring: &Ring<F>, dimension: Option<usize>, degree: &BigUint, certainty: Certainty) -> Value {
    json!({
        "variables": ring.variables(),
        "dimension": signed_dimension(dimension),
        "degree": number(degree),
        "verified": certainty.to_string(),
    })
}

/// Prints a listing, which in JSON follows the keys of `object`, and the summary.
fn print(job: &Job, mut object: Value, listing: Listing, earlier: &Statistics) -> Result<Outcome> {
    object["solutions"] = listing.json.into();
    if job.wants_json()? { job.write_json(&object) } else { job.write_text(&listing.text) }?;
    job.summary(listing.summary, Some(listing.certainty), &[earlier, &listing.statistics]);
    Ok(Outcome::Done)
}

/// `solve` over the Gaussian rationals.
fn gaussian(job: &Job, arguments: &Solve, ideal: &any::Ideal) -> Result<Outcome> {
    let ring = ideal.ring();
    if arguments.rur || arguments.plot.is_some() || arguments.shard.is_some() {
        return Err(any::refusal(ring, "each of --rur, --plot and --shard"));
    }
    let mut found = ideal.complex_points(arguments.digits, &job.options)?;
    found.value.solutions.retain(|solution| solution.real || !arguments.real);
    let (dimension, degree) = (found.value.dimension, &found.value.degree);
    let mut listing = match dimension {
        Some(0) => of_numbers(arguments, ring, degree, &found.value.solutions, &found),
        _ => without_points(arguments, ring, dimension, degree, found.certainty),
    };
    listing.statistics = Statistics::default();
    let mut object = head(ring, dimension, degree, found.certainty);
    object["field"] = ring.field().to_string().into();
    print(job, object, listing, &found.statistics)
}

/// `solve` over another field that is not plain.
fn in_field(job: &Job, arguments: &Solve, ideal: any::Ideal) -> Result<Outcome> {
    let is_special = arguments.real || arguments.rur || arguments.plot.is_some() || arguments.shard.is_some();
    if is_special && ideal.ring().field().is_finite() {
        return Err(any::refusal(ideal.ring(), "each of --real, --rur, --plot and --shard"));
    }
    let ring = ideal.ring();
    let found = ideal.points(&job.options)?;
    let dimension = found.value.dimension;
    let degree = &found.value.degree;
    let points = found.value.solutions.iter().map(|point| (texts(&point.coordinates), point.multiplicity));
    let listing = match dimension {
        Some(0) => of_field(ring, points.collect(), degree, found.certainty, Statistics::default()),
        _ => without_points(arguments, ring, dimension, degree, found.certainty),
    };
    let mut object = head(ring, dimension, degree, found.certainty);
    object["field"] = ring.field().to_string().into();
    print(job, object, listing, &found.statistics)
}

/// `solve --field-points`.
fn field_points(job: &Job, ideal: &any::Ideal, limit: Option<usize>) -> Result<Outcome> {
    let (ring, found) = (ideal.ring(), ideal.field_points(limit, &job.options)?);
    let (count, is_complete) = (found.value.solutions.len(), found.value.is_complete);
    let points = found.value.solutions.iter().map(|point| (texts(&point.coordinates), 1));
    let mut listing =
        of_field(ring, points.collect(), &BigUint::ZERO, found.certainty, Statistics::default());
    let extent = match limit {
        _ if is_complete => "and no other",
        Some(limit) if limit == count => "and the search stopped at the limit",
        _ => "but the search gave up, so there may be more",
    };
    listing.summary = format!("{} in the field, {extent}", counted(count, "point"));
    if count == 0 && !is_complete {
        listing.text = "no point was found, and it is not known whether there is one\n".to_owned();
    }
    let object = json!({
        "variables": ring.variables(),
        "field": ring.field().to_string(),
        "complete": is_complete,
        "verified": found.certainty.to_string(),
    });
    print(job, object, listing, &found.statistics)
}

fn print_representation(job: &Job, ring: &Ring, variety: &Variety, rur: &Representation) -> Result<Outcome> {
    if job.wants_json()? {
        let mut json = head(ring, variety.dimension(), &variety.degree(), variety.certainty());
        json["rur"] = json!({
            "form": rur.form.to_string(),
            "minimal": rur.minimal.to_string(),
            "denominator": rur.denominator.to_string(),
            "numerators": texts(&rur.numerators),
        });
        job.write_json(&json)?;
    } else {
        let t = &rur.minimal.ring().variables()[0];
        let mut text = format!("{t} = {}\n0 = {}\nd({t}) = {}\n", rur.form, rur.minimal, rur.denominator);
        for (name, numerator) in ring.variables().iter().zip(&rur.numerators) {
            text += &format!("{name} = ({numerator}) / d({t})\n");
        }
        job.write_text(&text)?;
    }
    job.summary(
        format!("a representation of degree {}", rur.minimal.degree().unwrap_or(0)),
        Some(variety.certainty()),
        &[variety.statistics()],
    );
    Ok(Outcome::Done)
}

pub fn run(job: &Job, arguments: &Solve) -> Result<Outcome> {
    job.wants_json()?;
    let takes_inequalities = !(arguments.isolated || arguments.rur || arguments.field_points);
    let mut ideal = if takes_inequalities {
        job.read_with_inequalities(&arguments.file)
    } else {
        job.read(&arguments.file)
    }?;
    if arguments.isolated {
        ideal = ideal.isolated(&job.options)?;
    }
    if arguments.field_points {
        return field_points(job, &ideal, arguments.limit.map(|limit| limit as usize));
    } else if ideal.ring().field().is_gaussian() {
        return gaussian(job, arguments, &ideal);
    } else if !ideal.ring().field().is_plain() {
        return in_field(job, arguments, ideal);
    }
    let ideal = ideal.into_plain()?;
    // Only real points can meet an inequality.
    let arguments = &Solve { real: arguments.real || !ideal.conditions().is_empty(), ..arguments.clone() };
    let picture = arguments.plot.as_deref();
    output::probe(picture)?;
    let axes = if picture.is_some() { Some(axes(ideal.ring(), arguments.axes.as_deref())?) } else { None };
    if arguments.real && ideal.ring().characteristic() > 0 {
        return Err(usage("--real needs the characteristic 0"));
    }
    if let Some(shard) = arguments.shard {
        return job.as_shard(ideal.ring(), shard, |options| ideal.solve(options));
    }
    let variety = ideal.solve(&job.options)?;
    if arguments.rur
        && variety.dimension() == Some(0)
        && let Some(rur) = variety.representation(&job.options)?
    {
        return print_representation(job, ideal.ring(), &variety, &rur);
    }
    let (listing, solutions) = listing(job, arguments, ideal.ring(), &variety)?;
    if let Some(axes) = axes {
        output::write_text(picture, &plane::solutions(&ideal, &solutions, axes))?;
    }
    let object = head(ideal.ring(), variety.dimension(), &variety.degree(), listing.certainty);
    print(job, object, listing, variety.statistics())
}

/// Prints the number of distinct solutions, and the numbers of the real and the selected ones where those exist.
fn print_count(
    job: &Job,
    complex: usize,
    [real, selected]: [Option<usize>; 2],
    certainty: Certainty,
    statistics: &[&Statistics],
) -> Result<Outcome> {
    job.write_json(&json!({
        "complex": complex,
        "real": real,
        "selected": selected,
        "verified": certainty.to_string(),
    }))?;
    job.summary(counted(complex, "distinct solution"), Some(certainty), statistics);
    Ok(Outcome::Done)
}

pub fn count(job: &Job, file: &Path, texts: &[String]) -> Result<Outcome> {
    job.wants_json()?;
    let ideal = job.read_with_inequalities(file)?;
    if texts.is_empty() && !ideal.ring().field().is_plain() {
        let found = ideal.distinct_solutions(&job.options)?;
        return print_count(job, found.value, [None, None], found.certainty, &[&found.statistics]);
    }
    let ideal = any::plain(ideal, "counting with conditions")?;
    let parse =
        |text: &String| within(Path::new("--where"), Condition::parse(ideal.ring(), text, &job.options));
    let conditions = texts.iter().map(parse).collect::<Result<Vec<_>>>()?;
    let variety = ideal.solve(&job.options)?;
    let Verified { value, certainty, statistics, .. } = variety.count(&conditions, &job.options)?;
    print_count(
        job,
        value.complex,
        [value.real, value.selected],
        certainty,
        &[variety.statistics(), &statistics],
    )
}
