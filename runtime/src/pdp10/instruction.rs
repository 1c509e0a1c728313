//! Instruction words and byte pointers, and their MACRO-10 notation.

use std::fmt::{self, Write};

use super::{HALF, Opcode, Uuo, Word};

/// One of the sixteen accumulators, which are also the first words of core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ac(u8);

impl Ac {
    /// Accumulator 0. As an index register it means none.
    pub const NONE: Self = Self(0);

    /// The accumulator that the low four bits name.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self((number & 0o17) as u8)
    }

    /// Its number, which is its address.
    #[inline]
    pub const fn number(self) -> u32 {
        self.0 as u32
    }

    /// The accumulator so many further on. After 17 comes 0.
    #[inline]
    pub const fn plus(self, count: u32) -> Self {
        Self::new(self.number() + count)
    }
}

/// The fields of an instruction word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// What to do.
    pub opcode: Opcode,
    /// The accumulator, or for a few instructions more of the operation code.
    pub ac: Ac,
    /// Whether the address leads to another address.
    pub indirect: bool,
    /// The accumulator that is added to the address.
    pub index: Ac,
    /// The address, or an immediate operand.
    pub address: u32,
}

impl Instruction {
    /// An instruction with a plain address.
    pub const fn new(opcode: Opcode, ac: Ac, address: u32) -> Self {
        Self { opcode, ac, indirect: false, index: Ac::NONE, address }
    }

    /// Reads a word as an instruction.
    #[inline]
    pub const fn decode(word: Word) -> Self {
        Self {
            opcode: Opcode::new(word.field(0, 8)),
            ac: Ac::new(word.field(9, 12)),
            indirect: word.field(13, 13) != 0,
            index: Ac::new(word.field(14, 17)),
            address: word.right(),
        }
    }

    /// Its word.
    pub const fn encode(self) -> Word {
        let left = self.opcode.code() << 9 | self.ac.number() << 5 | (self.indirect as u32) << 4 | self.index.number();
        Word::from_halves(left, self.address)
    }

    /// Its MACRO-10 notation, with `address` written for the address.
    pub fn notation(self, address: &str) -> String {
        let (name, ac) = match (self.opcode, self.ac.number()) {
            (Opcode::JRST, 2) => (Some("JRSTF".to_owned()), 0),
            (Opcode::JRST, 4) => (Some("HALT".to_owned()), 0),
            (Opcode::JFCL, 0o10) => (Some("JOV".to_owned()), 0),
            (Opcode::ADJBP, ac @ 1..) => (Some("ADJBP".to_owned()), ac),
            (opcode, ac) => (Uuo::of(opcode).map(|uuo| uuo.name().to_owned()).or_else(|| opcode.mnemonic()), ac),
        };
        let Some(name) = name else {
            return format!("{:<7} {:o},{address}", "XWD", self.encode().left());
        };
        let mut text = format!("{name:<7} ");
        if ac != 0 || self.opcode.uses_accumulator_zero() {
            let _ = write!(text, "{ac:o},");
        }
        if self.indirect {
            text.push('@');
        }
        text.push_str(address);
        if self.index != Ac::NONE {
            let _ = write!(text, "({:o})", self.index.number());
        }
        text
    }
}

/// The disassembly, with the address in octal.
impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.notation(&format!("{:o}", self.address & HALF)))
    }
}

/// The left half of a byte pointer: where in its word a byte lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BytePosition {
    /// How many bits lie to its right.
    pub position: u32,
    /// How many bits it has.
    pub size: u32,
}

impl BytePosition {
    /// The bits in a character of storage.
    pub const CHARACTER: u32 = 9;

    /// For `LDB` and `DPB`: `count` characters of a word, from its character `first`, taken as one byte.
    pub const fn characters(first: u32, count: u32) -> Self {
        Self { position: 36 - Self::CHARACTER * (first + count), size: Self::CHARACTER * count }
    }

    /// For `ILDB` and `IDPB`: the place just before character `first` of a word.
    pub const fn before_character(first: u32) -> Self {
        Self { position: 36 - Self::CHARACTER * first, size: Self::CHARACTER }
    }

    /// The position that a byte pointer holds.
    #[inline]
    pub const fn of(pointer: Word) -> Self {
        Self { position: pointer.field(0, 5), size: pointer.field(6, 11) }
    }

    /// The byte pointer to this position in a word.
    pub const fn pointer(self, address: u32) -> Word {
        Word::from_halves(self.position << 12 | self.size << 6, address)
    }

    /// Its MACRO-10 notation, in which the size and the last bit are decimal.
    pub fn notation(self, address: &str) -> String {
        match 35_u32.checked_sub(self.position) {
            Some(last) => format!("POINT {},{address},{last}", self.size),
            None => format!("POINT {},{address}", self.size),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_disassemble_as_macro_would_have_them() {
        for (bits, text) in [
            (0o200_040_002_000, "MOVE    1,2000"),
            (0o260_762_000_140, "PUSHJ   17,@140(2)"),
            (0o254_200_000_007, "HALT    7"),
            (0o133_100_000_003, "ADJBP   2,3"),
            (0o133_000_000_003, "IBP     3"),
            (0o576_040_000_001, "HLREM   1,1"),
            (0o647_040_000_001, "TLCN    1,1"),
            (0o375_000_000_020, "SOSGE   20"),
            (0o145_040_201_400, "FADRI   1,201400"),
            (0o007_000_000_002, "FILE.   2"),
            (0o700_200_000_001, "XWD     700200,1"),
        ] {
            let instruction = Instruction::decode(Word::new(bits));
            assert_eq!(instruction.to_string(), text);
            assert_eq!(instruction.encode().bits(), bits);
        }
    }
}
