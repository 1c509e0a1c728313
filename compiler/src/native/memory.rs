//! Finding fields in storage, and loading and storing up to a word of bytes.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use rpg_runtime::tables::{Address, Field};

use super::emitter::Emitter;

/// Every access is inside the storage or the record, and none need be aligned.
pub(super) const ACCESS: MemFlagsData = MemFlagsData::new().with_notrap();

/// The bytes in a word.
pub(super) const WORD: u32 = 8;

/// An address at run time. The base is never before the start of the storage or record.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) base: Value,
    pub(super) offset: i32,
}

impl std::ops::Add<u32> for Place {
    type Output = Self;

    fn add(self, bytes: u32) -> Self {
        Self { offset: self.offset + bytes.cast_signed(), ..self }
    }
}

/// A word with the same value in so many of its lowest bytes, and zeros above.
pub(super) fn repeated(byte: u8, count: u32) -> u64 {
    u64::from_le_bytes([byte; 8]).unbounded_shr(8 * (WORD - count))
}

impl Emitter<'_> {
    pub(super) fn place_at(&self, address: Address) -> Place {
        Place { base: self.storage, offset: address.0.cast_signed() }
    }

    /// Where a field is, with its subscript checked.
    pub(super) fn place(&mut self, field: &Field) -> Place {
        let first = self.place_at(field.address);
        let Some(subscript) = field.subscript else { return first };
        let index = self.load_number(&subscript.field()).value;
        let before = self.ins().iadd_imm_s(index, -1);
        self.give_up_when(before, IntCC::UnsignedGreaterThanOrEqual, subscript.count.into());
        let distance = self.scale(before, subscript.stride.into());
        Place { base: self.ins().iadd(first.base, distance), ..first }
    }

    /// From one to eight bytes, the first lowest, with zeros above them. No byte after them is read.
    pub(super) fn load_bytes(&mut self, place: Place, count: u32) -> Value {
        let Place { base, offset } = place;
        let before = count.next_power_of_two() - count;
        match count {
            1 => self.ins().uload8(types::I64, ACCESS, base, offset),
            2 => self.ins().uload16(types::I64, ACCESS, base, offset),
            4 => self.ins().uload32(ACCESS, base, offset),
            8 => self.ins().load(types::I64, ACCESS, base, offset),
            _ if offset >= before.cast_signed() => {
                let wider = self.load_bytes_raised(place, count);
                self.shift_right(wider, 8 * before)
            }
            _ => {
                let size = 1 << count.ilog2();
                let (first, last) = (self.load_bytes(place, size), self.load_bytes(place + (count - size), size));
                let last = self.shift_left(last, 8 * (count - size));
                self.ins().bor(first, last)
            }
        }
    }

    /// The same bytes at the top of the least power of two that holds them, with anything at all below them.
    pub(super) fn load_bytes_raised(&mut self, place: Place, count: u32) -> Value {
        let before = count.next_power_of_two() - count;
        if place.offset >= before.cast_signed() {
            return self.load_bytes(Place { offset: place.offset - before.cast_signed(), ..place }, before + count);
        }
        let loaded = self.load_bytes(place, count);
        self.shift_left(loaded, 8 * before)
    }

    /// Stores from one to eight of a word's lowest bytes.
    pub(super) fn store_bytes(&mut self, place: Place, count: u32, word: Value) {
        let size = 1 << count.ilog2();
        let Place { base, offset } = place;
        match size {
            1 => self.ins().istore8(ACCESS, word, base, offset),
            2 => self.ins().istore16(ACCESS, word, base, offset),
            4 => self.ins().istore32(ACCESS, word, base, offset),
            _ => self.ins().store(ACCESS, word, base, offset),
        };
        if size < count {
            let last = count - size;
            let rest = self.shift_right(word, 8 * last);
            self.store_bytes(place + last, size, rest);
        }
    }

    pub(super) fn shift_left(&mut self, word: Value, bits: u32) -> Value {
        if bits == 0 { word } else { self.ins().ishl_imm_u(word, i64::from(bits)) }
    }

    /// Shifts zeros in.
    pub(super) fn shift_right(&mut self, word: Value, bits: u32) -> Value {
        if bits == 0 { word } else { self.ins().ushr_imm_u(word, i64::from(bits)) }
    }

    /// The low 64 bits of a product.
    pub(super) fn scale(&mut self, word: Value, factor: u64) -> Value {
        if factor.is_power_of_two() {
            self.shift_left(word, factor.ilog2())
        } else {
            self.ins().imul_imm_s(word, factor.cast_signed())
        }
    }

    /// So many of a word's lowest bytes, in the other order.
    pub(super) fn reverse_bytes(&mut self, word: Value, count: u32) -> Value {
        let reversed = self.ins().bswap(word);
        self.shift_right(reversed, 8 * (WORD - count))
    }
}
