//! Opening and closing, and the step from streaming a file to holding it in memory.
//!
//! A file is streamed for as long as nobody could tell. When it is wanted out of turn, or one opening of it could
//! miss the changes of another, all its streams become positions in one table.

use std::sync::Arc;

use index_vec::IndexVec;

use super::foresight::Foresight;
use super::locate::Place;
use super::request::{Request, Source, Usage};
use super::stream::Stream;
use super::{Buffer, Handle, Mode, Open, Store};
use crate::files::binding::{EmptyEnd, RecordForm};
use crate::files::dataset::{Dataset, DatasetId, Home};
use crate::files::flat::Medium;
use crate::files::keyed::{Cursor, Member, Row, joined_records};
use crate::files::messages::CONFLICT;
use crate::files::shape::Shape;
use crate::files::{Error, Result};
use crate::tables::{FileId, FormatId, Tables};

impl Store {
    /// Opens a data file of a program.
    pub fn open(&mut self, tables: &Tables, file: FileId) -> Result<Handle> {
        self.open_as(Request::new(tables, file, &self.settings)?)
    }

    pub(super) fn open_as(&mut self, mut request: Request) -> Result<Handle> {
        let mut datasets = Vec::new();
        for index in 0..request.sources.len() {
            let (id, options) = self.locate(&request, &request.sources[index])?;
            request.sources[index].options = options;
            datasets.push(id);
        }
        self.controlled |= request.commitment;
        let mut labels: Vec<_> = datasets.iter().map(|&id| self.datasets[id].label.as_str()).collect();
        labels.dedup();
        let label = labels.join(" and ");
        let mode = self.start(&request, &datasets).map_err(|error| error.in_file(&label))?;
        let (length, format) = (request.sources[0].shape.length, FormatId::new(0));
        let (buffer, foresight) = (Buffer { length, ..Buffer::default() }, Foresight::default());
        let open = Open { buffer, format, foresight, mode, request, datasets, label };
        let free = self.opens.iter().position(|open| matches!(open.mode, Mode::Closed));
        match free {
            Some(free) => self.opens[free] = open,
            None => self.opens.push(open),
        }
        Ok(Handle(free.unwrap_or(self.opens.len() - 1)))
    }

    /// The open files that see a physical file as the job has it now.
    pub(super) fn users(&self, id: DatasetId) -> Vec<Handle> {
        let uses = |open: &Open| match &open.mode {
            Mode::Closed | Mode::Stream(Stream { detached: true, .. }) => false,
            Mode::Stream(_) | Mode::Cursor(_) => open.datasets.contains(&id),
        };
        (0..self.opens.len()).filter(|&index| uses(&self.opens[index])).map(Handle).collect()
    }

    fn start(&mut self, request: &Request, datasets: &[DatasetId]) -> Result<Mode> {
        let (id, source) = (datasets[0], &request.sources[0]);
        let users = self.users(id);
        let requests = || users.iter().map(|user| &self.opens[user.0].request);
        let only_read = requests().all(|other| other.usage == Usage::Read);
        let replacer = requests().find(|other| other.usage == Usage::Replace && other.name != request.name);
        let replacer = replacer.map(|other| other.name.clone());
        let medium = self.datasets[id].flat().map(|flat| flat.medium);
        let in_turn =
            !(request.needs_memory() || request.random && medium.is_some_and(|medium| medium != Medium::File));
        if let Some(replacer) = replacer {
            // An old master and a new one on the same path: the old is read for as long as it is open.
            if request.usage != Usage::Read || !in_turn || medium.is_none() {
                return Err(conflict(format!(
                    "{replacer} is replacing it, so {} cannot use it in this way",
                    request.name
                )));
            }
            let mut stream = Stream::new(self.datasets[id].read(&source.shape, source.options)?, None, false);
            stream.detached = true;
            return Ok(Mode::Stream(stream));
        }
        if request.usage == Usage::Replace {
            self.make_way(id, &users, medium.is_some())?;
        }
        let dataset = &mut self.datasets[id];
        let streams = in_turn
            && !dataset.loaded
            && match request.usage {
                Usage::Read => only_read,
                Usage::Update => users.is_empty() && medium == Some(Medium::File),
                Usage::Append => users.is_empty() && !matches!(source.options.format, Some(RecordForm::Dec(_))),
                Usage::Replace => true,
            };
        if !streams {
            return self.cursor(request, datasets, request.usage == Usage::Replace).map(Mode::Cursor);
        }
        let (shape, mut options) = (&source.shape, source.options);
        // Where records are found by number or written back, a blank one at the end holds a place.
        if request.usage == Usage::Read && !request.random && medium == Some(Medium::File) {
            options.empty_end.get_or_insert(EmptyEnd::Ignored);
        }
        let inflow = if request.usage.reads() { dataset.read(shape, options)? } else { None };
        let outflow = match request.usage {
            Usage::Read => None,
            Usage::Update => dataset.flat().map(|flat| flat.rewrite(shape, options)).transpose()?,
            Usage::Append | Usage::Replace => dataset.write(shape, options, request.usage == Usage::Replace)?,
        };
        Ok(Mode::Stream(Stream::new(inflow, outflow, request.usage == Usage::Replace)))
    }

