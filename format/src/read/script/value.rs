//! What an expression of a script stands for: a polynomial, a list of them, or something else.

use escalier_base::{Error, Result};

use super::vocabulary::{self, Role};
use super::{Binding, Collection, Formula, List, Script, not_understood};
use crate::read::span::{Span, first_word, is_word_character};

/// Lists and calls are followed by recursion. The brackets inside a polynomial are not.
const MOST_DEPTH: usize = 40;
/// Among the entries of an ideal, a longer name before `=` is that of an option.
const LONGEST_LEFT_SIDE: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Formula(Formula<'a>),
    /// An index into the lists.
    List(usize),
    Answer,
}

/// A call in any syntax. The object of a method is its first argument.
pub(super) struct Application<'a> {
    pub text: Span<'a>,
    pub function: &'a str,
    pub arguments: Vec<Span<'a>>,
}

/// Whether the text is a list in braces with one entry.
fn is_single(text: &Span) -> bool {
    text.text().starts_with('{') && text.inside().is_some() && text.items().len() == 1
}

impl<'a> Script<'a> {
    pub fn value(&mut self, text: Span<'a>) -> Result<Value<'a>> {
        self.deeper(text, |script| script.follow(text))
    }

    /// Follows a part of a value, within the limit on nesting.
    pub fn deeper<T>(&mut self, text: Span<'a>, follow: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cx.check()?;
        if self.depth == MOST_DEPTH {
            let error = Error::limit(format!("lists and calls nest past the limit of {MOST_DEPTH}"));
            return Err(self.source.locate(text.start, error));
        }
        self.depth += 1;
        let value = follow(self);
        self.depth -= 1;
        value
    }

    fn follow(&mut self, text: Span<'a>) -> Result<Value<'a>> {
        if let Some(value) = self.vectors(text)? {
            return Ok(value);
        } else if let Some(value) = (self.dialect.value)(self, text)? {
            return Ok(value);
        }
        match self.binding(text) {
            Some(Binding::List(index)) => return Ok(Value::List(index)),
            Some(Binding::Answer | Binding::Ring | Binding::Field(_)) => return Ok(Value::Answer),
            _ => {}
        }
        // An entry of a result is a result.
        let indexed = text.call().filter(|_| text.text().ends_with(']'));
        if indexed.is_some_and(|entry| matches!(self.binding(entry.head), Some(Binding::Answer))) {
            return Ok(Value::Answer);
        }
        if let Some(inside) = text.strip_prefix("<").and_then(|rest| rest.strip_suffix(">")) {
            return self.ideal(text, &inside.split(","));
        }
        for separator in [",", "&"] {
            if text.split_once(separator).is_some() {
                return self.list(text, &text.split(separator));
            }
        }
        if let Some(inside) = text.unquoted() {
            return self.value(inside);
        }
        if let Some(inside) = text.inside() {
            return match text.text().chars().next() {
                Some('(') if inside.inside().is_some() && !inside.text().contains(',') => self.formula(text),
                Some('(') => self.value(inside),
                Some('⟨') => self.ideal(text, &inside.split(",")),
                _ => self.list(text, &inside.split(",")),
            };
        }
        if text.split_once("+").is_some_and(|(first, _)| self.is_list(first)) {
            return self.sum(text);
        }
        match self.application(text) {
            Some(application) => self.apply(application),
            None => self.formula(text),
        }
    }

    /// Whether the text is a list by its outermost form.
    pub fn is_list(&self, text: Span<'a>) -> bool {
        let role = self.application(text).and_then(|application| vocabulary::role(application.function));
        matches!(self.binding(text), Some(Binding::List(_)))
            || matches!(role, Some(Role::Ideal | Role::List | Role::Entries | Role::Basis))
            || (text.text().starts_with(['[', '{']) && text.inside().is_some())
            || text.text().ends_with("_*")
    }

    /// Whether the text is a call that has a system as its argument, and gives no list.
    pub fn asks(&self, text: Span<'a>) -> bool {
        let role = self.application(text).and_then(|application| vocabulary::role(application.function));
        matches!(role, Some(Role::Solve | Role::Decompose | Role::Factor))
    }

    /// A formula, which must not work on rings, lists or results.
    pub fn formula(&mut self, text: Span<'a>) -> Result<Value<'a>> {
        for word in text.text().split(|c| !is_word_character(c)) {
            let makes_ideal = word.eq_ignore_ascii_case("ideal") && !self.is_variable(word);
            if makes_ideal
                || matches!(
                    self.bindings.get(word),
                    Some(Binding::Ring | Binding::Field(_) | Binding::List(_) | Binding::Answer)
                )
            {
                return Err(not_understood(text));
            }
        }
        Ok(Value::Formula(Formula { text, right: None }))
    }

    /// A new list of all the polynomials in `items`.
    pub fn gather(&mut self, place: Span<'a>, items: &[Span<'a>], mut kind: Collection) -> Result<usize> {
        let (mut formulas, mut lengths) = (Vec::new(), Vec::new());
        for &item in items {
            if self.option(item).is_some_and(|option| vocabulary::describes_ring(option.target.text())) {
                return Err(item.error(
                    "could be an equation or an option",
                    "declare the ring, or use --char, --vars and --order",
                ));
            }
            match self.value(item)? {
                Value::Formula(formula) => formulas.push(formula),
                Value::List(index) => {
                    if kind == Collection::List && self.lists[index].kind == Collection::Column {
                        kind = Collection::Column;
                    }
                    self.lists[index].absorbed = true;
                    formulas.extend_from_slice(&self.lists[index].formulas);
                    lengths.extend_from_slice(&self.lists[index].lengths);
                }
                Value::Answer => return Err(not_understood(item)),
            }
            // Joining a list to itself doubles it.
            if formulas.len() > self.source.text.len() {
                let error = Error::limit("this list has more entries than the text has characters");
                return Err(self.source.locate(place.start, error));
            }
        }
        self.lists.push(List { place, formulas, kind, lengths, absorbed: false, asked: false });
        Ok(self.lists.len() - 1)
    }

    pub fn list(&mut self, place: Span<'a>, items: &[Span<'a>]) -> Result<Value<'a>> {
        // Each row of a column has one entry.
        let rows: Vec<&Span> = items
            .iter()
            .filter(|item| item.text().starts_with(['[', '{']) && item.inside().is_some())
            .collect();
        if let [_, second, ..] = rows[..]
            && place.inside().is_some()
            && rows.iter().any(|row| row.items().len() > 1)
        {
            return Err(second
                .error("could be more polynomials, another system or a row of a matrix", "write one list"));
        }
        let kind = if rows.len() > 1 { Collection::Column } else { Collection::List };
        self.gather(place, items, kind).map(Value::List)
    }

