//! Every [`Action`]: what generated code asks the runtime to do.

mod array;
mod call;
mod file;
mod string;
mod terminal;

use rpg_spec::ebcdic::{AMPERSAND, BLANK, MINUS};

pub(super) use array::Index;

use super::failure::{Exit, Failure, Flow, status};
use super::fields::{self, external, without_trailing_blanks};
use super::instance::Run;
use super::pace::Careful;
use super::{Step, messages};
use crate::Machine;
use crate::tables::{Action, AreaOperation, BitOperation, DataArea, Field, LineId, Service, ServiceId};

impl<M: Machine> Run<'_, M> {
    /// Does a service. Tells where to go if the code is not to be resumed.
    #[inline]
    pub(super) fn serve(&mut self, id: ServiceId) -> Flow<Option<Exit>> {
        let service = self.tables.services.get(id).ok_or_else(|| Failure::damaged("the code asks for no service"))?;
        let done = match &service.action {
            Action::File { file, format, operation } => self.operate(*file, *format, operation),
            Action::Lookup(lookup) => self.look_up(id, lookup),
            Action::Except(group) => {
                self.plan.exceptions.get(group).map_or(Ok(()), |lines| self.write_lines(&mut Careful, lines))
            }
            Action::Return => return Ok(Some(Exit::Return)),
            Action::ReturnPoint(field) => {
                return self.return_point(*field, service.line).map_err(|failure| failure.at(service.line));
            }
            action => self.act(action, service.line),
        };
        match (done, service.on_error) {
            (Ok(()), None) => {}
            (Ok(()), Some(indicator)) => self.turn(indicator, false),
            (Err(failure), _) => self.catch(failure, service)?,
        }
        Ok(None)
    }

    #[cold]
    fn catch(&mut self, mut failure: Failure, service: &Service) -> Flow {
        if failure.line.is_none() {
            failure.operands = self.operands(&service.action, service.line);
        }
        let failure = failure.at(service.line);
        match service.on_error {
            Some(indicator) if failure.can_be_caught() => {
                self.post_failure(&failure);
                self.turn(indicator, true);
                Ok(())
            }
            _ => Err(failure),
        }
    }

    #[inline(never)]
    fn act(&mut self, action: &Action, line: LineId) -> Flow {
        match *action {
            Action::Assign { to, ref value } => self.set_number(to, self.value(value)?),
            Action::Copy { to, from } => self.with_scratch(|run, text| {
                text.extend_from_slice(&run.text(from)?);
                run.set_text(to, text, false)
            }),
            Action::Fill { to, byte } => self.locate(to).map(|area| fields::fill(&mut self.machine, area, byte)),
            Action::Bits { operation, to, from } => self.change_bits(operation, to, from),
            Action::Order(ref comparison) => self.set_number(Field::ANSWER, (self.compare(comparison)? as i8).into()),

            Action::MoveArray { to, from, pad } => self.move_array(to, from, pad),
            Action::FillArray { to, pattern } => self.fill_array(to, pattern),
            Action::Sort { array, order } => self.sort(array, order),
            Action::Occur { structure, store, current, ref wanted } => self.occur(structure, store, current, wanted),

            Action::TestDigits { field, numeric, after_blanks, blank } => {
                let (digits, blanks, all) = test_digits(&self.text(field)?);
                let outcomes = [(numeric, digits && !blanks), (after_blanks, digits && blanks), (blank, all)];
                fields::indicate(&mut self.machine, outcomes);
                Ok(())
            }
            Action::TestZone { field, plus, minus, other } => self.character(field).map(|code| {
                let (twelve, eleven) = (code >> 4 == 0xC || code == AMPERSAND, code >> 4 == 0xD || code == MINUS);
                fields::indicate(&mut self.machine, [(plus, twelve), (minus, eleven), (other, !twelve && !eleven)]);
            }),
            Action::TestBits { field, mask, off, mixed, on } => {
                let mask = self.character(mask)?;
                let bits = self.character(field)? & mask;
                let (none, all) = (bits == 0, bits == mask);
                fields::indicate(&mut self.machine, [(off, none && !all), (mixed, !none && !all), (on, all && !none)]);
                Ok(())
            }

            Action::Concatenate { first, second, ref blanks, to, pad } => {
                self.concatenate([first, second], blanks.as_ref(), to, pad)
            }
            Action::Substring { text, ref start, ref length, to, pad } => {
                self.substring(text, start.as_ref(), length.as_ref(), to, pad)
            }
            Action::Search { ref search, text, ref start, positions, found } => {
                self.search(search, text, start.as_ref(), positions, found)
            }
            Action::Translate { from, into, text, ref start, to, pad } => {
                self.translate([from, into], text, start.as_ref(), to, pad)
            }

            Action::Force(file) => {
                self.state.forced = Some(file);
                Ok(())
            }
            Action::Commit => Ok(self.job.store.commit()?),
            Action::Rollback => Ok(self.job.store.rollback()?),
            Action::DataArea { area, operation } => self.data_area(&self.tables.data_areas[area], operation),

            Action::Time(field) => self.time(field),
            Action::Display { message, reply } => self.display(message, reply),
            Action::Debug { file, label, value } => self.debug(line, file, label, value),
            Action::Dump { label } => self.dump(line, label),
            Action::Trace { to } => {
                self.watch_calculation(line, to);
                Ok(())
            }

            Action::Call { program, ref parameters, ended } => self.call_named(program, parameters, ended),
            Action::Exit { ref routine, ref labels } => self.call_program(routine, labels).map(|_| ()),
            Action::Free { program } => self.free(program),

            // `serve` does these itself.
            Action::File { .. } | Action::Lookup(_) | Action::Except(_) | Action::Return | Action::ReturnPoint(_) => {
                Ok(())
            }
        }
    }

    fn change_bits(&mut self, operation: BitOperation, to: Field, from: Field) -> Flow {
        let (source, address) = (self.character(from)?, self.locate(to)?.address);
        let old = self.machine.byte(address);
        let new = match operation {
            BitOperation::On => old | source,
            BitOperation::Off => old & !source,
            BitOperation::Zone => source & 0xF0 | old & 0x0F,
        };
        self.machine.set_byte(address, new);
        Ok(())
    }

    /// As on IBM's machines, a field that names a return point is blanked, so that the next error must set it again.
    fn return_point(&mut self, field: Field, line: LineId) -> Flow<Option<Exit>> {
        let name = self.tables.options.code_page.decode_all(without_trailing_blanks(&self.text(field)?));
        let exit = match Step::RETURN_POINTS.into_iter().find(|step| step.label() == name) {
            Some(step) => Exit::To(step),
            None if name.is_empty() => return Ok(None),
            None if name == "*CANCL" => Exit::Cancel(line),
            None => {
                let text = format!("'{name}' is not a point of the cycle to return to");
                return Err(Failure::new(&messages::BAD_RETURN_POINT, status::OTHER, text));
            }
        };
        if self.symbol_of(field).is_some_and(|(symbol, _)| symbol.line.is_some()) {
            self.clear(field)?;
        }
        Ok(Some(exit))
    }

    pub(super) fn data_area(&mut self, area: &DataArea, operation: AreaOperation) -> Flow {
        let (name, ty, code_page) = (area.name.as_deref(), external(area.field.ty), self.tables.options.code_page);
        match operation {
            AreaOperation::Read { lock } => {
                let bytes = self.job.store.read_area(name, ty, code_page, lock)?;
                self.import(area.field.into(), &bytes).map(|_| ())
            }
            AreaOperation::Write { lock } => self.with_scratch(|run, bytes| {
                run.export(area.field.into(), bytes)?;
                Ok(run.job.store.write_area(name, ty, code_page, bytes, lock)?)
            }),
            AreaOperation::Unlock => {
                self.job.store.unlock_area(name);
                Ok(())
            }
        }
    }
}

/// Whether the text ends with a zoned number that only blanks precede, whether any do, and whether it is all blank.
fn test_digits(text: &[u8]) -> (bool, bool, bool) {
    let blanks = text.iter().take_while(|&&code| code == BLANK).count();
    let digits = text[blanks..].split_last().is_some_and(|(last, leading)| {
        matches!(last, 0xC0..=0xC9 | 0xD0..=0xD9 | 0xF0..=0xF9)
            && leading.iter().all(|code| matches!(code, 0xF0..=0xF9))
    });
    (digits, blanks > 0, blanks == text.len())
}
