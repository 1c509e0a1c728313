//! Native code as plain data, and the convention by which it is entered and left.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::Section;
use crate::tables::{FileId, OutputId, RoutineId};

/// The code and first storage of a program. The code runs at any address, on any processor of the host's kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Image {
    /// The instructions of every unit.
    pub code: Vec<u8>,
    /// The units.
    pub units: Vec<Unit>,
    /// Where each routine begins.
    pub routines: IndexVec<RoutineId, Point>,
    /// The code that reads each type of record of each file, for those that have any.
    pub inputs: IndexVec<FileId, Vec<Option<RecordCode>>>,
    /// The code that builds each output record, for those that have any.
    pub outputs: IndexVec<OutputId, Option<RecordCode>>,
    /// The first value of every byte of storage, and then the tables of the code. Cells are little-endian.
    pub storage: Vec<u8>,
}

/// A function that moves the fields of one record: `extern "C" fn(storage: *mut u8, record: *mut u8) -> u64`.
/// It returns zero if it leaves the record to the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecordCode {
    /// Where it starts in [`Image::code`].
    pub offset: u32,
    /// How many of the record's bytes it may touch.
    pub length: u32,
}

/// A function of calculations: `extern "C" fn(storage: *mut u8, entry: usize) -> u64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    /// Where it starts in [`Image::code`].
    pub offset: u32,
    /// The service that it calls number 0.
    pub first_service: u32,
}

/// A place where code can be entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Point {
    /// Which of [`Image::units`].
    pub unit: u16,
    /// Which of that unit's entries.
    pub entry: u16,
}

impl Point {
    /// The point as the code keeps it in a subroutine's link.
    #[inline]
    pub fn to_bits(self) -> u32 {
        u32::from(self.unit) << 16 | u32::from(self.entry)
    }
}

/// What a unit returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leave {
    /// Why it returned.
    pub reason: Reason,
    /// Where to go on, unless it has finished.
    pub next: Point,
}

/// Why a unit returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// Only to reach another unit.
    Jump,
    /// For this service, counted from [`Unit::first_service`].
    Service(u32),
    /// It ran off the end of a section.
    Finished(Section),
}

impl Leave {
    /// The integer that a unit returns. That of a jump is the same as that of its point.
    #[inline]
    pub fn to_bits(self) -> u64 {
        let reason = match self.reason {
            Reason::Jump => 0,
            Reason::Finished(Section::Detail) => 1,
            Reason::Finished(Section::Total) => 2,
            Reason::Finished(Section::Other) => 3,
            Reason::Service(number) => 4 + u64::from(number),
        };
        reason << 32 | u64::from(self.next.to_bits())
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "each cast picks out one part")]
    pub(super) fn from_bits(bits: u64) -> Self {
        let reason = match (bits >> 32) as u32 {
            0 => Reason::Jump,
            1 => Reason::Finished(Section::Detail),
            2 => Reason::Finished(Section::Total),
            3 => Reason::Finished(Section::Other),
            service => Reason::Service(service - 4),
        };
        Self { reason, next: Point { unit: (bits >> 16) as u16, entry: bits as u16 } }
    }
}