    /// The entries of a list, in the shape that `function` gives them.
    fn reshape(&mut self, text: Span<'a>, function: &str, list: Span<'a>) -> Result<Value<'a>> {
        let index = self.gather(text, &[list], Collection::List)?;
        let kind = &mut self.lists[index].kind;
        *kind = match (function, *kind) {
            ("transpose", Collection::Column) => Collection::Row,
            ("transpose" | "vector", _) => Collection::Column,
            ("matrix" | "Matrix", Collection::List) => Collection::Row,
            ("entries" | "flatten" | "Flatten", _) => Collection::List,
            (_, same) => same,
        };
        Ok(Value::List(index))
    }

    pub fn ideal(&mut self, place: Span<'a>, items: &[Span<'a>]) -> Result<Value<'a>> {
        self.gather(place, items, Collection::Ideal).map(Value::List)
    }

    /// A sum of ideals, or of lists where the dialect joins them so.
    fn sum(&mut self, text: Span<'a>) -> Result<Value<'a>> {
        let mut sum = List {
            place: text,
            formulas: Vec::new(),
            kind: Collection::Ideal,
            lengths: Vec::new(),
            absorbed: false,
            asked: false,
        };
        let parts = text.split("+");
        for &part in &parts {
            let index = match self.value(part)? {
                Value::List(index) => index,
                // An ideal plus one term or bracket has that as a further generator.
                Value::Formula(_)
                    if sum.kind == Collection::Ideal && parts.len() == 2 && part.split("-").len() == 1 =>
                {
                    self.gather(part, &[part], Collection::Ideal)?
                }
                _ => return Err(not_understood(text)),
            };
            let list = &mut self.lists[index];
            if (list.kind == Collection::List && !self.dialect.plus_joins_lists)
                || matches!(list.kind, Collection::Row | Collection::Column)
                || sum.formulas.len() > self.source.text.len()
            {
                return Err(not_understood(text));
            }
            list.absorbed = true;
            if list.kind == Collection::List {
                sum.kind = Collection::List;
            }
            sum.formulas.extend_from_slice(&list.formulas);
        }
        self.lists.push(sum);
        Ok(Value::List(self.lists.len() - 1))
    }

    /// The call that the text is, if it is one of a known function or of the ring.
    pub fn application(&self, text: Span<'a>) -> Option<Application<'a>> {
        let sigil = usize::from(text.text().starts_with(['@', '%']));
        let word = &text.text()[..sigil + first_word(&text.text()[sigil..]).len()];
        let rest = text.after(word.len());
        let is_known = |function: &str| match self.bindings.get(function) {
            Some(binding) => matches!(binding, Binding::Ring) && !rest.text().starts_with(['[', '{']),
            None => vocabulary::role(function).is_some() && !self.is_variable(function),
        };
        if is_known(word) {
            if let Some(inside) = rest.inside() {
                // The commas in Magma's `ideal<P | f, g>` separate no arguments.
                let is_one = inside.text().starts_with("ideal<") && inside.text().ends_with('>');
                let arguments = if is_one { vec![inside] } else { inside.arguments() };
                return Some(Application { text, function: word, arguments });
            }
            let is_operand = rest.text().starts_with(|c: char| is_word_character(c) || c == '"');
            if is_operand && (self.dialect.calls_need_no_brackets || sigil > 0) {
                return Some(Application { text, function: word, arguments: vec![rest] });
            }
        }
        let call = text.call()?;
        let head = call.head.text();
        let function = &head[head.trim_end_matches(is_word_character).len()..];
        let object = call.head.strip_suffix(function)?.strip_suffix(".")?;
        // `f.list()` would be the coefficients of `f`.
        vocabulary::role(function).filter(|&role| role != Role::List)?;
        let mut arguments = call.inside.split(",");
        // A name that nothing was assigned to is a module, or a ring that was declared elsewhere.
        if !object.is_word() || self.binding(object).is_some() {
            arguments.insert(0, object);
        }
        Some(Application { text, function, arguments })
    }

    fn apply(&mut self, application: Application<'a>) -> Result<Value<'a>> {
        let Application { text, function, mut arguments } = application;
        let role = vocabulary::role(function).unwrap_or(Role::Identity);
        if arguments.first().is_some_and(|&first| self.is_ring(first)) {
            arguments.remove(0);
            // `gens R` lists the variables, where `ideal R` and `R.ideal()` are zero.
            if arguments.is_empty() && role != Role::Ideal {
                return Ok(Value::Answer);
            }
        }
        match (role, &arguments[..]) {
            (Role::Ideal | Role::List, _) => {
                // `x = y` is an equation, and `coerce = False` an option.
                for &argument in &arguments {
                    if self
                        .option(argument)
                        .is_some_and(|option| option.target.text().len() > LONGEST_LEFT_SIDE)
                    {
                        return Err(not_understood(argument));
                    }
                }
                let kind = if role == Role::Ideal { Collection::Ideal } else { Collection::List };
                self.gather(text, &arguments, kind).map(Value::List)
            }
            (Role::Entries, [list]) if self.is_list(*list) || list.inside().is_some() => {
                self.reshape(text, function, *list)
            }
            // Macaulay2's `matrix{{f}, {g}}`
            (Role::Entries, [_, _, ..]) if function == "matrix" && arguments.iter().all(is_single) => {
                self.list(text, &arguments)
            }
            (Role::Radical, _) if !self.up_to_radical => Err(text.error(
                "is not understood here, and may change the system",
                "remove it, and use the command `radical`",
            )),
            (Role::Eliminate, _) if !self.dialect.eliminates => Err(not_understood(text)),
            (
                Role::Basis | Role::Solve | Role::Decompose | Role::Factor | Role::Radical | Role::Eliminate,
                [system, options @ ..],
            ) => self.compute(role, *system, &Application { text, function, arguments: options.to_vec() }),
            (Role::Query, _) => self.query(&arguments),
            (Role::Equation, [left, right]) => {
                self.formula(*left)?;
                self.formula(*right)?;
                Ok(Value::Formula(Formula { text: *left, right: Some(*right) }))
            }
            (Role::Poly, [polynomial, options @ ..]) => {
                self.poly_options(options)?;
                match self.value(*polynomial)? {
                    // A list holds the coefficients.
                    Value::List(_) => Err(not_understood(text)),
                    value => Ok(value),
                }
            }
            (Role::Identity, [argument]) => self.value(*argument),
            _ => Err(not_understood(text)),
        }
    }

    /// Takes in a call that asks something about a system. `call` has the arguments after that.
    fn compute(&mut self, role: Role, system: Span<'a>, call: &Application<'a>) -> Result<Value<'a>> {
        if !self.eliminated.is_empty() {
            return Err(call.text.error("follows an elimination", "keep one of the two calls"));
        }
        let kind = if role == Role::Radical { Collection::Ideal } else { self.dialect.basis };
        let index = self.gather(call.text, &[system], kind)?;
        let first = if role == Role::Factor { *self.factored.get_or_insert(index) } else { index };
        if first != index {
            // All the polynomials that are factored form one list.
            self.lists[index].absorbed = true;
            let formulas = std::mem::take(&mut self.lists[index].formulas);
            self.lists[first].formulas.extend(formulas);
        }
        self.lists[first].asked = true;
        self.needs_polynomials |= !matches!(role, Role::Solve | Role::Eliminate);
        (self.dialect.computation)(self, call)?;
        let is_same_ideal = matches!(role, Role::Basis | Role::Radical) && self.eliminated.is_empty();
        Ok(if is_same_ideal { Value::List(index) } else { Value::Answer })
    }

    /// Follows the arguments, which may compute a basis or do what is not understood.
    fn query(&mut self, arguments: &[Span<'a>]) -> Result<Value<'a>> {
        for &argument in arguments {
            if argument.unquoted().is_none() && self.option(argument).is_none() {
                self.value(argument)?;
            }
        }
        Ok(Value::Answer)
    }
}
