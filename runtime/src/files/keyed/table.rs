//! The records of one physical file, with all its indexes and what `ROLBK` would undo.

use std::hint::black_box;

use super::index::Index;
use super::{IndexSpec, Tie};
use crate::files::messages::TOO_LARGE;
use crate::files::{Error, Result};

/// A record's place in a table, from 0. It stays the same for as long as the job runs.
pub(in crate::files) type Row = u32;

/// How many searches are prepared for at once.
pub(in crate::files) const FORESEEN: usize = 32;

#[derive(Clone, Copy, Debug)]
struct State {
    live: bool,
    touched: bool,
}

#[derive(Default)]
pub(in crate::files) struct Table {
    length: usize,
    records: Vec<u8>,
    states: Vec<State>,
    pub(super) indexes: Vec<Index>,
    /// The rows that have changed since they were last saved.
    touched: Vec<Row>,
    /// Each change since the last `COMIT`: the row, and its record before.
    journal: Vec<(Row, Option<Box<[u8]>>)>,
    /// How many changes there have been.
    pub(in crate::files) version: u64,
    /// Whether records have been found by number. A deleted one then leaves an empty record, to keep the numbers.
    pub(in crate::files) numbered: bool,
    /// Whether the file has a key. Empty records would then be duplicates, so it gets none.
    pub(in crate::files) keyed: bool,
}

fn too_large() -> Error {
    Error::unavailable(&TOO_LARGE, "the file is too large to hold in memory")
}

impl Table {
    pub(in crate::files) fn new(length: usize) -> Self {
        Self { length, ..Self::default() }
    }

    /// Makes room for about so many bytes of records, if there is room.
    pub(in crate::files) fn expect(&mut self, bytes: usize) {
        let _ = self.records.try_reserve_exact(bytes);
    }

    /// Appends records that the file has, before there are any indexes.
    pub(in crate::files) fn load(&mut self, records: &[u8]) -> Result<()> {
        let count = self.states.len() + records.len() / self.length;
        if count >= Row::MAX as usize || self.records.try_reserve(records.len()).is_err() {
            return Err(too_large());
        }
        self.records.extend_from_slice(records);
        self.states.resize(count, State { live: true, touched: false });
        Ok(())
    }

    /// How many rows there are, deleted ones included.
    pub(in crate::files) fn rows(&self) -> Row {
        Row::try_from(self.states.len()).unwrap_or(Row::MAX)
    }

    #[inline]
    pub(in crate::files) fn get(&self, row: Row) -> Option<&[u8]> {
        self.states.get(row as usize)?.live.then(|| self.bytes(row))
    }

    /// The record of a row that is known to have one.
    #[inline]
    pub(super) fn bytes(&self, row: Row) -> &[u8] {
        &self.records[row as usize * self.length..][..self.length]
    }

    /// Touches the records that an index has for the first few of some arguments, if there are too many records for
    /// the cache. Tells whether there are.
    pub(super) fn warm<'k>(&self, index: usize, arguments: impl Iterator<Item = &'k [u8]>) -> bool {
        const CACHED_BYTES: usize = 1 << 20;
        let is_large = self.records.len() > CACHED_BYTES;
        if is_large {
            let ends = |row| self.bytes(row)[0] ^ self.bytes(row)[self.length - 1];
            black_box(self.indexes[index].likely_rows(arguments).iter().fold(0, |bits, &row| bits ^ ends(row)));
        }
        is_large
    }

    /// The rows that are saved: all but the deleted ones at the end.
    pub(in crate::files) fn saved_rows(&self) -> Row {
        (0..self.rows()).rfind(|&row| self.states[row as usize].live).map_or(0, |last| last + 1)
    }

    /// The number of the index with this definition, which is built if need be.
    pub(in crate::files) fn index(&mut self, spec: &IndexSpec) -> Result<usize> {
        if let Some(found) = self.indexes.iter().position(|index| index.spec == *spec) {
            return Ok(found);
        }
        let records = self.records.chunks_exact(self.length).zip(&self.states);
        self.indexes.push(Index::new(spec.clone(), records.map(|(record, state)| state.live.then_some(record)))?);
        Ok(self.indexes.len() - 1)
    }

    /// Builds the indexes that another table has, under the same numbers.
    pub(in crate::files) fn index_like(&mut self, other: &Self) -> Result<()> {
        other.indexes.iter().try_for_each(|index| self.index(&index.spec).map(drop))
    }

    /// The record next to a gap in the order of arrival.
    pub(super) fn neighbour(&self, tie: Tie, backwards: bool) -> Option<Row> {
        let gap = match tie {
            Tie::BeforeAll => 0,
            Tie::AfterAll => self.rows(),
            Tie::Before(row) => row.min(self.rows()),
            Tie::After(row) => row.saturating_add(1).min(self.rows()),
        };
        let live = |&row: &Row| self.states[row as usize].live;
        if backwards { (0..gap).rfind(live) } else { (gap..self.rows()).find(live) }
    }

    /// Adds empty places until there are so many rows.
    pub(in crate::files) fn grow(&mut self, rows: u64) -> Result<()> {
        /// A wild record number must not take all the memory there is.
        const MOST_BYTES: u64 = 1 << 30;
        let more = rows.saturating_sub(self.rows().into());
        if more.saturating_mul(self.length as u64) > MOST_BYTES || rows >= Row::MAX.into() {
            return Err(too_large().at_record(rows));
        }
        (0..more).try_for_each(|_| self.set(self.rows(), None, false))
    }

    /// Adds, changes or deletes a record. A new row must be the next one.
    pub(in crate::files) fn set(&mut self, row: Row, record: Option<&[u8]>, journaled: bool) -> Result<()> {
        let before = journaled.then(|| self.get(row).map(Box::from));
        self.store(row, record, true).map_err(|error| error.at_record(u64::from(row) + 1))?;
        self.journal.extend(before.map(|before| (row, before)));
        Ok(())
    }

    fn store(&mut self, row: Row, record: Option<&[u8]>, checked: bool) -> Result<()> {
        self.indexes.iter_mut().try_for_each(|index| index.prepare(row, record, checked))?;
        if row == self.rows() {
            if row == Row::MAX - 1 || self.records.try_reserve(self.length).is_err() {
                return Err(too_large());
            }
            self.records.resize(self.records.len() + self.length, 0);
            self.states.push(State { live: false, touched: false });
        }
        self.indexes.iter_mut().for_each(|index| index.apply(row));
        if let Some(record) = record {
            self.records[row as usize * self.length..][..self.length].copy_from_slice(record);
        }
        let state = std::mem::replace(&mut self.states[row as usize], State { live: record.is_some(), touched: true });
        if !state.touched {
            self.touched.push(row);
        }
        self.version += 1;
        Ok(())
    }

    /// The rows that have changed since the last call, in order.
    pub(in crate::files) fn take_touched(&mut self) -> Vec<Row> {
        self.touched.iter().for_each(|&row| self.states[row as usize].touched = false);
        self.touched.sort_unstable();
        std::mem::take(&mut self.touched)
    }

    pub(in crate::files) fn has_uncommitted(&self) -> bool {
        !self.journal.is_empty()
    }

    pub(in crate::files) fn commit(&mut self) {
        self.journal.clear();
    }

    pub(in crate::files) fn rollback(&mut self) -> Result<()> {
        while let Some((row, before)) = self.journal.pop() {
            self.store(row, before.as_deref(), false)?;
        }
        Ok(())
    }
}
