//! A job: one program and all that it calls, run through the RPG cycle (RPGMAN) on any [`Machine`].

mod action;
mod arrays;
mod carriage;
mod control;
mod cycle;
mod describe;
mod eval;
mod failure;
mod fields;
mod halt;
mod input;
mod instance;
mod key;
mod messages;
mod output;
mod pace;
mod parameters;
mod plan;
mod select;
mod sequence;
mod settings;
mod status;
mod steady;
mod watch;

use std::collections::BTreeMap;
use std::io::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use cycle::Step;
pub use halt::{CurrentRecord, Halt, HaltKind, Operand, Place};
pub use messages::MESSAGES;
pub use settings::{Date, LoadError, Loader, Settings, Switches, Terminal, Time, program_name};

use crate::files::Store;
use crate::{Machine, Program};
use failure::Failure;
use instance::{Instance, Run};
use plan::Plan;

/// The most programs that can be waiting for a `CALL` to return.
pub const MAX_CALL_DEPTH: usize = 200;

/// How a job ended.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it did not end normally. Its reports are then complete so far, and its data files are as they were.
    pub halt: Option<Halt>,
    /// How often each source line ran, by path and line number, in the programs that were compiled to count.
    pub counts: BTreeMap<(String, u32), u64>,
    /// The names in [`Settings::files`] that no program opened.
    pub unused_bindings: Vec<String>,
    /// Each text file that ended with empty lines which were not read as records, and how many they were.
    pub ignored_lines: Vec<(String, u64)>,
}

/// Runs a program to its end. The programs that it calls come from `loader`.
pub fn run<M: Machine>(
    program: Program<M>,
    loader: &mut dyn Loader<M>,
    settings: Settings,
    terminal: Terminal,
) -> Outcome {
    let name = program.tables.name.clone();
    let unplaced = |failure: Failure, step| Some(failure.into_halt(&name, step));
    let store = match Store::new(settings.files.clone(), terminal.input, terminal.output) {
        Ok(store) => store,
        Err(error) => return Outcome { halt: unplaced(error.into(), Step::Start), ..Outcome::default() },
    };
    let mut job = Job {
        store,
        messages: terminal.messages,
        date: settings.date,
        switches: settings.switches,
        settings,
        programs: Vec::new(),
        names: FxHashMap::default(),
        depth: 0,
        counts: BTreeMap::new(),
    };
    let mut halt = job.run_main(program, loader).err().map(|halt| *halt);
    for slot in 0..job.programs.len() {
        halt = halt.or(job.free(slot, loader).err().map(|halt| *halt));
    }
    let unused_bindings = job.store.unused_bindings().into_iter().map(Into::into).collect();
    let ignored_lines = job.store.ignored_lines();
    let closed = if halt.is_some() { job.store.abandon() } else { job.store.finish() };
    let halt = halt.or_else(|| unplaced(closed.err()?.into(), Step::End));
    Outcome { halt, counts: job.counts, unused_bindings, ignored_lines }
}

/// What the programs of a job share.
struct Job<M> {
    store: Store,
    messages: Box<dyn Write>,
    settings: Settings,
    /// Its date, once a program has asked.
    date: Option<Date>,
    /// The switches as the last program to return left them.
    switches: Switches,
    programs: Vec<Slot<M>>,
    /// The place in `programs` of each name called so far.
    names: FxHashMap<String, usize>,
    depth: usize,
    counts: BTreeMap<(String, u32), u64>,
}

/// A program that has been loaded.
struct Slot<M> {
    plan: Rc<Plan>,
    /// The machine before its first call. The job's first program is never started again, and keeps none.
    pristine: Option<M>,
    life: Life<M>,
}

#[expect(clippy::large_enum_variant, reason = "a box would be made anew at every return")]
enum Life<M> {
    /// The next call starts it afresh.
    Ended,
    /// It has been called and has not returned.
    Active,
    /// It returned with LR off.
    Waiting(Instance<M>),
}

impl<M: Machine> Job<M> {
    fn date(&mut self) -> Date {
        *self.date.get_or_insert_with(|| (self.settings.clock)().0)
    }

    fn run_main(&mut self, program: Program<M>, loader: &mut dyn Loader<M>) -> Result<(), Box<Halt>> {
        let name = program.tables.name.clone();
        let plan = Plan::new(program.tables, &self.settings);
        let plan = Rc::new(plan.map_err(|failure| failure.into_halt(&name, Step::Start))?);
        let mut arguments = parameters::from_text(&plan.tables, &self.settings.parameters)
            .map_err(|failure| describe::placed(failure, &plan.tables, Step::Start))?;
        self.names.insert(name, 0);
        self.programs.push(Slot { plan: Rc::clone(&plan), pristine: None, life: Life::Active });
        let instance = Instance::new(program.machine, &plan);
        let (waiting, result) = Run::new(self, loader, &plan, instance).call(&mut arguments);
        self.programs[0].life = waiting.map_or(Life::Ended, Life::Waiting);
        result
    }

    /// Closes the files of a program that returned with LR off, so that its next call starts it afresh.
    fn free(&mut self, slot: usize, loader: &mut dyn Loader<M>) -> Result<(), Box<Halt>> {
        let slot = &mut self.programs[slot];
        let plan = Rc::clone(&slot.plan);
        match std::mem::replace(&mut slot.life, Life::Ended) {
            Life::Waiting(instance) => Run::new(self, loader, &plan, instance).discard(),
            other => {
                slot.life = other;
                Ok(())
            }
        }
    }
}
