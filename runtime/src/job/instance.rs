//! The life of one program: its state, its start, its files, and its end.

use index_vec::IndexVec;
use rpg_spec::Indicator;
use rpg_spec::ebcdic::ZERO;

use super::action::Index;
use super::carriage::Printer;
use super::control::Controls;
use super::failure::{Failure, Flow, status};
use super::key::Key;
use super::pace::Careful;
use super::parameters::Argument;
use super::plan::Plan;
use super::select::{Input, Queue};
use super::{Halt, Job, Loader, Step, messages};
use crate::Machine;
use crate::decimal::Tolerance;
use crate::files::Handle;
use crate::tables::{Address, AreaOperation, DatePart, Designation, Device, FileId, FileKind, ServiceId, Tables};

/// A program between its start and its end.
pub(super) struct Instance<M> {
    machine: M,
    state: State,
}

/// What the cycle remembers, beside the program's own storage.
#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct State {
    pub(super) step: Step,
    pub(super) started: bool,
    /// Whether the first detail output is over.
    pub(super) past_first_page: bool,
    /// Whether the first cycles, which have no total time, are over.
    pub(super) totals_due: bool,
    pub(super) files: IndexVec<FileId, FileState>,
    /// Whether any printer has done its overflow output in this cycle.
    pub(super) overflow_done: bool,
    /// Whether a printer that has no overflow indicator may have filled its page.
    pub(super) page_full: bool,
    /// Between calls, what the primary and secondary files have waiting.
    queues: Vec<Queue>,
    /// Whether all of them that must end have ended, or one has been closed.
    pub(super) may_end: bool,
    /// Which of them has the record that the cycle is working on, until it is read again.
    pub(super) selected: Option<usize>,
    /// The value that MR takes at detail time.
    pub(super) matched: bool,
    /// The record that the cycle is working on, once look-ahead has read past it.
    pub(super) passed: Passed,
    /// The file that a calculation last read in this cycle.
    pub(super) last_read: Option<FileId>,
    pub(super) forced: Option<FileId>,
    pub(super) controls: Controls,
    /// The match fields of the last primary record, if there has been one.
    pub(super) primary_key: Key,
    /// The match fields that are being compared.
    pub(super) new_key: Key,
    /// Room to build a record or a string in.
    pub(super) scratch: Vec<u8>,
    /// What each `LOKUP` has learnt of an unchanging array.
    pub(super) indexes: IndexVec<ServiceId, Option<Index>>,
    pub(super) watch: super::watch::Watch,
}

#[derive(Default)]
pub(super) struct Passed {
    pub(super) file: Option<FileId>,
    pub(super) number: u64,
    pub(super) record: Vec<u8>,
}

/// What the cycle remembers about one file.
pub(super) struct FileState {
    pub(super) channel: Channel,
    pub(super) tolerance: Tolerance,
    /// Whether the last read found a record.
    pub(super) has_record: bool,
    /// That record in internal codes, if the file is translated.
    pub(super) translated: Option<Vec<u8>>,
    /// The highest key of the limits being read.
    pub(super) upper_limit: Option<Vec<u8>>,
    /// Whether the overflow output has been done since the overflow indicator came on.
    pub(super) overflow_done: bool,
}

pub(super) enum Channel {
    Closed,
    /// The file's switch is off: it has no records, and takes none.
    Unused,
    Data(Handle),
    Printer(Box<Printer>),
}

impl FileState {
    fn new(channel: Channel) -> Self {
        Self {
            channel,
            tolerance: Tolerance::Text,
            has_record: false,
            translated: None,
            upper_limit: None,
            overflow_done: false,
        }
    }
}

impl<M> Instance<M> {
    pub(super) fn new(machine: M, plan: &Plan) -> Self {
        let files = plan.files.iter().map(|_| FileState::new(Channel::Closed)).collect();
        Self { machine, state: State { files, ..State::default() } }
    }
}

