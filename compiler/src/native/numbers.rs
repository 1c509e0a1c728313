//! Loading and storing numbers in each format, eight digits at a time.
//!
//! Only digits and signs that every dialect reads alike are taken here. Blanks and odd signs go to the runtime.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use rpg_runtime::tables::{Address, CellSize, Field, Format, Numeric};
use rpg_spec::ebcdic;

use super::arithmetic::{Integer, LIMIT, MAX_PLACES, power};
use super::emitter::Emitter;
use super::memory::{ACCESS, Place, WORD, repeated};
use super::registers::plain_cell;

const MINUS: i64 = 0xD;
const PLUS: i64 = 0xF;

/// What each half byte multiplies by as a sign, or 0 if it is none of C, D and F. It follows the program's storage.
pub(super) const SIGN_FACTORS: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, (-1_i8).cast_unsigned(), 0, 1];

/// The offset and length of each run of at most `size` bytes, from the left. Only the first may be short.
fn runs(length: u32, size: u32) -> impl DoubleEndedIterator<Item = (u32, u32)> {
    (0..length.div_ceil(size)).rev().map(move |after| {
        let end = length - after * size;
        (end.saturating_sub(size), end.min(size))
    })
}

/// The greatest magnitude of a type that a register can hold.
fn limit(numeric: Numeric) -> u64 {
    if numeric.digits > MAX_PLACES { LIMIT } else { power(numeric.digits) - 1 }
}

fn numeric(field: &Field) -> Numeric {
    field.ty.numeric().expect("only numbers are covered")
}

