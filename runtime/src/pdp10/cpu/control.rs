//! Skips, jumps and the stack.

use super::arithmetic::{add, subtract};
use super::{State, Step, Trap, flag, follow, next};
use crate::pdp10::{Ac, HALF, Opcode, Word};

/// Whether the condition in the low three bits of a code holds: less, equal, and then the opposite.
#[inline]
const fn holds(opcode: Opcode, left: i64, right: i64) -> bool {
    let outcome = match opcode.code() & 3 {
        0 => false,
        1 => left < right,
        2 => left == right,
        _ => left <= right,
    };
    outcome != opcode.has(0o04)
}

/// Adds to each half by itself.
#[inline]
const fn add_to_halves(word: Word, amount: u32) -> Word {
    Word::from_halves(word.left() + amount, word.right() + amount)
}

impl State<'_> {
    /// `CAI` and `CAM`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn compare(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let operand = if opcode.has(0o10) { self.read(address)?.signed() } else { address.into() };
        self.skip_if(holds(opcode, self.ac(ac).signed(), operand));
        Ok(())
    }

    /// `JUMP`, `AOJ` and `SOJ`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn count_and_jump(&mut self, opcode: Opcode, ac: Ac, address: u32, step: Option<Word>) {
        let mut value = self.ac(ac);
        if let Some(step) = step {
            value = self.counted(value, step);
            self.set_ac(ac, value);
        }
        self.jump_if(holds(opcode, value.signed(), 0), address);
    }

    /// `SKIP`, `AOS` and `SOS`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn count_and_skip(&mut self, opcode: Opcode, ac: Ac, address: u32, step: Option<Word>) -> Step {
        let mut value = self.read(address)?;
        if let Some(step) = step {
            value = self.counted(value, step);
            self.write(address, value)?;
        }
        if ac != Ac::NONE {
            self.set_ac(ac, value);
        }
        self.skip_if(holds(opcode, value.signed(), 0));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn counted(&mut self, value: Word, step: Word) -> Word {
        let (sum, flags) = if step == Word::ONES { subtract(value, Word::new(1)) } else { add(value, step) };
        self.flags |= flags;
        sum
    }

    /// The flags and the return address, as a call saves them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn save_pc(&mut self) -> Word {
        let saved = Word::from_halves(self.flags, self.pc());
        self.flags &= !flag::FIRST_PART_DONE;
        saved
    }

    /// `JRST`, whose accumulator field chooses among plain, `PORTAL`, `JRSTF` and the privileged forms.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn jump_and_restore(&mut self, word: Word, ac: Ac, address: u32) -> Step {
        match ac.number() {
            0 | 1 => {}
            2 => self.flags = follow(self.core, word)?.1.left() & flag::ALL,
            _ => return Err(Trap::Illegal(word)),
        }
        self.jump(address);
        Ok(())
    }

    /// `JFCL`: jumps if any of the flags that its accumulator field picks is on, and turns them off.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn jump_on_flags(&mut self, ac: Ac, address: u32) {
        let picked = ac.number() << 14;
        self.jump_if(self.flags & picked != 0, address);
        self.flags &= !picked;
    }

    /// `JFFO`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_first_one(&mut self, ac: Ac, address: u32) {
        let bits = self.ac(ac).bits();
        self.set_ac(ac.plus(1), Word::from_halves(0, if bits == 0 { 0 } else { bits.leading_zeros() - 28 }));
        self.jump_if(bits != 0, address);
    }

    /// `AOBJP` and `AOBJN`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn count_both_halves(&mut self, opcode: Opcode, ac: Ac, address: u32) {
        let counted = add_to_halves(self.ac(ac), 1);
        self.set_ac(ac, counted);
        self.jump_if(counted.is_negative() == (opcode == Opcode::AOBJN), address);
    }

    /// `JSR`, `JSP`, `JSA` and `JRA`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn call(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let target = match opcode.code() & 3 {
            0 => {
                let saved = self.save_pc();
                self.write(address, saved)?;
                next(address)
            }
            1 => {
                let saved = self.save_pc();
                self.set_ac(ac, saved);
                address
            }
            2 => {
                self.write(address, self.ac(ac))?;
                self.set_ac(ac, Word::from_halves(address, self.pc()));
                next(address)
            }
            _ => {
                self.set_ac(ac, self.read(self.ac(ac).left())?);
                address
            }
        };
        self.jump(target);
        Ok(())
    }

    /// `PUSHJ` and `PUSH`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let pointer = add_to_halves(self.ac(ac), 1);
        let word = if opcode == Opcode::PUSHJ { self.save_pc() } else { self.read(address)? };
        self.write(pointer.right(), word)?;
        self.jump_if(opcode == Opcode::PUSHJ, address);
        self.set_stack(ac, pointer, pointer.left() == 0)
    }

    /// `POP` and `POPJ`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn pop(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let word = self.read(self.ac(ac).right())?;
        if opcode.has(0o01) {
            self.jump(word.right());
        } else {
            self.write(address, word)?;
        }
        let pointer = add_to_halves(self.ac(ac), HALF);
        self.set_stack(ac, pointer, pointer.left() == HALF)
    }

    /// `ADJSP`, which overflows when the count changes sign in the direction of the adjustment.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn adjust_stack(&mut self, ac: Ac, amount: u32) -> Step {
        let (old, shrinks) = (self.ac(ac), amount >> 17 != 0);
        let new = add_to_halves(old, amount);
        self.set_stack(ac, new, old.is_negative() != shrinks && new.is_negative() == shrinks)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_stack(&mut self, ac: Ac, pointer: Word, overflowed: bool) -> Step {
        self.set_ac(ac, pointer);
        if overflowed { Err(Trap::Pushdown) } else { Ok(()) }
    }
}
