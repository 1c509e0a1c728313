//! The edge of generated code: mapping it, and calling it.
#![expect(unsafe_code, reason = "calling generated code cannot be checked by the Rust compiler")]

use std::sync::Arc;

use index_vec::IndexVec;
use memmap2::{Mmap, MmapMut};

use super::{Image, Point, RecordCode};
use crate::Fault;
use crate::tables::{Address, FileId, OutputId, RoutineId, ServiceId};

/// It calls nothing and checks every subscript, and so touches only the storage that it was compiled for, and a record.
type Function = unsafe extern "C" fn(storage: *mut u8, argument: *mut u8) -> u64;

/// The code of an image, with the storage that it was compiled for. A clone has storage of its own.
#[derive(Clone, Debug)]
pub(super) struct Loaded {
    code: Arc<Code>,
    /// It reaches [`Address::FIRST_FREE`] at least.
    storage: Box<[u8]>,
}

#[derive(Debug)]
struct Code {
    /// Where the functions lie. The pages can be run and cannot be written.
    _pages: Mmap,
    units: Vec<Entry>,
    routines: IndexVec<RoutineId, Entry>,
    inputs: IndexVec<FileId, Vec<Mover>>,
    outputs: IndexVec<OutputId, Mover>,
}

/// One entry of a unit.
#[derive(Clone, Copy, Debug)]
struct Entry {
    function: Function,
    number: u16,
    first_service: ServiceId,
}

/// How a unit left.
#[derive(Clone, Copy)]
pub(super) struct Left {
    /// A [`Leave`](super::Leave).
    pub(super) bits: u64,
    /// The service that the unit calls number 0.
    pub(super) first_service: ServiceId,
}

/// The code of a record, and how many of the record's bytes it may touch.
#[derive(Clone, Copy, Debug)]
struct Mover {
    function: Function,
    length: usize,
}

/// Stands in for the code of a record that has none.
extern "C" fn decline(_: *mut u8, _: *mut u8) -> u64 {
    0
}

impl Loaded {
    pub(super) fn map(image: Image) -> Result<Self, Fault> {
        let refused = |error| Fault(format!("the system gives no memory for native code: {error}"));
        let mut pages = MmapMut::map_anon(image.code.len().max(1)).map_err(refused)?;
        pages[..image.code.len()].copy_from_slice(&image.code);
        let pages = pages.make_exec().map_err(refused)?;
        #[cfg(target_arch = "aarch64")]
        flush_instruction_cache(&pages);
        let code = Code::find(pages, &image).filter(|_| image.storage.len() >= Address::FIRST_FREE.index());
        let code = code.ok_or_else(|| Fault("the program lacks a part of its code or of its storage".into()))?;
        Ok(Self { code: Arc::new(code), storage: image.storage.into() })
    }

    #[inline]
    pub(super) fn storage(&self) -> &[u8] {
        // SAFETY: `map` saw to it. Knowing it spares each use of an indicator its test of bounds.
        unsafe { std::hint::assert_unchecked(self.storage.len() >= Address::FIRST_FREE.index()) };
        &self.storage
    }

    #[inline]
    pub(super) fn storage_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `storage`.
        unsafe { std::hint::assert_unchecked(self.storage.len() >= Address::FIRST_FREE.index()) };
        &mut self.storage
    }

    /// Runs the unit in which a routine begins.
    #[inline]
    pub(super) fn start(&mut self, routine: RoutineId) -> Option<Left> {
        Some(self.run(*self.code.routines.get(routine)?))
    }

    /// The same, from any point.
    #[inline]
    pub(super) fn enter(&mut self, point: Point) -> Option<Left> {
        Some(self.run(entry(&self.code.units, point)?))
    }

    #[inline]
    fn run(&mut self, Entry { function, number, first_service }: Entry) -> Left {
        // SAFETY: a unit takes any entry number.
        let bits = unsafe { function(self.storage.as_mut_ptr(), std::ptr::without_provenance_mut(number.into())) };
        Left { bits, first_service }
    }

    #[inline]
    pub(super) fn take(&mut self, file: FileId, record_type: usize, record: &[u8]) -> bool {
        let Some(types) = self.code.inputs.get(file) else { return false };
        let Some(&Mover { function, length }) = types.get(record_type) else { return false };
        // SAFETY: the code of an input record only reads it, and no further than `length`.
        record.len() >= length && unsafe { function(self.storage.as_mut_ptr(), record.as_ptr().cast_mut()) } != 0
    }

    #[inline]
    pub(super) fn build(&mut self, output: OutputId, record: &mut [u8]) -> bool {
        let Some(&Mover { function, length }) = self.code.outputs.get(output) else { return false };
        // SAFETY: the code of an output record writes no further than `length`.
        record.len() >= length && unsafe { function(self.storage.as_mut_ptr(), record.as_mut_ptr()) } != 0
    }
}

#[inline]
fn entry(units: &[Entry], point: Point) -> Option<Entry> {
    Some(Entry { number: point.entry, ..*units.get(usize::from(point.unit))? })
}

impl Code {
    /// Finds each function that the image names, in the pages that hold its code.
    fn find(pages: Mmap, image: &Image) -> Option<Self> {
        let function = |offset: u32| {
            let code = pages[..image.code.len()].get(offset as usize..).filter(|code| !code.is_empty())?;
            // SAFETY: the compiler put a function of this type there. The pages are executable, and are kept for as
            // long as the pointer is.
            Some(unsafe { std::mem::transmute::<*const u8, Function>(code.as_ptr()) })
        };
        let mover = |code: &Option<RecordCode>| match *code {
            Some(RecordCode { offset, length }) => Some(Mover { function: function(offset)?, length: length as usize }),
            None => Some(Mover { function: decline, length: 0 }),
        };
        let units = image.units.iter().map(|unit| {
            let first_service = ServiceId::from_raw(unit.first_service);
            Some(Entry { function: function(unit.offset)?, number: 0, first_service })
        });
        let units: Vec<_> = units.collect::<Option<_>>()?;
        Some(Self {
            routines: image.routines.iter().map(|&point| entry(&units, point)).collect::<Option<_>>()?,
            inputs: image.inputs.iter().map(|types| types.iter().map(mover).collect()).collect::<Option<_>>()?,
            outputs: image.outputs.iter().map(mover).collect::<Option<_>>()?,
            units,
            _pages: pages,
        })
    }
}

/// On ARM, instructions that were written as data are not fetched until the caches are told.
#[cfg(target_arch = "aarch64")]
fn flush_instruction_cache(code: &[u8]) {
    unsafe extern "C" {
        #[cfg(target_vendor = "apple")]
        fn sys_icache_invalidate(start: *const u8, length: usize);
        #[cfg(not(target_vendor = "apple"))]
        fn __clear_cache(start: *const u8, end: *const u8);
    }
    // SAFETY: the range is mapped, and the call changes no byte of it.
    unsafe {
        #[cfg(target_vendor = "apple")]
        sys_icache_invalidate(code.as_ptr(), code.len());
        #[cfg(not(target_vendor = "apple"))]
        __clear_cache(code.as_ptr_range().start, code.as_ptr_range().end);
    }
}