/// A program while it has control. It holds the machine and the state themselves, which saves the cycle a pointer.
pub(super) struct Run<'a, M> {
    pub(super) job: &'a mut Job<M>,
    pub(super) loader: &'a mut dyn Loader<M>,
    pub(super) plan: &'a Plan,
    pub(super) tables: &'a Tables,
    pub(super) machine: M,
    pub(super) state: State,
    /// The primary file, then the secondary files. The steady pace takes them away while it lasts.
    pub(super) inputs: Vec<Input<'a>>,
}

impl<'a, M: Machine> Run<'a, M> {
    pub(super) fn new(
        job: &'a mut Job<M>,
        loader: &'a mut dyn Loader<M>,
        plan: &'a Plan,
        Instance { machine, mut state }: Instance<M>,
    ) -> Self {
        let inputs = Input::all(plan, std::mem::take(&mut state.queues));
        Self { job, loader, plan, tables: &plan.tables, machine, state, inputs }
    }

    /// Runs the program until it returns. Gives it back if it is to keep its state for another call.
    pub(super) fn call(mut self, arguments: &mut [Argument]) -> (Option<Instance<M>>, Result<(), Box<Halt>>) {
        let result = self.enter_and_run(arguments);
        if result.is_ok() && !self.is_on(Indicator::LR) {
            self.state.queues = self.inputs.into_iter().map(Input::put_aside).collect();
            return (Some(Instance { machine: self.machine, state: self.state }), result);
        }
        (None, result.and(self.discard()))
    }

    fn enter_and_run(&mut self, arguments: &mut [Argument]) -> Result<(), Box<Halt>> {
        self.enter(arguments).map_err(|failure| self.halt(failure))?;
        let ran = self.run_handling_errors().and_then(|()| self.leave().map_err(|failure| self.halt(failure)));
        // Parameters are passed by reference, so the caller sees their changes even after a halt.
        let returned = self.return_arguments(arguments);
        ran?;
        returned.map_err(|failure| self.halt(failure))
    }

    fn enter(&mut self, arguments: &[Argument]) -> Flow {
        self.state.step = Step::Start;
        if self.state.started {
            self.turn(Indicator::RT, false);
        } else {
            self.start()?;
        }
        self.post_parameter_count(arguments.len());
        self.receive_arguments(arguments)
    }

    fn start(&mut self) -> Flow {
        self.machine.set_bytes(Address(1), &[ZERO; Indicator::RT.number() as usize]);
        self.turn(Indicator::L0, true);
        self.turn(Indicator::FIRST_PAGE, true);
        for (switch, on) in Indicator::switches().zip(self.job.switches.0) {
            self.turn(switch, on);
        }
        self.machine.set_bytes(Address::COLLATION, &self.plan.collation);
        self.set_dates()?;
        self.post_start();
        for (id, file) in self.tables.files.iter_enumerated() {
            self.post_file_name(id);
            if file.condition.is_some_and(|switch| !self.is_on(switch)) {
                self.state.files[id].channel = Channel::Unused;
            } else if !file.opened_by_program && file.kind != FileKind::Display && !self.is_dump_file(id) {
                self.open(id).map_err(|failure| failure.at(file.line))?;
            }
        }
        self.each_automatic_area(AreaOperation::Read { lock: true })?;
        self.load_arrays()
    }

    /// A table's output file is opened at the end, so that it may be the very file that the table was loaded from.
    fn is_dump_file(&self, id: FileId) -> bool {
        let file = &self.tables.files[id];
        file.kind == FileKind::Output && file.designation == Designation::Table && file.device != Device::Printer
    }

    fn set_dates(&mut self) -> Flow {
        for &(part, field) in &self.tables.dates {
            let date = self.job.date();
            let digits = field.ty.numeric().map_or(0, |numeric| numeric.digits);
            let value = match part {
                DatePart::Whole => date.digits(self.tables.options.notation.date_order, digits > 6),
                DatePart::Year => date.year.into(),
                DatePart::Month => date.month.into(),
                DatePart::Day => date.day.into(),
            };
            self.set_number(field, value)?;
        }
        Ok(())
    }

