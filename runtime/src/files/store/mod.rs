//! The files of one job, and the operations that its programs do on them.

mod buffer;
mod ending;
mod foresight;
mod locate;
mod open;
mod others;
mod request;
mod search;
mod stream;
mod transfer;

use std::io::{BufRead, Write};
use std::path::PathBuf;
use std::sync::Arc;

use rpg_spec::CodePage;
use rpg_spec::text::Encoding;
use rustc_hash::FxHashMap;

use super::area::Area;
use super::bytes::{append_built, fitted};
use super::database::Database;
use super::dataset::{DatasetId, Datasets, Home};
use super::flat::Progress;
use super::keyed::Cursor;
use super::messages::{CONFLICT, NO_CURRENT_RECORD, NOT_ALLOWED};
use super::pipe::BLOCK;
use super::report::Printer;
use super::terminal::Terminal;
use super::{Binding, Error, Result, Step};
use crate::tables::FormatId;
pub(crate) use buffer::Buffer;
use foresight::Foresight;
use locate::Place;
use request::{Request, Usage};
use stream::Stream;
pub use transfer::Transfer;

/// Where a job's files are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The folder of the files that have no binding, and of the data areas.
    pub dir: PathBuf,
    /// The files that stand on paths of their own.
    pub bindings: Vec<Binding>,
    /// The database that holds the disk files without a binding.
    pub database: Option<PathBuf>,
    /// Whether keys are in the order of ASCII rather than EBCDIC.
    pub ascii_order: bool,
    /// Where the job counts what it reads.
    pub progress: Arc<Progress>,
    /// The files that no output may replace. The database is one without being added.
    pub protected: Arc<super::Protected>,
}

impl Settings {
    /// The code page that a program's characters are taken to be in. 1140 is 037 with the euro in place of `¤`, so a
    /// job that has a file in it reads and prints that code as the euro.
    fn code_page(&self, declared: CodePage) -> CodePage {
        let euro = |binding: &Binding| binding.options.encoding == Some(Encoding::Ebcdic(CodePage::Cp1140));
        if declared == CodePage::Cp037 && self.bindings.iter().any(euro) { CodePage::Cp1140 } else { declared }
    }
}

/// An open data file. Once it is closed, the handle may be given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(usize);

/// The files of one job. Dropping it leaves them all as they were.
pub struct Store {
    // The open files go first, so that their threads end before the drafts are removed.
    opens: Vec<Open>,
    printers: Vec<(Place, Printer)>,
    datasets: Datasets,
    places: FxHashMap<Place, DatasetId>,
    areas: Vec<(Option<String>, Area)>,
    database: Option<Database>,
    settings: Settings,
    /// The flat file of each name that has been looked for.
    located: FxHashMap<String, Binding>,
    terminal: Terminal,
    /// Whether any file has been opened under commitment control.
    controlled: bool,
    /// Records were lost on their way to a file. Even if the program carried on, nothing may be saved.
    failure: Option<Error>,
}

struct Open {
    buffer: Buffer,
    format: FormatId,
    foresight: Foresight,
    mode: Mode,
    request: Request,
    /// The physical file of each format, and after them the others of a join.
    datasets: Vec<DatasetId>,
    label: String,
}

enum Mode {
    Closed,
    Stream(Stream),
    Cursor(Cursor),
}

impl Store {
    /// A store whose standard streams are `input` and `output`.
    pub fn new(settings: Settings, input: Box<dyn BufRead + Send>, output: Box<dyn Write + Send>) -> Result<Self> {
        for (index, binding) in settings.bindings.iter().enumerate() {
            if settings.bindings[..index].iter().any(|other| other.name() == binding.name() && other != binding) {
                return Err(Error::unavailable(&CONFLICT, format!("--file is given twice for {}", binding.name())));
            }
        }
        Ok(Self {
            opens: Vec::new(),
            printers: Vec::new(),
            datasets: Datasets::new(),
            places: FxHashMap::default(),
            areas: Vec::new(),
            database: None,
            settings,
            located: FxHashMap::default(),
            terminal: Terminal::new(input, output),
            controlled: false,
            failure: None,
        })
    }

    /// The record last read.
    #[inline]
    pub fn record(&self, handle: Handle) -> &[u8] {
        self.opens[handle.0].buffer.record().unwrap_or_default()
    }

    /// The relative number of the record last read or written, from 1.
    #[inline]
    pub fn number(&self, handle: Handle) -> u64 {
        self.opens[handle.0].buffer.number
    }

    /// The format of the record last read.
    #[inline]
    pub fn format(&self, handle: Handle) -> FormatId {
        self.opens[handle.0].format
    }

    /// The file as the user knows it.
    pub fn path(&self, handle: Handle) -> &str {
        &self.opens[handle.0].label
    }

    /// Whether the file's own bytes are EBCDIC, so that its signs are IBM's.
    pub(crate) fn is_ebcdic(&self, handle: Handle) -> bool {
        let dataset = self.opens[handle.0].datasets.first().map(|&id| &self.datasets[id]);
        dataset.is_some_and(|dataset| matches!(&dataset.home, Home::Flat(flat) if flat.is_ebcdic()))
    }

    /// Whether there is a record to update or delete.
    #[inline]
    pub fn holds(&self, handle: Handle) -> bool {
        self.opens[handle.0].buffer.held
    }

    /// Gives up the right to update or delete the record last read.
    #[inline]
    pub fn release(&mut self, handle: Handle) {
        self.opens[handle.0].buffer.held = false;
    }

