//! One way into a table: which records it takes, and in what order.
//!
//! A whole key is found through a hash table and everything else through a sorted list. Each is built when it is
//! first needed, so a program that only chains never pays for a sort.

use std::hint::black_box;

use smallvec::SmallVec;

use super::heads::{Fingerprint, Heads};
use super::order::{Gap, SortedRows};
use super::{FORESEEN, KeyLayout, Projection, Row, Tie};
use crate::files::messages::DUPLICATE_KEY;
use crate::files::{Error, Result};

/// All that defines an index. Files that ask for the same share one.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::files) struct IndexSpec {
    /// The key, in the logical record if there is one.
    pub(in crate::files) layout: KeyLayout,
    pub(in crate::files) projection: Option<Projection>,
    /// Whether a key that is there already is refused.
    pub(in crate::files) unique: bool,
    /// Whether the file must have kept to that before this job, too.
    pub(in crate::files) always_unique: bool,
    pub(in crate::files) newest_first: bool,
}

pub(super) struct Index {
    pub(super) spec: IndexSpec,
    keys: Keys,
    /// The first row of each key.
    heads: Option<Heads>,
    /// Whether two rows may have had one key.
    duplicates: bool,
    sorted: Option<SortedRows>,
    /// In front of the row that was last stepped to, unless the list has changed since.
    last: Option<Gap>,
    /// The key of the record that is about to be stored, and whether the index takes that record.
    pending: (Vec<u8>, bool),
    logical: Vec<u8>,
}

/// The key of each row, and whether the row is in the index.
struct Keys {
    bytes: Vec<u8>,
    taken: Vec<bool>,
    width: usize,
    newest_first: bool,
}

impl Keys {
    #[inline]
    fn of(&self, row: Row) -> &[u8] {
        &self.bytes[row as usize * self.width..][..self.width]
    }

    /// What orders the rows of one key.
    fn rank(&self, row: Row) -> Row {
        if self.newest_first { !row } else { row }
    }

    fn rows(&self) -> impl Iterator<Item = Row> {
        (0..).zip(&self.taken).filter_map(|(row, &taken)| taken.then_some(row))
    }

    fn is_before(&self, row: Row, prefix: &[u8], tie: Tie) -> bool {
        let length = prefix.len().min(self.width);
        let order = self.of(row)[..length].cmp(&prefix[..length]);
        order.is_lt()
            || order.is_eq()
                && match tie {
                    Tie::BeforeAll => false,
                    Tie::AfterAll => true,
                    Tie::Before(other) => self.rank(row) < self.rank(other),
                    Tie::After(other) => self.rank(row) <= self.rank(other),
                }
    }

    fn sort(&self) -> SortedRows {
        // With the first bytes beside each row, most comparisons need not fetch the keys.
        let leading = |row| self.of(row).iter().take(8).fold(0_u64, |bytes, &byte| bytes << 8 | u64::from(byte));
        let mut rows: Vec<_> = self.rows().map(|row| (leading(row), row)).collect();
        let whole = |row| (self.of(row).get(8..), self.rank(row));
        rows.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| whole(a.1).cmp(&whole(b.1))));
        SortedRows::new(&rows.into_iter().map(|(_, row)| row).collect::<Vec<_>>())
    }

    /// Makes `row` the head of its key unless an earlier row is. Returns the other row with that key.
    #[inline]
    fn enter(&self, heads: &mut Heads, row: Row) -> Option<Row> {
        let key = self.of(row);
        let earlier = |other| if self.rank(row) < self.rank(other) { row } else { other };
        heads.enter(Fingerprint::of(key), row, |other| self.confirms(other, key), earlier)
    }

    /// Whether a row that has the fingerprint of a key has that key.
    #[inline]
    fn confirms(&self, row: Row, key: &[u8]) -> bool {
        self.width <= Fingerprint::EXACT || self.of(row) == key
    }
}