    fn each_automatic_area(&mut self, operation: AreaOperation) -> Flow {
        for area in self.tables.data_areas.iter().filter(|area| area.automatic) {
            let provided = self.job.store.provide_area(area.name.as_deref()).map_err(Into::into);
            provided.and_then(|()| self.data_area(area, operation)).map_err(|failure| failure.at(area.line))?;
        }
        Ok(())
    }

    /// What follows the last cycle, `RETRN` or RT.
    fn leave(&mut self) -> Flow {
        self.check_halt_indicators()?;
        self.calculate(self.tables.routines.leave)?;
        for (switch, on) in Indicator::switches().zip(0..) {
            self.job.switches.0[on] = self.is_on(switch);
        }
        if self.is_on(Indicator::LR) {
            self.begin::<Careful>(Step::End);
            self.dump_arrays()?;
            self.each_automatic_area(AreaOperation::Write { lock: false })?;
        }
        Ok(())
    }

    /// Closes the program's files and lets go of its data areas.
    pub(super) fn discard(mut self) -> Result<(), Box<Halt>> {
        self.state.step = Step::End;
        self.report_counts();
        for area in &self.tables.data_areas {
            self.job.store.unlock_area(area.name.as_deref());
        }
        let mut result = Ok(());
        for (id, file) in self.tables.files.iter_enumerated() {
            result = result.and(self.close(id).map_err(|failure| failure.at(file.line)));
        }
        result.map_err(|failure| self.halt(failure))
    }

    pub(super) fn open(&mut self, id: FileId) -> Flow {
        let file = &self.tables.files[id];
        match self.state.files[id].channel {
            Channel::Closed => {}
            Channel::Unused => return Ok(()),
            Channel::Data(_) | Channel::Printer(_) => {
                let text = format!("file {} is already open", file.name);
                return Err(Failure::new(&messages::FILE_OPEN, status::ALREADY_OPEN, text).on(id));
            }
        }
        let store = &mut self.job.store;
        let opened = if file.device == Device::Printer {
            let report = store.open_report(&file.name, self.tables.options.code_page);
            report.map(|report| Channel::Printer(Box::new(Printer::new(report, file.form))))
        } else {
            store.open(self.tables, id).map(Channel::Data)
        };
        let mut state = FileState::new(opened.map_err(failed(id))?);
        if matches!(state.channel, Channel::Data(handle) if self.job.store.is_ebcdic(handle)) {
            state.tolerance = Tolerance::Ebcdic;
        }
        state.translated = file.translation.as_ref().map(|_| Vec::new());
        self.state.files[id] = state;
        self.post_open(id, true);
        Ok(())
    }

    pub(super) fn close(&mut self, id: FileId) -> Flow {
        self.forget_input(id);
        let state = &mut self.state.files[id];
        state.has_record = false;
        let closed = match std::mem::replace(&mut state.channel, Channel::Closed) {
            Channel::Data(handle) => self.job.store.close(handle),
            Channel::Printer(printer) => printer.close(&mut self.job.store),
            idle => {
                state.channel = idle;
                return Ok(());
            }
        };
        self.post_open(id, false);
        closed.map_err(failed(id))
    }

    /// The open data file, or `None` if its switch is off.
    #[inline]
    pub(super) fn handle(&self, id: FileId) -> Flow<Option<Handle>> {
        match self.state.files[id].channel {
            Channel::Data(handle) => Ok(Some(handle)),
            Channel::Unused => Ok(None),
            Channel::Closed | Channel::Printer(_) => Err(self.not_open(id)),
        }
    }

    #[cold]
    pub(super) fn not_open(&self, id: FileId) -> Failure {
        let text = format!("file {} is not open", self.tables.files[id].name);
        Failure::new(&messages::FILE_CLOSED, status::CLOSED, text).on(id)
    }
}

/// Turns an error of the store into the failure of a file.
#[inline]
pub(super) fn failed(file: FileId) -> impl Fn(crate::files::Error) -> Failure {
    move |error| Failure::from(error).on(file)
}
