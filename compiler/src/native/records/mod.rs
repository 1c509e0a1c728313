//! Code that takes input records apart and builds output records, which the cycle uses in place of its tables.
//!
//! It gives up where a calculation would, and the cycle then does the whole record itself. So a record gets code only
//! if doing a part of it twice does no harm.

mod edit;
mod input;
mod output;

use cranelift_codegen::ir::InstBuilder;
use rpg_runtime::tables::{Address, Area, Condition, FileId, OutputId, Tables};

use super::emitter::Emitter;
use super::memory::Place;
use super::numbers::SIGN_FACTORS;
use edit::Stencils;

/// How many fields of a program get code. Each takes as long to compile as it saves on some 10,000 records, and a
/// program with more has few that it writes often.
const MAX_FIELDS: usize = 256;

/// The longest characters that the code moves.
const MAX_CHARACTERS: u32 = 1024;

/// A record that gets code.
#[derive(Clone, Copy)]
pub(super) enum Record {
    /// A file, and a place in its list of record types.
    Input(FileId, usize),
    Output(OutputId),
}

pub(super) struct Records {
    /// Each with the number of its bytes that the code touches.
    pub(super) chosen: Vec<(Record, u32)>,
    pub(super) stencils: Stencils,
}

impl Records {
    pub(super) fn choose(tables: &Tables) -> Self {
        let stencils = Stencils::new(tables.storage_size as usize + SIGN_FACTORS.len());
        let mut records = Self { chosen: Vec::new(), stencils };
        let mut room = MAX_FIELDS;
        let mut admit = |fields: usize| room.checked_sub(fields).map(|left| room = left).is_some() && fields > 0;
        for (id, file) in tables.files.iter_enumerated() {
            for (index, record) in file.records.iter().enumerate() {
                if let Some(length) = input::length(record).filter(|_| admit(input::moves(record))) {
                    records.chosen.push((Record::Input(id, index), length));
                }
            }
        }
        for id in output::by_frequency(tables) {
            let record = &tables.output[id];
            if let Some(length) = output::length(record)
                && admit(record.fields.len())
                && records.stencils.add_all(record, tables.options.notation)
            {
                records.chosen.push((Record::Output(id), length));
            }
        }
        records
    }
}

/// Whether a store into the area could change an indicator.
fn holds_indicators(area: Area) -> bool {
    area.address < Address::COLLATION
}

impl Emitter<'_> {
    /// Writes the whole function, which returns 1 if it did the record and 0 if it gave up.
    pub(super) fn record(&mut self, record: Record) {
        let tables = &self.plan.module.tables;
        let bytes = Place { base: self.argument, offset: 0 };
        match record {
            Record::Input(file, index) => self.take_record(&tables.files[file].records[index], bytes),
            Record::Output(id) => self.build_record(&tables.output[id], bytes),
        }
        self.end_lines();
        self.answer(true);
        if let Some(hand_over) = self.hand_over.take() {
            self.go_on_in(hand_over);
            self.answer(false);
        }
    }

    fn answer(&mut self, done: bool) {
        let done = self.word(done.into());
        self.ins().return_(&[done]);
    }

    /// Writes code that runs only if all the conditions hold.
    fn when(&mut self, conditions: &[Condition], write: impl FnOnce(&mut Self)) {
        if conditions.is_empty() {
            return write(self);
        }
        let after = self.builder.create_block();
        for condition in conditions {
            let (on, next) = (self.test_indicator(condition.indicator), self.builder.create_block());
            let (yes, no) = if condition.on { (next, after) } else { (after, next) };
            self.ins().brif(on, yes, &[], no, &[]);
            self.go_on_in(next);
        }
        write(self);
        self.ins().jump(after, &[]);
        self.go_on_in(after);
    }
}
