//! Tables and arrays that are loaded from a file at the start, or written to one at the end.

use rpg_spec::ebcdic::BLANK;

use super::carriage::SINGLE_SPACING;
use super::failure::{Failure, Flow, status};
use super::fields::without_trailing_blanks;
use super::instance::{Channel, Run, failed};
use super::messages;
use super::sequence::{direction, in_order};
use crate::files::Handle;
use crate::tables::{ArrayFile, ArrayHalf, FileId, FileKind, InputField, OutputAction, Spacing, Type};
use crate::{Machine, decimal};

impl ArrayFile {
    /// The bytes of an entry, or of a pair.
    fn entry_size(&self) -> u32 {
        self.main.external.size() + self.alternate.map_or(0, |half| half.external.size())
    }

    /// Each array, with where its part of an entry starts.
    fn halves(&self) -> impl Iterator<Item = (ArrayHalf, u32)> {
        [(self.main, 0)].into_iter().chain(self.alternate.map(|half| (half, self.main.external.size())))
    }
}

impl<M: Machine> Run<'_, M> {
    /// Arrays that share a file follow one another in it, each starting with a new record.
    pub(super) fn load_arrays(&mut self) -> Flow {
        let loads = &self.tables.array_loads;
        for (index, load) in loads.iter().enumerate() {
            let last_of_file = loads[index + 1..].iter().all(|later| later.file != load.file);
            self.load_array(load, last_of_file).map_err(|failure| failure.at(load.line).on(load.file))?;
        }
        Ok(())
    }

    fn load_array(&mut self, load: &ArrayFile, last_of_file: bool) -> Flow {
        let Some(handle) = self.handle(load.file)? else { return Ok(()) };
        let (count, mut loaded) = (load.main.array.count, 0);
        while loaded < count && self.read(load.file)? {
            let used = self.entries_used(load, handle);
            if loaded + used > count {
                return Err(self.too_many_entries(load));
            }
            for entry in 0..load.per_record.min(count - loaded) {
                for (half, offset) in load.halves() {
                    let to = half.array.element(loaded).into();
                    let field = InputField::plain(load.line, entry * load.entry_size() + offset, half.external, to);
                    self.move_field(load.file, handle, &field)?;
                    // The blank entries that end a short record are no part of the order.
                    if entry < used && loaded > 0 {
                        self.check_entry(half, loaded)?;
                    }
                }
                loaded += 1;
            }
        }
        while last_of_file && loaded == count && self.read(load.file)? {
            if self.entries_used(load, handle) > 0 {
                return Err(self.too_many_entries(load));
            }
        }
        Ok(())
    }

    /// How many entries the current record has before its blank ones. What follows the last entry is comment.
    fn entries_used(&self, load: &ArrayFile, handle: Handle) -> u32 {
        let record = self.state.files[load.file].record(&self.job.store, handle);
        let entries = &record[..(load.per_record * load.entry_size()) as usize];
        super::fields::length_of(without_trailing_blanks(entries).len()).div_ceil(load.entry_size())
    }

    fn array_name(&self, half: ArrayHalf) -> &str {
        self.symbol_of(half.array.first).map_or("the array", |(symbol, _)| &symbol.name)
    }

    fn too_many_entries(&self, load: &ArrayFile) -> Failure {
        let (file, count) = (&self.tables.files[load.file].name, load.main.array.count);
        let text = format!("file {file} has more than the {count} entries of {}", self.array_name(load.main));
        Failure::new(&messages::ARRAY_EXCESS, status::ARRAY_EXCESS, text)
    }

    fn check_entry(&self, half: ArrayHalf, element: u32) -> Flow {
        let Some(order) = half.order else { return Ok(()) };
        let (before, after) = (half.array.element(element - 1), half.array.element(element));
        if in_order(order, self.search_order(before, after)?) {
            return Ok(());
        }
        let [shown_before, shown_after] = [before, after].map(|field| self.show(field).unwrap_or_default());
        let (name, direction, entry) = (self.array_name(half), direction(order), element + 1);
        let text = format!("{name} is not in {direction} order: entry {entry}, {shown_after}, follows {shown_before}");
        let hint = match after.ty {
            Type::Character(_) => self.collation_hint(order, &self.text(before)?, &self.text(after)?),
            Type::Numeric(_) => None,
        };
        Err(Failure::new(&messages::ARRAY_SEQUENCE, status::ARRAY_SEQUENCE, text).with_hint(hint))
    }

    pub(super) fn dump_arrays(&mut self) -> Flow {
        let dumps = &self.tables.array_dumps;
        for (index, dump) in dumps.iter().enumerate() {
            let first_of_file = dumps[..index].iter().all(|earlier| earlier.file != dump.file);
            self.dump_array(dump, first_of_file).map_err(|failure| failure.at(dump.line))?;
        }
        Ok(())
    }

    fn dump_array(&mut self, dump: &ArrayFile, first_of_file: bool) -> Flow {
        let file = &self.tables.files[dump.file];
        // A file that the array was loaded from is rewritten from its start.
        let rewritten = file.kind != FileKind::Output;
        if first_of_file && (rewritten || matches!(self.state.files[dump.file].channel, Channel::Closed)) {
            self.close(dump.file)?;
            self.open(dump.file)?;
        }
        let count = dump.main.array.count;
        for first in (0..count).step_by(dump.per_record as usize) {
            let mut record = vec![BLANK; file.record_length as usize];
            for entry in 0..dump.per_record.min(count - first) {
                for (half, offset) in dump.halves() {
                    let (element, start) = (half.array.element(first + entry), entry * dump.entry_size() + offset);
                    let out = &mut record[start as usize..][..half.external.size() as usize];
                    match half.external {
                        Type::Character(_) => out.copy_from_slice(&self.text(element)?),
                        Type::Numeric(numeric) => decimal::encode(self.number(element)?, numeric, out),
                    }
                }
            }
            match self.state.files[dump.file].channel {
                Channel::Data(handle) if rewritten && self.job.store.read(handle).map_err(failed(dump.file))? => {
                    self.put(dump.file, handle, None, OutputAction::Update, &mut record)?;
                }
                _ => self.write_plainly(dump.file, &mut record, Some(SINGLE_SPACING))?,
            }
        }
        Ok(())
    }

    /// Adds a record that no O specification describes to a data file or a report.
    pub(super) fn write_plainly(&mut self, file: FileId, record: &mut [u8], spacing: Option<Spacing>) -> Flow {
        if matches!(self.state.files[file].channel, Channel::Printer(_)) {
            if self.tables.files[file].overflow.is_none() {
                self.turn_full_page(file)?;
            }
            return self.print(file, record, spacing, false);
        }
        self.handle(file)?.map_or(Ok(()), |handle| self.put(file, handle, None, OutputAction::Add, record))
    }
}
