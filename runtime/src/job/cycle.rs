//! The RPG cycle, and what becomes of an error in it.

use std::ops::ControlFlow;

use rpg_spec::Indicator;
use rpg_spec::ebcdic::{ONE, ZERO};

use super::failure::{Exit, Failure, Flow, status};
use super::instance::Run;
use super::pace::{Careful, Pace};
use super::{Halt, messages};
use crate::tables::{Address, Area, LineId, RoutineId};
use crate::{Machine, Section, Stop};

/// How many errors in a row may arise inside the subroutines that handle errors.
const MAX_NESTED_ERRORS: usize = 16;

/// A step of the cycle. It prints as the label that RPG/400 gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Step {
    /// `*INIT`: files are opened, tables loaded and `*INZSR` run.
    #[default]
    Start,
    /// `*DETL`
    DetailOutput,
    /// `*GETIN`
    Input,
    /// `*TOTC`
    TotalCalculations,
    /// `*TOTL`
    TotalOutput,
    /// `*OFL`
    Overflow,
    /// The fields of the record are moved in. RPG/400 counts this to `*GETIN`.
    Fields,
    /// `*DETC`
    DetailCalculations,
    /// `*TERM`: tables and data areas are written, and files closed.
    End,
}

impl Step {
    /// The steps that `ENDSR` can name.
    pub(super) const RETURN_POINTS: [Self; 6] = [
        Self::DetailOutput,
        Self::Input,
        Self::TotalCalculations,
        Self::TotalOutput,
        Self::Overflow,
        Self::DetailCalculations,
    ];

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Start => "*INIT",
            Self::DetailOutput => "*DETL",
            Self::Input | Self::Fields => "*GETIN",
            Self::TotalCalculations => "*TOTC",
            Self::TotalOutput => "*TOTL",
            Self::Overflow => "*OFL",
            Self::DetailCalculations => "*DETC",
            Self::End => "*TERM",
        }
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Start => "at the start",
            Self::DetailOutput => "during detail output",
            Self::Input => "while getting the next record",
            Self::TotalCalculations => "during total calculations",
            Self::TotalOutput => "during total output",
            Self::Overflow => "during overflow output",
            Self::Fields => "while moving in the record's fields",
            Self::DetailCalculations => "during detail calculations",
            Self::End => "at the end",
        }
    }
}

impl std::fmt::Display for Step {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.label())
    }
}

impl<'a, M: Machine> Run<'a, M> {
    /// Runs the cycle until the program returns, giving each error to `INFSR` or `*PSSR` if there is one.
    pub(super) fn run_handling_errors(&mut self) -> Result<(), Box<Halt>> {
        let mut outcome = self.cycle(Step::Start);
        // The first of the errors that are being handled, and how many they are.
        let (mut first, mut nested) = (None, 0);
        loop {
            outcome = match outcome {
                Ok(Exit::Return) => return Ok(()),
                Ok(Exit::To(step)) => {
                    (first, nested) = (None, 0);
                    self.cycle(step)
                }
                Ok(Exit::Cancel(line)) => return Err(first.unwrap_or_else(|| self.cancelled(line))),
                Ok(Exit::Finished) => {
                    return Err(first.unwrap_or_else(|| self.halt(Failure::damaged("calculations end nowhere"))));
                }
                Err(failure) => {
                    self.post_failure(&failure);
                    let handler = self.handler(&failure).filter(|_| nested < MAX_NESTED_ERRORS);
                    let halt = self.halt(failure);
                    if handler.is_none() {
                        return Err(first.filter(|_| nested >= MAX_NESTED_ERRORS).unwrap_or(halt));
                    }
                    (first, nested) = (first.or(Some(halt)), nested + 1);
                    self.calculate(handler)
                }
            };
        }
    }

