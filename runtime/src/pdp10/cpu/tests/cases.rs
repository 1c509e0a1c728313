//! Seeded cases of one instruction each, and what the processor makes of them.

use crate::pdp10::cpu::flag;
use crate::pdp10::{Ac, Cpu, HALF, Instruction, Opcode, Trap, Word};

/// Where the instruction stands.
pub(super) const PC: u32 = 0o1000;
/// The first of the words that operands come from and go to.
pub(super) const WINDOW: u32 = 0o2000;
/// The flag that a KS10 raises for a stack overflow, where ours stops.
pub(super) const PUSHDOWN: u32 = 0o400;
/// What a local UUO runs: `JSP 5,3000`.
pub(super) const UUO_HANDLER: Word = Word::new(0o265_240_003_000);
const CASES_PER_OPCODE: usize = 120;

/// `SplitMix64`.
pub(super) struct Random(pub(super) u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: u32) -> u32 {
        u32::try_from(self.bits() % u64::from(limit)).unwrap()
    }

    /// A word that is often at some edge: small, near a power of two, or the most negative.
    pub(super) fn word(&mut self) -> Word {
        let near = |random: &mut Self| i64::from(random.below(3)) - 1;
        let value = match self.below(8) {
            0 | 1 => near(self),
            2 => (1 << 35) + near(self),
            3 => (1 << self.below(36)) + near(self),
            4 => (self.bits() >> (28 + self.below(36))).cast_signed(),
            _ => self.bits().cast_signed() >> 1,
        };
        Word::from_signed(if self.below(2) == 0 { value } else { -value })
    }

    fn in_window(&mut self) -> u32 {
        WINDOW + 1 + self.below(4)
    }
}

/// All that an instruction may see or change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Snapshot {
    pub(super) flags_and_pc: Word,
    /// The words at [`Snapshot::addresses`].
    pub(super) words: Vec<Word>,
}

impl Snapshot {
    pub(super) fn addresses() -> impl Iterator<Item = u32> {
        (0..0o20).chain(WINDOW..WINDOW + 8).chain([0o40, PC])
    }

    fn at(&mut self, address: u32) -> &mut Word {
        &mut self.words[Self::addresses().position(|known| known == address).unwrap()]
    }

    fn random(opcode: Opcode, random: &mut Random) -> Self {
        let flags = if random.below(2) == 0 { 0 } else { random.below(HALF) & flag::ALL };
        let words = Self::addresses().map(|_| random.word()).collect();
        let mut case = Self { flags_and_pc: Word::from_halves(flags, PC), words };
        let ac = Ac::new(if opcode == Opcode::JRST { random.below(3) } else { random.below(16) });
        let address = match opcode.code() {
            0o240..=0o246 if random.below(4) > 0 => random.below(160).wrapping_sub(80) & HALF,
            _ if takes_any_address(opcode) => random.word().right(),
            0o105 | 0o133..=0o137 | 0o251 | 0o256 | 0o260..=0o267 => random.in_window(),
            _ if random.below(5) == 0 => random.below(15),
            _ => random.in_window(),
        };
        let mut instruction = Instruction::new(opcode, ac, address);
        match opcode.code() {
            0o133..=0o137 => {
                let size = if random.below(8) == 0 { random.below(64) } else { random.below(13) };
                let position = if random.below(8) == 0 { random.below(64) } else { random.below(37) };
                *case.at(address) = Word::from_halves(position << 12 | size << 6, random.in_window());
            }
            // A block that ends before it starts is left out: DEC's manual moves one word, and simh none.
            0o251 => {
                *case.at(ac.number()) = Word::from_halves(WINDOW + random.below(4), random.in_window().min(address));
            }
            0o256 => {
                instruction.ac = Ac::NONE;
                *case.at(address) = Instruction::new(Opcode::new(0o270 + random.below(0o110)), ac, WINDOW).encode();
            }
            0o260..=0o263 => *case.at(ac.number()) = Word::from_halves(random.word().right(), random.in_window()),
            0o267 => *case.at(ac.number()) = Word::from_halves(random.in_window(), random.word().right()),
            _ => {}
        }
        let (index, flags) = (Ac::new(1 + (ac.number() + 7) % 15), random.below(HALF) & flag::ALL);
        match random.below(6) {
            0 => {
                (instruction.index, instruction.address) = (index, random.below(HALF));
                *case.at(index.number()) = Word::from_halves(flags, address.wrapping_sub(instruction.address));
            }
            // Without an index or an indirect word, JRSTF would take its flags from its own operation code.
            way if way == 1 || (opcode, ac) == (Opcode::JRST, Ac::new(2)) => {
                (instruction.indirect, instruction.address) = (true, WINDOW + 7);
                *case.at(WINDOW + 7) = Word::from_halves(flags, address);
            }
            _ => {}
        }
        *case.at(PC) = instruction.encode();
        case
    }

    /// A processor about to run the instruction.
    pub(super) fn cpu(&self) -> Cpu {
        let mut cpu = Cpu::new(vec![Word::ZERO; 3 * Cpu::PAGE], PC);
        cpu.flags = self.flags_and_pc.left();
        cpu.core[0o41] = UUO_HANDLER;
        for (address, &word) in Self::addresses().zip(&self.words) {
            cpu.core[address as usize] = word;
        }
        cpu
    }

    /// The state after our processor has run the instruction.
    pub(super) fn stepped(&self) -> Self {
        let mut cpu = self.cpu();
        let pushdown = match cpu.run(1) {
            Trap::Spent => 0,
            Trap::Pushdown => PUSHDOWN,
            trap => panic!("{trap:?} in {self:?}"),
        };
        let words = Self::addresses().map(|address| cpu.core[address as usize]).collect();
        Self { flags_and_pc: Word::from_halves(cpu.flags | pushdown, cpu.pc), words }
    }
}

/// Whether the effective address is only a number or a place to go.
fn takes_any_address(opcode: Opcode) -> bool {
    match opcode.code() {
        0o001..=0o037 | 0o105 | 0o240..=0o246 | 0o252..=0o255 | 0o260 | 0o265 | 0o267 => true,
        0o200..=0o237 | 0o270..=0o277 | 0o400..=0o577 => opcode == opcode.immediate(),
        0o300..=0o377 | 0o600..=0o677 => !opcode.has(0o10),
        _ => false,
    }
}

/// Every code that the processor has.
pub(super) fn implemented() -> impl Iterator<Item = Opcode> {
    let wide = [0o105, 0o114, 0o115, 0o116, 0o117, 0o120, 0o121, 0o124, 0o125, 0o133, 0o134, 0o135, 0o136, 0o137];
    (0o001..=0o037).chain(wide).chain(0o200..=0o677).filter(|code| ![0o247, 0o257].contains(code)).map(Opcode::new)
}

/// The cases of one code, the same on every run.
pub(super) fn cases(opcode: Opcode) -> Vec<Snapshot> {
    let mut random = Random(opcode.code().into());
    (0..CASES_PER_OPCODE).map(|_| Snapshot::random(opcode, &mut random)).collect()
}

/// FNV-1a over the words of some outcomes.
pub(super) fn digest(outcomes: impl IntoIterator<Item = Snapshot>) -> u64 {
    let words = outcomes.into_iter().flat_map(|outcome| outcome.words.into_iter().chain([outcome.flags_and_pc]));
    let bytes = words.flat_map(|word| word.bits().to_le_bytes().into_iter().take(5));
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}
