//! Reading a record, recognising it, and moving its fields in.

use std::cmp::Ordering;

use rpg_spec::ebcdic::{BLANK, ZERO};

use super::describe;
use super::failure::{Failure, Flow, status};
use super::fields::{self, without_trailing_blanks};
use super::instance::{Channel, FileState, Run, failed};
use super::messages;
use super::plan::{Kind, Transfer};
use crate::Machine;
use crate::decimal::{self, Tolerance, swar};
use crate::files::{Handle, Search, Store};
use crate::tables::{Designation, FileId, Format, InputField, Numeric, Tables, Type};

impl FileState {
    /// The record last read, in internal codes.
    #[inline]
    pub(super) fn record<'a>(&'a self, store: &'a Store, handle: Handle) -> &'a [u8] {
        self.translated.as_deref().unwrap_or_else(|| store.record(handle))
    }
}

/// The failure of a field, or of one of its elements, that is no number.
#[cold]
pub(super) fn bad_digit(
    tables: &Tables,
    file: FileId,
    field: &InputField,
    record: &[u8],
    tolerance: Tolerance,
) -> Failure {
    let size = field.external.size() as usize;
    let starts = (0..field.to.count as usize).map(|element| field.position as usize + element * size);
    let is_bad = |&start: &usize| {
        let decoded = |numeric| decimal::decode(&record[start..start + size], numeric, tolerance);
        field.external.numeric().is_some_and(|numeric| decoded(numeric).is_err())
    };
    let start = starts.clone().find(is_bad).unwrap_or(field.position as usize);
    let bytes = &record[start..start + size];
    let (shown, format) = match field.external.numeric().map(|numeric| numeric.format) {
        Some(Format::Packed) => (describe::hexadecimal(bytes), "packed number"),
        _ => (describe::literal(bytes, tables.options.code_page), "number"),
    };
    let name = describe::symbol_of(tables, field.to.first).map_or("a field", |(symbol, _)| &symbol.name);
    let text = format!(
        "{name}, in positions {}-{} of file {}, holds {shown}, which is not a {format}",
        start + 1,
        start + size,
        tables.files[file].name
    );
    Failure::new(&messages::BAD_INPUT_DIGIT, status::DECIMAL_DATA, text).at(field.line).on(file)
}

impl<'a, M: Machine> Run<'a, M> {
    /// Reads the file's next record, or the next that its record address file names.
    #[inline]
    pub(super) fn read(&mut self, file: FileId) -> Flow<bool> {
        let Some(handle) = self.handle(file)? else { return self.after_read(file, None).map(|()| false) };
        self.state.files[file].has_record = false;
        if self.plan.files[file].elaborate {
            return self.read_elaborately(file, handle);
        }
        let found = self.job.store.read(handle).map_err(failed(file))?;
        self.state.files[file].has_record = found;
        Ok(found)
    }

    fn read_elaborately(&mut self, file: FileId, handle: Handle) -> Flow<bool> {
        let found = match self.tables.files[file].addressed_by {
            Some(limits) if self.tables.files[limits].designation == Designation::Limits => {
                self.read_within_limits(file, handle, limits)?
            }
            Some(numbers) => self.read_by_number(file, handle, numbers)?,
            None => self.job.store.read(handle).map_err(failed(file))?,
        };
        self.after_read(file, found.then_some(handle))?;
        self.post_file_status(file, if found { 0 } else { status::END_OF_FILE });
        Ok(found)
    }

    /// Brings all that shows a file's current record up to date.
    #[inline]
    pub(super) fn after_read(&mut self, id: FileId, found: Option<Handle>) -> Flow {
        self.state.files[id].has_record = found.is_some();
        if self.plan.files[id].elaborate { self.show_record(id, found) } else { Ok(()) }
    }

    fn show_record(&mut self, id: FileId, found: Option<Handle>) -> Flow {
        let file = &self.tables.files[id];
        let Some(handle) = found else {
            return file.look_ahead.iter().try_for_each(|field| self.fill_with_nines(field));
        };
        if let (Some(record), Some(tables)) = (&mut self.state.files[id].translated, &self.plan.files[id].translation) {
            record.clear();
            record.extend(self.job.store.record(handle).iter().map(|&code| tables.inwards[usize::from(code)]));
        }
        let number = self.job.store.number(handle);
        if let Some(field) = file.record_number {
            self.set_number(field, number.into())?;
        }
        self.post_record(id, handle);
        file.look_ahead.iter().try_for_each(|field| self.move_field(id, handle, field))
    }