impl Index {
    /// Indexes the records, in which `None` is a deleted one.
    pub(super) fn new<'a>(
        spec: IndexSpec,
        mut records: impl Iterator<Item = Option<&'a [u8]>> + Clone,
    ) -> Result<Self> {
        let (width, count) = (spec.layout.width, records.size_hint().0);
        let (bytes, taken) = (Vec::with_capacity(count * width), Vec::with_capacity(count));
        let mut keys = Keys { bytes, taken, width, newest_first: spec.newest_first };
        let mut logical = Vec::new();
        for (number, record) in (1..).zip(records.clone()) {
            let taken =
                spec.push_key(record, &mut logical, &mut keys.bytes).map_err(|error| error.at_record(number))?;
            keys.taken.push(taken);
        }
        let pending = (Vec::new(), false);
        let mut index = Self { spec, keys, heads: None, duplicates: false, sorted: None, last: None, pending, logical };
        if index.spec.always_unique
            && let Some((row, other)) = index.build_heads()
        {
            let record = records.nth(row as usize).flatten().unwrap_or_default();
            return Err(index.duplicate(record, other).at_record(u64::from(row) + 1));
        }
        Ok(index)
    }

    /// Returns the first two rows that have one key.
    fn build_heads(&mut self) -> Option<(Row, Row)> {
        let mut heads = Heads::with_room(self.keys.taken.len());
        let mut pair = None;
        let mut rows = self.keys.rows().peekable();
        while rows.peek().is_some() {
            let batch: SmallVec<[_; FORESEEN]> = rows.by_ref().take(FORESEEN).collect();
            heads.touch(batch.iter().map(|&row| Fingerprint::of(self.keys.of(row))));
            for row in batch {
                if let Some(other) = self.keys.enter(&mut heads, row) {
                    pair.get_or_insert((row, other));
                }
            }
        }
        drop(rows);
        (self.heads, self.duplicates) = (Some(heads), pair.is_some());
        pair
    }

    #[inline]
    pub(super) fn key(&self, row: Row) -> &[u8] {
        self.keys.of(row)
    }

    pub(super) fn takes(&self, row: Row) -> bool {
        self.keys.taken.get(row as usize) == Some(&true)
    }

    /// The first row that has this whole key.
    #[inline]
    pub(super) fn find(&mut self, key: &[u8]) -> Option<Row> {
        if self.heads.is_none() {
            self.build_heads();
        }
        self.heads.as_ref()?.find(Fingerprint::of(key), |row| self.keys.confirms(row, key))
    }

    /// The rows that [`Self::find`] will most likely give for the first few of some search arguments. Each pass over
    /// them asks for all its memory before it needs any.
    pub(super) fn likely_rows<'k>(&self, arguments: impl Iterator<Item = &'k [u8]>) -> SmallVec<[Row; FORESEEN]> {
        let (Some(heads), mut key) = (&self.heads, Vec::new()) else { return SmallVec::new() };
        let fingerprints = arguments.take(FORESEEN).filter_map(|argument| {
            key.clear();
            self.spec.layout.push_of_argument(argument, &mut key).ok().map(|()| Fingerprint::of(&key))
        });
        let fingerprints: SmallVec<[_; FORESEEN]> = fingerprints.collect();
        heads.touch(fingerprints.iter().copied());
        let rows: SmallVec<_> = fingerprints.into_iter().filter_map(|it| heads.find(it, |_| true)).collect();
        if self.keys.width > Fingerprint::EXACT {
            black_box(rows.iter().fold(0, |bits, &row| bits ^ self.keys.of(row)[0]));
        }
        rows
    }

    /// The row next to a gap.
    pub(super) fn neighbour(&mut self, prefix: &[u8], tie: Tie, backwards: bool) -> Option<Row> {
        let sorted = self.sorted.get_or_insert_with(|| self.keys.sort());
        let last = self.last.and_then(|gap| sorted.after(gap)).filter(|&(row, _)| self.keys.of(row) == prefix);
        let gap = match (tie, last) {
            (Tie::Before(wanted), Some((row, gap))) if row == wanted => gap,
            (Tie::After(wanted), Some((row, gap))) if row == wanted => gap.next(),
            _ => sorted.gap(|row| self.keys.is_before(row, prefix, tie)),
        };
        let (row, gap) = if backwards { sorted.before(gap) } else { sorted.after(gap) }?;
        self.last = Some(gap);
        Some(row)
    }

    /// Works out what storing `record` in `row` means for the index, and fails if `checked` and it may not be.
    pub(super) fn prepare(&mut self, row: Row, record: Option<&[u8]>, checked: bool) -> Result<()> {
        let mut key = std::mem::take(&mut self.pending.0);
        key.clear();
        let taken = self.spec.push_key(record, &mut self.logical, &mut key)?;
        let is_new = taken && !(self.takes(row) && self.key(row) == key);
        if checked
            && self.spec.unique
            && is_new
            && let Some(other) = self.find(&key)
        {
            return Err(self.duplicate(record.unwrap_or_default(), other));
        }
        self.pending = (key, taken);
        Ok(())
    }

    /// Does what was prepared.
    pub(super) fn apply(&mut self, row: Row) {
        let at = row as usize;
        if at == self.keys.taken.len() {
            self.keys.taken.push(false);
            self.keys.bytes.resize((at + 1) * self.keys.width, 0);
        }
        if self.takes(row) == self.pending.1 && self.key(row) == self.pending.0 {
            return;
        }
        if self.takes(row) {
            self.remove(row);
        }
        self.last = None;
        self.keys.bytes[at * self.keys.width..][..self.keys.width].copy_from_slice(&self.pending.0);
        self.keys.taken[at] = self.pending.1;
        if self.pending.1 {
            if let Some(heads) = &mut self.heads {
                self.duplicates |= self.keys.enter(heads, row).is_some();
            }
            if let Some(sorted) = &mut self.sorted {
                sorted.insert(sorted.gap(|other| self.keys.is_before(other, self.keys.of(row), Tie::Before(row))), row);
            }
        }
    }

    fn remove(&mut self, row: Row) {
        let keys = &self.keys;
        let key = keys.of(row);
        if self.duplicates {
            self.sorted.get_or_insert_with(|| keys.sort());
        }
        let successor = self.sorted.as_mut().and_then(|sorted| {
            let gap = sorted.gap(|other| keys.is_before(other, key, Tie::Before(row)));
            let next = sorted.after(gap).and_then(|(_, gap)| sorted.after(gap.next()));
            sorted.remove(gap);
            next.map(|(next, _)| next).filter(|&next| keys.of(next) == key)
        });
        if let Some(heads) = &mut self.heads {
            heads.retire(Fingerprint::of(key), row, successor);
        }
    }

    #[cold]
    fn duplicate(&mut self, record: &[u8], other: Row) -> Error {
        let projected = self.spec.projection.as_ref().map(|projection| projection.project(record, &mut self.logical));
        let record = if projected.is_some() { &self.logical } else { record };
        let text =
            format!("duplicate key {}: record {} has it too", self.spec.layout.show(record), u64::from(other) + 1);
        let error = Error::bad_data(&DUPLICATE_KEY, text);
        if self.spec.always_unique { error } else { error.with_hint("the file option `duplicates` allows that") }
    }
}

impl IndexSpec {
    /// Appends a record's key, or zeros if the index does not take the record, and says whether it does.
    #[inline]
    fn push_key(&self, record: Option<&[u8]>, logical: &mut Vec<u8>, keys: &mut Vec<u8>) -> Result<bool> {
        let record = match (record, &self.projection) {
            (Some(physical), Some(projection)) => {
                projection.project(physical, logical)?;
                projection.selects(logical)?.then_some(logical.as_slice())
            }
            (record, _) => record,
        };
        match record {
            Some(record) => self.layout.push_of_record(record, keys)?,
            None => keys.resize(keys.len() + self.layout.width, 0),
        }
        Ok(record.is_some())
    }
}
