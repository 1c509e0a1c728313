//! A record to a line.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rpg_spec::ebcdic::BLANK;
use rpg_spec::text::Encoding;

use super::encoding::{TextOutput, Utf8Input, lacking, not_utf8};
use super::fields::Signs;
use super::lines::{Taken, take_plain};
use super::value::composed;
use super::{Input, read_some};
use crate::files::bytes::{hex, translate, trimmed};
use crate::files::messages::{CHARACTER, LONG_RECORD};
use crate::files::pipe::{BLOCK, Consumer, Producer};
use crate::files::shape::Shape;
use crate::files::{Error, Result};

pub(super) struct Reader {
    input: Utf8Input<Input>,
    shape: Arc<Shape>,
    signs: Signs,
    buffer: Vec<u8>,
    /// The part of the buffer that is read and not yet used.
    unused: Range<usize>,
    /// Whether the last line ended in a carriage return, to which a line feed would belong.
    after_return: bool,
    at_end: bool,
    count: u64,
    /// Where to note the empty lines at the end, if they are not records.
    ignored: Option<Arc<AtomicU64>>,
    /// The empty lines that become records only if another line follows.
    held: u64,
}

impl Reader {
    pub(super) fn new(
        input: Utf8Input<Input>,
        shape: Arc<Shape>,
        encoding: Encoding,
        ignored: Option<Arc<AtomicU64>>,
    ) -> Self {
        let buffer = vec![0; BLOCK + 4 * shape.length];
        let signs = Signs::new(Arc::clone(&shape), encoding);
        Self {
            input,
            shape,
            signs,
            buffer,
            unused: 0..0,
            after_return: false,
            at_end: false,
            count: 0,
            ignored,
            held: 0,
        }
    }

    /// Appends the whole lines that the buffer holds, in Latin-1, until the block is full.
    fn split(&mut self, records: &mut Vec<u8>) -> Result<()> {
        let length = self.shape.length;
        let text = &self.buffer[self.unused.clone()];
        if text.is_empty() || !self.at_end && memchr::memchr2(b'\n', b'\r', text).is_none() {
            return Ok(());
        }
        records.resize(BLOCK.next_multiple_of(length), b' ');
        let taken =
            if self.held == 0 && !self.after_return { take_plain(text, records, length) } else { Taken::default() };
        self.unused.start += taken.text;
        self.count += (taken.records / length) as u64;

        let text = &text[taken.text..];
        let unfinished = (self.at_end && !matches!(text, [] | [.., b'\n' | b'\r'])).then_some(text.len());
        let mut places = records[taken.records..].chunks_exact_mut(length);
        let (mut start, mut filled, mut outcome) = (0, taken.records, Ok(()));
        for end in memchr::memchr2_iter(b'\n', b'\r', text).chain(unfinished) {
            let (line, ending) = (&text[start..end], text.get(end));
            if self.after_return && line.is_empty() && ending == Some(&b'\n') {
                // The second half of a CRLF.
            } else if line.is_empty() && self.ignored.is_some() {
                self.held += 1;
            } else {
                while self.held > 0 && places.next().is_some() {
                    (self.held, self.count, filled) = (self.held - 1, self.count + 1, filled + length);
                }
                let Some(record) = places.next() else { break };
                match record.get_mut(..line.len()) {
                    Some(place) if line.is_ascii() => place.copy_from_slice(line),
                    _ => {
                        if let Err(error) = place_with_care(line, record, &self.shape) {
                            outcome = Err(error.at_record(self.count + 1));
                            break;
                        }
                    }
                }
                filled += length;
                self.count += 1;
            }
            self.after_return = ending == Some(&b'\r');
            start = text.len().min(end + 1);
        }
        records.truncate(filled);
        self.unused.start += start;
        outcome
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.unused.clone(), 0);
        let mut kept = self.unused.len();
        if kept > BLOCK / 2 + 4 * self.shape.length {
            // No record is so long, so all that matters of the rest is whether it is blank.
            let enough = 4 * self.shape.length;
            if self.buffer[enough..kept].iter().any(|&byte| byte != b' ') {
                return Err(too_long(None, &self.shape));
            }
            kept = enough + 1;
        }
        let fresh = read_some(&mut self.input, &mut self.buffer[kept..])?;
        (self.unused, self.at_end) = (0..kept + fresh, fresh == 0);
        Ok(())
    }
}