    fn fill_with_nines(&mut self, field: &InputField) -> Flow {
        for element in (0..field.to.count).map(|element| field.to.element(element)) {
            if let Type::Numeric(numeric) = element.ty {
                self.set_number(element, numeric.limit())?;
            } else {
                let area = self.locate(element)?;
                fields::fill(&mut self.machine, area, ZERO + 9);
            }
        }
        Ok(())
    }

    /// The next record of a record address file that is not blank.
    fn next_address(&mut self, file: FileId) -> Flow<Option<Vec<u8>>> {
        while let (true, Some(handle)) = (self.read(file)?, self.handle(file)?) {
            let record = self.state.files[file].record(&self.job.store, handle);
            if !without_trailing_blanks(record).is_empty() {
                return Ok(Some(record.to_vec()));
            }
        }
        Ok(None)
    }

    fn read_within_limits(&mut self, file: FileId, handle: Handle, limits: FileId) -> Flow<bool> {
        loop {
            let store = &mut self.job.store;
            if let Some(upper) = &self.state.files[file].upper_limit
                && store.read(handle).map_err(failed(file))?
                && store.compare_key(handle, upper).map_err(failed(file))? != Ordering::Greater
            {
                return Ok(true);
            }
            self.state.files[file].upper_limit = None;
            let Some(record) = self.next_address(limits)? else { return Ok(false) };
            let (lower, upper) = (self.limit(file, limits, &record, 0)?, self.limit(file, limits, &record, 1)?);
            self.job.store.set_lower(handle, None, Search::Key(&lower)).map_err(failed(file))?;
            self.state.files[file].upper_limit = Some(upper);
        }
    }

    /// The first or second key of a limits record, in the form that the data file has it. A packed key may be zoned.
    fn limit(&self, file: FileId, limits: FileId, record: &[u8], which: usize) -> Flow<Vec<u8>> {
        let [wanted, given] = [file, limits].map(|file| self.tables.files[file].key.map(|key| key.ty));
        let length = given.or(wanted).map_or(record.len() / 2, |ty| ty.size() as usize);
        let mut key: Vec<u8> = record.iter().copied().skip(which * length).take(length).collect();
        key.resize(length, BLANK);
        if let Some(Type::Numeric(numeric)) = wanted.filter(|ty| ty.size() as usize != length) {
            let zoned = Numeric { digits: Numeric::MAX_DIGITS, decimals: 0, format: Format::Zoned };
            let value = decimal::decode(&key, zoned, Tolerance::Text).map_err(|_| self.bad_address(limits, &key))?;
            key.resize(numeric.size() as usize, 0);
            decimal::encode(value, numeric, &mut key);
        }
        Ok(key)
    }

    #[cold]
    fn bad_address(&self, file: FileId, bytes: &[u8]) -> Failure {
        let text =
            format!("file {} holds {}, which is not a number", self.tables.files[file].name, self.literal(bytes));
        Failure::new(&messages::BAD_INPUT_DIGIT, status::DECIMAL_DATA, text).on(file)
    }

    /// An ADDROUT record is a binary number, or in a text file its digits. Minus one names no record, and the three
    /// bytes that the sorts of System/3 and System/36 wrote count from zero.
    fn next_number(&mut self, numbers: FileId) -> Flow<Option<u64>> {
        while let Some(record) = self.next_address(numbers)? {
            if record.iter().all(|&byte| byte == u8::MAX) {
                continue;
            }
            let digits = self.tables.options.code_page.decode_all(&record).trim_matches(' ').parse().ok();
            let binary =
                record.iter().try_fold(0_u64, |number, &byte| Some(number.checked_mul(256)? | u64::from(byte)));
            let number = digits.or(binary.map(|number| number + u64::from(record.len() == 3)));
            return number.map(Some).ok_or_else(|| self.bad_address(numbers, &record));
        }
        Ok(None)
    }

