//! Pieces of text that are done in any sequence, and written in theirs.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, PoisonError};

use escalier_base::{Context, lock};
use escalier_matrix::{Profile, Stopped};

type Output<'a> = &'a mut (dyn Write + Send);

struct State<'a> {
    /// Absent while a thread writes.
    out: Option<Output<'a>>,
    next: usize,
    waiting: BTreeMap<usize, Vec<u8>>,
    spare: Vec<Vec<u8>>,
    failure: Option<io::Error>,
    is_stopped: bool,
}

pub(super) struct Queue<'a> {
    cx: Context<'a>,
    most_waiting: usize,
    state: Mutex<State<'a>>,
    changed: Condvar,
}

impl<'a> Queue<'a> {
    pub fn new(cx: Context<'a>, out: Output<'a>, most_waiting: usize) -> Self {
        let (waiting, spare) = Default::default();
        let state = State { out: Some(out), next: 0, waiting, spare, failure: None, is_stopped: false };
        Self { cx, most_waiting, state: Mutex::new(state), changed: Condvar::new() }
    }

    /// An empty buffer.
    pub fn buffer(&self) -> Vec<u8> {
        lock(&self.state).spare.pop().unwrap_or_default()
    }

    /// Takes piece `number`, and writes those whose turn has come unless another thread is at that.
    pub fn hand_in(&self, number: usize, text: Vec<u8>) -> Result<(), Stopped> {
        let is_early = |state: &mut State| number > state.next + self.most_waiting && !state.is_stopped;
        let mut state =
            self.changed.wait_while(lock(&self.state), is_early).unwrap_or_else(PoisonError::into_inner);
        state.waiting.insert(number, text);
        while !state.is_stopped
            && state.waiting.contains_key(&state.next)
            && let Some(out) = state.out.take()
        {
            let mut text = state.waiting.pop_first().map(|(_, text)| text).unwrap_or_default();
            drop(state);
            let written = self.cx.check().map(|()| Profile::in_turn(1, || out.write_all(&text)));
            text.clear();
            state = lock(&self.state);
            state.out = Some(out);
            state.next += 1;
            state.spare.push(text);
            state.is_stopped = !matches!(written, Ok(Ok(())));
            state.failure = written.ok().and_then(Result::err);
            self.changed.notify_all();
        }
        if state.is_stopped { Err(Stopped) } else { Ok(()) }
    }

    /// The output, unless writing has failed.
    pub fn finish(self) -> io::Result<Output<'a>> {
        let State { out, failure, .. } = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        match failure {
            Some(error) => Err(error),
            None => out.ok_or_else(|| io::Error::other("a thread has failed")),
        }
    }
}
