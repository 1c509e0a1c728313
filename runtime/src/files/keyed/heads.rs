//! A hash table from a key to its first row.
//!
//! A search of a large file is all waiting for memory. Here it waits once, since a slot holds the key itself, or for
//! a long key its hash; a general table would fetch its control bytes, then the slot, then the key.

use std::hash::Hasher;
use std::hint::black_box;

use smallvec::SmallVec;

use super::{FORESEEN, Row};
use crate::decimal::swar;

const VACANT: Row = Row::MAX;

/// The key, if it has at most eight bytes, else its hash. The keys of one table all have one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    /// Keys up to this length are equal if their fingerprints are.
    pub(super) const EXACT: usize = 8;

    #[inline]
    pub(super) fn of(key: &[u8]) -> Self {
        if key.len() <= Self::EXACT {
            return Self(swar::load(key).swap_bytes());
        }
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(key);
        Self(hasher.finish())
    }
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    fingerprint: Fingerprint,
    row: Row,
}

/// Linear probing, in slots that are at most two thirds full.
pub(super) struct Heads {
    slots: Vec<Slot>,
    count: usize,
}

impl Heads {
    pub(super) fn with_room(keys: usize) -> Self {
        Self { slots: vec![Slot { fingerprint: Fingerprint(0), row: VACANT }; keys + keys / 2 + 8], count: 0 }
    }

    #[inline]
    fn home(&self, Fingerprint(bits): Fingerprint) -> usize {
        // Keys are often serial numbers in EBCDIC digits, which differ in few bits and must still be spread evenly.
        let mixed = (bits ^ bits >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        usize::try_from((u128::from(mixed) * self.slots.len() as u128) >> 64).unwrap_or(0)
    }

    #[inline]
    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    /// The slot with this fingerprint whose row `fits`, or else the vacant one where it would go.
    #[inline]
    fn probe(&self, wanted: Fingerprint, fits: impl Fn(Row) -> bool) -> usize {
        let mut at = self.home(wanted);
        loop {
            let Slot { fingerprint, row } = self.slots[at];
            if row == VACANT || fingerprint == wanted && fits(row) {
                return at;
            }
            at = self.next(at);
        }
    }

    #[inline]
    pub(super) fn find(&self, fingerprint: Fingerprint, fits: impl Fn(Row) -> bool) -> Option<Row> {
        Some(self.slots[self.probe(fingerprint, fits)].row).filter(|&row| row != VACANT)
    }

    /// Brings into the cache the slots where some searches begin, all at once.
    #[inline]
    pub(super) fn touch(&self, fingerprints: impl Iterator<Item = Fingerprint>) {
        let homes: SmallVec<[_; FORESEEN]> = fingerprints.map(|fingerprint| self.home(fingerprint)).collect();
        let ends = |home: usize| self.slots[home].row ^ self.slots[(home + 2).min(self.slots.len() - 1)].row;
        black_box(homes.iter().fold(0, |bits, &home| bits ^ ends(home)));
    }

    /// Enters `row`, or if a row `fits`, keeps the one of the two that `prefer` picks. Returns the row that was there.
    #[inline]
    pub(super) fn enter(
        &mut self,
        fingerprint: Fingerprint,
        row: Row,
        fits: impl Fn(Row) -> bool,
        prefer: impl Fn(Row) -> Row,
    ) -> Option<Row> {
        if self.count * 3 >= self.slots.len() * 2 {
            self.grow();
        }
        let at = self.probe(fingerprint, fits);
        let other = Some(self.slots[at].row).filter(|&other| other != VACANT);
        self.slots[at] = Slot { fingerprint, row: other.map_or(row, prefer) };
        self.count += usize::from(other.is_none());
        other
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self { count: self.count, ..Self::with_room(2 * self.count) });
        for slot in old.slots.into_iter().filter(|slot| slot.row != VACANT) {
            let at = self.probe(slot.fingerprint, |_| false);
            self.slots[at] = slot;
        }
    }

    /// If `row` is in the table, puts its `successor` in its place, or removes it.
    pub(super) fn retire(&mut self, fingerprint: Fingerprint, row: Row, successor: Option<Row>) {
        let mut hole = self.probe(fingerprint, |other| other == row);
        if self.slots[hole].row == VACANT {
            return;
        }
        if let Some(successor) = successor {
            self.slots[hole].row = successor;
            return;
        }
        // Each later slot of the run moves back, unless that would put it in front of its home.
        let mut at = self.next(hole);
        while self.slots[at].row != VACANT {
            let distance = |from: usize| (at + self.slots.len() - from) % self.slots.len();
            if distance(self.home(self.slots[at].fingerprint)) >= distance(hole) {
                (self.slots[hole], hole) = (self.slots[at], at);
            }
            at = self.next(at);
        }
        self.slots[hole].row = VACANT;
        self.count -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_share_a_fingerprint_are_told_apart() {
        let mut heads = Heads::with_room(0);
        let print = |row: Row| Fingerprint(u64::from(row % 50));
        (0..400).for_each(|row| assert_eq!(heads.enter(print(row), row, |other| other == row, |other| other), None));
        (0..400).step_by(3).for_each(|row| heads.retire(print(row), row, None));
        for row in 0..400 {
            assert_eq!(heads.find(print(row), |other| other == row), (row % 3 > 0).then_some(row));
        }
    }
}
