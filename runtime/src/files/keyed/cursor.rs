//! Where one open file stands among the records of its formats.
//!
//! A position is a key and a place among its equals, never a pointer, so it stays true whatever anyone adds or deletes.

use std::cmp::Ordering;

use index_vec::IndexVec;

use super::{Equal, Found, Row, Search, Step, Table, Tie};
use crate::files::dataset::{DatasetId, Datasets};
use crate::files::messages::{NO_CURRENT_RECORD, RECORD_NUMBER};
use crate::files::{Error, Result};
use crate::tables::FormatId;

/// The records of one format.
#[derive(Clone, Copy, Debug)]
pub(in crate::files) struct Member {
    pub(in crate::files) dataset: DatasetId,
    /// Which of the table's indexes it is seen through. With none, all its records count, in order of arrival.
    pub(in crate::files) index: Option<usize>,
    /// How many bytes of the key order its records among those of other formats.
    pub(in crate::files) merged_width: usize,
}

pub(in crate::files) struct Cursor {
    members: IndexVec<FormatId, Member>,
    /// The position is next to the records of this format whose keys begin with `key`.
    format: FormatId,
    key: Vec<u8>,
    place: Place,
    /// Whether changes can be rolled back.
    journaled: bool,
    spare: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Place {
    Gap(Tie),
    On(Row),
}

impl Cursor {
    pub(in crate::files) fn new(members: IndexVec<FormatId, Member>, journaled: bool) -> Self {
        let (format, place) = (FormatId::new(0), Place::Gap(Tie::BeforeAll));
        Self { members, format, key: Vec::new(), place, journaled, spare: Vec::new() }
    }

    pub(in crate::files) fn members(&self) -> &IndexVec<FormatId, Member> {
        &self.members
    }

    /// Goes behind the last record.
    pub(in crate::files) fn end(&mut self) {
        self.key.clear();
        self.place = Place::Gap(Tie::AfterAll);
    }

    /// Goes to a record and copies it out.
    pub(in crate::files) fn land(&mut self, all: &Datasets, to: (FormatId, Row), record: &mut Vec<u8>) -> Result<()> {
        self.key.clear();
        self.key.extend_from_slice(self.key_of(all, to));
        self.fetch(all, to, record)
    }

    #[inline]
    fn fetch(&mut self, all: &Datasets, (format, row): (FormatId, Row), record: &mut Vec<u8>) -> Result<()> {
        (self.format, self.place) = (format, Place::On(row));
        let member = self.members[format];
        let table = &all[member.dataset].table;
        if let Some(projection) = member.index.and_then(|index| table.indexes[index].spec.projection.as_ref()) {
            return projection.project(table.bytes(row), record);
        }
        record.clear();
        record.extend_from_slice(table.bytes(row));
        Ok(())
    }

    /// The record that the position is on.
    #[inline]
    pub(in crate::files) fn current(&self) -> Option<(FormatId, Row)> {
        if let Place::On(row) = self.place { Some((self.format, row)) } else { None }
    }

