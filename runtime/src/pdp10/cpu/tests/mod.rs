//! The processor against the recorded results of another simulator, and against big integers.

mod cases;
mod simh;

use num_bigint::BigInt;

use self::cases::{Random, cases, digest, implemented};
use super::decoded::Cache;
use crate::pdp10::{Ac, Cpu, Instruction, ObjectFile, Opcode, Trap, Word};

const RECORDED: &str = include_str!("simh.txt");

/// All but `DMUL`, in which simh 3.8.1 loses a carry.
fn recorded_opcodes() -> impl Iterator<Item = Opcode> {
    implemented().filter(|&opcode| opcode != Opcode::DMUL)
}

/// A processor with some words from address 100 on, about to run the first.
fn with_program(words: &[u64]) -> Cpu {
    Cpu::new(std::iter::repeat_n(0, 0o100).chain(words.iter().copied()).map(Word::new).collect(), 0o100)
}

#[test]
fn every_instruction_does_what_simh_did() {
    let recorded: Vec<_> = RECORDED.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(recorded.len(), recorded_opcodes().count());
    for (opcode, line) in recorded_opcodes().zip(recorded) {
        let outcomes = cases(opcode).into_iter().map(|case| case.stepped());
        assert_eq!(format!("{opcode:?} {:016x}", digest(outcomes)), line);
    }
}

/// Each case finds the instruction of the one before it still decoded, at its own address.
#[test]
fn running_does_what_stepping_does() {
    let (mut cache, mut compared) = (Cache::default(), 0);
    for case in implemented().flat_map(cases) {
        let (mut stepping, mut running) = (case.cpu(), Cpu { cache, ..case.cpu() });
        let trap = stepping.run(20);
        if trap != Trap::Spent {
            assert_eq!((running.run(u64::MAX), running.pc, running.flags), (trap, stepping.pc, stepping.flags));
            assert!(running.core == stepping.core, "{case:?}");
            compared += 1;
        }
        cache = running.cache;
    }
    assert!(compared > 40_000);
}

#[test]
fn double_products_are_those_of_big_integers() {
    let value = |words: &[Word]| {
        words[1..].iter().fold(BigInt::from(words[0].signed()), |high, low| (high << 35) + low.bits() % (1 << 35))
    };
    let mut random = Random(1);
    for _ in 0..5000 {
        let operands = [(); 4].map(|()| random.word());
        let mut cpu = with_program(&[Instruction::new(Opcode::DMUL, Ac::new(1), 3).encode().bits()]);
        cpu.core[1..5].copy_from_slice(&operands);
        assert_eq!(cpu.run(1), Trap::Spent);
        let (product, words) = (value(&operands[..2]) * value(&operands[2..]), &cpu.core[1..5]);
        let overflows = product == BigInt::from(1) << 140;
        assert_eq!(value(words), if overflows { -product } else { product }, "{operands:?}");
        assert_eq!(cpu.flags != 0, overflows);
        assert!(words.iter().all(|word| word.is_negative() == words[0].is_negative()));
    }
}

#[test]
fn every_other_instruction_stops() {
    let halt = Instruction::new(Opcode::JRST, Ac::new(4), 0);
    let missing = (0..0o1000).map(Opcode::new).filter(|&opcode| implemented().all(|known| known != opcode));
    for word in missing.map(|opcode| Instruction::new(opcode, Ac::NONE, 0o101)).chain([halt]).map(Instruction::encode) {
        let mut cpu = with_program(&[word.bits()]);
        assert_eq!((cpu.run(1), cpu.pc()), (Trap::Illegal(word), 0o101));
    }
}

#[test]
fn wild_addresses_and_endless_chains_stop() {
    assert_eq!(with_program(&[0o200_040_700_000]).run(9), Trap::NoMemory(0o700_000));
    assert_eq!(with_program(&[0o254_000_700_000]).run(9), Trap::NoMemory(0o700_000));
    assert_eq!(with_program(&[0o200_060_000_100]).run(9), Trap::Endless);
    assert_eq!(with_program(&[0o256_000_000_100]).run(9), Trap::Endless);
    assert_eq!(with_program(&[0o020_000_000_007]).run(9), Trap::Illegal(Word::new(0o020_000_000_007)));
}

/// Each of DEC's diagnostics starts at 30000, counts its passes in 30047, and halts at a failure.
#[test]
#[ignore = "needs DEC's diagnostics as SAV files, in the folder that KS10_DIAGNOSTICS names"]
fn the_diagnostics_of_dec_pass() {
    let folder = std::fs::read_dir(std::env::var_os("KS10_DIAGNOSTICS").unwrap()).unwrap();
    let mut failures = Vec::new();
    for path in folder.map(|entry| entry.unwrap().path()) {
        let file = ObjectFile::read("diagnostic", &std::fs::read(&path).unwrap()).unwrap();
        let mut core = ObjectFile::link(&[file]).unwrap().image.core;
        core.resize(0o1_000_000, Word::ZERO);
        let mut cpu = Cpu::new(core, 0o30000);
        let trap = std::iter::repeat_with(|| cpu.run(5_000_000)).find(|&trap| trap != Trap::Pushdown).unwrap();
        let passes = cpu.core[0o30047].signed();
        println!("{}: {passes} passes, then {trap:?} before {:o}", path.display(), cpu.pc);
        failures.extend((trap != Trap::Spent || passes == 0).then_some(path));
    }
    assert!(failures.is_empty(), "{failures:?}");
}
