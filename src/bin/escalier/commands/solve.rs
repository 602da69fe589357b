//! `solve` and `count`.

use std::path::Path;

use escalier::fields::Kind;
use escalier::{BigUint, Certainty, Condition, Coordinate, Ideal, Result, Ring, Statistics, Variety};
use serde_json::{Value, json};

use crate::any::{self, plain};
use crate::args::Solve;
use crate::job::{Job, within};
use crate::text::{counted, number, table, texts};
use crate::{output, plot, usage};

/// The solutions in both forms of output.
struct Listing {
    json: Vec<Value>,
    text: String,
    summary: String,
    certainty: Certainty,
    statistics: Statistics,
}

fn coordinate(coordinate: &Coordinate) -> Value {
    let mut json = json!({"re": coordinate.re(), "im": coordinate.im(), "radius": coordinate.radius()});
    if let Some(exact) = coordinate.exact() {
        json["exact"] = exact.to_string().into();
    }
    json
}

/// A table with a line for each solution, or a plain statement if there is none.
fn rows<F: Kind>(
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
fn axes(ring: &Ring, list: Option<&str>) -> Result<[usize; 2]> {
    let names =
        list.map_or_else(|| Ok(ring.variables().iter().take(2).cloned().collect()), Ring::split_names)?;
    match &names[..] {
        [first, second] if ring.characteristic() == 0 => Ok([ring.position(first)?, ring.position(second)?]),
        _ => Err(usage("a plot needs two variables and the characteristic 0")),
    }
}

/// The listing of a system without solutions, or with infinitely many.
fn without_points(dimension: Option<usize>, degree: &BigUint, certainty: Certainty) -> Listing {
    let summary = dimension.map_or("no solution (dimension -1)".to_owned(), |dimension| {
        format!("infinitely many solutions: dimension {dimension}, degree {degree}")
    });
    Listing {
        json: Vec::new(),
        text: format!("{summary}\n"),
        summary: summary
            + dimension.map_or("", |_| " (`decompose` gives the pieces, and --isolated the single points)"),
        certainty,
        statistics: Statistics::default(),
    }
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

fn listing(
    job: &Job,
    arguments: &Solve,
    ideal: &Ideal,
    variety: &Variety,
) -> Result<(Listing, Vec<escalier::Solution>)> {
    let ring = ideal.ring();
    if variety.dimension() != Some(0) {
        return Ok((without_points(variety.dimension(), &variety.degree(), variety.certainty()), Vec::new()));
    } else if ring.characteristic() > 0 {
        let found = variety.field_solutions(&job.options)?;
        let points =
            found.value.iter().map(|solution| (texts(&solution.point), solution.multiplicity)).collect();
        return Ok((
            of_field(ring, points, &variety.degree(), found.certainty, found.statistics),
            Vec::new(),
        ));
    }
    let found = if arguments.real {
        variety.real_solutions(arguments.digits, &job.options)
    } else {
        variety.solutions(arguments.digits, &job.options)
    }?;
    let entry = |solution: &escalier::Solution| json!({"multiplicity": solution.multiplicity, "real": solution.real, "point": solution.point.iter().map(coordinate).collect::<Vec<_>>()});
    let line = |solution: &escalier::Solution| {
        [
            texts(&solution.point),
            texts(&[solution.multiplicity]),
            texts(&[if solution.real { "yes" } else { "no" }]),
        ]
        .concat()
    };
    let text = rows(ring, &["multiplicity", "real"], found.value.iter().map(line), "no real solution");
    let real = found.value.iter().filter(|solution| solution.real).count();
    let summary = if arguments.real {
        counted(real, "real solution")
    } else {
        format!("{}, {real} real", counted(found.value.len(), "solution"))
    };
    let summary = format!("{summary}, degree {}", variety.degree());
    Ok((
        Listing {
            json: found.value.iter().map(entry).collect(),
            text,
            summary,
            certainty: found.certainty,
            statistics: found.statistics,
        },
        found.value,
    ))
}

fn head<F: Kind>(ring: &Ring<F>, dimension: Option<usize>, degree: &BigUint, certainty: Certainty) -> Value {
    json!({
        "variables": ring.variables(),
        "dimension": dimension.map_or(-1, |dimension| dimension as i64),
        "degree": number(degree),
        "verified": certainty.to_string(),
    })
}

/// Prints a listing, which in JSON follows the keys of `object`, and the summary.
fn print(job: &Job, mut object: Value, listing: Listing, earlier: &Statistics) -> Result<bool> {
    object["solutions"] = listing.json.into();
    if job.wants_json()? { job.write_json(&object) } else { job.write_text(&listing.text) }?;
    job.summary(listing.summary, Some(listing.certainty), &[earlier, &listing.statistics]);
    Ok(true)
}

/// `solve` over a field that is not plain.
fn in_field(job: &Job, arguments: &Solve, ideal: any::Ideal) -> Result<bool> {
    let is_special = arguments.real || arguments.rur || arguments.plot.is_some() || arguments.shard.is_some();
    if is_special && ideal.ring().field().is_finite() {
        return plain(ideal, "each of --real, --rur, --plot and --shard").map(|_| false);
    }
    let ring = ideal.ring();
    let found = ideal.points(&job.options)?;
    let dimension = found.value.dimension;
    let degree = &found.value.degree;
    let points = found.value.solutions.iter().map(|point| (texts(&point.coordinates), point.multiplicity));
    let listing = match dimension {
        Some(0) => of_field(ring, points.collect(), degree, found.certainty, Statistics::default()),
        _ => without_points(dimension, degree, found.certainty),
    };
    let mut object = head(ring, dimension, degree, found.certainty);
    object["field"] = ring.field().to_string().into();
    print(job, object, listing, &found.statistics)
}

fn representation(job: &Job, ring: &Ring, variety: &Variety) -> Result<bool> {
    let Some(rur) = variety.representation(&job.options)? else { return Ok(false) };
    if job.wants_json()? {
        let mut json = head(ring, variety.dimension(), &variety.degree(), variety.certainty());
        let form = rur.form.to_string();
        let minimal = rur.minimal.to_string();
        let denominator = rur.denominator.to_string();
        json["rur"] = json!({"form": form, "minimal": minimal, "denominator": denominator, "numerators": texts(&rur.numerators)});
        job.write_json(&json)?;
    } else {
        let t = &rur.minimal.ring().variables()[0];
        let coordinates: String = ring
            .variables()
            .iter()
            .zip(&rur.numerators)
            .map(|(name, numerator)| format!("{name} = ({numerator}) / d({t})\n"))
            .collect();
        job.write_text(&format!(
            "{t} = {}\n0 = {}\nd({t}) = {}\n{coordinates}",
            rur.form, rur.minimal, rur.denominator
        ))?;
    }
    job.summary(
        format!("a representation of degree {}", rur.minimal.degree().unwrap_or(0)),
        Some(variety.certainty()),
        &[variety.statistics()],
    );
    Ok(true)
}

pub fn run(job: &Job, arguments: &Solve) -> Result<bool> {
    job.wants_json()?;
    let mut ideal = job.read(&arguments.file)?;
    if arguments.isolated {
        ideal = ideal.isolated(&job.options)?;
    }
    if !ideal.ring().field().is_plain() {
        return in_field(job, arguments, ideal);
    }
    let ideal = ideal.into_plain()?;
    let axes = arguments
        .plot
        .as_ref()
        .map(|path| output::probe(Some(path)).and_then(|()| axes(ideal.ring(), arguments.axes.as_deref())))
        .transpose()?;
    if arguments.real && ideal.ring().characteristic() > 0 {
        return Err(usage("--real needs the characteristic 0"));
    }
    if let Some(shard) = arguments.shard {
        return job.as_shard(ideal.ring(), shard, |options| ideal.solve(options));
    }
    let variety = ideal.solve(&job.options)?;
    if arguments.rur && variety.dimension() == Some(0) {
        return representation(job, ideal.ring(), &variety);
    }
    let (listing, solutions) = listing(job, arguments, &ideal, &variety)?;
    axes.map(|axes| {
        output::write_text(arguments.plot.as_deref(), &plot::solutions(&ideal, &solutions, axes))
    })
    .transpose()?;
    let object = head(ideal.ring(), variety.dimension(), &variety.degree(), listing.certainty);
    print(job, object, listing, variety.statistics())
}

pub fn count(job: &Job, file: &Path, texts: &[String]) -> Result<bool> {
    job.wants_json()?;
    let ideal = job.read_plain(file, "counting")?;
    let parse =
        |text: &String| within(Path::new("--where"), Condition::parse(ideal.ring(), text, &job.options));
    let conditions = texts.iter().map(parse).collect::<Result<Vec<_>>>()?;
    let variety = ideal.solve(&job.options)?;
    let found = variety.count(&conditions, &job.options)?;
    let count = found.value;
    job.write_json(&json!({"complex": count.complex, "real": count.real, "selected": count.selected, "verified": found.certainty.to_string()}))?;
    job.summary(
        counted(count.complex, "distinct solution"),
        Some(found.certainty),
        &[variety.statistics(), &found.statistics],
    );
    Ok(true)
}
