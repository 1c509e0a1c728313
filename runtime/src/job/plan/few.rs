//! A list that is usually very short, and is gone through for every record.

use std::hint::cold_path;

/// The first two items need no loop. If there are fewer, their places hold a filler that has no effect.
#[derive(Clone)]
pub(in crate::job) struct Few<T> {
    first: [T; 2],
    rest: Box<[T]>,
}

#[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
impl<T: Copy> Few<T> {
    pub(super) fn new(items: &[T], filler: T) -> Self {
        let first = [0, 1].map(|place| items.get(place).copied().unwrap_or(filler));
        Self { first, rest: items.get(first.len()..).unwrap_or_default().into() }
    }

    #[inline(always)]
    pub(in crate::job) fn all(&self, mut test: impl FnMut(T) -> bool) -> bool {
        if !(test(self.first[0]) && test(self.first[1])) {
            return false;
        }
        self.rest.is_empty() || {
            cold_path();
            self.rest.iter().copied().all(test)
        }
    }

    #[inline(always)]
    pub(in crate::job) fn for_each(&self, mut action: impl FnMut(T)) {
        self.all(|item| {
            action(item);
            true
        });
    }
}