    fn key_of<'a>(&self, all: &'a Datasets, (format, row): (FormatId, Row)) -> &'a [u8] {
        let member = self.members[format];
        member.index.map_or(&[], |index| all[member.dataset].table.indexes[index].key(row))
    }

    /// The bytes of the key that order the records of two formats. Beyond them, the earlier format comes first.
    fn shared_width(&self, a: FormatId, b: FormatId) -> usize {
        self.members.raw[a.min(b).index()..=a.max(b).index()]
            .iter()
            .map(|member| member.merged_width)
            .min()
            .unwrap_or(0)
    }

    /// The record next to the position, of one format or of any.
    fn neighbour(&self, all: &mut Datasets, only: Option<FormatId>, backwards: bool) -> Option<(FormatId, Row)> {
        let tie = match self.place {
            Place::Gap(tie) => tie,
            Place::On(row) if backwards => Tie::Before(row),
            Place::On(row) => Tie::After(row),
        };
        let mut best: Option<(FormatId, Row)> = None;
        for (format, member) in
            self.members.iter_enumerated().filter(|(format, _)| only.is_none_or(|only| only == *format))
        {
            let shared = if format == self.format { usize::MAX } else { self.shared_width(format, self.format) };
            let (prefix, tie) = match tie {
                _ if format == self.format => (&self.key[..], tie),
                Tie::BeforeAll | Tie::AfterAll if self.key.len() <= shared => (&self.key[..], tie),
                _ => (
                    &self.key[..shared.min(self.key.len())],
                    if format > self.format { Tie::BeforeAll } else { Tie::AfterAll },
                ),
            };
            let table = &mut all[member.dataset].table;
            let found = match member.index {
                Some(index) => table.indexes[index].neighbour(prefix, tie, backwards),
                None => table.neighbour(tie, backwards),
            };
            let Some(found) = found.map(|row| (format, row)) else { continue };
            let wins = |earlier: (FormatId, Row)| {
                let shared = self.shared_width(earlier.0, format);
                (self.key_of(all, found)[..shared] < self.key_of(all, earlier)[..shared]) != backwards
            };
            if best.is_none_or(wins) {
                best = Some(found);
            }
        }
        best
    }

    /// The format whose key a search argument is read by: the one named, or the first with the longest key.
    #[inline]
    fn searched_format(&self, all: &Datasets, named: Option<FormatId>) -> FormatId {
        let longest = || self.members.indices().rev().max_by_key(|&format| self.key_width(all, format));
        if self.members.len() == 1 { None } else { named.or_else(longest) }.unwrap_or(FormatId::new(0))
    }

    #[inline]
    fn key_width(&self, all: &Datasets, format: FormatId) -> usize {
        let member = self.members[format];
        member.index.map_or(0, |index| all[member.dataset].table.indexes[index].spec.layout.width)
    }

    /// Puts the sortable form of a search argument in `spare`.
    #[inline]
    fn spell(&mut self, all: &Datasets, format: FormatId, search: Search<'_>) -> Result<()> {
        self.spare.clear();
        let member = self.members[format];
        let Some(index) = member.index.map(|index| &all[member.dataset].table.indexes[index]) else { return Ok(()) };
        match search {
            Search::Key(argument) => index.spec.layout.push_of_argument(argument, &mut self.spare)?,
            Search::Lowest | Search::Highest => {
                index.spec.layout.push_extreme(search == Search::Highest, &mut self.spare);
            }
            Search::Number(number) => {
                let row = row_of(number).filter(|&row| index.takes(row));
                self.spare.extend_from_slice(row.map_or(&[], |row| index.key(row)));
            }
        }
        Ok(())
    }

    /// Goes in front of, or behind, the records that a search means.
    fn seek(&mut self, all: &mut Datasets, named: Option<FormatId>, search: Search<'_>, behind: bool) -> Result<()> {
        let format = self.searched_format(all, named);
        self.spell(all, format, search)?;
        std::mem::swap(&mut self.key, &mut self.spare);
        self.format = format;
        let keyless = self.key_width(all, format) == 0;
        self.place = Place::Gap(match search {
            Search::Number(0) => Tie::BeforeAll,
            Search::Number(number) => {
                all[self.members[format].dataset].table.numbered |= number > 1;
                let side = if behind { Tie::After } else { Tie::Before };
                row_of(number).filter(|_| keyless || !self.key.is_empty()).map_or(Tie::AfterAll, side)
            }
            Search::Lowest if keyless => Tie::BeforeAll,
            Search::Highest if keyless => Tie::AfterAll,
            _ if behind => Tie::AfterAll,
            _ => Tie::BeforeAll,
        });
        Ok(())
    }

    pub(in crate::files) fn set_lower(
        &mut self,
        all: &mut Datasets,
        format: Option<FormatId>,
        search: Search<'_>,
    ) -> Result<Found> {
        self.seek(all, format, search, false)?;
        let next = self.neighbour(all, format, false);
        let equal = next.is_some_and(|next| match search {
            Search::Number(number) => row_of(number) == Some(next.1),
            _ => !self.key.is_empty() && self.key_of(all, next).starts_with(&self.key),
        });
        Ok(Found { any: next.is_some(), equal })
    }

    pub(in crate::files) fn set_greater(
        &mut self,
        all: &mut Datasets,
        format: Option<FormatId>,
        search: Search<'_>,
    ) -> Result<bool> {
        self.seek(all, format, search, true)?;
        Ok(self.neighbour(all, format, false).is_some())
    }

    /// A search that fails leaves the position at the end of the file.
    #[inline]
    pub(in crate::files) fn chain(
        &mut self,
        all: &mut Datasets,
        format: Option<FormatId>,
        search: Search<'_>,
        record: &mut Vec<u8>,
    ) -> Result<bool> {
        if let ([Member { dataset, index: Some(index), .. }], Search::Key(argument)) = (&self.members.raw[..], search) {
            let index = &mut all[*dataset].table.indexes[*index];
            self.key.clear();
            self.place = Place::Gap(Tie::AfterAll);
            index.spec.layout.push_of_argument(argument, &mut self.key)?;
            if self.key.len() == index.spec.layout.width {
                let Some(row) = index.find(&self.key) else {
                    self.end();
                    return Ok(false);
                };
                return self.fetch(all, (FormatId::new(0), row), record).map(|()| true);
            }
        }
        let found = self.search(all, format, search)?;
        self.end();
        found.map_or(Ok(false), |found| self.land(all, found, record).map(|()| true))
    }

    /// Brings into the cache what [`Self::chain`] would need for some arguments. Tells whether that is worth doing.
    pub(in crate::files) fn warm<'k>(&self, all: &Datasets, arguments: impl Iterator<Item = &'k [u8]>) -> bool {
        let [Member { dataset, index: Some(index), .. }] = self.members.raw[..] else { return false };
        all[dataset].table.warm(index, arguments)
    }

    fn search(
        &mut self,
        all: &mut Datasets,
        named: Option<FormatId>,
        search: Search<'_>,
    ) -> Result<Option<(FormatId, Row)>> {
        if let Search::Number(number) = search {
            let format = self.searched_format(all, named);
            let member = self.members[format];
            let table = &mut all[member.dataset].table;
            table.numbered = true;
            let exists =
                |&row: &Row| member.index.map_or(table.get(row).is_some(), |index| table.indexes[index].takes(row));
            return Ok(row_of(number).filter(exists).map(|row| (format, row)));
        }
        let equal = self.set_lower(all, named, search)?.equal;
        Ok(if equal { self.neighbour(all, named, false) } else { None })
    }

    /// A step that finds another key leaves the position as it was.
    pub(in crate::files) fn step(&mut self, all: &mut Datasets, step: Step<'_>, record: &mut Vec<u8>) -> Result<bool> {
        let Some(found) = self.neighbour(all, step.format, step.backwards) else {
            if step.equal == Equal::Any {
                self.key.clear();
                self.place = Place::Gap(if step.backwards { Tie::BeforeAll } else { Tie::AfterAll });
            }
            return Ok(false);
        };
        let wanted: &[u8] = match step.equal {
            Equal::Key(search) => {
                self.spell(all, self.searched_format(all, step.format), search)?;
                &self.spare
            }
            Equal::Current if self.current().is_some() && found.0 == self.format => &self.key,
            Equal::Current if self.current().is_some() => &self.key[..self.shared_width(found.0, self.format)],
            Equal::Current | Equal::Any => &[],
        };
        if !self.key_of(all, found).starts_with(wanted) {
            return Ok(false);
        }
        self.land(all, found, record).map(|()| true)
    }

    /// How the key of the current record compares with a search argument, as far as that goes.
    pub(in crate::files) fn compare_key(&mut self, all: &Datasets, argument: &[u8]) -> Result<Ordering> {
        self.spell(all, self.format, Search::Key(argument))?;
        Ok(self.key[..self.key.len().min(self.spare.len())].cmp(&self.spare))
    }

    /// Adds a record, after the last or in an empty place. Returns its number.
    pub(in crate::files) fn add(
        &mut self,
        all: &mut Datasets,
        format: FormatId,
        number: Option<u64>,
        record: &[u8],
    ) -> Result<u64> {
        let dataset = &mut all[self.members[format].dataset];
        let (table, empty) = (&mut dataset.table, &dataset.shape.empty);
        let mut row = table.rows();
        if let Some(number) = number {
            let taken = || Error::bad_data(&RECORD_NUMBER, format!("there is no empty place with the number {number}"));
            row = row_of(number).filter(|&row| table.get(row).is_none_or(|old| old == empty)).ok_or_else(taken)?;
            table.numbered = true;
            table.grow(row.into())?;
        }
        self.spare.clone_from(empty);
        self.store(table, format, row, record).map(|()| u64::from(row) + 1)
    }

    /// Changes the record in a row, or deletes it.
    pub(in crate::files) fn change(&mut self, all: &mut Datasets, record: Option<&[u8]>) -> Result<()> {
        let gone = || Error::bad_data(&NO_CURRENT_RECORD, "the record that was read is no longer there");
        let (format, row) = self.current().ok_or_else(gone)?;
        let table = &mut all[self.members[format].dataset].table;
        self.spare.clear();
        self.spare.extend_from_slice(table.get(row).ok_or_else(gone)?);
        match record {
            Some(record) => self.store(table, format, row, record),
            None => table.set(row, None, self.journaled),
        }
    }

    /// Stores a record whose other physical fields are in `spare`.
    fn store(&mut self, table: &mut Table, format: FormatId, row: Row, record: &[u8]) -> Result<()> {
        let projection = self.members[format].index.and_then(|index| table.indexes[index].spec.projection.as_ref());
        let length = projection.map_or(self.spare.len(), |projection| projection.length);
        let record = crate::files::bytes::fitted(record, length);
        let Some(projection) = projection else { return table.set(row, Some(&record), self.journaled) };
        projection.put_back(&record, &mut self.spare).map_err(|error| error.at_record(u64::from(row) + 1))?;
        table.set(row, Some(&self.spare), self.journaled)
    }
}

fn row_of(number: u64) -> Option<Row> {
    Row::try_from(number.checked_sub(1)?).ok()
}
