//! Generated programs take records, calculate, move and edit on both machines as a plain model says that they must.
//!
//! The model works on big integers and strings, from the rules of the language. It uses nothing of the product.

mod arithmetic;
mod cycle;
mod editing;
mod moves;
mod number;
mod program;

use program::Program;

/// How many programs of each kind are tried, unless `RPG_MODEL_PROGRAMS` asks for more.
const PROGRAMS: u64 = 3;
const TRIALS: usize = 40;

fn programs() -> u64 {
    std::env::var("RPG_MODEL_PROGRAMS").map_or(PROGRAMS, |count| count.parse().unwrap())
}

fn check(trial: fn(&mut Program)) {
    for seed in 0..programs() {
        let mut program = Program::new(seed);
        (0..TRIALS).for_each(|_| trial(&mut program));
        program.check();
    }
}

#[test]
fn matching_and_control_breaks() {
    (0..programs() * TRIALS as u64).for_each(cycle::check);
}

#[test]
fn sums_and_products() {
    check(arithmetic::sum_or_product);
}

#[test]
fn quotients_and_remainders() {
    check(arithmetic::quotient);
}

#[test]
fn roots() {
    check(arithmetic::root);
}

#[test]
fn crossfoots() {
    check(arithmetic::crossfoot);
}

#[test]
fn comparisons() {
    check(arithmetic::comparison);
}

#[test]
fn moves() {
    check(moves::movement);
}

#[test]
fn edit_codes() {
    check(editing::code);
}

#[test]
fn edit_words() {
    check(editing::word);
}
