//! What the cycle needs of the machine that holds a program's fields and runs its calculations.
//!
//! Generated code never calls the runtime. It stops, naming a [`Service`](crate::tables::Service), and is resumed
//! when that is done: a UUO on the PDP-10, a return on native code. A halt simply does not resume it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::tables::{Address, Area, CellSize, FileId, OutputId, RoutineId, ServiceId, Tables};

/// A program's data. Both machines lay it out alike: a native byte is a 9-bit byte of the PDP-10.
///
/// Every address passed here lies inside [`Tables::storage_size`].
pub trait Storage {
    /// One character.
    fn byte(&self, address: Address) -> u8;

    /// Stores one character.
    fn set_byte(&mut self, address: Address, byte: u8);

    /// A run of characters.
    fn bytes(&self, area: Area) -> Cow<'_, [u8]>;

    /// Stores a run of characters.
    fn set_bytes(&mut self, address: Address, bytes: &[u8]);

    /// An integer in the machine's own form.
    fn cell(&self, address: Address, size: CellSize) -> i128;

    /// Stores an integer that has no more digits than the cell is meant for.
    fn set_cell(&mut self, address: Address, size: CellSize, value: i128);
}

/// Storage with code to run on it. A clone is a separate copy of the program's state.
pub trait Machine: Storage + Clone {
    /// Runs a routine from its beginning, abandoning any that was stopped.
    fn start(&mut self, routine: RoutineId) -> Result<Stop, Fault>;

    /// The same, but it may give `None` in place of the end of a section, which is quicker to test for.
    fn start_section(&mut self, routine: RoutineId, section: Section) -> Result<Option<Stop>, Fault> {
        Ok(Some(self.start(routine)?).filter(|stop| *stop != Stop::Finished(section)))
    }

    /// Goes on after the service that the code last stopped for.
    fn resume(&mut self) -> Result<Stop, Fault>;

    /// Moves in the fields of a record of one of the file's types, if the machine has code for that.
    /// If it says no, the runtime moves them all, though the code may have moved some.
    fn take_record(&mut self, _file: FileId, _record_type: usize, _record: &[u8]) -> bool {
        false
    }

    /// Places the fields of an output record, if the machine has code for that.
    /// If it says no, it has changed no field, and the runtime places them all.
    fn build_record(&mut self, _output: OutputId, _record: &mut [u8]) -> bool {
        false
    }
}

/// Why generated code stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It wants this done, and then to be resumed.
    Service(ServiceId),
    /// It ran off the end of this section. After a `GOTO` that need not be the section where it began.
    Finished(Section),
}

/// A stretch of calculations with an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// As wide as a service's number, so that a `Stop` travels in two registers.
#[repr(u32)]
pub enum Section {
    /// The detail calculations.
    Detail,
    /// The total calculations.
    Total,
    /// Any other routine.
    Other,
}

/// The machine itself cannot go on, as at an instruction that it does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);

/// A program that is ready to run.
#[derive(Clone, Debug)]
pub struct Program<M> {
    /// What drives the cycle.
    pub tables: Arc<Tables>,
    /// The code, and the storage with its first values.
    pub machine: M,
}
