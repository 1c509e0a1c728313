//! The records of an open file that are in memory, and which of them is the current one.

use std::hint::cold_path;

#[derive(Default)]
pub(crate) struct Window {
    /// The current record is the `length` bytes from `start`. A file that is written collects its records here.
    pub(super) block: Vec<u8>,
    pub(super) start: usize,
    pub(super) length: usize,
    /// Where the records that have been read ahead end.
    pub(super) ahead: usize,
    pub(super) number: u64,
    /// Whether the current record can be updated or deleted.
    pub(super) held: bool,
}

impl Window {
    #[inline]
    pub(crate) fn record(&self) -> &[u8] {
        self.block.get(self.start..self.start + self.length).unwrap_or_else(|| {
            cold_path();
            &[]
        })
    }

    /// Goes to the next record if that has been read ahead. Otherwise nothing changes.
    #[inline]
    pub(crate) fn advance(&mut self) -> bool {
        let next = self.start + self.length;
        let is_there = next < self.ahead;
        if is_there {
            (self.start, self.number, self.held) = (next, self.number + 1, true);
        }
        is_there
    }
}
