//! Which record the cycle takes next: the primary and secondary files, matching, `FORCE` and the end of the job.

use std::hint::cold_path;

use rpg_spec::Indicator;

use super::failure::Flow;
use super::input::bad_digit;
use super::instance::Run;
use super::key::Key;
use super::plan::{FilePlan, Kind, Plan};
use crate::Machine;
use crate::files::{Buffer, Handle};
use crate::tables::{FileId, FileKind, FormatId, Order};

/// A primary or secondary file of the running program, with all that the cycle needs of it at hand.
pub(super) struct Input<'a> {
    pub(super) file: FileId,
    /// Its place among the inputs. The primary file has the first.
    pub(super) place: usize,
    pub(super) plan: &'a FilePlan,
    /// The kind of the last record identified.
    pub(super) kind: Option<&'a Kind>,
    pub(super) queue: Queue,
    /// The file's records, while the store has lent them to the steady cycle.
    pub(super) lent: Buffer,
}

/// What must be remembered of an [`Input`] between calls.
#[derive(Default)]
pub(super) struct Queue {
    /// The open file, if its records are used just as they are read.
    pub(super) handle: Option<Handle>,
    pub(super) waiting: Waiting,
    /// Between calls, the last identified record's place in [`FilePlan::kinds`].
    kind: usize,
    /// The last record's place among the types whose order is checked.
    pub(super) in_group: Option<usize>,
    /// The match fields of the last record that had any. In descending order they are inverted, so that keys ascend.
    pub(super) key: Key,
}

/// What a file has ready for the cycle.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Waiting {
    /// Its last record has been taken.
    #[default]
    Nothing,
    /// A record that is yet to be identified.
    Unidentified,
    /// A record without match fields.
    Unkeyed,
    /// A record with match fields.
    Keyed,
    /// It has no more records.
    End,
}

impl<'a> Input<'a> {
    /// The primary file and then the secondary files, as an earlier call left them if there was one.
    pub(super) fn all(plan: &'a Plan, queues: Vec<Queue>) -> Vec<Self> {
        let queues = queues.into_iter().chain(std::iter::repeat_with(Queue::default));
        let input = |(place, (&file, queue)): (usize, (&FileId, Queue))| {
            let plan = &plan.files[file];
            Self { file, place, plan, kind: plan.kinds.get(queue.kind), queue, lent: Buffer::default() }
        };
        plan.cycle_files.iter().zip(queues).enumerate().map(input).collect()
    }

    /// What must be remembered of it until the next call.
    pub(super) fn put_aside(self) -> Queue {
        Queue { kind: self.kind.map_or(0, |kind| kind.place), ..self.queue }
    }
}

impl Queue {
    /// Identifies and checks a record of a plain file, and tells its kind and how it waits. If anything about it is
    /// at all unusual, nothing changes.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn admit<'a>(&mut self, plan: &'a FilePlan, record: &[u8]) -> Option<(&'a Kind, Waiting)> {
        let kind = plan.recognize(record, FormatId::from_raw(0))?;
        if let Some(place) = kind.in_group {
            cold_path();
            plan.missing_between(self.in_group, place).is_none().then_some(())?;
        }
        let waiting = if let Some(windows) = &kind.match_windows {
            let key = windows.read(record)?;
            let rises =
                if plan.order == Order::Descending { self.key.rise_to(key.inverted()) } else { self.key.rise_to(key) };
            rises.then_some(Waiting::Keyed)?
        } else {
            kind.matching.is_empty().then_some(Waiting::Unkeyed)?
        };
        if kind.in_group.is_some() {
            self.in_group = kind.in_group;
        }
        Some((kind, waiting))
    }
}

impl<'a, M: Machine> Run<'a, M> {
    /// The file and kind of the record that the cycle is working on.
    pub(super) fn selected(&self) -> Option<(FileId, &'a Kind)> {
        let input = self.inputs.get(self.state.selected?)?;
        Some((input.file, input.kind?))
    }

    /// Selects a record, and turns on its indicator and the levels that it breaks. False at the end of the job.
    #[inline]
    pub(super) fn next_record(&mut self) -> Flow<bool> {
        if !self.fetch_all()? {
            self.state.totals_due = true;
            return Ok(self.inputs.is_empty());
        }
        let index = self.choose();
        (self.state.selected, self.inputs[index].queue.waiting) = (Some(index), Waiting::Nothing);
        let Some((file, kind)) = self.selected() else { return Ok(true) };
        if let Some(indicator) = kind.indicator {
            self.turn(indicator, true);
        }
        if self.plan.records_watched {
            self.watch_record(file, Some(kind));
        }
        if let Some(handle) = self.handle(file)? {
            let state = &self.state.files[file];
            let record = state.record(&self.job.store, handle);
            let taken = self.state.controls.take(kind, record, state.tolerance, &mut self.machine);
            self.state.totals_due =
                self.state.totals_due || !self.plan.has_control_fields || self.state.controls.have_begun();
            taken.map_err(|field| bad_digit(self.tables, file, field, record, state.tolerance))?;
        }
        Ok(true)
    }

