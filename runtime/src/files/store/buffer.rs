//! The records of an open file that are in memory, and which of them is the current one.

#[derive(Default)]
pub(crate) struct Buffer {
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

impl Buffer {
    #[inline]
    pub(crate) fn record(&self) -> Option<&[u8]> {
        self.block.get(self.start..self.start + self.length)
    }

    /// The current record, and those that have been read ahead.
    pub(super) fn coming(&self) -> impl Iterator<Item = &[u8]> {
        self.block.get(self.start..self.ahead).unwrap_or_default().chunks_exact(self.length.max(1))
    }

    #[inline]
    pub(super) fn has_next(&self) -> bool {
        self.start + self.length < self.ahead
    }

    /// Goes to the next record if that has been read ahead. Otherwise nothing changes.
    #[inline]
    pub(crate) fn advance(&mut self) -> bool {
        let has_next = self.has_next();
        if has_next {
            (self.start, self.number, self.held) = (self.start + self.length, self.number + 1, true);
        }
        has_next
    }
}
