//! The formats of flat files: bytes to blocks of EBCDIC records, and back.

mod csv_header;
mod csv_rows;
mod dec;
mod encoding;
mod fields;
mod fixed;
mod lines;
mod text;
mod unpack;
pub(super) mod value;

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rpg_spec::text::Encoding;

use super::binding::{DecForm, EmptyEnd, Options, RecordForm};
use super::messages::WRONG_FORMAT;
use super::pipe::{Consumer, Inflow, Outflow, Producer};
use super::shape::Shape;
use super::{Error, Result};

pub(super) use encoding::{CONTROL_Z, TextOutput, lacking};
pub(super) use fixed::partial_record;

pub(super) type Input = Box<dyn Read + Send>;
pub(super) type Output = Box<dyn Write + Send>;

/// How much of a file is looked at to learn its style.
const HEAD: usize = 64 << 10;

/// How a file is stored: all that is needed to read it, and to write it back in the same way.
#[derive(Clone, Debug)]
pub(super) struct Style {
    form: Form,
    pub(super) encoding: Encoding,
    /// The length of the byte-order mark that the file begins with.
    mark: usize,
    pub(super) line_end: &'static str,
    /// Where the reader notes how many empty lines it ignored at the end, if it is to ignore them.
    ignored_lines: Option<Arc<AtomicU64>>,
}

#[derive(Clone, Debug)]
enum Form {
    Text,
    Fixed,
    Csv(csv_header::Dialect),
    Dec(dec::Framing),
}

/// What the records that are written come after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Continuing {
    No,
    AfterRecord,
    WithinLine,
}

impl Style {
    /// The style of a file that begins with `head`, or of a new file if that is empty.
    pub(super) fn detect(head: &[u8], options: Options, shape: &Shape) -> Result<Self> {
        let requested = options.format.unwrap_or(RecordForm::Text);
        check_suits(requested, shape)?;
        let (encoding, mark) = match requested {
            RecordForm::Text | RecordForm::Csv => encoding::detect(head, options.encoding, shape)?,
            RecordForm::Fixed => (fixed::encoding(head, options.encoding, shape)?, 0),
            RecordForm::Dec(DecForm::Sixbit | DecForm::Ascii) => (Encoding::Latin1, 0),
            RecordForm::Dec(_) => (options.encoding.unwrap_or(Encoding::Ebcdic(shape.code_page)), 0),
        };
        let ignored_lines = (options.empty_end == Some(EmptyEnd::Ignored)).then(Arc::default);
        let mut style = Self { form: Form::Text, encoding, mark, line_end: "\n", ignored_lines };
        style.form = match requested {
            RecordForm::Fixed => Form::Fixed,
            RecordForm::Dec(form) => {
                let mut framing = dec::Framing::new(form, options.blocked, shape);
                let stored = if holds_binary(requested) || shape.columns.is_empty() { shape } else { &shape.zoned() };
                framing.packing = options.packing.unwrap_or_else(|| framing.likely_packing(head, stored.length));
                Form::Dec(framing)
            }
            RecordForm::Text | RecordForm::Csv => {
                style.line_end = encoding::line_end(&head[mark..], encoding);
                if requested == RecordForm::Csv {
                    Form::Csv(csv_header::Dialect::detect(&style.sample(head), options.decimal_mark, shape)?)
                } else if options.format.is_none() && style.lacks_lines(head) {
                    Form::Fixed
                } else {
                    Form::Text
                }
            }
        };
        Ok(style)
    }

    /// EBCDIC without a line end anywhere is a run of records.
    fn lacks_lines(&self, head: &[u8]) -> bool {
        matches!(self.encoding, Encoding::Ebcdic(_)) && !head.is_empty() && !self.sample(head).contains(['\n', '\r'])
    }