    /// Sees that each file has a record waiting, unless it has ended. Tells whether there is one to select.
    #[inline]
    fn fetch_all(&mut self) -> Flow<bool> {
        (self.state.selected, self.state.passed.file) = (None, None);
        for index in 0..self.inputs.len() {
            if matches!(self.inputs[index].queue.waiting, Waiting::Nothing | Waiting::Unidentified) {
                self.fetch(index)?;
            }
        }
        self.state.may_end = self.inputs.iter().all(|it| it.queue.waiting == Waiting::End || !it.plan.must_end);
        // Even then, the secondary records that match the last primary one are taken.
        let matches =
            |Input { queue, .. }: &Input| queue.waiting == Waiting::Keyed && queue.key.matches(&self.state.primary_key);
        Ok(!self.state.may_end || self.inputs.iter().skip(1).any(matches))
    }

    /// Reads and identifies the file's next record. A record that fails is passed over if the program goes on.
    fn fetch(&mut self, index: usize) -> Flow {
        let Input { file, plan, .. } = self.inputs[index];
        let handle = self.handle(file)?.filter(|_| !plan.elaborate);
        let queue = &mut self.inputs[index].queue;
        queue.handle = handle;
        let mut read = std::mem::take(&mut queue.waiting) == Waiting::Unidentified || self.read(file)?;
        while read {
            let queue = &mut self.inputs[index].queue;
            let admitted = handle.and_then(|handle| queue.admit(plan, self.job.store.record(handle)));
            if let Some((kind, waiting)) = if admitted.is_some() { admitted } else { self.examine(index)? } {
                (self.inputs[index].kind, self.inputs[index].queue.waiting) = (Some(kind), waiting);
                return Ok(());
            }
            read = self.read(file)?;
        }
        self.inputs[index].queue.waiting = Waiting::End;
        Ok(())
    }

    /// What [`Queue::admit`] does, for any record. `None` is one of a format that the program ignores.
    fn examine(&mut self, index: usize) -> Flow<Option<(&'a Kind, Waiting)>> {
        let Some(kind) = self.identify(self.inputs[index].file)? else { return Ok(None) };
        if let Some(place) = kind.in_group {
            self.check_group(index, place)?;
        }
        let keyed = !kind.matching.is_empty() && self.take_match_fields(index, kind)?;
        Ok(Some((kind, if keyed { Waiting::Keyed } else { Waiting::Unkeyed })))
    }

    /// The forced file goes first; then a record without match fields; then the lowest key; then the first file.
    /// Some file has a record waiting.
    #[inline]
    fn choose(&mut self) -> usize {
        let state = &mut self.state;
        state.matched = false;
        if let Some(forced) = state.forced.take()
            && let Some(index) = self.inputs.iter().position(|it| it.file == forced && it.queue.waiting != Waiting::End)
        {
            return index;
        }
        let mut best: Option<(usize, &Key)> = None;
        let mut tied = false;
        for (index, input) in self.inputs.iter().map(|input| &input.queue).enumerate() {
            match (input.waiting, best) {
                (Waiting::Unkeyed, _) => return index,
                (Waiting::Keyed, None) => best = Some((index, &input.key)),
                (Waiting::Keyed, Some((_, key))) => {
                    let order = input.key.compare(key);
                    tied |= order.is_eq();
                    if order.is_lt() {
                        best = Some((index, &input.key));
                    }
                }
                _ => {}
            }
        }
        let Some((index, key)) = best else { return 0 };
        if index == 0 {
            state.primary_key.set(key);
        }
        state.matched = if index == 0 { tied } else { key.matches(&state.primary_key) };
        index
    }

    /// Sets MR, moves the selected record's fields in, and looks ahead.
    #[inline]
    pub(super) fn take_selected(&mut self) -> Flow {
        let Some((file, kind)) = self.selected() else { return Ok(()) };
        self.show_match();
        self.move_fields(file, kind)?;
        self.look_ahead(file)
    }

    #[inline]
    pub(super) fn show_match(&mut self) {
        if self.plan.has_match_fields {
            self.turn(Indicator::MR, self.state.matched);
        }
    }

    /// An update file must keep its record to rewrite it, so its look-ahead fields show that one.
    #[inline]
    fn look_ahead(&mut self, id: FileId) -> Flow {
        let file = &self.tables.files[id];
        if file.kind == FileKind::Input
            && !file.look_ahead.is_empty()
            && let Some(handle) = self.handle(id)?
            && let Some(index) = self.state.selected.take()
        {
            let passed = &mut self.state.passed;
            (passed.file, passed.number) = (Some(id), self.job.store.number(handle));
            self.state.files[id].record(&self.job.store, handle).clone_into(&mut passed.record);
            self.inputs[index].queue.waiting = if self.read(id)? { Waiting::Unidentified } else { Waiting::End };
        }
        Ok(())
    }

    /// Forgets what was read of a file that is being closed.
    pub(super) fn forget_input(&mut self, file: FileId) {
        if let Some(input) = self.inputs.iter_mut().find(|input| input.file == file) {
            input.queue = Queue::default();
            self.state.may_end = true;
            self.state.selected.take_if(|&mut selected| self.inputs[selected].file == file);
        }
    }
}
