//! Integer arithmetic on single words. Each operation first tries the usual case, in which nothing is negative.

use std::hint::cold_path;

use super::wide::{join, split};
use super::{State, Step, flag};
use crate::pdp10::opcode::Mode;
use crate::pdp10::{Ac, Opcode, Word};

/// Bit 0.
pub(super) const SIGN: u64 = 1 << 35;
/// Bits 1 to 35.
pub(super) const MAGNITUDE: u64 = SIGN - 1;

/// The flags for the carries out of bits 0 and 1, as a number of two bits. It is an overflow if they differ.
const CARRY_FLAGS: [u32; 4] =
    [0, flag::CARRY_1 | flag::OVERFLOW, flag::CARRY_0 | flag::OVERFLOW, flag::CARRY_0 | flag::CARRY_1];

/// The sum of two words and a carry, and the flags that it sets.
#[inline]
pub(super) const fn add_with_carry(left: u64, right: u64, carry: u64) -> (Word, u32) {
    let sum = left + right + carry;
    (Word::new(sum), CARRY_FLAGS[((sum ^ left ^ right) >> 35 & 3) as usize])
}

#[inline]
pub(super) const fn add(left: Word, right: Word) -> (Word, u32) {
    let sum = left.bits() + right.bits();
    if sum < SIGN {
        return (Word::new(sum), 0);
    }
    cold_path();
    add_with_carry(left.bits(), right.bits(), 0)
}

#[inline]
pub(super) const fn subtract(left: Word, right: Word) -> (Word, u32) {
    if right.bits() <= left.bits() && left.bits() < SIGN {
        return (Word::new(left.bits() - right.bits()), flag::CARRY_0 | flag::CARRY_1);
    }
    cold_path();
    add_with_carry(left.bits(), right.bits() ^ Word::ONES.bits(), 1)
}

/// `IMUL`: the sign of the product and its low 35 bits.
#[inline]
pub(super) fn multiply_low(left: Word, right: Word) -> (Word, u32) {
    if let Some(plain) = left.bits().checked_mul(right.bits()).filter(|&product| product < SIGN) {
        return (Word::new(plain), 0);
    }
    cold_path();
    if let Some(small) = left.signed().checked_mul(right.signed()).filter(|&it| Word::from_signed(it).signed() == it) {
        return (Word::from_signed(small), 0);
    }
    (product(left, right).0[1], flag::OVERFLOW)
}

/// The two words of a product. Only the square of the most negative number overflows.
#[inline]
fn product(left: Word, right: Word) -> ([Word; 2], u32) {
    if left.bits() == SIGN && right.bits() == SIGN {
        return ([left; 2], flag::OVERFLOW);
    }
    (split(i128::from(left.signed()) * i128::from(right.signed())), 0)
}

/// `IDIV`: the quotient and remainder, unless there is no dividing.
#[inline]
fn divide_single(dividend: Word, divisor: Word) -> Option<[Word; 2]> {
    if let (Ok(dividend), Ok(divisor @ 1..)) = (u32::try_from(dividend.bits()), u32::try_from(divisor.bits())) {
        return Some([dividend / divisor, dividend % divisor].map(|half| Word::new(half.into())));
    }
    cold_path();
    let (dividend, divisor) = (dividend.signed(), divisor.signed());
    Some([dividend.checked_div(divisor)?, dividend % divisor].map(Word::from_signed))
}

/// `DIV`: the quotient and remainder, unless the quotient would need more than a word.
fn divide_double(dividend: [Word; 2], divisor: Word) -> Option<[Word; 2]> {
    let (dividend, divisor) = (join(dividend), i128::from(divisor.signed()));
    if dividend.abs() >> 35 >= divisor.abs() {
        return None;
    }
    let quotient = dividend / divisor;
    Some([split(quotient)[1], split(dividend - quotient * divisor)[1]])
}

impl State<'_> {
    /// `MUL`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn multiply(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let (result, flags) = product(self.ac(ac), self.operand(opcode.mode(), address)?);
        self.flags |= flags;
        self.store_two(opcode.mode(), ac, address, result)
    }

    /// `IDIV` and `DIV`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn divide(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let divisor = self.operand(opcode.mode(), address)?;
        let result = if opcode.code() < Opcode::DIV.code() {
            divide_single(self.ac(ac), divisor)
        } else {
            divide_double(self.pair(ac), divisor)
        };
        if let Some(result) = result {
            return self.store_two(opcode.mode(), ac, address, result);
        }
        self.flags |= flag::OVERFLOW | flag::NO_DIVIDE;
        Ok(())
    }

    /// Stores a result of two words. Memory takes only the first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store_two(&mut self, mode: Mode, ac: Ac, address: u32, [first, second]: [Word; 2]) -> Step {
        self.store(mode, ac, address, first)?;
        if mode != Mode::Memory {
            self.set_ac(ac.plus(1), second);
        }
        Ok(())
    }
}
