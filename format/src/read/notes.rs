//! What the opening comments of our own output say, where its notation has no way to.

use ahash::AHashMap;

use super::Request;
use super::field::{FieldChoice, is_field};
use super::names::{is_name, split_names};
use super::source::is_line_end;

#[derive(Default)]
pub(super) struct Notes {
    pub stated: Request,
    /// For each name such as `v1`, the variable that it stands for.
    pub renamed: AHashMap<String, String>,
}

impl Notes {
    pub fn of(text: &str) -> Self {
        let mut notes = Self::default();
        for line in text.split(is_line_end).map(str::trim).filter(|line| !line.is_empty()) {
            let Some(("#" | "%" | "//" | "--", comment)) = line.split_once(' ') else { break };
            if let Some((new, old)) = comment.split_once(" stands for ") {
                let is_numbered = new.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
                if is_numbered && is_name(old) {
                    notes.renamed.insert(new.to_owned(), old.to_owned());
                }
            } else if let Some(stated) = stated_ring(comment) {
                notes.stated = stated;
            }
        }
        notes
    }
}

/// Reads `variables x,y, characteristic 7, order lex`, in which the variables may be missing.
fn stated_ring(mut comment: &str) -> Option<Request> {
    let mut stated = Request::default();
    if let Some(rest) = comment.strip_prefix("variables ") {
        let (list, rest) = rest.split_once(", ")?;
        stated.variables = Some(split_names(list).ok()?);
        comment = rest;
    }
    let rest = comment.strip_prefix("characteristic ").or(comment.strip_prefix("field "))?;
    let (field, order) = rest.split_once(", order ")?;
    if !is_field(field) {
        return None;
    }
    stated.field = Some(FieldChoice::Text(field.to_owned()));
    stated.order = Some(order.parse().ok()?);
    Some(stated)
}