    /// Gets a file ready to be replaced. Those who stream a flat one go on with its old contents.
    fn make_way(&mut self, id: DatasetId, users: &[Handle], flat: bool) -> Result<()> {
        for user in users {
            let open = &mut self.opens[user.0];
            match &mut open.mode {
                Mode::Stream(stream) if flat && open.request.usage == Usage::Read => stream.detached = true,
                _ => return Err(conflict(format!("{} has it open, so it cannot be replaced", open.request.name))),
            }
        }
        self.unload(id)
    }

    fn unload(&mut self, id: DatasetId) -> Result<()> {
        if self.datasets[id].table.has_uncommitted() {
            return Err(conflict(
                "it has changes that wait for COMIT, so it cannot be opened in another way".to_owned(),
            ));
        }
        self.datasets[id].unload().inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// A position at the start of a file, whose physical files are brought into memory.
    fn cursor(&mut self, request: &Request, datasets: &[DatasetId], empty: bool) -> Result<Cursor> {
        let writes = request.usage != Usage::Read;
        for (&id, source) in datasets.iter().zip(&request.sources) {
            let label = self.datasets[id].label.clone();
            let unwritten = !request.usage.reads() && self.users(id).is_empty();
            let absent = self.datasets[id].flat().is_some_and(|flat| flat.medium != Medium::File || !flat.exists());
            self.load(id, source, empty || unwritten && absent).map_err(|error| error.in_file(&label))?;
            let dataset = &mut self.datasets[id];
            dataset.table.keyed |= !source.key.is_empty();
            if writes {
                dataset.flat().map_or(Ok(()), |flat| flat.check_rewritable()).map_err(|error| error.in_file(&label))?;
                source
                    .guard
                    .as_ref()
                    .map(|guard| dataset.table.index(guard))
                    .transpose()
                    .map_err(|error| error.in_file(&label))?;
            }
        }
        let joined = request.join.is_some().then(|| self.join(request, datasets)).transpose()?;
        let mut members = IndexVec::new();
        for (lens, &id) in request.formats.iter().zip(datasets) {
            let dataset = joined.unwrap_or(id);
            let table = &mut self.datasets[dataset].table;
            if let Some(guard) = lens.as_ref().and_then(|lens| lens.guard.as_ref()).filter(|_| writes) {
                table.index(guard)?;
            }
            let index = lens.as_ref().map(|lens| table.index(&lens.spec)).transpose()?;
            members.push(Member { dataset, index, merged_width: lens.as_ref().map_or(0, |lens| lens.merged_width) });
        }
        Ok(Cursor::new(members, request.commitment))
    }

    /// Brings a physical file into memory, and turns all its streams into positions there.
    fn load(&mut self, id: DatasetId, source: &Source, empty: bool) -> Result<()> {
        let users = self.users(id);
        let differs =
            |name: &str| conflict(format!("{name} has it open with another format, record length or packed fields"));
        if self.datasets[id].loaded {
            if self.datasets[id].serves(&source.shape, source.options) {
                return Ok(());
            }
            users.first().map_or(Ok(()), |user| Err(differs(&self.opens[user.0].request.name)))?;
            self.unload(id)?;
        }
        let mut positions = Vec::new();
        for &user in &users {
            let open = &self.opens[user.0];
            let other = &open.request.sources[0];
            if other.shape.length != source.shape.length {
                return Err(differs(&open.request.name));
            }
            let record = self.record(user).to_vec();
            positions.push((user, record, self.end_stream(user)?));
        }
        self.datasets[id].load(&source.shape, source.options, empty)?;
        for (user, record, stream) in positions {
            let (request, datasets) = (self.opens[user.0].request.clone(), self.opens[user.0].datasets.clone());
            if !self.datasets[id].serves(&request.sources[0].shape, request.sources[0].options) {
                return Err(differs(&request.name));
            }
            let mut cursor = self.cursor(&request, &datasets, false)?;
            let open = &mut self.opens[user.0];
            let passed = stream.as_ref().map_or(0, |stream| open.buffer.number.saturating_sub(stream.deletions));
            match Row::try_from(passed).ok().and_then(|passed| passed.checked_sub(1)) {
                _ if stream.is_some_and(|stream| stream.stopped) => cursor.end(),
                Some(row) if request.usage.reads() && row < self.datasets[id].table.rows() => {
                    cursor.land(&self.datasets, (FormatId::new(0), row), &mut open.buffer.block)?;
                }
                _ => {}
            }
            (open.buffer.block, open.buffer.start, open.mode) = (record, 0, Mode::Cursor(cursor));
        }
        Ok(())
    }

    /// The table of a join, which is made again whenever one of its files has changed.
    fn join(&mut self, request: &Request, datasets: &[DatasetId]) -> Result<DatasetId> {
        let (page, length) =
            (request.sources[0].shape.code_page, request.sources.iter().map(|source| source.shape.length).sum());
        let id = *self.places.entry(Place::Join(request.name.clone())).or_insert_with(|| {
            let shape = Arc::new(Shape::plain(&request.name, length, page));
            self.datasets.push(Dataset::new(request.name.clone(), Home::Join(Vec::new()), shape))
        });
        let versions: Vec<_> = datasets.iter().map(|&id| (id, self.datasets[id].table.version)).collect();
        if let (Home::Join(known), Some(view)) = (&self.datasets[id].home, &request.join)
            && *known != versions
        {
            let tables: Vec<_> = datasets.iter().map(|&id| &self.datasets[id].table).collect();
            let mut table = joined_records(view, &tables, length, page)?;
            table.index_like(&self.datasets[id].table)?;
            (self.datasets[id].table, self.datasets[id].home) = (table, Home::Join(versions));
        }
        Ok(id)
    }

    #[cold]
    pub(super) fn bring_into_memory(&mut self, handle: Handle) -> Result<()> {
        let open = &self.opens[handle.0];
        let (datasets, label) = (open.datasets.clone(), open.label.clone());
        let outcome = match &open.mode {
            Mode::Closed => Ok(()),
            Mode::Cursor(cursor) if self.is_current(cursor.members()[0].dataset) => Ok(()),
            Mode::Cursor(_) => self.join(&open.request.clone(), &datasets).map(drop),
            Mode::Stream(stream) => {
                let replaced = stream.detached;
                let source = open.request.sources[0].clone();
                if replaced || self.datasets[datasets[0]].flat().is_some_and(|flat| flat.medium != Medium::File) {
                    return Err(self.opens[handle.0].refusal("its records can only be gone through in turn"));
                }
                self.load(datasets[0], &source, false)
            }
        };
        outcome.map_err(|error| error.in_file(&label))
    }

    fn is_current(&self, join: DatasetId) -> bool {
        let Home::Join(known) = &self.datasets[join].home else { return true };
        known.iter().all(|&(id, version)| self.datasets[id].table.version == version)
    }

    /// Closes a file. What was written to it is now there for the rest of the job.
    pub fn close(&mut self, handle: Handle) -> Result<()> {
        let outcome = self.end_stream(handle);
        let open = &mut self.opens[handle.0];
        (open.buffer.block, open.buffer.held) = (Vec::new(), false);
        outcome.map(drop)
    }

    /// Leaves the file closed, and returns what is left of its stream if it had one.
    fn end_stream(&mut self, handle: Handle) -> Result<Option<Stream>> {
        let open = &mut self.opens[handle.0];
        open.buffer.ahead = 0;
        let Mode::Stream(mut stream) = std::mem::replace(&mut open.mode, Mode::Closed) else { return Ok(None) };
        let stopped = stream.stopped;
        if let Err(error) = stream.finish(&mut open.buffer.block, open.buffer.length) {
            return Err(self.failure.insert(error.in_file(&open.label)).clone());
        }
        if let Some(flat) = self.datasets[open.datasets[0]].flat().filter(|_| stream.replaces) {
            flat.accept();
        }
        stream.stopped = stopped;
        Ok(Some(stream))
    }
}

fn conflict(text: String) -> Error {
    Error::unavailable(&CONFLICT, text)
}
