//! Control breaks: the control fields of the last group, and the levels that a record breaks.

use rpg_spec::Indicator;

use super::fields::turn;
use super::key::{Key, Short};
use super::plan::Kind;
use super::sequence::append;
use crate::Storage;
use crate::decimal::Tolerance;
use crate::tables::InputField;

/// The control fields of the last group.
#[derive(Default)]
pub(super) struct Controls {
    /// From L1 up. Those that `joined` holds are out of date here.
    levels: [Key; 9],
    /// Those of the last record that had any, all in one, if they have a short cut.
    joined: Option<Short>,
    /// The fields of one level while they are compared.
    new: Key,
}

impl Controls {
    /// Whether any record has had control fields.
    pub(super) fn have_begun(&self) -> bool {
        self.levels.iter().any(|level| !level.is_empty())
    }

    /// Takes control fields that are joined as the last ones were, and breaks their levels. Tells whether they were.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn follow(&mut self, new: Short, storage: &mut impl Storage) -> bool {
        let Some(old) = self.joined.as_mut().filter(|old| old.has_shape_of(&new)) else { return false };
        match old.change_to(&new) {
            0 => {}
            1 => turn(storage, Indicator::L1, true),
            levels => break_levels(levels, storage),
        }
        true
    }

    /// Takes the control fields of any record, and breaks their levels. The error is the field that is no number.
    #[inline(never)]
    pub(super) fn take<'k>(
        &mut self,
        kind: &'k Kind,
        record: &[u8],
        tolerance: Tolerance,
        storage: &mut impl Storage,
    ) -> Result<(), &'k InputField> {
        let joined = kind.control_windows.as_ref().and_then(|windows| windows.read(record));
        if kind.control.is_empty() || joined.is_some_and(|joined| self.follow(joined, storage)) {
            return Ok(());
        }
        if let Some(joined) = self.joined.take() {
            joined.spread(&mut self.levels);
        }
        let mut broken = 0;
        for level in &kind.control {
            if let Some(key) = level.windows.as_ref().and_then(|windows| windows.read(record)) {
                self.new.set_short(key);
            } else {
                self.new.clear();
                append(&mut self.new, level.fields(storage), record, None, tolerance)?;
            }
            if !self.new.is_empty() {
                let saved = &mut self.levels[level.rank];
                broken = broken.max(if self.new.compare(saved).is_ne() { level.rank + 1 } else { 0 });
                saved.set(&self.new);
            }
        }
        self.joined = joined;
        break_levels(broken, storage);
        Ok(())
    }
}

/// Turns on so many levels, from L1 up.
#[inline(never)]
fn break_levels(count: usize, storage: &mut impl Storage) {
    Indicator::levels().take(count).for_each(|level| turn(storage, level, true));
}
