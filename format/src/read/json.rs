//! The JSON that `--format json` writes.

use escalier_base::{Context, Error, Result};
use escalier_rings::Order;
use serde_json::Value;

use super::conversion::{Collected, Target};
use super::{FieldChoice, Request, System, read_polynomial};

pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

pub(super) fn read(cx: Context, text: &str, request: &Request) -> Result<System> {
    let broken = |error: serde_json::Error| {
        Error::input(format!("the input starts like JSON but is not: {error}"))
            .at(error.line(), error.column())
    };
    let json: Value = serde_json::from_str(text).map_err(broken)?;
    let wrong = |key: &str, what: &str| Error::input(format!("the JSON key `{key}` must hold {what}"));
    let strings = |key: &str| {
        let items = json[key]
            .as_array()
            .and_then(|items| items.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
        items.ok_or_else(|| wrong(key, "a list of strings"))
    };
    let stated = match json.get("version").map_or(Some(1), Value::as_u64) {
        Some(1) => {
            let characteristic = json["characteristic"].as_u64();
            FieldChoice::Characteristic(characteristic.ok_or_else(|| {
                wrong("characteristic", "0 or a prime below 2^64; other fields need version 2")
            })?)
        }
        Some(2) => FieldChoice::Text(
            json["field"].as_str().ok_or_else(|| wrong("field", "a text such as Q(a,b)"))?.into(),
        ),
        _ => return Err(wrong("version", "1 or 2; this file is from a later release")),
    };
    let declared = match request.variables {
        Some(_) => None,
        None => Some(strings("variables")?.into_iter().map(str::to_owned).collect()),
    };
    let settled = request.settle(cx, Some(&stated), declared, |error| error)?;
    let order = match (&request.order, json["order"].as_str()) {
        (Some(given), _) => given.clone(),
        (None, Some(stated)) => stated.parse()?,
        (None, None) => Order::Grevlex,
    };
    let target = Target::new(&settled.variables.unwrap_or_default(), settled.field, order)?;
    let read = |(index, text): (usize, &str)| {
        read_polynomial(cx, text, target.variables(), &target.ring)
            .map_err(|error| Error::new(error.kind(), format!("polynomial {}, {error}", index + 1)))
    };
    let polynomials = strings("polynomials")?.into_iter().enumerate().map(read).collect::<Result<_>>()?;
    Ok(target.system(Collected { polynomials, ..Collected::default() }, false, Some(stated)))
}
