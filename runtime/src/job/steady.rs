//! The pace of the cycle while nothing unusual comes in, which is nearly always.
//!
//! Which inputs compete is settled once, and their records are borrowed from the store. At the end of a block, or at
//! a record that needs more than short keys, the careful pace takes over for one turn.
#![expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]

use std::hint::cold_path;
use std::ops::ControlFlow;

use rpg_spec::Indicator;
use smallvec::SmallVec;

use super::Step;
use super::failure::{Exit, Flow};
use super::input::bad_digit;
use super::instance::{Run, State};
use super::pace::Pace;
use super::plan::Kind;
use super::select::{Input, Waiting};
use crate::Machine;
use crate::files::Store;

/// Leaves the next record to the careful pace.
const UNUSUAL: Exit = Exit::To(Step::Input);

impl Input<'_> {
    /// Whether its waiting record is taken before another's. Both have short keys, and a tie goes to the earlier file.
    #[inline(always)]
    fn goes_before(&self, other: &Self) -> bool {
        self.queue.key.head().borrowing_sub(other.queue.key.head(), self.place < other.place).1
    }
}

/// The input last selected, and those whose waiting records have short keys, in the order that they would be taken.
struct Lineup<'i, 'a, Rivals> {
    current: &'i mut Input<'a>,
    rivals: Rivals,
}

impl<'i, 'a, Rivals: AsMut<[&'i mut Input<'a>]>> Lineup<'i, 'a, Rivals> {
    /// Reads the current input's next record, makes current the input whose record is to be taken, and tells its kind.
    #[inline(always)]
    fn select(&mut self, state: &mut State) -> Option<&'a Kind> {
        let (input, rivals) = (&mut *self.current, self.rivals.as_mut());
        input.lent.advance().then_some(())?;
        let Some((kind, waiting)) = input.lent.record().and_then(|record| input.queue.admit(input.plan, record)) else {
            input.queue.waiting = Waiting::Unidentified;
            return None;
        };
        input.kind = Some(kind);
        if waiting == Waiting::Unkeyed {
            state.matched = false;
            return Some(kind);
        }
        if let [first, later @ ..] = rivals
            && first.goes_before(input)
        {
            (input.queue.waiting, first.queue.waiting) = (Waiting::Keyed, Waiting::Nothing);
            std::mem::swap(&mut self.current, first);
            let mut moved = first;
            for next in later {
                if next.goes_before(moved) {
                    std::mem::swap(moved, next);
                }
                moved = next;
            }
        }
        let key = &self.current.queue.key;
        state.matched = if self.current.place == 0 {
            state.primary_key.copy_head(key);
            rivals.first().is_some_and(|rival| rival.queue.key.head() == key.head())
        } else {
            state.primary_key.head() == key.head() && !state.primary_key.is_empty()
        };
        self.current.kind
    }

    /// Borrows the inputs' records from the store, or gives them back.
    #[inline(always)]
    fn swap_buffers(&mut self, store: &mut Store) {
        let mut swap = |input: &mut Input<'a>| {
            if let Some(handle) = input.queue.handle {
                store.swap_buffer(handle, &mut input.lent);
            }
        };
        swap(self.current);
        self.rivals.as_mut().iter_mut().for_each(|rival| swap(rival));
    }
}

impl<'i, 'a: 'i, Rivals: AsMut<[&'i mut Input<'a>]>> Pace<'a> for Lineup<'i, 'a, Rivals> {
    const STEADY: bool = true;

    #[inline(always)]
    fn get_input<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow<ControlFlow<Exit, Step>> {
        let stops = !run.are_nine_off(Indicator::H1) || run.is_on(Indicator::LR) || run.is_on(Indicator::RT);
        if stops || run.state.forced.is_some() {
            return Ok(ControlFlow::Break(UNUSUAL));
        }
        run.reset_indicators();
        let Some(kind) = self.select(&mut run.state) else { return Ok(ControlFlow::Break(UNUSUAL)) };
        if let Some(indicator) = kind.indicator {
            run.turn(indicator, true);
        }
        run.break_control(self.current, kind)?;
        Ok(ControlFlow::Continue(Step::TotalCalculations))
    }

