//! Sending a result that is longer than the terminal through a pager.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::process::{Child, Command, Stdio};

use crate::exit;
use crate::platform::{self, Process};

/// The bytes that go to a terminal of unknown size without a pager.
const UNKNOWN_SCREEN: usize = 1 << 16;
/// What a shell returns if it cannot run a command.
const CANNOT_RUN: [i32; 2] = [126, 127];

/// The commands to try in turn; none if paging is turned off.
fn commands() -> Vec<String> {
    match std::env::var("ESCALIER_PAGER").or_else(|_| std::env::var("PAGER")) {
        Ok(chosen) if matches!(chosen.trim(), "" | "cat") => Vec::new(),
        Ok(chosen) => vec![chosen],
        Err(_) if std::env::var_os("TERM").is_some_and(|name| name == "dumb") => Vec::new(),
        Err(_) => vec!["less".to_owned(), "more".to_owned()],
    }
}

/// Plain words are run without a shell, so that a signal reaches the pager itself.
fn spawn(line: &str) -> io::Result<Child> {
    let plain = line.chars().all(|c| c.is_alphanumeric() || " -_+./".contains(c));
    let words: Vec<&str> = if plain { line.split_whitespace().collect() } else { vec!["sh", "-c", line] };
    let mut command = Command::new(words[0]);
    if std::env::var_os("LESS").is_none() {
        command.env("LESS", "FRX");
    }
    command.args(&words[1..]).stdin(Stdio::piped()).spawn()
}

/// What is left of the first screen.
struct Screen {
    rows: usize,
    columns: usize,
    column: usize,
}

impl Screen {
    fn of(terminal: &File) -> Self {
        match platform::terminal_size(terminal) {
            Some((rows, columns)) if rows > 0 && columns > 0 => Self { rows, columns, column: 0 },
            _ => Self { rows: UNKNOWN_SCREEN, columns: 1, column: 0 },
        }
    }

    /// Takes `bytes`, and tells whether they fit.
    fn fits(&mut self, bytes: &[u8]) -> bool {
        for &byte in bytes {
            self.column += 1;
            if byte == b'\n' || self.column == self.columns {
                self.column = 0;
                self.rows -= 1;
                if self.rows == 0 {
                    return false;
                }
            }
        }
        true
    }
}

enum State {
    /// The output so far fits on the screen.
    Holding {
        screen: Screen,
        held: Vec<u8>,
    },
    Paging(Child),
    Direct,
}

/// Standard output. Only on a terminal is anything held back or paged.
pub struct Paged {
    out: File,
    state: State,
}

impl Paged {
    pub fn new(out: File) -> Self {
        let pages = out.is_terminal() && !commands().is_empty();
        let state =
            if pages { State::Holding { screen: Screen::of(&out), held: Vec::new() } } else { State::Direct };
        Self { out, state }
    }

    /// Writes what was held back, or waits until the reader has left the pager.
    pub fn finish(&mut self) -> io::Result<()> {
        match std::mem::replace(&mut self.state, State::Direct) {
            State::Holding { held, .. } => self.out.write_all(&held),
            State::Paging(mut pager) => {
                let status = pager.wait();
                exit::set_pager(None);
                if status?.code().is_some_and(|code| CANNOT_RUN.contains(&code)) {
                    return Err(io::Error::other("the pager could not be run"));
                }
                Ok(())
            }
            State::Direct => Ok(()),
        }
    }
}

impl Write for Paged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.state {
            State::Holding { screen, held } => {
                if screen.fits(bytes) {
                    return held.write(bytes);
                }
                let held = std::mem::take(held);
                let pager = commands().iter().find_map(|line| spawn(line).ok());
                exit::set_pager(pager.as_ref().map(Process::of));
                self.state = pager.map_or(State::Direct, State::Paging);
                self.write_all(&held)?;
                self.write(bytes)
            }
            State::Paging(Child { stdin: Some(pipe), .. }) => match pipe.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.finish().and(Err(error)),
                outcome => outcome,
            },
            _ => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
