//! Bringing into the processor's cache the records that `CHAIN` is about to want.
//!
//! A search of a large file is nearly all waiting for memory, and many searches together wait little longer than one.
//! The key usually stands in a record that is being read in turn, so the next keys stand in the records after it.
//! A wrong guess costs time and changes nothing.

use super::{Handle, Mode, Store};
use crate::files::keyed::FORESEEN;

/// So many searches pass before another look for the source of the keys, if there was none or no need of one.
const PATIENCE: usize = 1000;

#[derive(Default)]
pub(super) struct Foresight {
    /// The file, and the position in its records, where the keys have stood.
    source: Option<(Handle, usize)>,
    /// The searches until the next look.
    wait: usize,
}

impl Store {
    /// Says that a file is about to be searched for a key.
    #[inline]
    pub(super) fn foresee(&mut self, handle: Handle, key: &[u8]) {
        let foresight = &mut self.opens[handle.0].foresight;
        match foresight.wait.checked_sub(1) {
            Some(wait) => foresight.wait = wait,
            None => self.opens[handle.0].foresight = self.look_ahead(handle, key),
        }
    }

    #[inline(never)]
    fn look_ahead(&self, handle: Handle, key: &[u8]) -> Foresight {
        let open = &self.opens[handle.0];
        let source = self.source_of(key, open.foresight.source);
        let warmed = match (source, &open.mode) {
            (Some(source), Mode::Cursor(cursor)) => cursor.warm(&self.datasets, self.keys_at(source, key.len())),
            _ => false,
        };
        Foresight { source, wait: if warmed { FORESEEN - 1 } else { PATIENCE } }
    }

    /// Where a key stands in the current record of a file that is read in turn. The last such place is tried first.
    pub(in crate::files) fn source_of(&self, key: &[u8], last: Option<(Handle, usize)>) -> Option<(Handle, usize)> {
        last.filter(|&source| self.keys_at(source, key.len()).next() == Some(key)).or_else(|| {
            let mut records = self.opens.iter().map(|open| open.buffer.coming().next()).zip((0..).map(Handle));
            records.find_map(|(record, handle)| Some((handle, memchr::memmem::find(record?, key)?)))
        })
    }

    pub(in crate::files) fn keys_at(
        &self,
        (handle, start): (Handle, usize),
        length: usize,
    ) -> impl Iterator<Item = &[u8]> {
        self.opens[handle.0].buffer.coming().filter_map(move |record| record.get(start..start + length))
    }
}
