//! Files held in memory: their records, their indexes, and the positions of those who read them.

mod cursor;
mod heads;
mod index;
mod join;
mod key;
mod order;
mod table;
mod view;

pub(super) use cursor::{Cursor, Member};
pub(super) use index::IndexSpec;
pub(super) use join::joined_records;
pub(super) use key::KeyLayout;
pub(super) use table::{FORESEEN, Row, Table};
pub(super) use view::Projection;

use crate::tables::FormatId;

/// Which record is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search<'a> {
    /// The leading parts of the key, or all of them, adjoining and each in the form that it has in the record.
    Key(&'a [u8]),
    /// A relative record number, from 1.
    Number(u64),
    /// `*LOVAL` in every part of the key, or the beginning of a file without one.
    Lowest,
    /// `*HIVAL` in every part of the key, or the end of a file without one.
    Highest,
}

/// A move to a neighbouring record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Step<'a> {
    /// The only format that counts.
    pub format: Option<FormatId>,
    /// Whether it is towards the beginning.
    pub backwards: bool,
    /// The key that the record must have.
    pub equal: Equal<'a>,
}

/// The key that a [`Step`] asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equal<'a> {
    /// Any.
    #[default]
    Any,
    /// That of the current record.
    Current,
    /// This one.
    Key(Search<'a>),
}

/// What `SETLL` stopped in front of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// Whether there is a record.
    pub any: bool,
    /// Whether it has the key that was looked for.
    pub equal: bool,
}

/// Where a gap in the order of a file lies among the records whose keys begin alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tie {
    BeforeAll,
    AfterAll,
    Before(Row),
    After(Row),
}
