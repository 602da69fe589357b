//! What every command shares: its options, reading its input, and writing its result and summary.

use std::cell::RefCell;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use escalier::fields::Kind;
use escalier::{
    Basis, Certainty, Error, ErrorKind, Format, Input, Options, Order, Polynomial, Result, Ring, Statistics,
};
use serde_json::Value;

use crate::any::{self, Ideal};
use crate::args::{Common, Shard};
use crate::display::Display;
use crate::limits::{self, Watchdog, default_memory, interrupt_flag};
use crate::text::{brief_list, counted};
use crate::{output, usage};

/// How a command ends if it does not fail.
#[derive(Clone, Copy)]
pub enum Outcome {
    /// With its result, or with the answer yes.
    Done,
    No,
}

impl Outcome {
    pub fn of_answer(yes: bool) -> Self {
        if yes { Self::Done } else { Self::No }
    }
}

pub struct Job {
    pub common: Common,
    pub options: Options,
    pub display: Arc<Display>,
    /// Facts about the input for the summary.
    notes: RefCell<Vec<String>>,
}

/// Names the file that an error is about.
pub fn within<T>(path: &Path, result: Result<T>) -> Result<T> {
    let name = if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() };
    result.map_err(|error| Error::new(error.kind(), format!("{name}: {error}")))
}

pub fn contents(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = if path.as_os_str() == "-" {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| output::failure("read", path, &error))
}

impl Common {
    /// What the options say about an input.
    pub fn input(&self, order: Option<Order>) -> Result<Input> {
        let mut input = Input::new();
        if let Some(list) = &self.vars {
            input = input.variables(within(Path::new("--vars"), Ring::split_names(list))?);
        }
        if let Some(list) = &self.parameters {
            input = input.parameters(within(Path::new("--parameters"), Ring::split_names(list))?);
        }
        if let Some(field) = &self.field {
            input = input.field(field);
        }
        if let Some(characteristic) = &self.characteristic {
            input = match u64::try_from(characteristic) {
                Ok(word) => input.characteristic(word),
                Err(_) => input.field(characteristic.to_string()),
            };
        }
        if let Some(order) = order {
            input = input.order(order);
        }
        Ok(input)
    }

    /// What the options say about a computation that began at `start`, apart from its threads and memory.
    fn options(&self, start: Instant) -> Options {
        let mut options = Options::new()
            .kernel(self.kernel.unwrap_or_default())
            .profile(self.verbose)
            .seed(self.seed.unwrap_or(0));
        if let Some(level) = self.verify {
            options = options.verify(level);
        }
        if let Some(limit) = self.timeout {
            options = options.timeout_from(start, limit);
        }
        if let Some(strategy) = self.strategy {
            options = options.strategy(strategy);
        }
        if let Some(route) = self.route {
            options = options.route(route);
        }
        if let Some(directory) = &self.checkpoint {
            options = options.checkpoint(directory);
        }
        options
    }
}

