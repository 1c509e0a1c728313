//! A KS10 as a user's program sees it, without floating point or the extended instructions.
//!
//! In an optimised build every method of `State` is inlined, so that each common instruction has code of its own.

mod arithmetic;
mod bytes;
mod control;
mod decoded;
mod execute;
mod logic;
#[cfg(test)]
mod tests;
mod wide;

use std::hint::cold_path;

use super::{Ac, HALF, Instruction, Word};

/// The flags, as they stand in the left half of a saved program counter.
mod flag {
    pub(super) const OVERFLOW: u32 = 0o400_000;
    pub(super) const CARRY_0: u32 = 0o200_000;
    pub(super) const CARRY_1: u32 = 0o100_000;
    pub(super) const FLOATING_OVERFLOW: u32 = 0o040_000;
    /// The pointer of an interrupted `ILDB` or `IDPB` has been stepped already.
    pub(super) const FIRST_PART_DONE: u32 = 0o020_000;
    pub(super) const FLOATING_UNDERFLOW: u32 = 0o000_100;
    pub(super) const NO_DIVIDE: u32 = 0o000_040;
    /// Those that a program can set.
    pub(super) const ALL: u32 =
        OVERFLOW | CARRY_0 | CARRY_1 | FLOATING_OVERFLOW | FIRST_PART_DONE | FLOATING_UNDERFLOW | NO_DIVIDE;
}

/// A processor with its core.
#[derive(Clone)]
pub struct Cpu {
    core: Vec<Word>,
    pc: u32,
    flags: u32,
    claimed: u32,
    cache: decoded::Cache,
}

/// Why the processor stopped. The program counter is then just past the instruction, unless that has jumped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trap {
    /// It has run as many instructions as it was allowed.
    Spent,
    /// A local UUO that the owner has claimed, with its effective address.
    Uuo(Word),
    /// An instruction that it does not have, or that a user's program may not run, such as `HALT`.
    Illegal(Word),
    /// A reference to this address, which is beyond core.
    NoMemory(usize),
    /// A stack has run over either end. The instruction is complete.
    Pushdown,
    /// A chain of indirect addresses or of `XCT`s has no end.
    Endless,
}

impl Cpu {
    /// The words in a page, of which core has a whole number.
    pub const PAGE: usize = 512;

    /// A processor about to run the instruction at `pc`. Core is rounded up to whole pages, and to at most 256K words.
    pub fn new(mut core: Vec<Word>, pc: u32) -> Self {
        core.resize(core.len().next_multiple_of(Self::PAGE).clamp(Self::PAGE, HALF as usize + 1), Word::ZERO);
        Self { core, pc: pc & HALF, flags: 0, claimed: 0, cache: decoded::Cache::default() }
    }

    /// Core, which begins with the accumulators.
    pub fn core(&self) -> &[Word] {
        &self.core
    }

    /// Core, for changing.
    pub fn core_mut(&mut self) -> &mut [Word] {
        &mut self.core
    }

    /// The address of the next instruction.
    pub const fn pc(&self) -> u32 {
        self.pc
    }

    /// Sets the address of the next instruction.
    pub const fn jump(&mut self, address: u32) {
        self.pc = address & HALF;
    }

    /// Makes the local UUOs whose bits are on stop the processor, rather than go through location 41.
    pub(super) const fn claim(&mut self, opcodes: u32) {
        self.claimed = opcodes;
    }

    /// Runs at most `budget` instructions; `u64::MAX` sets no limit.
    pub fn run(&mut self, budget: u64) -> Trap {
        // Saying this once lets the compiler drop the bounds check from every use of an accumulator.
        if self.core.len() < Self::PAGE {
            return Trap::NoMemory(0);
        }
        let mut state = State { core: &mut self.core, last: 0, flags: self.flags, claimed: self.claimed };
        state.jump(self.pc);
        let outcome = match budget {
            u64::MAX => state.run(&mut self.cache),
            _ => state.apart(|state| (0..budget).try_for_each(|_| state.step())),
        };
        (self.pc, self.flags) = (state.pc(), state.flags);
        outcome.err().unwrap_or(Trap::Spent)
    }
}

impl std::fmt::Debug for Cpu {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Cpu {{ {} words, {} }}", self.core.len(), Word::from_halves(self.flags, self.pc))
    }
}

/// The processor while it runs: a local copy, which can live in the host's registers.
struct State<'a> {
    core: &'a mut [Word],
    /// One less than the program counter. Stepping it before its use makes each fetch shorter.
    last: usize,
    flags: u32,
    claimed: u32,
}

type Step<T = ()> = Result<T, Trap>;

impl State<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pc(&self) -> u32 {
        Word::new(self.last.wrapping_add(1) as u64).right()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump(&mut self, address: u32) {
        self.last = (address as usize).wrapping_sub(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ac(&self, ac: Ac) -> Word {
        self.core[ac.number() as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_ac(&mut self, ac: Ac, word: Word) {
        self.core[ac.number() as usize] = word;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&self, address: u32) -> Step<Word> {
        self.core.get(address as usize).copied().ok_or_else(|| no_memory(address))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u32, word: Word) -> Step {
        *self.core.get_mut(address as usize).ok_or_else(|| no_memory(address))? = word;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_if(&mut self, condition: bool) {
        if condition {
            // The hint makes this a branch, which the host predicts, and not a select, which it would wait for.
            cold_path();
            self.last = self.last.wrapping_add(1);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump_if(&mut self, condition: bool, address: u32) {
        if condition {
            self.jump(address);
        } else {
            cold_path();
        }
    }

    /// The effective address of an instruction or a byte pointer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn effective_address(&self, word: Word) -> Step<u32> {
        let Instruction { indirect, index, address, .. } = Instruction::decode(word);
        if word.field(13, 17) == 0 {
            return Ok(address);
        }
        cold_path();
        if indirect {
            follow(self.core, word).map(|(address, _)| address)
        } else {
            Ok((address + self.ac(index).right()) & HALF)
        }
    }
}

#[cold]
#[inline(never)]
fn no_memory(address: u32) -> Trap {
    Trap::NoMemory(address as usize)
}

/// The effective address, and the last word that went into it, from which `JRSTF` takes the flags.
#[inline(never)]
fn follow(core: &[Word], mut word: Word) -> Step<(u32, Word)> {
    let read = |address: u32| core.get(address as usize).copied().ok_or_else(|| no_memory(address));
    for _ in 0..=HALF {
        let Instruction { indirect, index, mut address, .. } = Instruction::decode(word);
        if index != Ac::NONE {
            word = read(index.number())?;
            address = (address + word.right()) & HALF;
        }
        if !indirect {
            return Ok((address, word));
        }
        word = read(address)?;
    }
    Err(Trap::Endless)
}

#[inline]
const fn next(address: u32) -> u32 {
    (address + 1) & HALF
}

#[inline]
const fn swapped(word: Word) -> Word {
    Word::from_halves(word.right(), word.left())
}
