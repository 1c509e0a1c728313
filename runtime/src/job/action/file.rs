//! The file operations of calculations.

use std::borrow::Cow;

use rpg_spec::Indicator;
use rpg_spec::ebcdic::BLANK;

use crate::Machine;
use crate::files::{self, Equal, Handle, Search, Store};
use crate::job::failure::{Failure, Flow, status};
use crate::job::fields;
use crate::job::instance::{Channel, Run, failed};
use crate::job::messages;
use crate::tables::{Area, FileId, FileOperation, FormatId, Key, OutputAction, RecordSource};

/// The file, or the format of it, that an operation names.
#[derive(Clone, Copy)]
struct Target {
    file: FileId,
    format: Option<FormatId>,
}

impl FileOperation {
    fn name(&self) -> &'static str {
        match self {
            Self::Chain { .. } => "CHAIN",
            Self::Read { backwards: false, .. } => "READ",
            Self::Read { .. } => "READP",
            Self::ReadEqual { backwards: false, .. } => "READE",
            Self::ReadEqual { .. } => "REDPE",
            Self::SetLower { .. } => "SETLL",
            Self::SetGreater { .. } => "SETGT",
            Self::Write(_) => "WRITE",
            Self::Update(_) => "UPDAT",
            Self::Delete { .. } => "DELET",
            Self::Release => "UNLCK",
            Self::Open => "OPEN",
            Self::Close => "CLOSE",
            Self::ForceEnd => "FEOD",
        }
    }
}