impl Producer for Reader {
    fn produce(&mut self, records: &mut Vec<u8>) -> Result<()> {
        loop {
            let outcome = self.split(records);
            if outcome.is_err() || !records.is_empty() || self.at_end {
                if let Some(ignored) = self.ignored.as_ref().filter(|_| self.at_end && self.unused.is_empty()) {
                    ignored.store(self.held, Ordering::Relaxed);
                }
                translate(records, self.shape.code_page.latin1_codes());
                self.signs.after_reading(records);
                return outcome;
            }
            self.refill().map_err(|error| error.at_record(self.count + 1))?;
        }
    }
}

/// Places a line that is long or not ASCII in a blank record.
#[cold]
fn place_with_care(line: &[u8], record: &mut [u8], shape: &Shape) -> Result<()> {
    let line = std::str::from_utf8(line).map_err(|error| not_utf8(line, error, shape))?;
    let line = composed(line.trim_end_matches(' '));
    let page = shape.code_page;
    let mut places = record.iter_mut();
    for character in line.chars() {
        let code = page.encode(character).ok_or_else(|| lacking(character, page))?;
        *places.next().ok_or_else(|| too_long(Some(line.chars().count()), shape))? =
            page.to_latin1()[usize::from(code)];
    }
    Ok(())
}

pub(super) fn too_long(characters: Option<usize>, shape: &Shape) -> Error {
    let (name, length) = (&shape.name, shape.length);
    let found = characters.map_or("far more".to_owned(), |characters| characters.to_string());
    let error = Error::bad_data(
        &LONG_RECORD,
        format!("the record is too long: the record length of {name} is {length}, and it has {found} characters"),
    );
    if characters.is_none_or(|characters| characters >= 2 * length) {
        error.with_hint(format!("if the file has no line ends, say --file {name}=PATH,fixed"))
    } else {
        error
    }
}

pub(super) struct Writer {
    output: TextOutput,
    shape: Arc<Shape>,
    signs: Signs,
    line_end: Vec<u8>,
    lines: Vec<u8>,
    count: u64,
}

impl Writer {
    pub(super) fn new(output: TextOutput, shape: Arc<Shape>) -> Self {
        let line_end = shape.code_page.encode_all(output.line_end).unwrap_or_default();
        let signs = Signs::new(Arc::clone(&shape), output.encoding);
        Self { output, shape, signs, line_end, lines: Vec::new(), count: 0 }
    }

    fn check_no_line_ends(&self, records: &[u8]) -> Result<()> {
        let code = |latin1: u8| self.shape.code_page.latin1_codes()[usize::from(latin1)];
        let third = if matches!(self.output.encoding, Encoding::Ebcdic(_)) { 0x85 } else { b'\n' };
        let Some(at) = memchr::memchr3(code(b'\n'), code(b'\r'), code(third), records) else { return Ok(()) };
        let (name, length) = (&self.shape.name, self.shape.length);
        let text = format!("position {} holds {}, which would end the line", at % length + 1, hex(&records[at..=at]));
        let hint = format!("records with any bytes in them need --file {name}=PATH,fixed");
        Err(Error::bad_data(&CHARACTER, text).at_record(self.count + (at / length) as u64 + 1).with_hint(hint))
    }
}

impl Consumer for Writer {
    fn consume(&mut self, records: &mut [u8]) -> Result<()> {
        self.check_no_line_ends(records)?;
        self.signs.before_writing(records);
        self.lines.clear();
        for record in records.chunks_exact(self.shape.length) {
            self.lines.extend_from_slice(if record.last() == Some(&BLANK) { trimmed(record) } else { record });
            self.line_end.iter().for_each(|&code| self.lines.push(code));
        }
        self.count += (records.len() / self.shape.length) as u64;
        self.output.write_codes(&mut self.lines, self.shape.code_page)
    }
}