    /// As much of `head` as can be read as text.
    pub(super) fn sample(&self, head: &[u8]) -> String {
        let mut text = Vec::new();
        let _ = encoding::Utf8Input::new(&head[self.mark..], self.encoding).read_to_end(&mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    pub(super) fn ignored_lines(&self) -> u64 {
        self.ignored_lines.as_ref().map_or(0, |count| count.load(Ordering::Relaxed))
    }

    /// Whether each record ends with a line end.
    pub(super) fn has_lines(&self) -> bool {
        matches!(self.form, Form::Text | Form::Csv(_))
    }

    /// Whether `tail`, the last bytes of the file, end a line.
    pub(super) fn ends_line(&self, tail: &[u8]) -> bool {
        let ends_with = |text: &str| {
            let mut end = Vec::new();
            encoding::encode(text.as_bytes(), self.encoding, &mut end).is_ok() && tail.ends_with(&end)
        };
        tail.len() <= self.mark || ["\n", "\r", self.line_end].into_iter().any(ends_with)
    }

    /// Fails if writing the file in this style would lose something that it holds.
    pub(super) fn check_rewritable(&self) -> Result<()> {
        if let Form::Csv(dialect) = &self.form { dialect.check_rewritable() } else { Ok(()) }
    }

    /// The records as the file has them, if they differ from the program's.
    fn stored_shape(&self, shape: &Shape) -> Option<Arc<Shape>> {
        let only_characters = match &self.form {
            Form::Text => true,
            Form::Dec(framing) => !holds_binary(RecordForm::Dec(framing.form)),
            Form::Fixed | Form::Csv(_) => false,
        };
        (only_characters && shape.binary_field.is_some()).then(|| Arc::new(shape.zoned()))
    }

    fn producer(&self, input: Input, shape: &Arc<Shape>) -> Box<dyn Producer> {
        let zoned = self.stored_shape(shape);
        let stored = Arc::clone(zoned.as_ref().unwrap_or(shape));
        let text = |input| encoding::Utf8Input::new(input, self.encoding);
        let producer: Box<dyn Producer> = match &self.form {
            Form::Text => Box::new(text::Reader::new(text(input), stored, self.encoding, self.ignored_lines.clone())),
            Form::Fixed => Box::new(fixed::Reader::new(input, stored, self.encoding)),
            Form::Csv(dialect) => Box::new(csv_rows::Reader::new(text(input), stored, dialect.clone())),
            Form::Dec(framing) => Box::new(dec::Reader::new(input, stored, self.encoding, *framing)),
        };
        match zoned {
            Some(zoned) => Box::new(unpack::Converting::new(producer, zoned, Arc::clone(shape))),
            None => producer,
        }
    }

    /// Writes records in this style, after any byte-order mark and header that the file still lacks.
    pub(super) fn outflow(&self, output: Output, shape: &Arc<Shape>, ending: Continuing) -> Result<Outflow> {
        let zoned = self.stored_shape(shape);
        let stored = Arc::clone(zoned.as_ref().unwrap_or(shape));
        let text = |output, preamble: &str| {
            let mut text = TextOutput::new(output, self.encoding, self.line_end);
            match ending {
                Continuing::No if self.mark > 0 => text.write("\u{FEFF}".as_bytes())?,
                Continuing::WithinLine => text.write(self.line_end.as_bytes())?,
                Continuing::No | Continuing::AfterRecord => {}
            }
            text.write(preamble.as_bytes())?;
            Ok::<_, Error>(text)
        };
        let consumer: Box<dyn Consumer> = match &self.form {
            Form::Text => Box::new(text::Writer::new(text(output, "")?, stored)),
            Form::Fixed => Box::new(fixed::Writer::new(output, stored, self.encoding)?),
            Form::Csv(dialect) => {
                dialect.check_rewritable()?;
                let wanted = ending == Continuing::No || dialect.leading_rows == 0;
                let preamble = if wanted { dialect.preamble(self.line_end) } else { String::new() };
                Box::new(csv_rows::Writer::new(text(output, &preamble)?, stored, dialect.clone()))
            }
            Form::Dec(framing) => Box::new(dec::Writer::new(output, &stored, self.encoding, *framing)?),
        };
        Ok(match zoned {
            Some(zoned) => Outflow::new(unpack::Converting::new(consumer, Arc::clone(shape), zoned)),
            None => Outflow::new(consumer),
        })
    }
}

/// Learns the style of a file and starts reading it.
pub(super) fn inflow(mut input: Input, options: Options, shape: &Arc<Shape>) -> Result<(Style, Inflow)> {
    let head = read_head(&mut input, options)?;
    let style = Style::detect(&head, options, shape)?;
    let mut head = io::Cursor::new(head);
    head.set_position(style.mark as u64);
    let inflow = Inflow::new(style.producer(Box::new(head.chain(input)), shape));
    Ok((style, inflow))
}

/// Reads the beginning of a file. Text from a terminal or a slow pipe is judged by its first line.
pub(super) fn read_head(input: &mut impl Read, options: Options) -> Result<Vec<u8>> {
    let mut head = vec![0; HEAD];
    let mut length = 0;
    let by_line = matches!(options.format, None | Some(RecordForm::Text));
    while length < HEAD && !(by_line && head[..length].contains(&b'\n')) {
        match read_some(input, &mut head[length..])? {
            0 => break,
            more => length += more,
        }
    }
    head.truncate(length);
    Ok(head)
}

fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(Error::reading),
        }
    }
}

fn holds_binary(form: RecordForm) -> bool {
    matches!(form, RecordForm::Fixed | RecordForm::Dec(DecForm::Ebcdic | DecForm::VariableEbcdic))
}

fn check_suits(form: RecordForm, shape: &Shape) -> Result<()> {
    let name = &shape.name;
    match &shape.binary_field {
        _ if !shape.columns.is_empty() => Ok(()),
        _ if form == RecordForm::Csv => {
            let text = format!("CSV needs the field names of a DDS, and {name} is program-described");
            let hint = format!("to take each line as a record, say --file {name}=PATH,text");
            Err(Error::unavailable(&WRONG_FORMAT, text).with_hint(hint))
        }
        Some(field) if !holds_binary(form) => {
            let (first, last) = (field.start + 1, field.end);
            let text = format!(
                "{name} has a packed or binary field in positions {first}-{last}, so it must be `fixed`, not text"
            );
            let hint = format!("say --file {name}=PATH,fixed and add ,cp=037 if its characters are EBCDIC");
            Err(Error::unavailable(&WRONG_FORMAT, text).with_hint(hint))
        }
        _ => Ok(()),
    }
}

impl<P: Producer + ?Sized> Producer for Box<P> {
    fn produce(&mut self, records: &mut Vec<u8>) -> Result<()> {
        (**self).produce(records)
    }
}

impl<C: Consumer + ?Sized> Consumer for Box<C> {
    fn consume(&mut self, records: &mut [u8]) -> Result<()> {
        (**self).consume(records)
    }

    fn finish(&mut self) -> Result<()> {
        (**self).finish()
    }
}
