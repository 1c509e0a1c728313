//! Fetching an instruction and choosing what does it.

use super::arithmetic::{add, multiply_low, subtract};
use super::{State, Step, Trap, swapped};
use crate::pdp10::opcode::Mode;
use crate::pdp10::{Ac, HALF, Instruction, Opcode, Word};

/// Where a local UUO is stored.
const UUO_WORD: u32 = 0o40;
/// The instruction that a local UUO then runs.
const UUO_HANDLER: u32 = 0o41;

impl State<'_> {
    /// Runs one instruction.
    pub(super) fn step(&mut self) -> Step {
        self.last = self.last.wrapping_add(1);
        let word = *self.core.get(self.last).ok_or(Trap::NoMemory(self.last))?;
        self.execute_any(word, self.effective_address(word)?)
    }

    /// Does something on a copy of the state, so that the state itself need never leave the host's registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn apart(&mut self, work: impl FnOnce(&mut State) -> Step) -> Step {
        let mut copy = State { core: self.core, ..*self };
        let outcome = work(&mut copy);
        (self.last, self.flags) = (copy.last, copy.flags);
        outcome
    }

    /// Runs any instruction, following `XCT`s and local UUOs to the one that they stand for.
    #[inline(never)]
    pub(super) fn execute_any(&mut self, mut word: Word, mut address: u32) -> Step {
        for _ in 0..=HALF {
            let Instruction { opcode, ac, .. } = Instruction::decode(word);
            if !matches!(opcode.code(), 0o001..=0o037 | 0o256) {
                return self.execute(opcode, ac, word, address);
            }
            word = self.substitute(Instruction::new(opcode, ac, address))?;
            address = self.effective_address(word)?;
        }
        Err(Trap::Endless)
    }

    /// A family's members differ in their low bits, which its function reads.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn execute(&mut self, opcode: Opcode, ac: Ac, word: Word, address: u32) -> Step {
        match opcode.code() {
            0o200..=0o217 => self.move_word(opcode, ac, address)?,
            0o220..=0o223 => self.combine(opcode, ac, address, multiply_low)?,
            0o224..=0o227 => self.multiply(opcode, ac, address)?,
            0o230..=0o237 => self.divide(opcode, ac, address)?,
            0o240..=0o242 | 0o244..=0o246 => self.shift(opcode, ac, address),
            0o243 => self.find_first_one(ac, address),
            0o250 => self.exchange(ac, address)?,
            0o251 => self.block_transfer(ac, address)?,
            0o252 | 0o253 => self.count_both_halves(opcode, ac, address),
            0o254 => self.jump_and_restore(word, ac, address)?,
            0o255 => self.jump_on_flags(ac, address),
            0o260 | 0o261 => self.push(opcode, ac, address)?,
            0o262 | 0o263 => self.pop(opcode, ac, address)?,
            0o264..=0o267 => self.call(opcode, ac, address)?,
            0o270..=0o273 => self.combine(opcode, ac, address, add)?,
            0o274..=0o277 => self.combine(opcode, ac, address, subtract)?,
            0o300..=0o317 => self.compare(opcode, ac, address)?,
            0o320..=0o327 => self.count_and_jump(opcode, ac, address, None),
            0o330..=0o337 => self.count_and_skip(opcode, ac, address, None)?,
            0o340..=0o347 => self.count_and_jump(opcode, ac, address, Some(Word::new(1))),
            0o350..=0o357 => self.count_and_skip(opcode, ac, address, Some(Word::new(1)))?,
            0o360..=0o367 => self.count_and_jump(opcode, ac, address, Some(Word::ONES)),
            0o370..=0o377 => self.count_and_skip(opcode, ac, address, Some(Word::ONES))?,
            0o400..=0o477 => self.boolean(opcode, ac, address)?,
            0o500..=0o577 => self.move_half(opcode, ac, address)?,
            0o600..=0o677 => self.test(opcode, ac, address)?,
            0o105 => self.adjust_stack(ac, address)?,
            0o114..=0o117 => self.double_arithmetic(opcode, ac, address)?,
            0o120 | 0o121 | 0o124 | 0o125 => self.double_move(opcode, ac, address)?,
            0o133 => self.adjust_pointer(ac, address)?,
            0o134..=0o137 => self.move_byte(opcode, ac, address)?,
            _ => return Err(Trap::Illegal(word)),
        }
        Ok(())
    }

    /// The instruction that runs in the place of an `XCT` or a local UUO.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn substitute(&mut self, instruction: Instruction) -> Step<Word> {
        if instruction.opcode == Opcode::XCT {
            return self.read(instruction.address);
        }
        let uuo = instruction.encode();
        if self.claimed >> instruction.opcode.code() & 1 != 0 {
            return Err(Trap::Uuo(uuo));
        }
        self.write(UUO_WORD, uuo)?;
        match self.read(UUO_HANDLER)? {
            Word::ZERO => Err(Trap::Illegal(uuo)),
            handler => Ok(handler),
        }
    }

    /// The operand of an arithmetic or logical instruction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn operand(&self, mode: Mode, address: u32) -> Step<Word> {
        if mode == Mode::Immediate { Ok(Word::from_halves(0, address)) } else { self.read(address) }
    }

    /// Stores the result of an arithmetic or logical instruction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn store(&mut self, mode: Mode, ac: Ac, address: u32, result: Word) -> Step {
        if matches!(mode, Mode::Memory | Mode::Both) {
            self.write(address, result)?;
        }
        if mode != Mode::Memory {
            self.set_ac(ac, result);
        }
        Ok(())
    }

    /// An instruction that makes one word, and flags, of its accumulator and its operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn combine(
        &mut self,
        opcode: Opcode,
        ac: Ac,
        address: u32,
        operation: impl Fn(Word, Word) -> (Word, u32),
    ) -> Step {
        let (result, flags) = operation(self.ac(ac), self.operand(opcode.mode(), address)?);
        self.flags |= flags;
        self.store(opcode.mode(), ac, address, result)
    }

    /// The word that a full-word or half-word move takes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn source(&self, mode: Mode, ac: Ac, address: u32) -> Step<Word> {
        if mode == Mode::Memory { Ok(self.ac(ac)) } else { self.operand(mode, address) }
    }

    /// Stores the result of a full-word or half-word move. In "self" mode accumulator 0 is left alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn deliver(&mut self, mode: Mode, ac: Ac, address: u32, result: Word) -> Step {
        self.store(if mode == Mode::Both && ac == Ac::NONE { Mode::Memory } else { mode }, ac, address, result)
    }

    /// `MOVE`, `MOVS`, `MOVN` and `MOVM`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn move_word(&mut self, opcode: Opcode, ac: Ac, address: u32) -> Step {
        let source = self.source(opcode.mode(), ac, address)?;
        let (result, flags) = match opcode.code() >> 2 & 3 {
            0 => (source, 0),
            1 => (swapped(source), 0),
            3 if !source.is_negative() => (source, 0),
            _ => subtract(Word::ZERO, source),
        };
        self.flags |= flags;
        self.deliver(opcode.mode(), ac, address, result)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exchange(&mut self, ac: Ac, address: u32) -> Step {
        let operand = self.read(address)?;
        self.write(address, self.ac(ac))?;
        self.set_ac(ac, operand);
        Ok(())
    }

    /// `BLT`, a word at a time so that it can spread one word over a block. The pointer is stepped first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn block_transfer(&mut self, ac: Ac, last: u32) -> Step {
        let (from, to) = (self.ac(ac).left(), self.ac(ac).right());
        let count = last.saturating_sub(to) + 1;
        self.set_ac(ac, Word::from_halves(from + count, to + count));
        for offset in 0..count {
            self.write(to + offset, self.read((from + offset) & HALF)?)?;
        }
        Ok(())
    }
}
