//! The operations that find records out of turn, for which a file is held in memory.

use std::cmp::Ordering;

use super::{Handle, Mode, Open, Store};
use crate::files::dataset::Datasets;
use crate::files::keyed::Cursor;
use crate::files::{Equal, Found, Result, Search, Step};
use crate::tables::FormatId;

impl Store {
    /// Reads a neighbouring record, if there is one that fits.
    pub fn read_next(&mut self, handle: Handle, step: Step<'_>) -> Result<bool> {
        if !step.backwards && step.equal == Equal::Any && matches!(self.opens[handle.0].mode, Mode::Stream(_)) {
            return self.read(handle);
        }
        self.fetch(handle, step.format, |cursor, all, record| cursor.step(all, step, record))
    }

    /// Reads the first record that a search finds. A direct file that is being loaded grows blank ones as needed.
    #[inline]
    pub fn chain(&mut self, handle: Handle, format: Option<FormatId>, search: Search<'_>) -> Result<bool> {
        if let (Search::Number(number @ 1..), true) = (search, self.opens[handle.0].request.grows) {
            self.with_cursor(handle, format, |cursor, all| {
                let dataset = &mut all[cursor.members()[0].dataset];
                let first = dataset.table.rows();
                dataset.table.grow(number)?;
                (first..dataset.table.rows())
                    .try_for_each(|row| dataset.table.set(row, Some(&dataset.shape.empty), false))
            })?;
        }
        if let Search::Key(key) = search {
            self.foresee(handle, key);
        }
        self.fetch(handle, format, |cursor, all, record| cursor.chain(all, format, search, record))
    }

    /// Goes in front of the first record whose key is no lower.
    pub fn set_lower(&mut self, handle: Handle, format: Option<FormatId>, search: Search<'_>) -> Result<Found> {
        let found = self.with_cursor(handle, format, |cursor, all| cursor.set_lower(all, format, search));
        self.release(handle);
        found
    }

    /// Goes in front of the first record whose key is higher, and says whether there is one.
    pub fn set_greater(&mut self, handle: Handle, format: Option<FormatId>, search: Search<'_>) -> Result<bool> {
        let found = self.with_cursor(handle, format, |cursor, all| cursor.set_greater(all, format, search));
        self.release(handle);
        found
    }

    /// How the key of the record last read compares with another, in the order of the file.
    pub fn compare_key(&mut self, handle: Handle, key: &[u8]) -> Result<Ordering> {
        self.with_cursor(handle, None, |cursor, all| cursor.compare_key(all, key))
    }

    /// Does an operation that needs the file in memory.
    #[inline]
    pub(super) fn with_cursor<T>(
        &mut self,
        handle: Handle,
        format: Option<FormatId>,
        operation: impl FnOnce(&mut Cursor, &mut Datasets) -> Result<T>,
    ) -> Result<T> {
        self.with_record(handle, format, |cursor, all, _| operation(cursor, all))
    }

    #[inline]
    fn with_record<T>(
        &mut self,
        handle: Handle,
        format: Option<FormatId>,
        operation: impl FnOnce(&mut Cursor, &mut Datasets, &mut Vec<u8>) -> Result<T>,
    ) -> Result<T> {
        let open = &self.opens[handle.0];
        if matches!(open.mode, Mode::Stream(_)) || open.request.join.is_some() {
            self.bring_into_memory(handle)?;
        }
        let open = &mut self.opens[handle.0];
        match &mut open.mode {
            Mode::Cursor(cursor) if format.is_none_or(|format| format < cursor.members().len()) => {
                operation(cursor, &mut self.datasets, &mut open.buffer.block)
                    .map_err(|error| error.in_file(&open.label))
            }
            Mode::Cursor(_) => Err(open.refusal("it has no such format")),
            Mode::Stream(_) | Mode::Closed => Err(open.refusal("it is closed")),
        }
    }

    /// Does an operation that may read a record.
    #[inline]
    pub(super) fn fetch(
        &mut self,
        handle: Handle,
        format: Option<FormatId>,
        operation: impl FnOnce(&mut Cursor, &mut Datasets, &mut Vec<u8>) -> Result<bool>,
    ) -> Result<bool> {
        let found = self.with_record(handle, format, |cursor, all, record| {
            operation(cursor, all, record).map(|found| cursor.current().filter(|_| found))
        });
        let Open { buffer, format, .. } = &mut self.opens[handle.0];
        buffer.held = false;
        if let Some((found, row)) = found? {
            (*format, buffer.number, buffer.length, buffer.held) =
                (found, u64::from(row) + 1, buffer.block.len(), true);
        }
        Ok(buffer.held)
    }
}