impl<M: Machine> Run<'_, M> {
    #[inline]
    pub(super) fn operate(&mut self, file: FileId, format: Option<FormatId>, operation: &FileOperation) -> Flow {
        let reports = self.tables.files[file].status_area.is_some();
        // A read without a lock is a read and then a release, and the program asks about the read.
        if reports && *operation != FileOperation::Release {
            self.post_operation(file, operation.name(), format.is_some());
            self.post_file_status(file, 0);
        }
        let target = Target { file, format };
        match *operation {
            FileOperation::Chain { ref key, into, missing } => {
                let found = self.chain(target, key)? && self.receive(file, into)?;
                self.report(file, found, missing, status::NOT_FOUND)
            }
            FileOperation::Read { backwards, into, end } => self.read_on(target, backwards, None, into, end),
            FileOperation::ReadEqual { ref key, backwards, into, end } => {
                self.read_on(target, backwards, Some(key.as_ref()), into, end)
            }
            _ => self.operate_without_reading(target, operation),
        }
    }

    #[inline(never)]
    fn operate_without_reading(&mut self, target: Target, operation: &FileOperation) -> Flow {
        let Target { file, format } = target;
        match *operation {
            FileOperation::SetLower { ref key, missing, equal } => {
                let found = self.by_key(file, key, |store, handle, key| store.set_lower(handle, format, key))?;
                let (any, exact) = found.map_or((false, false), |found| (found.any, found.equal));
                self.positioned(file, any);
                fields::indicate(&mut self.machine, [(missing, !any), (equal, exact)]);
            }
            FileOperation::SetGreater { ref key, missing } => {
                let found = self.by_key(file, key, |store, handle, key| store.set_greater(handle, format, key))?;
                self.positioned(file, found == Some(true));
                fields::indicate(&mut self.machine, [(missing, found != Some(true))]);
            }
            FileOperation::Write(source) => self.write_from(target, source, OutputAction::Add)?,
            FileOperation::Update(source) => {
                self.write_from(target, source, OutputAction::Update)?;
                self.release(file)?;
            }
            FileOperation::Delete { ref key, missing } => {
                let found = key.as_ref().map_or(Ok(true), |key| self.chain(target, key))?;
                if let (true, Some(handle)) = (found, self.handle(file)?) {
                    self.job.store.delete(handle).map_err(failed(file))?;
                }
                self.report(file, found, missing, status::NOT_FOUND)?;
            }
            FileOperation::Release => self.release(file)?,
            FileOperation::Open => self.open(file)?,
            FileOperation::Close => self.close(file)?,
            FileOperation::ForceEnd => self.force_end(file)?,
            // `operate` does these itself.
            FileOperation::Chain { .. } | FileOperation::Read { .. } | FileOperation::ReadEqual { .. } => {}
        }
        Ok(())
    }

    /// Hands a key to an operation of the store, unless the file's switch is off.
    #[inline]
    fn by_key<T>(
        &mut self,
        file: FileId,
        key: &Key,
        operation: impl FnOnce(&mut Store, Handle, Search<'_>) -> Result<T, files::Error>,
    ) -> Flow<Option<T>> {
        let Some(handle) = self.handle(file)? else { return Ok(None) };
        let mut bytes: Cow<'_, [u8]>;
        let search = match key {
            Key::Bytes(field) => {
                bytes = self.machine.bytes(self.locate(*field)?);
                if let Some(tables) = &self.plan.files[file].translation {
                    tables.export(bytes.to_mut());
                }
                Search::Key(&bytes)
            }
            Key::Number(number) => Search::Number(u64::try_from(self.value(number)?.max(0)).unwrap_or(u64::MAX)),
            Key::Lowest => Search::Lowest,
            Key::Highest => Search::Highest,
        };
        operation(&mut self.job.store, handle, search).map(Some).map_err(failed(file))
    }

    #[inline]
    fn chain(&mut self, Target { file, format }: Target, key: &Key) -> Flow<bool> {
        let chain =
            |store: &mut Store, handle, key: Search<'_>| Ok(store.chain(handle, format, key)?.then_some(handle));
        let found = self.by_key(file, key, chain)?.flatten();
        self.after_read(file, found)?;
        Ok(found.is_some())
    }

    /// Reads on until a record of a format that the program knows. `equal` holds the key, if any, of `READE`.
    #[expect(clippy::option_option, reason = "READE has an optional key, and READ has none")]
    fn read_on(
        &mut self,
        Target { file, format }: Target,
        backwards: bool,
        equal: Option<Option<&Key>>,
        into: Option<Area>,
        end: Option<Indicator>,
    ) -> Flow {
        let step = |store: &mut Store, handle, equal: Equal<'_>| {
            Ok(store.read_next(handle, files::Step { format, backwards, equal })?.then_some(handle))
        };
        loop {
            let found = if equal.is_none() && format.is_none() && !backwards {
                self.read(file)?
            } else {
                let found = match (equal, self.handle(file)?) {
                    (_, None) => None,
                    (Some(Some(key)), _) => {
                        self.by_key(file, key, |store, handle, key| step(store, handle, Equal::Key(key)))?.flatten()
                    }
                    (_, Some(handle)) => {
                        let equal = if equal.is_some() { Equal::Current } else { Equal::Any };
                        step(&mut self.job.store, handle, equal).map_err(failed(file))?
                    }
                };
                self.after_read(file, found)?;
                found.is_some()
            };
            if !found || self.receive(file, into)? {
                return self.report(file, found, end, status::END_OF_FILE);
            }
        }
    }

    /// Moves in the record just read, unless it is of a format that the program ignores.
    #[inline]
    fn receive(&mut self, file: FileId, into: Option<Area>) -> Flow<bool> {
        self.state.last_read = Some(file);
        let kind = if self.plan.files[file].kinds.is_empty() {
            None
        } else {
            let Some(kind) = self.identify(file)? else { return Ok(false) };
            Some(kind)
        };
        if let Some(indicator) = kind.and_then(|kind| kind.indicator) {
            self.turn(indicator, true);
        }
        if self.plan.records_watched {
            self.watch_record(file, kind);
        }
        match (into, kind) {
            (Some(area), _) => {
                if let Some(handle) = self.handle(file)? {
                    let record = self.state.files[file].record(&self.job.store, handle);
                    self.machine.set_bytes(area.address, &record[..record.len().min(area.length as usize)]);
                }
            }
            (None, Some(kind)) => self.move_fields(file, kind)?,
            (None, None) => {}
        }
        Ok(true)
    }

    /// Tells the program whether there was a record, or halts it if it has no way to hear that there was none.
    #[inline]
    fn report(&mut self, file: FileId, found: bool, indicator: Option<Indicator>, status: u16) -> Flow {
        if !found && self.tables.files[file].status_area.is_some() {
            self.post_file_status(file, status);
        }
        match indicator {
            Some(indicator) => self.turn(indicator, !found),
            None if found || matches!(self.state.files[file].channel, Channel::Unused) => {}
            None => return Err(self.no_record(file, status)),
        }
        Ok(())
    }

    #[cold]
    fn no_record(&self, file: FileId, status: u16) -> Failure {
        let what = if status == status::NOT_FOUND { "no such record" } else { "no more records to read" };
        let text =
            format!("file {} has {what}, and the calculation has no indicator for that", self.tables.files[file].name);
        Failure::new(&messages::NO_RECORD, status, text).on(file)
    }

    fn positioned(&mut self, file: FileId, found: bool) {
        self.state.files[file].upper_limit = None;
        if !found {
            self.post_file_status(file, status::NOT_FOUND);
        }
    }

    fn write_from(&mut self, Target { file, format }: Target, source: RecordSource, action: OutputAction) -> Flow {
        let area = match source {
            RecordSource::Output(record) => return self.write_record(record, action),
            RecordSource::Structure(area) => area,
        };
        self.with_scratch(|run, record| {
            record.extend_from_slice(&run.machine.bytes(area));
            record.resize(run.tables.files[file].record_length as usize, BLANK);
            if matches!(run.state.files[file].channel, Channel::Printer(_)) {
                return run.write_plainly(file, record, None);
            }
            run.handle(file)?.map_or(Ok(()), |handle| run.put(file, handle, format, action, record))
        })
    }

    fn release(&mut self, file: FileId) -> Flow {
        if let Some(handle) = self.handle(file)? {
            self.job.store.release(handle);
        }
        Ok(())
    }

    fn force_end(&mut self, file: FileId) -> Flow {
        if matches!(self.state.files[file].channel, Channel::Printer(_)) {
            return self.job.store.flush_reports().map_err(failed(file));
        }
        self.handle(file)?.map_or(Ok(()), |handle| self.job.store.force_end(handle).map_err(failed(file)))
    }
}
