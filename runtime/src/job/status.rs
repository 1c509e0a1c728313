//! What the program status data structure, each `INFDS` and each `PRTCTL` structure are told, in RPG/400's layouts.

use rpg_spec::ebcdic::BLANK;

use super::Step;
use super::failure::{Failure, status};
use super::fields::{self, length_of};
use super::instance::{Channel, Run};
use crate::Machine;
use crate::files::Handle;
use crate::tables::{Area, Device, FileId, Format, LineId, Numeric};

/// The first and last positions of a subfield, from 1.
#[derive(Clone, Copy)]
struct Positions(u32, u32);

mod program {
    use super::Positions;

    pub(super) const NAME: Positions = Positions(1, 10);
    pub(super) const STATUS: Positions = Positions(11, 15);
    pub(super) const PREVIOUS_STATUS: Positions = Positions(16, 20);
    pub(super) const STATEMENT: Positions = Positions(21, 28);
    pub(super) const ROUTINE: Positions = Positions(29, 36);
    pub(super) const PARAMETERS: Positions = Positions(37, 39);
    pub(super) const MESSAGE_ID: Positions = Positions(40, 46);
    pub(super) const MESSAGE_TEXT: Positions = Positions(91, 170);
    pub(super) const LONG_DATE: Positions = Positions(191, 198);
    pub(super) const CENTURY: Positions = Positions(199, 200);
    pub(super) const FAILED_FILE: Positions = Positions(201, 208);
    pub(super) const JOB_NAME: Positions = Positions(244, 253);
    pub(super) const JOB_NUMBER: Positions = Positions(264, 269);
    pub(super) const JOB_DATE: Positions = Positions(270, 275);
    pub(super) const RUN_DATE: Positions = Positions(276, 281);
    pub(super) const RUN_TIME: Positions = Positions(282, 287);
}

mod file {
    use super::Positions;

    pub(super) const NAME: Positions = Positions(1, 8);
    pub(super) const OPEN: Positions = Positions(9, 9);
    pub(super) const AT_END: Positions = Positions(10, 10);
    pub(super) const STATUS: Positions = Positions(11, 15);
    pub(super) const OPERATION: Positions = Positions(16, 21);
    pub(super) const ROUTINE: Positions = Positions(22, 29);
    pub(super) const STATEMENT: Positions = Positions(30, 37);
    pub(super) const RECORD: Positions = Positions(38, 45);
    pub(super) const MESSAGE_ID: Positions = Positions(46, 52);
    pub(super) const OPENED_NAME: Positions = Positions(83, 92);
    pub(super) const RECORD_LENGTH: Positions = Positions(125, 126);
    pub(super) const PAGE_LENGTH: Positions = Positions(152, 153);
    pub(super) const OVERFLOW_LINE: Positions = Positions(188, 189);
    pub(super) const FORMAT: Positions = Positions(261, 270);
    pub(super) const LINE: Positions = Positions(367, 368);
    pub(super) const PAGE: Positions = Positions(369, 372);
    pub(super) const RECORD_NUMBER: Positions = Positions(397, 400);
}

/// The current line, in a `PRTCTL` structure.
const CONTROL_LINE: Positions = Positions(7, 9);

impl Positions {
    /// As much of the subfield as the structure has.
    fn within(self, structure: Option<Area>) -> Option<Area> {
        let structure = structure.filter(|structure| structure.length >= self.0)?;
        Some(Area { address: structure.address + (self.0 - 1), length: self.1.min(structure.length) + 1 - self.0 })
    }
}

