//! Edits a number without a branch: its digits are dropped into a text that its sign and length pick from a table.
//!
//! The table is made by the runtime's own editing, so no rule of edit codes or words is known here.

use cranelift_codegen::ir::{InstBuilder, Value};
use rpg_runtime::edit::Mask;
use rpg_runtime::tables::{Address, Editing, Format, Item, Notation, Numeric, OutputRecord};
use rustc_hash::FxHashMap;

use crate::native::arithmetic::{Integer, MAX_PLACES, power};
use crate::native::emitter::Emitter;
use crate::native::memory::{Place, WORD};

/// How numbers of one type are written under one editing.
pub(super) enum Method {
    Plain(Numeric),
    Edited(Stencil),
}

pub(super) struct Stencil {
    pub(super) width: u32,
    /// Where each digit goes, from the lowest up.
    positions: Vec<u32>,
    /// For each count of significant digits, the text of a positive and of a negative number, with zeros for digits.
    /// A leading zero adds nothing to whatever stands in its place, so all digits are dropped in alike.
    texts: Address,
}

/// The methods that a program uses. Their tables follow its own storage and that of the signs.
pub(in crate::native) struct Stencils {
    methods: FxHashMap<(Numeric, Editing), Method>,
    start: usize,
    pub(in crate::native) tables: Vec<u8>,
}

impl Stencils {
    pub(super) fn new(start: usize) -> Self {
        Self { methods: FxHashMap::default(), start, tables: Vec::new() }
    }

    pub(super) fn method(&self, numeric: Numeric, editing: &Editing) -> &Method {
        &self.methods[&(numeric, editing.clone())]
    }

    /// Adds the method of each number in a record. Tells whether all have one, and all fields start inside it.
    pub(super) fn add_all(&mut self, record: &OutputRecord, notation: Notation) -> bool {
        record.fields.iter().all(|field| {
            let width = match &field.item {
                Item::Field { from, editing, .. } => match from.first.ty.numeric() {
                    Some(numeric) => self.add(numeric, editing, notation),
                    None => Some(from.first.ty.size() * from.count),
                },
                Item::Constant(text) => u32::try_from(text.len()).ok(),
                Item::Place(_) => None,
            };
            width.is_some_and(|width| width <= field.end)
        })
    }

    /// Gives the width.
    fn add(&mut self, numeric: Numeric, editing: &Editing, notation: Notation) -> Option<u32> {
        let (key, mask) = ((numeric, editing.clone()), Mask::new(numeric, editing, &notation).ok()?);
        if !self.methods.contains_key(&key) {
            let method = match mask.unedited() {
                Some(Numeric { format: Format::LeadingSign | Format::TrailingSign, .. }) => return None,
                Some(external) => Method::Plain(external),
                None => Method::Edited(self.stencil(&mask, numeric.digits.min(MAX_PLACES + 1))?),
            };
            self.methods.insert(key, method);
        }
        Some(mask.width())
    }

    fn stencil(&mut self, mask: &Mask, digits: u8) -> Option<Stencil> {
        let text = |value: i128| {
            let mut text = vec![0; mask.width() as usize];
            mask.write(value, &mut text);
            text
        };
        let texts = Address(u32::try_from(self.start + self.tables.len()).ok()?);
        self.tables.extend(text(0).repeat(2));
        let mut positions = Vec::new();
        for unit in (0..digits).map(|rank| i128::from(power(rank))) {
            let position = text(unit).iter().zip(text(2 * unit)).position(|(one, two)| *one != two)?;
            for mut text in [text(unit), text(-unit)] {
                text[position] -= 1;
                self.tables.extend(text);
            }
            positions.push(u32::try_from(position).ok()?);
        }
        Some(Stencil { width: mask.width(), positions, texts })
    }
}

/// Digits that adjoin both in one word of the number and in one word of the text.
struct Run {
    word: usize,
    kept: u64,
    /// How many bytes further on they stand in the text's word, round its end.
    rotation: u32,
}

impl Stencil {
    /// The digits that go in the word of text that starts at some offset.
    fn runs(&self, start: u32) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for (rank, position) in (0..).zip(&self.positions).filter(|(_, at)| (start..start + WORD).contains(at)) {
            let (word, byte) = ((rank / WORD) as usize, WORD - 1 - rank % WORD);
            let (kept, rotation) = (0xFF << (8 * byte), (WORD + position - start - byte) % WORD);
            match runs.last_mut() {
                Some(last) if (last.word, last.rotation) == (word, rotation) => last.kept |= kept,
                _ => runs.push(Run { word, kept, rotation }),
            }
        }
        runs
    }
}

impl Emitter<'_> {
    pub(super) fn edit(&mut self, number: Integer, stencil: &Stencil, to: Place) {
        let mut rest = self.magnitude(number);
        let mut words = Vec::new();
        for _ in stencil.positions.chunks(WORD as usize) {
            let digits;
            (rest, digits) = self.divide(rest, power(WORD));
            words.push(self.spread_digits(digits));
        }
        let significant = self.count_digits(&words);
        let (doubled, negative) = (self.shift_left(significant, 1), self.shift_right(number.value, 63));
        let row = self.ins().iadd(doubled, negative);
        let (distance, table) = (self.scale(row, stencil.width.into()), self.place_at(stencil.texts));
        let background = Place { base: self.ins().iadd(table.base, distance), ..table };

        let words: Vec<_> = words.into_iter().map(|word| self.ins().bswap(word)).collect();
        for start in (0..stencil.width).step_by(WORD as usize) {
            let count = (stencil.width - start).min(WORD);
            let mut text = self.load_bytes(background + start, count);
            for Run { word, kept, rotation } in stencil.runs(start) {
                let digits = self.mask(words[word], kept);
                let digits =
                    if rotation == 0 { digits } else { self.ins().rotl_imm_u(digits, i64::from(8 * rotation)) };
                text = self.ins().bor(text, digits);
            }
            self.store_bytes(to + start, count, text);
        }
    }

    /// How many digits there are up to the highest that is not zero, given a digit to a byte and the lowest first.
    fn count_digits(&mut self, words: &[Value]) -> Value {
        let (mut highest, mut bits) = (words[0], self.word(64 + 7));
        for (word, below) in words[1..].iter().zip((64..).step_by(64)) {
            let up_to_here = self.word(below + 64 + 7);
            highest = self.ins().select(*word, *word, highest);
            bits = self.ins().select(*word, up_to_here, bits);
        }
        let zeros = self.ins().clz(highest);
        let used = self.ins().isub(bits, zeros);
        self.shift_right(used, 3)
    }
}
