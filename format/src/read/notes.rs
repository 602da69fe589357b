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
            let Some((_, comment)) =
                line.split_once(' ').filter(|(sign, _)| ["#", "%", "//", "--"].contains(sign))
            else {
                break;
            };
            notes.take_in(comment);
        }
        notes
    }

    fn take_in(&mut self, comment: &str) -> Option<()> {
        if let Some((new, old)) = comment.split_once(" stands for ") {
            if new.strip_prefix('v')?.parse::<u32>().is_ok() && is_name(old) {
                self.renamed.insert(new.to_owned(), old.to_owned());
            }
            return Some(());
        }
        let (variables, rest) = match comment.strip_prefix("variables ") {
            Some(rest) => rest.split_once(", ").map(|(list, rest)| (Some(list), rest))?,
            None => (None, comment),
        };
        let (field, order) =
            rest.strip_prefix("characteristic ").or(rest.strip_prefix("field "))?.split_once(", order ")?;
        self.stated = Request {
            variables: variables.map(split_names).transpose().ok()?,
            field: Some(FieldChoice::Text(Some(field).filter(|field| is_field(field))?.to_owned())),
            parameters: Vec::new(),
            order: Some(order.parse().ok()?),
        };
        Some(())
    }
}
