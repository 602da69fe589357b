//! What is asked about a system. The families from applications each have their own question.

use escalier::{Order, Result};

use crate::any::{Ideal, Polynomial, Ring};

/// The prime of a benchmark that names none.
pub const LARGE: u64 = (1 << 31) - 1;

pub enum Task {
    /// The reduced basis, in the order of the ring.
    Basis,
    /// The real solutions.
    Solve,
    /// The lex basis of a system that is nearly triangular.
    Lex,
    /// The ideal without so many of the first variables.
    Eliminate(usize),
    /// The saturation by the product of all variables.
    Saturate,
    /// Whether this polynomial lies in the ideal, which it does.
    Member(Polynomial),
    /// The resultant in the first variable.
    Resultant,
    /// The Betti table.
    Betti,
}

impl Task {
    /// The name of a task that options do not choose.
    pub fn label(&self) -> Option<&'static str> {
        match self {
            Task::Basis | Task::Solve => None,
            Task::Lex => Some("lex"),
            Task::Eliminate(_) => Some("eliminate"),
            Task::Saturate => Some("saturate"),
            Task::Member(_) => Some("member"),
            Task::Resultant => Some("resultant"),
            Task::Betti => Some("betti"),
        }
    }
}

/// The setting in which a family usually comes, and its question.
pub struct Application {
    family: &'static str,
    pub characteristic: u64,
    pub order: Order,
    pub task: fn(&Ideal) -> Result<Task>,
}

const fn resolution(family: &'static str) -> Application {
    Application { family, characteristic: 32003, order: Order::Grevlex, task: |_| Ok(Task::Betti) }
}

static APPLICATIONS: [Application; 18] = [
    Application { family: "boolean", characteristic: 2, order: Order::Grevlex, task: |_| Ok(Task::Basis) },
    Application { family: "hfe", characteristic: 2, order: Order::Grevlex, task: |_| Ok(Task::Basis) },
    Application {
        family: "minrank",
        characteristic: 65521,
        order: Order::Grevlex,
        task: |_| Ok(Task::Basis),
    },
    Application { family: "hash", characteristic: LARGE, order: Order::Lex, task: |_| Ok(Task::Lex) },
    Application { family: "curve", characteristic: 0, order: Order::Grevlex, task: eliminate },
    Application { family: "surface", characteristic: 0, order: Order::Grevlex, task: eliminate },
    Application {
        family: "resultant",
        characteristic: 0,
        order: Order::Grevlex,
        task: |_| Ok(Task::Resultant),
    },
    Application { family: "toric", characteristic: 0, order: Order::Grevlex, task: eliminate },
    Application { family: "tables", characteristic: 0, order: Order::Grevlex, task: |_| Ok(Task::Saturate) },
    Application { family: "cipher", characteristic: LARGE, order: Order::Lex, task: |_| Ok(Task::Lex) },
    Application { family: "multiplier", characteristic: 0, order: Order::Lex, task: multiplies },
    resolution("minors"),
    resolution("grassmannian"),
    resolution("normal"),
    resolution("secant"),
    resolution("veronese"),
    resolution("artinian"),
    resolution("gorenstein"),
];

/// The application that a name such as `curve-9` belongs to.
pub fn application(name: &str) -> Option<&'static Application> {
    let family = name.rsplit_once('-')?.0;
    APPLICATIONS.iter().find(|application| application.family == family)
}

/// The number of variables that start with a letter.
fn count(ring: &Ring, letter: char) -> usize {
    ring.variables().iter().filter(|name| name.starts_with(letter)).count()
}

fn eliminate(ideal: &Ideal) -> Result<Task> {
    Ok(Task::Eliminate(count(ideal.ring(), 't')))
}

/// That the number with the bits `s` is the product of those with the bits `a` and `b`.
fn multiplies(ideal: &Ideal) -> Result<Task> {
    let number = |letter: char| {
        let bits = (0..count(ideal.ring(), letter)).map(|place| format!("2^{place}*{letter}{}", place + 1));
        bits.collect::<Vec<_>>().join(" + ")
    };
    ideal.ring().parse(&format!("{} - ({})*({})", number('s'), number('a'), number('b'))).map(Task::Member)
}
