//! `fan`.

use std::io::{self, Write};
use std::path::Path;

use escalier::fields::AnyField;
use escalier::{Fan, Result, Verified};
use serde_json::{Value, json};

use crate::job::{Job, Outcome};
use crate::text::{counted, number, texts};
use crate::{output, pictures, usage};

/// Writes one cone to a line, so that the JSON of a large fan is never held whole.
fn write_json(out: &mut dyn Write, variables: &[String], fan: &Verified<Fan<AnyField>>) -> io::Result<()> {
    let cones = &fan.value.cones;
    writeln!(out, "{{\n  \"variables\": {},\n  \"count\": {},", json!(variables), cones.len())?;
    writeln!(out, "  \"verified\": \"{}\",\n  \"cones\": [", fan.certainty)?;
    for (index, cone) in cones.iter().enumerate() {
        let weight: Vec<Value> = cone.weight.iter().map(number).collect();
        let object = json!({"weight": weight, "leading": texts(&cone.leading), "facets": cone.facets});
        writeln!(out, "    {object}{}", if index + 1 < cones.len() { "," } else { "" })?;
    }
    writeln!(out, "  ]\n}}")
}

pub fn run(job: &Job, file: &Path, picture: Option<&Path>) -> Result<Outcome> {
    let host = job.host()?;
    output::probe(picture)?;
    let ideal = job.read(file)?;
    let variables = ideal.ring().variables();
    if picture.is_some() && !matches!(variables.len(), 2 | 3) {
        let count = counted(variables.len(), "variable");
        return Err(usage(format!("a fan is drawn for two or three variables, but the system has {count}")));
    }
    let fan = ideal.fan(&job.options)?;
    if picture.is_some() {
        output::write_text(picture, &pictures::fan::draw(variables, &fan.value))?;
    }
    let target = job.common.output.as_deref().unwrap_or(Path::new("the result"));
    job.write(|out| match host {
        Some(format) => ideal.ring().write_fan(&fan.value, format, out, &job.options),
        None => write_json(out, variables, &fan).map_err(|error| output::failure("write", target, &error)),
    })?;
    job.summary(counted(fan.value.cones.len(), "cone"), Some(fan.certainty), &[&fan.statistics]);
    Ok(Outcome::Done)
}