    #[inline(always)]
    fn take_fields<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow {
        let Input { file, kind: Some(kind), ref lent, .. } = *self.current else { return Ok(()) };
        run.show_match();
        if lent.record().is_some_and(|record| run.machine.take_record(file, kind.record, record)) {
            return Ok(());
        }
        self.aside(run, |run| run.move_fields(file, kind))
    }

    #[inline(always)]
    fn aside<M: Machine, T>(&mut self, run: &mut Run<'a, M>, work: impl FnOnce(&mut Run<'a, M>) -> T) -> T {
        cold_path();
        self.swap_buffers(&mut run.job.store);
        let outcome = work(run);
        self.swap_buffers(&mut run.job.store);
        outcome
    }
}

impl<'a, M: Machine> Run<'a, M> {
    /// Goes round from [`Step::Input`] for as long as the cycle can keep a steady pace.
    #[inline]
    pub(super) fn go_steadily(&mut self) -> Flow<Exit> {
        let state = &self.state;
        let is_settled = self.plan.may_be_steady && state.past_first_page && state.totals_due && !state.may_end;
        let has_more = |&selected: &usize| {
            self.inputs[selected].queue.handle.is_some_and(|handle| self.job.store.has_read_ahead(handle))
        };
        let Some(selected) = state.selected.filter(|selected| is_settled && has_more(selected)) else {
            return Ok(UNUSUAL);
        };
        let mut inputs = std::mem::take(&mut self.inputs);
        let exit = self.line_up(selected, &mut inputs);
        self.inputs = inputs;
        exit
    }

    /// Finds the inputs that compete with the one last selected. If that is a matter of short keys, it goes round.
    #[inline(never)]
    fn line_up(&mut self, selected: usize, inputs: &mut [Input<'a>]) -> Flow<Exit> {
        let (mut current, mut rivals) = (None, SmallVec::<[_; 4]>::new());
        for input in inputs {
            match input.queue.waiting {
                Waiting::Nothing if input.place == selected => current = Some(input),
                Waiting::End => {}
                Waiting::Unkeyed if input.place > selected && !self.plan.has_match_fields => {}
                Waiting::Keyed if input.queue.key.is_short() && input.queue.handle.is_some() => rivals.push(input),
                _ => return Ok(UNUSUAL),
            }
        }
        let Some(current) = current else { return Ok(UNUSUAL) };
        rivals.sort_unstable_by_key(|input| (input.queue.key.head(), input.place));
        // Knowing how many rivals there are keeps them in registers.
        match rivals.as_mut_slice() {
            [] => self.keep_going(current, []),
            [rival] => self.keep_going(current, [&mut **rival]),
            _ => self.keep_going(current, rivals),
        }
    }

    #[inline(never)]
    fn keep_going<'i>(&mut self, current: &'i mut Input<'a>, rivals: impl AsMut<[&'i mut Input<'a>]>) -> Flow<Exit> {
        let mut lineup = Lineup { current, rivals };
        lineup.swap_buffers(&mut self.job.store);
        let exit = self.go_round(&mut lineup, Step::Input);
        lineup.swap_buffers(&mut self.job.store);
        self.state.selected = Some(lineup.current.place);
        exit
    }

    #[inline(always)]
    fn break_control(&mut self, input: &Input<'a>, kind: &Kind) -> Flow {
        let joined = match &kind.control_windows {
            Some(windows) if kind.controls_by_match => Some(windows.as_in(&input.queue.key)),
            Some(windows) => input.lent.record().and_then(|record| windows.read(record)),
            None if kind.control.is_empty() => return Ok(()),
            None => None,
        };
        if joined.is_some_and(|joined| self.state.controls.follow(joined, &mut self.machine)) {
            return Ok(());
        }
        cold_path();
        let (record, tolerance) = (input.lent.record().unwrap_or_default(), self.state.files[input.file].tolerance);
        let taken = self.state.controls.take(kind, record, tolerance, &mut self.machine);
        taken.map_err(|field| bad_digit(self.tables, input.file, field, record, tolerance))
    }
}
