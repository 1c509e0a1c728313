//! Output time: choosing records, building them, printing or writing them, and overflow.

use rpg_spec::IndicatorKind;
use rpg_spec::ebcdic::BLANK;

use super::carriage::{Motion, SINGLE_SPACING};
use super::failure::{Failure, Flow, status};
use super::instance::{Channel, Run, failed};
use super::messages;
use super::pace::{Careful, Pace};
use super::plan::{Line, Placing, Source};
use crate::Machine;
use crate::files::Handle;
use crate::tables::{Access, Area, FileId, FormatId, OutputAction, OutputId, Spacing};

impl<'a, M: Machine> Run<'a, M> {
    /// Writes each record whose conditions hold, by the first of its lines that does.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn write_lines<P: Pace<'a>>(&mut self, pace: &mut P, mut lines: &[Line]) -> Flow {
        while let [line, rest @ ..] = lines {
            lines = rest;
            if line.gate.holds(&self.machine) {
                let is_plain = !line.fetch && (P::STEADY || !self.plan.records_watched);
                let written = if is_plain { self.write_in_place(line) } else { None };
                let written = match written {
                    Some(outcome) => outcome,
                    None => pace.aside(self, |run| run.write_line(line, is_plain)),
                };
                written.map_err(|failure| failure.at(self.tables.output[line.record].line))?;
                while lines.first().is_some_and(|next| next.record == line.record) {
                    lines = &lines[1..];
                }
            }
        }
        Ok(())
    }

    /// `tried` says that it is known not to be a case for [`Self::write_in_place`].
    #[inline(never)]
    fn write_line(&mut self, line: &Line, tried: bool) -> Flow {
        let record = &self.tables.output[line.record];
        if self.plan.records_watched {
            self.watch_output(record);
        }
        if line.fetch {
            self.overflow(record.file)?;
        }
        match if tried { None } else { self.write_in_place(line) } {
            Some(outcome) => outcome,
            None if matches!(self.state.files[record.file].channel, Channel::Printer(_)) => self.print_line(line),
            None => self.write_record(line.record, record.action),
        }
    }

    /// Has the machine build a plain record where its file keeps it. `None` says that nothing was written.
    #[inline(never)]
    fn write_in_place(&mut self, line: &Line) -> Option<Flow> {
        let plan = Some(&self.plan.records[line.record]).filter(|plan| plan.direct)?;
        let (store, machine) = (&mut self.job.store, &mut self.machine);
        let build = |record: &mut [u8]| machine.build_record(line.record, record);
        let outcome = match &mut self.state.files[plan.file].channel {
            Channel::Data(handle) => store.write_in_place(*handle, &plan.template, build),
            Channel::Printer(printer) => printer.print_in_place(store, line.advance?, &plan.template, build),
            Channel::Closed | Channel::Unused => None,
        };
        Some(outcome?.map_err(failed(plan.file)))
    }

    #[inline(never)]
    fn print_line(&mut self, line: &Line) -> Flow {
        let record = &self.tables.output[line.record];
        self.with_scratch(|run, text| {
            text.extend_from_slice(&run.plan.records[line.record].template);
            run.build(line.record, text)?;
            run.print(record.file, text, line.spacing, line.at_overflow)
        })
    }

    /// Adds, changes or deletes a record of a data file.
    #[inline(never)]
    pub(super) fn write_record(&mut self, id: OutputId, action: OutputAction) -> Flow {
        let record = &self.tables.output[id];
        let Some(handle) = self.handle(record.file)? else { return Ok(()) };
        if action == OutputAction::Delete {
            return self.job.store.delete(handle).map_err(failed(record.file));
        }
        self.with_scratch(|run, bytes| {
            let (state, template) = (&run.state.files[record.file], &run.plan.records[id].template);
            // With no record to change, the store refuses the update.
            let changes = action == OutputAction::Update && state.has_record;
            bytes.extend_from_slice(if changes { state.record(&run.job.store, handle) } else { template });
            bytes.resize(bytes.len().max(template.len()), BLANK);
            run.build(id, bytes)?;
            run.put(record.file, handle, record.format, action, bytes)
        })
    }

    /// Hands a finished record to its file, as a new one or in place of the last one read.
    #[inline]
    pub(super) fn put(
        &mut self,
        id: FileId,
        handle: Handle,
        format: Option<FormatId>,
        action: OutputAction,
        bytes: &mut [u8],
    ) -> Flow {
        if let Some(tables) = &self.plan.files[id].translation {
            if let (OutputAction::Update, Some(record)) = (action, &mut self.state.files[id].translated) {
                bytes.clone_into(record);
            }
            tables.export(bytes);
        }
        let file = &self.tables.files[id];
        match file.record_number.filter(|_| file.access != Access::Keyed) {
            _ if action == OutputAction::Update => self.job.store.update(handle, bytes),
            Some(field) => {
                let number = u64::try_from(self.number(field)?).unwrap_or(0);
                self.job.store.write_at(handle, number, bytes)
            }
            None => self.job.store.write(handle, format, bytes),
        }
        .map_err(failed(id))
    }

    /// Places a record's fields.
    #[inline]
    fn build(&mut self, id: OutputId, record: &mut [u8]) -> Flow {
        if self.machine.build_record(id, record) { Ok(()) } else { self.place_pieces(id, record) }
    }

    #[inline(never)]
    fn place_pieces(&mut self, id: OutputId, record: &mut [u8]) -> Flow {
        for piece in &self.plan.records[id].pieces {
            if piece.gate.as_ref().is_some_and(|gate| !gate.holds(&self.machine)) {
                continue;
            }
            let out = &mut record[piece.bytes.clone()];
            match &piece.source {
                Source::Characters(area) => out.copy_from_slice(&self.machine.bytes(*area)),
                Source::Cell(address, size, mask) => mask.write(self.machine.cell(*address, *size), out),
                Source::Constant(text) => out.copy_from_slice(text),
                Source::Repeat => record.copy_within(..piece.bytes.len(), piece.bytes.start),
                Source::General(placing) => self.place(placing, out).map_err(|failure| failure.at(piece.line))?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn place(&mut self, placing: &Placing, mut out: &mut [u8]) -> Flow {
        for field in (0..placing.from.count).map(|element| placing.from.element(element)) {
            if placing.page {
                let restarts = placing.restart.as_ref().is_some_and(|gate| gate.holds(&self.machine));
                self.set_number(field, if restarts { 1 } else { self.number(field)?.saturating_add(1) })?;
            }
            let width = if let Some(mask) = &placing.mask {
                mask.write(self.number(field)?, out);
                mask.width() as usize
            } else {
                let text = self.text(field)?;
                out[..text.len()].copy_from_slice(&text);
                text.len()
            };
            let next = out.len().min(width + placing.gap);
            out[width..next].fill(BLANK);
            out = &mut out[next..];
            if placing.blank_after {
                self.clear(field)?;
            }
        }
        Ok(())
    }

    /// Prints a line. Without `spacing`, the paper moves as `PRTCTL` says, or else one line.
    #[inline]
    pub(super) fn print(&mut self, id: FileId, text: &mut [u8], spacing: Option<Spacing>, at_overflow: bool) -> Flow {
        let (file, plan) = (&self.tables.files[id], &self.plan.files[id]);
        let spacing = match (spacing, file.printer_control) {
            (Some(spacing), _) => spacing,
            (None, Some(control)) => self.controlled_spacing(id, control)?,
            (None, None) => SINGLE_SPACING,
        };
        if let Some(tables) = &plan.translation {
            tables.export(text);
        }
        let Channel::Printer(printer) = &mut self.state.files[id].channel else { return Err(self.not_open(id)) };
        let motion = printer.print(&mut self.job.store, text, spacing).map_err(failed(id))?;
        self.set_overflow_indicator(id, motion, at_overflow);
        if file.printer_control.is_some() || file.status_area.is_some() {
            self.post_paper(id);
        }
        Ok(())
    }

    #[inline]
    fn set_overflow_indicator(&mut self, id: FileId, motion: Motion, at_overflow: bool) {
        if motion == Motion::default() {
            return;
        }
        let Some(indicator) = self.tables.files[id].overflow else {
            self.state.page_full |= motion.full;
            return;
        };
        if indicator.kind() != IndicatorKind::Overflow {
            // The program turns one of 01 to 99 off itself, and hears again if it has not turned the page.
            if motion.overflowed || motion.full {
                self.turn(indicator, true);
            }
        } else if motion.overflowed || (motion.skipped && !at_overflow) {
            self.turn(indicator, motion.overflowed);
            self.state.files[id].overflow_done = false;
        }
    }

    /// The structure holds the lines to space before and after, then the lines to skip to before and after.
    fn controlled_spacing(&self, id: FileId, control: Area) -> Flow<Spacing> {
        let bytes = self.machine.bytes(Area { length: control.length.min(6), ..control });
        let entry = |start: usize, width: usize, most: u8| {
            let text = self.tables.options.code_page.decode_all(bytes.get(start..start + width).unwrap_or_default());
            let value = match text.trim().as_bytes() {
                [] => Some(0),
                &[hundreds @ (b'A' | b'B'), units @ b'0'..=b'9'] => Some(100 + (hundreds - b'A') * 10 + (units - b'0')),
                _ => text.trim().parse().ok(),
            };
            value.filter(|&value| value <= most).ok_or_else(|| {
                let name = &self.tables.files[id].name;
                let text =
                    format!("the PRTCTL structure of {name} holds {}, which is no spacing", self.literal(&bytes));
                Failure::new(&messages::BAD_PRINTER_CONTROL, status::PRINTER_CONTROL, text).on(id)
            })
        };
        if bytes.iter().all(|&byte| byte == BLANK) {
            return Ok(SINGLE_SPACING);
        }
        let skip = |start| entry(start, 2, self.tables.files[id].form.length).map(|line| (line > 0).then_some(line));
        Ok(Spacing {
            space_before: entry(0, 1, 3)?,
            space_after: entry(1, 1, 3)?,
            skip_before: skip(2)?,
            skip_after: skip(4)?,
        })
    }

    #[inline]
    pub(super) fn is_overflow_due(&self) -> bool {
        self.state.page_full || self.plan.overflow_indicators.iter().any(|&(_, indicator)| self.is_on(indicator))
    }

    #[inline(never)]
    pub(super) fn overflow_time(&mut self) -> Flow {
        for &(file, indicator) in &self.plan.overflow_indicators {
            if self.is_on(indicator) {
                self.overflow(file)?;
            }
        }
        self.plan.automatic_printers.iter().try_for_each(|&file| self.turn_full_page(file))?;
        self.state.page_full = false;
        Ok(())
    }

    /// Turns off each overflow indicator whose output has been done.
    #[cold]
    pub(super) fn end_overflow(&mut self) {
        self.state.overflow_done = false;
        for &(file, indicator) in &self.plan.overflow_indicators {
            if std::mem::take(&mut self.state.files[file].overflow_done) {
                self.turn(indicator, false);
            }
        }
    }

    /// Does a printer's overflow output if that is due.
    #[inline(never)]
    fn overflow(&mut self, file: FileId) -> Flow {
        let Some(indicator) = self.tables.files[file].overflow else { return self.turn_full_page(file) };
        let due = indicator.kind() == IndicatorKind::Overflow && self.is_on(indicator);
        if !due || std::mem::replace(&mut self.state.files[file].overflow_done, true) {
            return Ok(());
        }
        self.state.overflow_done = true;
        self.write_lines(&mut Careful, &self.plan.overflow[file])
    }

    #[inline]
    pub(super) fn turn_full_page(&mut self, file: FileId) -> Flow {
        match &mut self.state.files[file].channel {
            Channel::Printer(printer) if printer.is_full() => printer.eject(&mut self.job.store).map_err(failed(file)),
            _ => Ok(()),
        }
    }
}
