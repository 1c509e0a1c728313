//! The cycle while nothing unusual happens, which is nearly always.
//!
//! What cannot change without the runtime's help is settled once, and the inputs' records are borrowed from the store.
//! At the first thing that needs more, the records are given back and the cycle proper goes on from that very point.
#![expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]

use std::hint::cold_path;

use rpg_spec::Indicator;
use smallvec::SmallVec;

use super::Step;
use super::failure::Flow;
use super::input::bad_digit;
use super::instance::{Run, State};
use super::output::next_line;
use super::plan::{Kind, Line};
use super::select::{Input, Waiting};
use crate::tables::RoutineId;
use crate::{Machine, Section, Stop};

/// What is left for the cycle proper.
pub(super) enum Rest<'a> {
    /// All of this step.
    From(Step),
    DetailLines(&'a [Line]),
    TotalLines(&'a [Line]),
    /// Calculations that have not simply run to their end.
    Calculations(Stop),
}

/// The step at which the steady cycle ends, and why.
type Ending<'a> = (Step, Flow<Rest<'a>>);

const UNUSUAL_INPUT: Ending<'static> = (Step::Input, Ok(Rest::From(Step::Input)));

impl Input<'_> {
    /// Whether its waiting record is taken before another's. Both have short keys.
    #[inline(always)]
    fn goes_before(&self, other: &Self) -> bool {
        let (own, theirs) = (self.queue.key.head(), other.queue.key.head());
        if self.place < other.place { own <= theirs } else { own < theirs }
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
        let Some((kind, waiting)) = input.queue.admit(input.plan, input.lent.record()) else {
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
}

impl<'a, M: Machine> Run<'a, M> {
    /// Goes round from [`Step::Input`] for as long as the cycle is steady.
    #[inline]
    pub(super) fn go_steadily(&mut self) -> Flow<Rest<'a>> {
        let (plan, state) = (self.plan, &self.state);
        let is_plain = !(plan.watched || plan.records_watched) && state.past_first_page && state.totals_due;
        let is_calm = !(state.may_end || state.overflow_done || state.page_full) && state.forced.is_none();
        let Some(selected) = state.selected.filter(|_| is_plain && is_calm) else { return Ok(Rest::From(Step::Input)) };
        let mut inputs = std::mem::take(&mut self.inputs);
        self.swap_windows(&mut inputs);
        let (step, rest) = self.go_on_from(selected, &mut inputs).unwrap_or(UNUSUAL_INPUT);
        self.swap_windows(&mut inputs);
        (self.inputs, self.state.step) = (inputs, step);
        rest
    }

    #[inline]
    fn swap_windows(&mut self, inputs: &mut [Input<'a>]) {
        for input in inputs {
            if let Some(handle) = input.queue.handle {
                self.job.store.swap_window(handle, &mut input.lent);
            }
        }
    }

    /// Lines up the inputs that compete with the one last selected, if that is a matter of short keys, and goes round.
    #[inline]
    fn go_on_from(&mut self, selected: usize, inputs: &mut [Input<'a>]) -> Option<Ending<'a>> {
        let (mut current, mut rivals) = (None, SmallVec::<[_; 4]>::new());
        for input in inputs {
            match input.queue.waiting {
                Waiting::Nothing if input.place == selected => current = Some(input),
                Waiting::End => {}
                Waiting::Unkeyed if input.place > selected && !self.plan.has_match_fields => {}
                Waiting::Keyed if input.queue.key.is_short() && input.queue.handle.is_some() => rivals.push(input),
                _ => return None,
            }
        }
        rivals.sort_unstable_by_key(|input| (input.queue.key.head(), input.place));
        // Knowing how many rivals there are keeps them in registers.
        Some(match rivals.as_mut_slice() {
            [] => self.keep_going(current?, []),
            [rival] => self.keep_going(current?, [&mut **rival]),
            _ => self.keep_going(current?, rivals),
        })
    }

    #[inline(never)]
    fn keep_going<'i>(&mut self, current: &'i mut Input<'a>, rivals: impl AsMut<[&'i mut Input<'a>]>) -> Ending<'a> {
        let mut lineup = Lineup { current, rivals };
        loop {
            if let Err(ending) = self.take_turn(&mut lineup) {
                self.state.selected = Some(lineup.current.place);
                return ending;
            }
        }
    }

    /// Goes round once, from [`Step::Input`] to the end of [`Step::DetailOutput`].
    #[inline(always)]
    fn take_turn<'i>(
        &mut self,
        lineup: &mut Lineup<'i, 'a, impl AsMut<[&'i mut Input<'a>]>>,
    ) -> Result<(), Ending<'a>> {
        let (plan, routines) = (self.plan, &self.tables.routines);
        if !self.are_nine_off(Indicator::H1) || self.is_on(Indicator::LR) || self.is_on(Indicator::RT) {
            return Err(UNUSUAL_INPUT);
        }
        self.reset_indicators();
        let kind = lineup.select(&mut self.state).ok_or(UNUSUAL_INPUT)?;
        let current = &*lineup.current;
        if let Some(indicator) = kind.indicator {
            self.turn(indicator, true);
        }
        self.break_control(current, kind).map_err(|failure| (Step::Input, Err(failure)))?;

        self.calculate_steadily(routines.total, Section::Total, Step::TotalCalculations)?;
        if !plan.totals_need_break
            || self.is_on(Indicator::L1)
            || !self.are_nine_off(Indicator::L1)
            || self.is_on(Indicator::LR)
        {
            self.write_steadily(&plan.total, Rest::TotalLines, Step::TotalOutput)?;
            if self.is_on(Indicator::LR) {
                return Err((Step::TotalOutput, Ok(Rest::TotalLines(&[]))));
            }
        }

        let overflows = plan.overflow_indicators.iter().any(|&(_, indicator)| self.is_on(indicator));
        let is_taken = !overflows && {
            self.show_match();
            self.machine.take_record(current.file, kind.record, current.lent.record())
        };
        if !is_taken {
            return Err((Step::Overflow, Ok(Rest::From(Step::Overflow))));
        }
        self.calculate_steadily(routines.detail, Section::Detail, Step::DetailCalculations)?;
        self.write_steadily(&plan.detail, Rest::DetailLines, Step::DetailOutput)
    }

    #[inline(always)]
    fn break_control(&mut self, input: &Input<'a>, kind: &Kind) -> Flow {
        let joined = match &kind.control_windows {
            Some(windows) if kind.controls_by_match => Some(windows.as_in(&input.queue.key)),
            Some(windows) => windows.read(input.lent.record()),
            None if kind.control.is_empty() => return Ok(()),
            None => None,
        };
        if joined.is_some_and(|joined| self.state.group.follow(joined, &mut self.machine)) {
            return Ok(());
        }
        cold_path();
        let (record, tolerance) = (input.lent.record(), self.state.files[input.file].tolerance);
        let taken = self.state.group.take(kind, record, tolerance, &mut self.machine);
        taken.map_err(|field| bad_digit(self.tables, input.file, field, record, tolerance))
    }

    #[inline(always)]
    fn calculate_steadily(&mut self, routine: Option<RoutineId>, own: Section, at: Step) -> Result<(), Ending<'a>> {
        let Some(routine) = routine else { return Ok(()) };
        match self.machine.start_section(routine, own) {
            Ok(None) => Ok(()),
            Ok(Some(stop)) => Err((at, Ok(Rest::Calculations(stop)))),
            Err(fault) => Err((at, Err(fault.into()))),
        }
    }

    #[inline(always)]
    fn write_steadily(
        &mut self,
        mut lines: &'a [Line],
        rest: fn(&'a [Line]) -> Rest<'a>,
        step: Step,
    ) -> Result<(), Ending<'a>> {
        while let Some((line, after)) = next_line(&mut lines, &self.machine) {
            let written = if line.fetch { None } else { self.write_in_place(line) };
            match written {
                Some(Ok(())) => lines = after,
                Some(Err(failure)) => return Err((step, Err(failure.at(self.tables.output[line.record].line)))),
                None => return Err((step, Ok(rest(lines)))),
            }
        }
        Ok(())
    }
}