impl Emitter<'_> {
    pub(super) fn load_number(&mut self, field: &Field) -> Integer {
        if let Some(cell) = plain_cell(field) {
            return Integer::signed(self.read_cell(cell), limit(numeric(field)));
        }
        let place = self.place(field);
        self.load_number_at(place, numeric(field))
    }

    pub(super) fn load_number_at(&mut self, place: Place, numeric: Numeric) -> Integer {
        let Place { base, offset } = place;
        let unchecked = match (numeric.format, CellSize::for_digits(numeric.digits)) {
            (Format::Cell, CellSize::Single) => {
                return Integer::signed(self.ins().sload32(ACCESS, base, offset), limit(numeric));
            }
            (Format::Cell, CellSize::Double) => return Integer::signed(self.load_bytes(place, WORD), limit(numeric)),
            (Format::Cell, CellSize::Quadruple) => {
                let (low, high) = (self.load_bytes(place, WORD), self.load_bytes(place + WORD, WORD));
                let extension = self.sign_mask(low);
                let wide = self.ins().icmp(IntCC::NotEqual, high, extension);
                self.give_up_if(wide);
                Integer::signed(low, u64::MAX)
            }
            (Format::Binary, _) => {
                let loaded = self.load_bytes(place, numeric.size());
                let reversed = self.ins().bswap(loaded);
                Integer::signed(self.ins().sshr_imm_u(reversed, i64::from(8 * (WORD - numeric.size()))), u64::MAX)
            }
            (Format::Zoned, _) => self.load_zoned(place, numeric.size()),
            (Format::Packed, _) => self.load_packed(place, numeric.size()),
            (Format::LeadingSign | Format::TrailingSign, _) => unreachable!("separate signs are not covered"),
        };
        self.checked(unchecked, limit(numeric))
    }

    pub(super) fn load_digits(&mut self, field: &Field) -> Integer {
        let place = self.place(field);
        self.read_digits(place, field.ty.size(), 0)
    }

    pub(super) fn load_zone_sign(&mut self, field: &Field) -> Integer {
        let place = self.place(field);
        let character = self.load_bytes(place, 1);
        let zone = self.shift_right(character, 4);
        let negative = self.minus_mask(zone);
        Integer::signed(self.ins().bor_imm_s(negative, 1), 1)
    }

    fn load_zoned(&mut self, place: Place, length: u32) -> Integer {
        let magnitude = self.read_digits(place, length, length - 1);
        let last = self.load_bytes(place + (length - 1), 1);
        let sign = self.shift_right(last, 4);
        self.apply_sign(magnitude, sign)
    }

    /// The number that the low halves of some bytes spell. The first `zoned` bytes must have zone F.
    fn read_digits(&mut self, place: Place, length: u32, zoned: u32) -> Integer {
        let mut number = None;
        for (at, count) in runs(length, WORD) {
            let width = count.next_power_of_two();
            let in_each = |byte, bytes| repeated(byte, bytes) << (8 * (width - count));
            let checked = in_each(0xF0, count.min(zoned.saturating_sub(at)));
            let characters = self.load_bytes_raised(place + at, count);
            // A wrong zone leaves a bit in the high half of its byte, and so does adding 6 to a wrong digit.
            let mut value = self.mask(characters, checked | in_each(0x0F, count));
            if checked != 0 {
                value = self.ins().bxor_imm_s(value, checked.cast_signed());
            }
            let raised = self.ins().iadd_imm_s(value, in_each(6, count).cast_signed());
            let either = self.ins().bor(raised, value);
            let faults = self.mask(either, in_each(0xF0, count));
            self.give_up_if(faults);

            // Each step joins neighbouring lanes into one of twice the width.
            for (lane, lanes) in [(1, 0x00FF_00FF_00FF_00FF), (2, 0x0000_FFFF_0000_FFFF), (4, u64::MAX)] {
                if lane < width {
                    value = self.scale(value, (power(lane) << (8 * lane)) + 1);
                    value = self.shift_right(value, 8 * lane);
                    value = self.mask(value, lanes & repeated(u8::MAX, width));
                }
            }
            number = Some(self.append_digits(number, value, count));
        }
        number.expect("only fields with a length are covered")
    }

    fn load_packed(&mut self, place: Place, length: u32) -> Integer {
        let mut number = None;
        for (at, count) in runs(length, WORD) {
            let loaded = self.load_bytes(place + at, count);
            let mut value = self.reverse_bytes(loaded, count);
            let mut digits = 2 * count;
            if at + count == length {
                value = self.shift_right(value, 4);
                digits -= 1;
            }
            // A half byte passes 9 when its top bit is on with either of the next two.
            let (second, third) = (self.shift_left(value, 1), self.shift_left(value, 2));
            let either = self.ins().bor(second, third);
            let both = self.ins().band(value, either);
            let faults = self.mask(both, repeated(0x88, count));
            self.give_up_if(faults);

            // Each step takes from a lane what its high half counts for in binary beyond what it does in decimal.
            for (half, halves) in [(1, repeated(0x0F, 8)), (2, 0x00FF_00FF_00FF_00FF), (4, 0xFFFF_0000_FFFF), (8, !0)] {
                if half < digits {
                    let high = self.shift_right(value, 4 * half);
                    let high = self.mask(high, halves & repeated(u8::MAX, count));
                    let excess = self.scale(high, (1 << (4 * half)) - power(half));
                    value = self.ins().isub(value, excess);
                }
            }
            number = Some(self.append_digits(number, value, digits));
        }
        let last = self.load_bytes(place + (length - 1), 1);
        let sign = self.mask(last, 0x0F);
        self.apply_sign(number.expect("a packed number has a byte"), sign)
    }

    fn append_digits(&mut self, before: Option<Integer>, value: Value, count: u32) -> Integer {
        let digits = Integer::natural(value, power(count) - 1);
        let Some(before) = before else { return digits };
        let factor = self.constant(power(count).cast_signed());
        let shifted = self.multiply(before, factor);
        self.add(shifted, digits)
    }

    fn apply_sign(&mut self, magnitude: Integer, sign: Value) -> Integer {
        let table = self.place_at(Address(self.plan.module.tables.storage_size));
        let entry = self.ins().iadd(table.base, sign);
        let factor = self.ins().sload8(types::I64, ACCESS, entry, table.offset);
        self.give_up_when(factor, IntCC::Equal, 0);
        Integer::signed(self.ins().imul(magnitude.value, factor), magnitude.bound)
    }

    fn minus_mask(&mut self, sign: Value) -> Value {
        let negative = self.ins().icmp_imm_s(IntCC::Equal, sign, MINUS);
        self.ins().bmask(types::I64, negative)
    }

    /// Stores a value that fits. This is the last thing that a step does.
    pub(super) fn store_number(&mut self, field: &Field, integer: Integer) {
        let place = self.place(field);
        self.store_number_at(place, numeric(field), integer);
        let cell = plain_cell(field);
        if let Some(cell) = cell {
            self.hold(cell, integer.value);
        }
        self.refresh_registers(field.extent(), cell);
    }

    pub(super) fn store_number_at(&mut self, place: Place, numeric: Numeric, integer: Integer) {
        let integer = Integer { bound: integer.bound.min(limit(numeric)), ..integer };
        let size = numeric.size();
        match numeric.format {
            Format::Cell => {
                self.store_bytes(place, size.min(WORD), integer.value);
                if size > WORD {
                    let extension = self.sign_mask(integer.value);
                    self.store_bytes(place + WORD, WORD, extension);
                }
            }
            Format::Binary => {
                let reversed = self.reverse_bytes(integer.value, size);
                self.store_bytes(place, size, reversed);
            }
            Format::Zoned => self.store_zoned(place, size, integer),
            Format::Packed => self.store_packed(place, size, integer),
            Format::LeadingSign | Format::TrailingSign => unreachable!("separate signs are not covered"),
        }
    }

    fn store_zoned(&mut self, place: Place, length: u32, integer: Integer) {
        let mut rest = self.magnitude(integer);
        for (at, count) in runs(length, WORD).rev() {
            let digits;
            (rest, digits) = self.divide(rest, power(count));
            let spread = self.spread_digits(digits);
            let mut characters = self.ins().bor_imm_s(spread, repeated(ebcdic::ZERO, count).cast_signed());
            if at + count == length {
                characters = self.mark_negative(characters, integer, (PLUS ^ MINUS) << 4);
            }
            let characters = self.reverse_bytes(characters, count);
            self.store_bytes(place + at, count, characters);
        }
    }

    fn store_packed(&mut self, place: Place, length: u32, integer: Integer) {
        let mut rest = self.magnitude(integer);
        for (at, count) in runs(length, 4).rev() {
            let last = at + count == length;
            let digits;
            (rest, digits) = self.divide(rest, power(2 * count - u32::from(last)));
            let (pairs, tens) = self.split_digits(digits);
            // Each lane becomes a packed byte, and then the lanes close up.
            let tens = self.scale(tens, 16 - 10);
            let mut packed = self.ins().iadd(pairs, tens);
            for (least, gap, kept) in [(100, 8, 0xFFFF_0000_FFFF), (10_000, 16, 0xFFFF_FFFF)] {
                if digits.bound >= least {
                    let moved = self.shift_right(packed, gap);
                    let merged = self.ins().bor(packed, moved);
                    packed = self.mask(merged, kept);
                }
            }
            if last {
                packed = self.shift_left(packed, 4);
                packed = self.ins().bor_imm_s(packed, PLUS);
                packed = self.mark_negative(packed, integer, PLUS ^ MINUS);
            }
            let bytes = self.reverse_bytes(packed, count);
            self.store_bytes(place + at, count, bytes);
        }
    }

    /// Up to eight digits, one to a byte, the last lowest.
    pub(super) fn spread_digits(&mut self, digits: Integer) -> Value {
        if digits.bound < 10 {
            return digits.value;
        }
        let (pairs, tens) = self.split_digits(digits);
        let raised = self.scale(tens, 256 - 10);
        self.ins().iadd(pairs, raised)
    }

    /// Up to eight digits as pairs in 16-bit lanes, the last pair lowest; and the tens of each pair.
    fn split_digits(&mut self, digits: Integer) -> (Value, Value) {
        let mut lanes = digits.value;
        // Each factor and shift is a reciprocal that is exact for all that a lane can hold.
        for (divisor, factor, shift, kept, width) in
            [(10_000, 109_951_163, 40, 0x3FFF, 32), (100, 10_486, 20, 0x7F_0000_007F, 16)]
        {
            if digits.bound >= divisor {
                let quotients = self.lane_quotients(lanes, factor, shift, kept);
                let moved = self.scale(quotients, (1 << width) - divisor);
                lanes = self.ins().iadd(lanes, moved);
            }
        }
        (lanes, self.lane_quotients(lanes, 103, 10, 0x000F_000F_000F_000F))
    }

    fn lane_quotients(&mut self, lanes: Value, factor: u64, shift: u32, kept: u64) -> Value {
        let products = self.scale(lanes, factor);
        let quotients = self.shift_right(products, shift);
        self.mask(quotients, kept)
    }

    /// Flips the bits that turn a plus sign into a minus, if the number is negative.
    fn mark_negative(&mut self, word: Value, integer: Integer, flipped: i64) -> Value {
        if !integer.signed {
            return word;
        }
        let negative = self.sign_mask(integer.value);
        let flip = self.ins().band_imm_s(negative, flipped);
        self.ins().bxor(word, flip)
    }
}