    fn read_by_number(&mut self, file: FileId, handle: Handle, numbers: FileId) -> Flow<bool> {
        let Some(number) = self.next_number(numbers)? else { return Ok(false) };
        if self.job.store.chain(handle, None, Search::Number(number)).map_err(failed(file))? {
            return Ok(true);
        }
        let text = format!("file {} has no record {number}", self.tables.files[file].name);
        Err(Failure::new(&messages::NO_RECORD, status::NOT_FOUND, text).on(numbers))
    }

    /// The kind of the record just read, or `None` if it is of a format that the program ignores.
    #[inline]
    pub(super) fn identify(&self, id: FileId) -> Flow<Option<&'a Kind>> {
        let Some(handle) = self.handle(id)? else { return Ok(None) };
        let record = self.state.files[id].record(&self.job.store, handle);
        match self.plan.files[id].recognize(record, self.job.store.format(handle)) {
            None if self.tables.files[id].description.is_none() => Err(self.unidentified(id, handle, record)),
            kind => Ok(kind),
        }
    }

    #[cold]
    fn unidentified(&self, id: FileId, handle: Handle, record: &[u8]) -> Failure {
        let file = &self.tables.files[id];
        let number = self.job.store.number(handle);
        let text = format!("record {number} of file {} fits none of its record types", file.name);
        let mut failure = Failure::new(&messages::UNIDENTIFIED_RECORD, status::UNIDENTIFIED, text).on(id);
        failure.line = file.records.first().map(|record| record.line);
        let hint = "the record is blank; remove the empty line, or add a record type without codes to pass over it";
        failure.with_hint(without_trailing_blanks(record).is_empty().then(|| hint.to_owned()))
    }

    #[inline]
    pub(super) fn move_fields(&mut self, file: FileId, kind: &Kind) -> Flow {
        let state = &self.state.files[file];
        let (true, &Channel::Data(handle)) = (state.has_record, &state.channel) else { return Ok(()) };
        if self.machine.take_record(file, kind.record, state.record(&self.job.store, handle)) {
            return Ok(());
        }
        self.make_moves(file, handle, kind)
    }

    #[inline(never)]
    fn make_moves(&mut self, file: FileId, handle: Handle, kind: &Kind) -> Flow {
        let mut moves = kind.moves.iter();
        loop {
            let (record, machine) = (self.state.files[file].record(&self.job.store, handle), &mut self.machine);
            let awkward = moves.find(|step| {
                let bytes = &record[step.bytes.clone()];
                let (value, size) = match step.transfer {
                    Transfer::Characters => {
                        machine.set_bytes(step.to, bytes);
                        return false;
                    }
                    Transfer::Zoned(size) => (swar::zoned(bytes), size),
                    Transfer::Packed(size, digits) => (swar::packed(bytes, digits), size),
                    Transfer::General => return true,
                };
                value.map(|value| machine.set_cell(step.to, size, value.into())).is_none()
            });
            match awkward {
                Some(step) => self.move_field(file, handle, &step.field)?,
                None => return Ok(()),
            }
        }
    }

    #[inline(never)]
    pub(super) fn move_field(&mut self, file: FileId, handle: Handle, field: &InputField) -> Flow {
        if field.relation.is_some_and(|relation| !self.is_on(relation)) {
            return Ok(());
        }
        let first = self.locate(field.to.first).map_err(|failure| failure.at(field.line))?;
        let state = &self.state.files[file];
        let record = state.record(&self.job.store, handle);
        let elements = record[field.position as usize..].chunks_exact(field.external.size() as usize);
        let mut sign = Ordering::Equal;
        for (element, bytes) in (0..field.to.count).zip(elements) {
            let address = first.address + element * first.length;
            if let (Type::Numeric(from), Type::Numeric(to)) = (field.external, field.to.first.ty) {
                let value = decimal::decode(bytes, from, state.tolerance)
                    .map_err(|_| bad_digit(self.tables, file, field, record, state.tolerance))?;
                fields::store(&mut self.machine, address, to, value);
                sign = sign.then(value.cmp(&0));
            } else {
                self.machine.set_bytes(address, bytes);
                sign = sign.then(without_trailing_blanks(bytes).len().cmp(&0));
            }
        }
        let outcomes = [(field.plus, sign.is_gt()), (field.minus, sign.is_lt()), (field.zero, sign.is_eq())];
        fields::indicate(&mut self.machine, outcomes);
        Ok(())
    }
}