    /// Reads the next record, if there is one.
    #[inline]
    pub fn read(&mut self, handle: Handle) -> Result<bool> {
        if self.opens[handle.0].buffer.advance() { Ok(true) } else { self.read_on(handle) }
    }

    /// Whether the next record is in the file's buffer.
    #[inline]
    pub(crate) fn has_read_ahead(&self, handle: Handle) -> bool {
        self.opens[handle.0].buffer.has_next()
    }

    /// Exchanges a file's buffer for another. Until it has its own again, nothing may be done that involves the file.
    #[inline]
    pub(crate) fn swap_buffer(&mut self, handle: Handle, other: &mut Buffer) {
        std::mem::swap(&mut self.opens[handle.0].buffer, other);
    }

    fn read_on(&mut self, handle: Handle) -> Result<bool> {
        let Open { buffer, mode, request, label, .. } = &mut self.opens[handle.0];
        match mode {
            Mode::Stream(stream) if request.usage.reads() => {
                let outcome = stream.next(&mut buffer.block, buffer.length);
                (buffer.start, buffer.ahead, buffer.held) = (0, buffer.block.len(), !buffer.block.is_empty());
                buffer.number += u64::from(buffer.held);
                outcome.map(|()| buffer.held).map_err(|error| error.in_file(label))
            }
            _ => self.fetch(handle, None, |cursor, all, record| cursor.step(all, Step::default(), record)),
        }
    }

    /// Adds a record.
    #[inline]
    pub fn write(&mut self, handle: Handle, format: Option<FormatId>, record: &[u8]) -> Result<()> {
        let outcome = self.write_in_place(handle, &fitted(record, self.opens[handle.0].buffer.length), |_| true);
        outcome.unwrap_or_else(|| self.add(handle, format, None, record))
    }

    /// Adds what `build` makes of a template, if the file is only being written and the template is a whole record.
    /// `None` says that nothing was added.
    #[expect(clippy::inline_always, reason = "it is a part of writing each record")]
    #[inline(always)]
    pub(crate) fn write_in_place(
        &mut self,
        handle: Handle,
        template: &[u8],
        build: impl FnOnce(&mut [u8]) -> bool,
    ) -> Option<Result<()>> {
        let open = &mut self.opens[handle.0];
        let Mode::Stream(stream) = &mut open.mode else { return None };
        (!open.request.usage.reads() && template.len() == open.buffer.length).then_some(())?;
        append_built(&mut open.buffer.block, template, build)?;
        open.buffer.number += 1;
        if open.buffer.block.len() < BLOCK {
            return Some(Ok(()));
        }
        Some(stream.send(&mut open.buffer.block).map_err(|error| error.in_file(&open.label)))
    }

    /// Adds a record in the empty place with this number, or past the end.
    pub fn write_at(&mut self, handle: Handle, number: u64, record: &[u8]) -> Result<()> {
        self.add(handle, None, Some(number), record)
    }

    fn add(&mut self, handle: Handle, format: Option<FormatId>, number: Option<u64>, record: &[u8]) -> Result<()> {
        let open = &self.opens[handle.0];
        if !open.request.adds {
            return Err(open.refusal("records cannot be added to it"));
        }
        let first = FormatId::new(0);
        let added =
            self.with_cursor(handle, format, |cursor, all| cursor.add(all, format.unwrap_or(first), number, record))?;
        self.opens[handle.0].buffer.number = added;
        Ok(())
    }

    /// Rewrites the record last read.
    #[inline]
    pub fn update(&mut self, handle: Handle, record: &[u8]) -> Result<()> {
        self.change(handle, Some(record))?;
        let buffer = &mut self.opens[handle.0].buffer;
        buffer.block[buffer.start..][..buffer.length].copy_from_slice(&fitted(record, buffer.length));
        Ok(())
    }

    /// Deletes the record last read.
    pub fn delete(&mut self, handle: Handle) -> Result<()> {
        self.change(handle, None).map(|()| self.release(handle))
    }

    #[inline]
    fn change(&mut self, handle: Handle, record: Option<&[u8]>) -> Result<()> {
        let open = &mut self.opens[handle.0];
        if open.request.usage != Usage::Update && !open.request.grows {
            return Err(open.refusal("it is not open for update"));
        }
        if !open.buffer.held {
            let text = "there is no record to change, since none has just been read";
            return Err(Error::bad_data(&NO_CURRENT_RECORD, text).in_file(&open.label));
        }
        if let Mode::Stream(stream) = &mut open.mode {
            stream.note_change(record.is_none().then_some(open.buffer.start));
            return Ok(());
        }
        self.with_cursor(handle, None, |cursor, all| cursor.change(all, record))
    }

    /// `FEOD`: an input file is at its end, and an output file's records are passed on.
    pub fn force_end(&mut self, handle: Handle) -> Result<()> {
        let open = &mut self.opens[handle.0];
        open.buffer.held = false;
        match &mut open.mode {
            Mode::Stream(stream) if !open.request.usage.reads() => {
                stream.flush(&mut open.buffer.block).map_err(|error| error.in_file(&open.label))
            }
            Mode::Stream(stream) => {
                stream.stop();
                open.buffer.ahead = 0;
                Ok(())
            }
            _ => self.with_cursor(handle, None, |cursor, _| {
                cursor.end();
                Ok(())
            }),
        }
    }
}

impl Open {
    #[cold]
    fn refusal(&self, reason: &str) -> Error {
        Error::bad_data(&NOT_ALLOWED, format!("{} cannot do that: {reason}", self.request.name)).in_file(&self.label)
    }
}