impl Job {
    /// Starts the clock, the threads and the watchdog.
    pub fn start(common: Common) -> Result<Self> {
        let start = Instant::now();
        let interrupt = interrupt_flag();
        let memory = common.max_memory.or_else(default_memory);
        let display = Arc::new(Display::new(&common, start));
        common.kernel.unwrap_or_default().resolve()?;
        let threads = match common.threads {
            Some(count) => count.into(),
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        limits::make_room(threads)?;
        let timeout = common.timeout;
        Watchdog { start, timeout, memory, interrupt: interrupt.clone(), display: display.clone() }
            .spawn()?;
        output::probe(common.output.as_deref())?;
        limits::start_pool(threads)?;
        let observer = display.clone();
        let mut options = common
            .options(start)
            .threads(threads)
            .cancel(interrupt)
            .progress(move |news| observer.report(news));
        if let Some(bytes) = memory {
            options = options.max_memory(bytes);
        }
        Ok(Self { common, options, display, notes: RefCell::default() })
    }

    pub fn order(&self) -> Order {
        self.common.order.clone().unwrap_or_default()
    }

    pub fn format(&self) -> Format {
        self.common.format.unwrap_or_default()
    }

    fn read_as(&self, path: &Path, order: Option<Order>) -> Result<Ideal> {
        self.read_with(path, &self.common.input(order)?)
    }

    /// The system, of which `input` says what is known.
    pub fn read_with(&self, path: &Path, input: &Input) -> Result<Ideal> {
        let ideal = within(path, Ideal::read_any(&contents(path)?, input, &self.options))?;
        if !ideal.eliminated_variables().is_empty() {
            self.notes.borrow_mut().push(format!("eliminated {}", ideal.eliminated_variables().join(", ")));
        }
        if ideal.variables_inferred() {
            self.notes.borrow_mut().push(format!("variables {}", ideal.ring().variables().join(" > ")));
        }
        self.note_assumptions(&ideal);
        if !ideal.ring().field().parameters().is_empty() {
            self.notes.borrow_mut().push("holds for generic values of the parameters".to_owned());
        }
        if self.common.field_equations { ideal.with_field_equations(&self.options) } else { Ok(ideal) }
    }

    fn note_assumptions(&self, ideal: &Ideal) {
        let nonzero = ideal.nonzero();
        if !nonzero.is_empty() {
            self.notes.borrow_mut().push(format!("assumed nonzero: {}", brief_list(&nonzero)));
        }
    }

    /// The system for `what`, which works only over Q and the primes below 2^64.
    pub fn read_plain(&self, path: &Path, what: &str) -> Result<escalier::Ideal> {
        any::plain(self.read(path)?, what)
    }

    /// The ideal of a second file.
    pub fn read_ideal_in(&self, ring: &any::Ring, path: &Path) -> Result<Ideal> {
        let ideal = within(path, Ideal::read_in(ring, &contents(path)?, &self.options))?;
        self.note_assumptions(&ideal);
        Ok(ideal)
    }

    /// The system, in the order of `--order`.
    pub fn read(&self, path: &Path) -> Result<Ideal> {
        self.read_as(path, self.common.order.clone())
    }

    /// Like [`Job::read`], for a command that takes inequalities.
    pub fn read_with_inequalities(&self, path: &Path) -> Result<Ideal> {
        self.read_with(path, &self.common.input(self.common.order.clone())?.inequalities())
    }

    /// The system for a command whose `--order` is that of a smaller ring.
    pub fn read_larger(&self, path: &Path) -> Result<Ideal> {
        self.read_as(path, None)
    }

    /// The order of that smaller ring: `--order`, or else the system's own if it suits any number of variables.
    pub fn order_after(&self, system: &any::Ring) -> Order {
        match (&self.common.order, system.order()) {
            (None, declared @ (Order::Lex | Order::Grlex)) => declared.clone(),
            _ => self.order(),
        }
    }

    /// The polynomials of a second file.
    pub fn read_in(&self, ring: &any::Ring, path: &Path) -> Result<Vec<any::Polynomial>> {
        within(path, ring.read(&contents(path)?, &self.options))
    }

    /// The polynomial that an option gives.
    pub fn parse<F: Kind>(&self, ring: &Ring<F>, option: &str, text: &str) -> Result<Polynomial<F>> {
        within(Path::new(option), ring.parse_with(text, &self.options))
    }

    /// Whether the format is JSON, for a command that knows only that and plain text.
    pub fn wants_json(&self) -> Result<bool> {
        match self.format() {
            Format::Plain | Format::Json => Ok(self.format() == Format::Json),
            _ => Err(usage("this command prints no list of polynomials, so --format must be plain or json")),
        }
    }

    /// The format for a result of several lists, if it is that of another system.
    pub fn host(&self) -> Result<Option<Format>> {
        match self.format() {
            Format::Plain | Format::Json => Ok(None),
            Format::Msolve => {
                Err(usage("this command prints several lists, and msolve's format holds only one"))
            }
            host => Ok(Some(host)),
        }
    }

    pub fn write(&self, produce: impl FnOnce(&mut (dyn std::io::Write + Send)) -> Result<()>) -> Result<()> {
        self.display.clear();
        output::write(self.common.output.as_deref(), produce)
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        self.display.clear();
        output::write_text(self.common.output.as_deref(), text)
    }

    pub fn write_json(&self, json: &Value) -> Result<()> {
        self.write_text(&format!("{json:#}\n"))
    }

    /// Prints the summary: what was found, the primes, and what was established.
    pub fn summary(&self, found: String, certainty: Option<Certainty>, statistics: &[&Statistics]) {
        let primes: usize = statistics.iter().map(|statistics| statistics.primes).sum();
        let mut facts = vec![found];
        facts.extend(self.notes.take());
        facts.extend((primes > 0).then(|| counted(primes, "prime")));
        facts.extend(certainty.map(|certainty| format!("verified: {certainty}")));
        self.display.summary(statistics, &facts);
    }

    /// Does the part of `work` that falls to a shard, and says whether another round is needed.
    pub fn as_shard<T>(
        &self,
        ring: &Ring,
        shard: Shard,
        work: impl FnOnce(&Options) -> Result<T>,
    ) -> Result<Outcome> {
        if ring.characteristic() > 0 {
            return Err(usage("shards divide a computation over Q, but this system is over a prime field"));
        }
        let found = match work(&self.options.clone().shard(shard.index, shard.count)) {
            Ok(_) => "nothing is left to share, and a plain run finishes".to_owned(),
            Err(error) if error.kind() == ErrorKind::Unfinished => {
                format!("{error}, and another round follows")
            }
            Err(error) => return Err(error),
        };
        self.summary(found, None, &[]);
        Ok(Outcome::Done)
    }

    /// Prints polynomials and the summary.
    pub fn finish<F: Kind>(
        &self,
        ring: &Ring<F>,
        polynomials: &[Polynomial<F>],
        certainty: Certainty,
        statistics: &[&Statistics],
    ) -> Result<Outcome> {
        self.write(|out| ring.write(polynomials, Some(certainty), self.format(), out, &self.options))?;
        if !self.common.quiet {
            let denominators = ring.denominators(polynomials, &self.options)?;
            if !denominators.is_empty() {
                self.notes.borrow_mut().push(format!("divides by {}", brief_list(&denominators)));
            }
        }
        let terms = polynomials.iter().map(Polynomial::term_count).sum();
        self.summary(
            format!("{}, {}", counted(polynomials.len(), "polynomial"), counted(terms, "term")),
            Some(certainty),
            statistics,
        );
        Ok(Outcome::Done)
    }

    /// Prints the leading monomials of a basis and the summary.
    pub fn finish_leading<F: Kind>(&self, basis: &Basis<F>, certainty: Certainty) -> Result<Outcome> {
        self.write(|out| basis.write_leading(self.format(), out, &self.options))?;
        let found = counted(basis.polynomials().len(), "leading monomial");
        self.summary(found, Some(certainty), &[basis.statistics()]);
        Ok(Outcome::Done)
    }

    /// Prints a basis and the summary.
    pub fn finish_basis<F: Kind>(&self, basis: &Basis<F>) -> Result<Outcome> {
        self.finish(basis.ring(), basis.polynomials(), basis.certainty(), &[basis.statistics()])
    }
}
