//! The machine that runs native code on flat storage.
//!
//! The code is a set of units, each a function of the storage and the number of one of its entries. A unit runs until
//! it needs something, and returns a [`Leave`]. It keeps nothing on the stack or in registers between calls.

mod code;
mod image;

use std::borrow::Cow;

pub use image::{Image, Leave, Point, Reason, RecordCode, Unit};

use crate::tables::{Address, Area, CellSize, FileId, OutputId, RoutineId, ServiceId};
use crate::{Fault, Machine, Section, Stop, Storage};
use code::{Left, Loaded};

/// A program's storage, and its code mapped for this processor to run.
#[derive(Clone, Debug)]
pub struct NativeMachine {
    loaded: Loaded,
    next: Option<Point>,
}

impl NativeMachine {
    /// Maps the code of an image, which is trusted as any executable file is.
    pub fn load(image: Image) -> Result<Self, Fault> {
        Ok(Self { loaded: Loaded::map(image)?, next: None })
    }

    /// Goes from unit to unit until the code stops.
    #[inline]
    fn follow(&mut self, mut left: Left) -> Option<Stop> {
        loop {
            let Leave { reason, next } = Leave::from_bits(left.bits);
            match reason {
                Reason::Jump => left = self.loaded.enter(next)?,
                Reason::Service(number) => {
                    self.next = Some(next);
                    return Some(Stop::Service(ServiceId::from_raw(left.first_service.raw() + number)));
                }
                Reason::Finished(section) => {
                    self.next = None;
                    return Some(Stop::Finished(section));
                }
            }
        }
    }

    #[inline]
    fn array<const N: usize>(&self, address: Address) -> [u8; N] {
        let mut bytes = [0; N];
        bytes.copy_from_slice(&self.loaded.storage()[address.index()..][..N]);
        bytes
    }
}

#[inline]
fn lost() -> Fault {
    Fault("the program has no code at the point where it was to go on".into())
}

impl Machine for NativeMachine {
    #[inline]
    fn start(&mut self, routine: RoutineId) -> Result<Stop, Fault> {
        self.loaded.start(routine).and_then(|left| self.follow(left)).ok_or_else(lost)
    }

    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    fn start_section(&mut self, routine: RoutineId, section: Section) -> Result<Option<Stop>, Fault> {
        let left = self.loaded.start(routine).ok_or_else(lost)?;
        if left.bits == (Leave { reason: Reason::Finished(section), next: Point::default() }).to_bits() {
            return Ok(None);
        }
        std::hint::cold_path();
        self.follow(left).map(Some).ok_or_else(lost)
    }

    #[inline]
    fn resume(&mut self) -> Result<Stop, Fault> {
        self.next.and_then(|point| self.loaded.enter(point)).and_then(|left| self.follow(left)).ok_or_else(lost)
    }

    #[inline]
    fn take_record(&mut self, file: FileId, record_type: usize, record: &[u8]) -> bool {
        self.loaded.take(file, record_type, record)
    }

    #[inline]
    fn build_record(&mut self, output: OutputId, record: &mut [u8]) -> bool {
        self.loaded.build(output, record)
    }
}

impl Storage for NativeMachine {
    #[inline]
    fn byte(&self, address: Address) -> u8 {
        self.loaded.storage()[address.index()]
    }

    #[inline]
    fn set_byte(&mut self, address: Address, byte: u8) {
        self.loaded.storage_mut()[address.index()] = byte;
    }

    #[inline]
    fn bytes(&self, area: Area) -> Cow<'_, [u8]> {
        Cow::Borrowed(&self.loaded.storage()[address_range(area.address, area.length as usize)])
    }

    #[inline]
    fn set_bytes(&mut self, address: Address, bytes: &[u8]) {
        self.loaded.storage_mut()[address_range(address, bytes.len())].copy_from_slice(bytes);
    }

    #[inline]
    fn cell(&self, address: Address, size: CellSize) -> i128 {
        match size {
            CellSize::Single => i32::from_le_bytes(self.array(address)).into(),
            CellSize::Double => i64::from_le_bytes(self.array(address)).into(),
            CellSize::Quadruple => i128::from_le_bytes(self.array(address)),
        }
    }

    #[inline]
    fn set_cell(&mut self, address: Address, size: CellSize, value: i128) {
        let bytes = value.to_le_bytes();
        match size {
            CellSize::Single => self.set_bytes(address, &bytes[..4]),
            CellSize::Double => self.set_bytes(address, &bytes[..8]),
            CellSize::Quadruple => self.set_bytes(address, &bytes),
        }
    }
}

#[inline]
fn address_range(address: Address, length: usize) -> std::ops::Range<usize> {
    address.index()..address.index() + length
}