    fn handler(&self, failure: &Failure) -> Option<RoutineId> {
        let routine = match failure.failed_file() {
            Some(file) => self.tables.files[file].on_error,
            None => self.tables.routines.on_error,
        };
        routine.filter(|_| failure.can_be_caught() && failure.status != status::HALT_INDICATOR)
    }

    fn cancelled(&self, line: LineId) -> Box<Halt> {
        self.halt(Failure::new(&messages::CANCELLED, status::OTHER, "the program went to *CANCL").at(line))
    }

    /// Goes round from a step until the program is to return or is cancelled.
    fn cycle(&mut self, from: Step) -> Flow<Exit> {
        let mut exit = if from == Step::Start { self.initialize()? } else { Exit::To(from) };
        loop {
            if exit == Exit::To(Step::Input) {
                exit = self.go_steadily()?;
            }
            let Exit::To(step) = exit else { return Ok(exit) };
            exit = self.go_round(&mut Careful, step)?;
        }
    }

    /// Takes the steps in their order, from any one of them until the next record is due, and tells where to go next.
    /// At a steady pace it goes on round for as long as it can.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn go_round<P: Pace<'a>>(&mut self, pace: &mut P, first: Step) -> Flow<Exit> {
        let (plan, routines) = (self.plan, &self.tables.routines);
        loop {
            let mut from = first;
            if from == Step::Input {
                self.begin::<P>(Step::Input);
                match pace.get_input(self)? {
                    ControlFlow::Continue(next) => from = next,
                    ControlFlow::Break(exit) => return Ok(exit),
                }
            }
            if from == Step::TotalCalculations {
                self.begin::<P>(Step::TotalCalculations);
                if let Some(routine) = routines.total
                    && let Some(stop) = self.machine.start_section(routine, Section::Total)?
                {
                    match pace.aside(self, |run| run.go_on(stop))? {
                        Exit::To(Step::TotalOutput) => {}
                        exit => return Ok(exit),
                    }
                }
                from = Step::TotalOutput;
            }
            if from == Step::TotalOutput {
                self.begin::<P>(Step::TotalOutput);
                if !(plan.totals_need_break && self.is_between_breaks()) {
                    self.write_lines(pace, &plan.total)?;
                    if self.is_on(Indicator::LR) {
                        return Ok(Exit::Return);
                    }
                }
                from = Step::Overflow;
            }
            if from == Step::Overflow {
                self.begin::<P>(Step::Overflow);
                if self.is_overflow_due() {
                    pace.aside(self, Self::overflow_time)?;
                }
                self.begin::<P>(Step::Fields);
                pace.take_fields(self)?;
                from = Step::DetailCalculations;
            }
            if from == Step::DetailCalculations {
                self.begin::<P>(Step::DetailCalculations);
                if let Some(routine) = routines.detail
                    && let Some(stop) = self.machine.start_section(routine, Section::Detail)?
                {
                    match pace.aside(self, |run| run.go_on(stop))? {
                        Exit::To(Step::DetailOutput) => {}
                        exit => return Ok(exit),
                    }
                }
            }
            self.begin::<P>(Step::DetailOutput);
            let lines = if P::STEADY || self.state.past_first_page { &plan.detail } else { &plan.first_detail };
            self.write_lines(pace, lines)?;
            if !P::STEADY {
                return Ok(Exit::To(Step::Input));
            }
        }
    }

    /// Whether L1 to L9 and LR are surely all off.
    #[inline]
    fn is_between_breaks(&self) -> bool {
        !self.is_on(Indicator::L1) && self.are_nine_off(Indicator::L1) && !self.is_on(Indicator::LR)
    }

    /// Whether H1 to H9, or L1 to L9, are surely all off.
    #[inline]
    pub(super) fn are_nine_off(&self, first: Indicator) -> bool {
        *self.machine.bytes(Area { address: Address::of(first), length: 9 }) == [ZERO; 9]
    }

    /// A program that returned with LR off goes on where it gets its next record.
    #[cold]
    fn initialize(&mut self) -> Flow<Exit> {
        self.begin::<Careful>(Step::Start);
        let resumed = std::mem::replace(&mut self.state.started, true);
        let mut exit = self.calculate(self.tables.routines.enter)?;
        if exit == Exit::Finished && !resumed {
            exit = self.calculate(self.tables.routines.initialize)?;
        }
        let first = if resumed { Step::Input } else { Step::DetailOutput };
        Ok(if exit == Exit::Finished { Exit::To(first) } else { exit })
    }

    /// Tells the next step, unless the program is to return.
    #[inline]
    pub(super) fn get_input(&mut self) -> Flow<Option<Step>> {
        self.check_halt_indicators()?;
        self.reset_indicators();
        if !std::mem::replace(&mut self.state.past_first_page, true) {
            self.turn(Indicator::FIRST_PAGE, false);
        }
        if !self.is_on(Indicator::LR) {
            if self.is_on(Indicator::RT) {
                return Ok(None);
            }
            let totals_due = self.state.totals_due;
            if self.next_record()? {
                let totals = totals_due || self.is_on(Indicator::LR);
                return Ok(Some(if totals { Step::TotalCalculations } else { Step::Overflow }));
            }
        }
        // LR follows L9.
        self.machine.set_bytes(Address::of(Indicator::L1), &[ONE; 10]);
        Ok(Some(Step::TotalCalculations))
    }

    /// Turns off the indicators that last for one cycle.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn reset_indicators(&mut self) {
        self.machine.set_bytes(Address::of(Indicator::L1), &[ZERO; 9]);
        self.plan.passing_indicators.for_each(|indicator| self.turn(indicator, false));
        self.state.last_read = None;
        if self.state.overflow_done {
            self.end_overflow();
        }
    }

    #[inline]
    pub(super) fn check_halt_indicators(&self) -> Flow {
        if self.are_nine_off(Indicator::H1) { Ok(()) } else { self.find_halt_indicator() }
    }

    #[cold]
    fn find_halt_indicator(&self) -> Flow {
        let on: Vec<_> = Indicator::halts().filter(|&indicator| self.is_on(indicator)).collect();
        let Some(&first) = on.first() else { return Ok(()) };
        let names = on.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ");
        let text = if on.len() == 1 {
            format!("halt indicator {names} is on")
        } else {
            format!("halt indicators {names} are on")
        };
        let mut failure = Failure::new(&messages::HALT_INDICATOR, status::HALT_INDICATOR, text);
        failure.line = self.line_that_sets(first);
        // The translator guards its work fields with H9. Any other is the user's own resulting indicator.
        let in_expression = Indicator::halts().last() == Some(first)
            && failure.line.is_some_and(|line| !self.tables.lines[line].operands.is_empty());
        let hint = "a part of this expression had more digits than a work field holds; split it, or use smaller fields";
        Err(failure.with_hint(in_expression.then(|| hint.to_owned())))
    }

    /// Runs a routine, and tells where it leads.
    pub(super) fn calculate(&mut self, routine: Option<RoutineId>) -> Flow<Exit> {
        let Some(routine) = routine else { return Ok(Exit::Finished) };
        let stop = self.machine.start(routine)?;
        self.go_on(stop)
    }

    /// Does what stopped code asks for, until it ends.
    #[inline(never)]
    fn go_on(&mut self, mut stop: Stop) -> Flow<Exit> {
        loop {
            match stop {
                Stop::Finished(Section::Detail) => return Ok(Exit::To(Step::DetailOutput)),
                Stop::Finished(Section::Total) => return Ok(Exit::To(Step::TotalOutput)),
                Stop::Finished(Section::Other) => return Ok(Exit::Finished),
                Stop::Service(service) => {
                    if let Some(exit) = self.serve(service)? {
                        return Ok(exit);
                    }
                }
            }
            stop = self.machine.resume()?;
        }
    }
}
