//! Recoding records between a file's code page and the program's, field by field where that matters.
//!
//! Packed and binary bytes stay as they are. A zoned zero with a sign is X'C0' or X'D0' in every EBCDIC code page,
//! and `{` or `}` in every other encoding, though only some code pages have those characters at those codes.

use std::sync::Arc;

use rpg_spec::CodePage;
use rpg_spec::text::Encoding;

use crate::files::bytes::{ByteTable, table_of, translate};
use crate::files::messages::{CHARACTER, WRONG_FORMAT};
use crate::files::shape::Shape;
use crate::files::{Error, Result};

const SIGNED_ZEROS: [u8; 2] = [0xC0, 0xD0];

/// Mends the signed zeros of records whose characters are in the program's code page.
pub(super) struct Signs {
    shape: Arc<Shape>,
    /// Each code in the program, and what comes of the file's spelling of it.
    pairs: Vec<(u8, u8)>,
}

impl Signs {
    pub(super) fn new(shape: Arc<Shape>, encoding: Encoding) -> Self {
        let spellings = match encoding {
            Encoding::Ebcdic(page) => SIGNED_ZEROS.map(|code| page.decode(code)),
            _ => ['{', '}'],
        };
        Self::spelt(shape, spellings)
    }

    pub(super) fn spelt(shape: Arc<Shape>, spellings: [char; 2]) -> Self {
        let pair = |(code, spelling)| Some((code, shape.code_page.encode(spelling)?));
        let pairs = SIGNED_ZEROS.into_iter().zip(spellings).filter_map(pair).filter(|(code, read)| code != read);
        Self { pairs: pairs.collect(), shape }
    }

    pub(super) fn after_reading(&self, records: &mut [u8]) {
        // Some formats spell a plus zero as a plain one, which must stay plain.
        self.replace(records, |byte| self.pairs.iter().find(|pair| pair.1 == byte && byte != 0xF0).map(|pair| pair.0));
    }

    pub(super) fn before_writing(&self, records: &mut [u8]) {
        self.replace(records, |byte| self.pairs.iter().find(|pair| pair.0 == byte).map(|pair| pair.1));
    }

    fn replace(&self, records: &mut [u8], replacement: impl Fn(u8) -> Option<u8>) {
        if self.pairs.is_empty() {
            return;
        }
        let mut layouts = Vec::new();
        for record in records.chunks_exact_mut(self.shape.length) {
            self.shape.identify(record, &mut layouts);
            for &at in layouts.iter().flat_map(|layout| &layout.signs) {
                record[at] = replacement(record[at]).unwrap_or(record[at]);
            }
        }
    }
}

/// One direction of a recoding.
struct Mapping {
    table: ByteTable,
    /// The character of each byte that has no counterpart.
    lacking: [Option<char>; 256],
    complete: bool,
}

impl Mapping {
    fn new(from: &[char; 256], to: &[char; 256]) -> Self {
        let counterpart = |byte: u8| (0..=u8::MAX).find(|&other| to[usize::from(other)] == from[usize::from(byte)]);
        let mut lacking = from.map(Some);
        (0..=u8::MAX).filter(|&byte| counterpart(byte).is_some()).for_each(|byte| lacking[usize::from(byte)] = None);
        let complete = lacking.iter().all(Option::is_none);
        Self { table: table_of(|byte| counterpart(byte).unwrap_or(0)), lacking, complete }
    }
}

/// Recodes records that have a byte for each character.
pub(super) struct Recoder {
    shape: Arc<Shape>,
    pub(super) signs: Signs,
    /// `None` if the file is in the program's code page.
    mapping: Option<Mapping>,
    /// The code page that records are recoded into.
    target: Encoding,
    before: Vec<u8>,
    count: u64,
}

impl Recoder {
    pub(super) fn inward(shape: Arc<Shape>, encoding: Encoding) -> Self {
        let own = Encoding::Ebcdic(shape.code_page);
        Self::new(shape, encoding, encoding, own)
    }

    pub(super) fn outward(shape: Arc<Shape>, encoding: Encoding) -> Result<Self> {
        let own = Encoding::Ebcdic(shape.code_page);
        if encoding != own && shape.ambiguous {
            let text = "its output records have packed fields and characters in the same positions, and no constant \
                        tells them apart";
            let hint = format!("write EBCDIC with --file {}=PATH,fixed,cp={}", shape.name, shape.code_page);
            return Err(Error::unavailable(&WRONG_FORMAT, text).with_hint(hint));
        }
        Ok(Self::new(shape, encoding, own, encoding))
    }

    fn new(shape: Arc<Shape>, file: Encoding, from: Encoding, target: Encoding) -> Self {
        let characters = |encoding: Encoding| encoding.byte_table().unwrap_or_else(|| latin1(CodePage::default()));
        let mapping = (from != target).then(|| Mapping::new(&characters(from), &characters(target)));
        Self { signs: Signs::new(Arc::clone(&shape), file), shape, mapping, target, before: Vec::new(), count: 0 }
    }

    /// Recodes what was read. On an error, the records from the bad one on are dropped.
    pub(super) fn read(&mut self, records: &mut Vec<u8>) -> Result<()> {
        let before = self.count;
        let outcome = self.recode(records, true);
        records.truncate(usize::try_from(self.count - before).unwrap_or(0) * self.shape.length);
        self.signs.after_reading(records);
        outcome
    }

    pub(super) fn write(&mut self, records: &mut [u8]) -> Result<()> {
        self.signs.before_writing(records);
        self.recode(records, false)
    }

    fn recode(&mut self, records: &mut [u8], inward: bool) -> Result<()> {
        let length = self.shape.length;
        let by_field = |mapping: &&Mapping| !mapping.complete || self.shape.has_binary();
        let Some(mapping) = self.mapping.as_ref().filter(by_field) else {
            if let Some(mapping) = &self.mapping {
                translate(records, &mapping.table);
            }
            self.count += (records.len() / length) as u64;
            return Ok(());
        };
        self.before.clear();
        self.before.extend_from_slice(records);
        translate(records, &mapping.table);
        let mut layouts = Vec::new();
        for (after, before) in records.chunks_exact_mut(length).zip(self.before.chunks_exact(length)) {
            self.shape.identify(if inward { after } else { before }, &mut layouts);
            let binary = || layouts.iter().flat_map(|layout| &layout.binary);
            binary().for_each(|range| after[range.clone()].copy_from_slice(&before[range.clone()]));
            let lacking = |(at, &byte): (usize, &u8)| {
                mapping.lacking[usize::from(byte)].filter(|_| !binary().any(|range| range.contains(&at)))
            };
            if !mapping.complete
                && let Some(character) = before.iter().enumerate().find_map(lacking)
            {
                let text = format!("{} lacks the character {character:?}", self.target);
                return Err(Error::bad_data(&CHARACTER, text).at_record(self.count + 1));
            }
            self.count += 1;
        }
        Ok(())
    }
}

fn latin1(page: CodePage) -> [char; 256] {
    page.latin1_codes().map(|code| page.decode(code))
}
