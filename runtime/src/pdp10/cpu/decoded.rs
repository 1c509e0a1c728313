//! Running from instructions that were decoded when they last ran.
//!
//! Each is kept with the word that it came from, and is decoded again if core holds another. So nothing that stores
//! into core need know of this.

use std::hint::cold_path;

use super::{State, Step, Trap};
use crate::pdp10::{Ac, HALF, Instruction, Opcode, Word};

/// The last instruction to run at each address. Two lists, since items of eight bytes are indexed at no cost.
#[derive(Clone, Default)]
pub(super) struct Cache {
    words: Vec<Word>,
    decoded: Vec<Decoded>,
}

/// The default is that of a zero word.
#[derive(Clone, Copy, Default)]
struct Decoded {
    address: u32,
    ac: Ac,
    index: Ac,
    way: Way,
}

macro_rules! ways {
    ($($name:ident = $code:literal),+ $(,)?) => {
        /// How an instruction is done. Each of the commonest has a copy of `execute` in which its code is a constant.
        #[derive(Clone, Copy, Default)]
        enum Way {
            /// From its word, as any can be.
            #[default]
            Afresh,
            $($name),+
        }

        impl Way {
            fn of(opcode: Opcode) -> Self {
                match opcode.code() {
                    $($code => Self::$name,)+
                    _ => Self::Afresh,
                }
            }
        }

        impl State<'_> {
            /// Runs until something stops it, which is quicker than stepping.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(super) fn run(&mut self, cache: &mut Cache) -> Step {
                let (words, decoded) = cache.covering(self.core.len());
                loop {
                    self.last = self.last.wrapping_add(1);
                    let at = self.last;
                    let word = *self.core.get(at).ok_or(Trap::NoMemory(at))?;
                    if words[at] != word {
                        (words[at], decoded[at]) = (word, Decoded::of(word));
                    }
                    let Decoded { mut address, ac, index, way } = decoded[at];
                    if index != Ac::NONE {
                        cold_path();
                        address = (address + self.ac(index).right()) & HALF;
                    }
                    match way {
                        Way::Afresh => self.apart(|state| state.execute_any(word, state.effective_address(word)?))?,
                        $(Way::$name => self.execute(Opcode::new($code), ac, word, address)?,)+
                    }
                }
            }
        }
    };
}

ways! {
    Dadd = 0o114, Dsub = 0o115, Dmove = 0o120, Dmovem = 0o124, Ildb = 0o134, Ldb = 0o135, Idpb = 0o136, Dpb = 0o137,
    Move = 0o200, Movei = 0o201, Movem = 0o202, Movn = 0o210, Imul = 0o220, Imuli = 0o221, Idiv = 0o230, Idivi = 0o231,
    Ash = 0o240, Aobjn = 0o253, Jrst = 0o254, Jfcl = 0o255, Pushj = 0o260, Push = 0o261, Pop = 0o262, Popj = 0o263,
    Jsp = 0o265, Add = 0o270, Addi = 0o271, Addm = 0o272, Sub = 0o274, Subi = 0o275,
    Cail = 0o301, Caie = 0o302, Caile = 0o303, Caige = 0o305, Cain = 0o306, Caig = 0o307,
    Caml = 0o311, Came = 0o312, Camle = 0o313, Camge = 0o315, Camn = 0o316, Camg = 0o317,
    Jumpl = 0o321, Jumpe = 0o322, Jumple = 0o323, Jumpge = 0o325, Jumpn = 0o326, Jumpg = 0o327,
    Aos = 0o350, Sojl = 0o361, Sojge = 0o365, Sojg = 0o367, Sosl = 0o371, Setzm = 0o402, Andi = 0o405, Ior = 0o434,
    Hrrz = 0o550, Hrrzm = 0o552, Trne = 0o602, Tlne = 0o603, Trnn = 0o606, Tlnn = 0o607,
}

impl Decoded {
    #[cold]
    fn of(word: Word) -> Self {
        let Instruction { opcode, ac, indirect, index, address } = Instruction::decode(word);
        Self { address, ac, index, way: if indirect { Way::Afresh } else { Way::of(opcode) } }
    }
}

impl Cache {
    /// The two lists, each with an item for every word of core.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn covering(&mut self, size: usize) -> (&mut [Word], &mut [Decoded]) {
        if self.words.len() != size {
            *self = Self { words: vec![Word::ZERO; size], decoded: vec![Decoded::default(); size] };
        }
        (&mut self.words[..size], &mut self.decoded[..size])
    }
}
