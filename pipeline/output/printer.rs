//! Printing rows as they are found, so that a long computation shows them and an interrupted one keeps them.

use super::Notation;
use super::Sheet;
use super::options::Output;
use super::selection::Selection;
use super::shaping::Shaper;
use super::typed::Typed;
use super::writer::Writer;
use anyhow::Result;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

/// How long aligned rows wait for later ones, which may be wider.
const PATIENCE: Duration = Duration::from_secs(2);

/// The printer that is writing to standard output, if there is one.
static ACTIVE: Mutex<Weak<Mutex<State>>> = Mutex::new(Weak::new());

struct State {
    writer: Writer,
    shaper: Option<Shaper>,
    /// Rows that are found, and wait for earlier ones that are not.
    waiting: Option<Sheet>,
    is_finished: bool,
}

impl State {
    fn push(&mut self, part: Sheet) -> Result<()> {
        let ready = match &mut self.shaper {
            Some(shaper) => shaper.take(part)?,
            None => Some(part),
        };
        ready.map_or(Ok(()), |ready| self.writer.push(ready))
    }

    fn end_selection(&mut self) -> Result<()> {
        let waiting = self.shaper.take().map(Shaper::finish).transpose()?.flatten();
        waiting.map_or(Ok(()), |waiting| self.writer.push(waiting))
    }

    fn finish_early(&mut self) -> Result<()> {
        if self.is_finished {
            return Ok(());
        }
        if let Some(waiting) = self.waiting.take() {
            self.push(waiting)?;
        }
        self.end_selection()?;
        if self.writer.has_columns() { self.writer.finish() } else { Ok(()) }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the rows of one sheet in parts.
pub struct Printer {
    state: Arc<Mutex<State>>,
}

impl Printer {
    fn of(writer: Writer) -> Self {
        Self {
            state: Arc::new(Mutex::new(State {
                writer,
                shaper: None,
                waiting: None,
                is_finished: false,
            })),
        }
    }

    pub fn new(output: &Output, notation: Notation) -> Result<Self> {
        let printer = Self::of(Writer::new(output, notation)?);
        let state = Arc::downgrade(&printer.state);
        *locked(&ACTIVE) = state.clone();
        std::thread::spawn(move || {
            std::thread::sleep(PATIENCE);
            if let Some(state) = state.upgrade() {
                // A fault in writing shows again at the next row.
                drop(locked(&state).writer.hurry());
            }
        });
        Ok(printer)
    }

    /// A printer that keeps the rows for [`Self::into_columns`] or [`Self::into_sheet`].
    pub fn collecting(notation: Notation) -> Self {
        Self::of(Writer::collecting(notation))
    }

    pub fn into_columns(self) -> Vec<(String, Vec<Typed>)> {
        locked(&self.state).writer.take_columns()
    }

    pub fn into_sheet(self) -> Sheet {
        locked(&self.state).writer.take_sheet()
    }

    /// Changes what it knows of the columns, and of how they were computed.
    pub fn describe(&mut self, change: impl FnOnce(&mut Notation)) {
        change(&mut locked(&self.state).writer.notation);
    }

    /// Prints what a selection leaves of the rows that `fill` gives.
    pub fn select(
        &mut self,
        selection: Selection,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let is_for_paper = locked(&self.state).writer.is_for_paper();
        locked(&self.state).shaper = Some(Shaper::new(selection, is_for_paper));
        fill(self)?;
        locked(&self.state).end_selection()
    }

    /// Adds more rows, with the same columns as any before.
    pub fn push(&mut self, part: Sheet) -> Result<()> {
        locked(&self.state).push(part)
    }

    /// Adds more rows, and keeps those that must still wait, in case the program is interrupted.
    pub fn push_and_keep(&mut self, part: Sheet, waiting: Sheet) -> Result<()> {
        let mut state = locked(&self.state);
        state.waiting = Some(waiting);
        state.push(part)
    }

    /// From now on no row waits for later ones to be measured.
    pub fn hurry(&mut self) -> Result<()> {
        locked(&self.state).writer.hurry()
    }

    /// Writes whatever is left.
    pub fn finish(self) -> Result<()> {
        let mut state = locked(&self.state);
        state.is_finished = true;
        state.writer.finish()
    }

    /// Writes all the rows that have been found, and then calls `end`, which ends the program. No other
    /// thread can print in between.
    pub fn finish_early(end: impl FnOnce(Result<()>)) {
        let Some(state) = locked(&ACTIVE).upgrade() else { return end(Ok(())) };
        let mut state = locked(&state);
        end(state.finish_early());
    }
}