impl<M: Machine> Run<'_, M> {
    fn post_text(&mut self, structure: Option<Area>, positions: Positions, text: &str) {
        let Some(area) = positions.within(structure) else { return };
        let mut codes = text.chars().map(|character| self.tables.options.code_page.encode(character));
        for offset in 0..area.length {
            self.machine.set_byte(area.address + offset, codes.next().flatten().unwrap_or(BLANK));
        }
    }

    fn post_number(&mut self, structure: Option<Area>, positions: Positions, value: impl Into<i128>) {
        if let Some(area) = positions.within(structure) {
            let digits = u8::try_from(area.length).unwrap_or(1);
            let zoned = Numeric { digits, decimals: 0, format: Format::Zoned };
            fields::store(&mut self.machine, area.address, zoned, value.into());
        }
    }

    fn post_binary(&mut self, structure: Option<Area>, positions: Positions, value: impl Into<u64>) {
        if let Some(area) = positions.within(structure) {
            self.machine.set_bytes(area.address, &value.into().to_be_bytes()[8 - area.length as usize..]);
        }
    }

    pub(super) fn post_start(&mut self) {
        let area = self.tables.status_area;
        if area.is_none() {
            return;
        }
        let (date, order) = (self.job.date(), self.tables.options.notation.date_order);
        let (today, time) = self.now();
        let job_name = self.job.programs.first().map(|first| first.plan.tables.name.clone()).unwrap_or_default();
        self.post_text(area, program::NAME, &self.tables.name);
        self.post_text(area, program::JOB_NAME, &job_name);
        for (positions, value) in [
            (program::STATUS, 0),
            (program::PREVIOUS_STATUS, 0),
            (program::LONG_DATE, date.digits(order, true)),
            (program::CENTURY, (date.year / 100).into()),
            (program::JOB_NUMBER, 0),
            (program::JOB_DATE, date.digits(order, false)),
            (program::RUN_DATE, today.digits(order, false)),
            (program::RUN_TIME, time.digits()),
        ] {
            self.post_number(area, positions, value);
        }
    }

    pub(super) fn post_parameter_count(&mut self, count: usize) {
        self.post_number(self.tables.status_area, program::PARAMETERS, length_of(count));
    }

    /// Once there has been an error, the subfield goes on naming the step of the latest.
    pub(super) fn post_step(&mut self, step: Step) {
        if self.state.watch.status == 0 {
            self.post_text(self.tables.status_area, program::ROUTINE, step.label());
        }
    }

    /// The number of the source line stands for IBM's statement number, and our message's for its identifier.
    pub(super) fn post_failure(&mut self, failure: &Failure) {
        let line = |line: LineId| format!("{:08}", self.tables.lines[line].line);
        let (statement, id) = (failure.line.map(line).unwrap_or_default(), format!("RPG{}", failure.message.number));
        let area = self.tables.status_area;
        let previous = std::mem::replace(&mut self.state.watch.status, failure.status);
        self.post_number(area, program::PREVIOUS_STATUS, previous);
        self.post_number(area, program::STATUS, failure.status);
        self.post_text(area, program::STATEMENT, &statement);
        self.post_text(area, program::ROUTINE, self.state.step.label());
        self.post_text(area, program::MESSAGE_ID, &id);
        self.post_text(area, program::MESSAGE_TEXT, &failure.text);
        if let Some(failed) = failure.failed_file() {
            let failed = &self.tables.files[failed];
            self.post_text(area, program::FAILED_FILE, &failed.name);
            self.post_number(failed.status_area, file::STATUS, failure.status);
            self.post_text(failed.status_area, file::ROUTINE, self.state.step.label());
            self.post_text(failed.status_area, file::STATEMENT, &statement);
            self.post_text(failed.status_area, file::MESSAGE_ID, &id);
        }
    }

    pub(super) fn post_file_name(&mut self, id: FileId) {
        let file = &self.tables.files[id];
        self.post_text(file.status_area, file::NAME, &file.name);
        self.post_text(file.status_area, file::OPEN, "0");
        self.post_file_status(id, 0);
    }

    pub(super) fn post_open(&mut self, id: FileId, open: bool) {
        let file = &self.tables.files[id];
        self.post_text(file.status_area, file::OPEN, if open { "1" } else { "0" });
        if open {
            self.post_text(file.status_area, file::OPENED_NAME, &file.name);
            self.post_binary(file.status_area, file::RECORD_LENGTH, file.record_length);
            self.post_binary(file.status_area, file::RECORD_NUMBER, 0_u8);
        }
        if open && file.device == Device::Printer {
            self.post_binary(file.status_area, file::PAGE_LENGTH, file.form.length);
            self.post_binary(file.status_area, file::OVERFLOW_LINE, file.form.overflow_line);
            self.post_paper(id);
        }
    }

    /// The operation's five letters are followed by F if it names a file, and by R if it names a format.
    pub(super) fn post_operation(&mut self, id: FileId, operation: &str, names_format: bool) {
        let text = format!("{operation:5}{}", if names_format { 'R' } else { 'F' });
        self.post_text(self.tables.files[id].status_area, file::OPERATION, &text);
        self.post_text(self.tables.files[id].status_area, file::ROUTINE, self.state.step.label());
    }

    pub(super) fn post_file_status(&mut self, id: FileId, status: u16) {
        let area = self.tables.files[id].status_area;
        self.post_number(area, file::STATUS, status);
        self.post_number(area, file::AT_END, status == status::END_OF_FILE);
    }

    pub(super) fn post_record(&mut self, id: FileId, handle: Handle) {
        let file = &self.tables.files[id];
        if file.status_area.is_none() {
            return;
        }
        self.post_binary(file.status_area, file::RECORD_NUMBER, self.job.store.number(handle));
        let format = self.job.store.format(handle);
        if let Some(format) = file.description.as_ref().and_then(|description| description.formats.get(format)) {
            self.post_text(file.status_area, file::RECORD, &format.name);
            self.post_text(file.status_area, file::FORMAT, &format.name);
        } else if let Ok(Some(kind)) = self.identify(id)
            && let Some(indicator) = kind.indicator
        {
            self.post_text(file.status_area, file::RECORD, &indicator.to_string());
        }
    }

    pub(super) fn post_paper(&mut self, id: FileId) {
        let Channel::Printer(printer) = &self.state.files[id].channel else { return };
        let (file, line, page) = (&self.tables.files[id], printer.line(), printer.page());
        self.post_number(file.printer_control, CONTROL_LINE, line);
        self.post_binary(file.status_area, file::LINE, line);
        self.post_binary(file.status_area, file::PAGE, page);
    }
}
