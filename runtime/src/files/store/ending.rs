//! Making a job's changes final, or taking them back.

use super::request::Usage;
use super::{Handle, Mode, Store};
use crate::files::dataset::{Dataset, DatasetId, Home};
use crate::files::flat::{Flat, Medium};
use crate::files::messages::NO_COMMITMENT;
use crate::files::{Error, Result};

impl Store {
    /// `COMIT`. The database is committed at once; flat files are written when the job ends, even by a halt.
    pub fn commit(&mut self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.commit_database().inspect_err(|error| self.failure = Some(error.clone()))?;
        for dataset in &mut self.datasets {
            dataset.committed |= dataset.table.has_uncommitted();
            dataset.table.commit();
        }
        self.release_controlled();
        Ok(())
    }

    fn commit_database(&mut self) -> Result<()> {
        let Some(database) = &self.database else { return Ok(()) };
        let in_database = |dataset: &Dataset| matches!(dataset.home, Home::Database(_));
        for open in self.opens.iter_mut().filter(|open| !open.request.usage.reads()) {
            if let (Mode::Stream(stream), true) = (&mut open.mode, in_database(&self.datasets[open.datasets[0]])) {
                stream.flush(&mut open.buffer.block).map_err(|error| error.in_file(&open.label))?;
            }
        }
        self.datasets.iter_mut().filter(|dataset| in_database(dataset)).try_for_each(save)?;
        database.commit(false)
    }

    /// `ROLBK`: undoes what was done since the last `COMIT` to the files under commitment control.
    pub fn rollback(&mut self) -> Result<()> {
        if !self.controlled {
            let error =
                Error::bad_data(&NO_COMMITMENT, "ROLBK would undo nothing: no file is under commitment control");
            return Err(error.with_hint("give each file that it is meant for the continuation keyword COMIT"));
        }
        self.release_controlled();
        self.datasets.iter_mut().try_for_each(|dataset| dataset.table.rollback())
    }

    fn release_controlled(&mut self) {
        self.opens.iter_mut().filter(|open| open.request.commitment).for_each(|open| open.buffer.held = false);
    }

    /// Ends a job that ran to its end: closes all its files and puts the new ones in place.
    ///
    /// Every new file is complete on disk before the first old one is replaced.
    pub fn finish(mut self) -> Result<()> {
        let saved = self.save(|_| true);
        let printed = self.finish_reports(saved.is_err());
        saved.and(printed)?;
        for (_, area) in &mut self.areas {
            area.save().map_err(|error| error.in_file(&area.label))?;
        }
        self.database.as_ref().map_or(Ok(()), |database| database.commit(true))?;
        self.publish(|_| true)?;
        self.areas.iter_mut().try_for_each(|(_, area)| {
            area.flat.as_mut().map_or(Ok(()), Flat::publish).map_err(|error| error.in_file(&area.label))
        })
    }

    /// Ends a job that halted. What it printed is kept, and its files are as they were at its last `COMIT`, or as it
    /// found them.
    pub fn abandon(mut self) -> Result<()> {
        let mut passed_on = Ok(());
        for index in 0..self.opens.len() {
            let open = &self.opens[index];
            let writes = open.request.usage != Usage::Read;
            if writes && self.datasets[open.datasets[0]].flat().is_some_and(|flat| flat.medium != Medium::File) {
                passed_on = passed_on.and(self.close(Handle(index)));
            }
        }
        let printed = self.finish_reports(true);
        let committed = |dataset: &Dataset| dataset.committed && matches!(dataset.home, Home::Flat(_));
        if self.datasets.iter().any(committed) {
            self.rollback()?;
            self.save(committed)?;
            self.publish(committed)?;
        }
        printed.and(passed_on)
    }

    /// Closes and saves some files, short of publishing them.
    fn save(&mut self, chosen: impl Fn(&Dataset) -> bool) -> Result<()> {
        let chosen: Vec<DatasetId> = self.datasets.indices().filter(|&id| chosen(&self.datasets[id])).collect();
        for &id in &chosen {
            self.users(id).into_iter().try_for_each(|user| self.close(user))?;
        }
        self.failure.clone().map_or(Ok(()), Err)?;
        chosen.iter().try_for_each(|&id| save(&mut self.datasets[id]))?;
        chosen.into_iter().try_for_each(|id| {
            let dataset = &mut self.datasets[id];
            dataset.flat().map_or(Ok(()), Flat::prepare).map_err(|error| error.in_file(&dataset.label))
        })
    }

    fn publish(&mut self, chosen: impl Fn(&Dataset) -> bool) -> Result<()> {
        let mut replaced = Vec::new();
        for dataset in self.datasets.iter_mut().filter(|dataset| chosen(dataset)) {
            match dataset.flat().filter(|flat| flat.stage.is_some()).map(Flat::publish) {
                Some(Ok(())) => replaced.push(dataset.label.clone()),
                Some(Err(error)) if replaced.is_empty() => return Err(error.in_file(&dataset.label)),
                Some(Err(error)) => {
                    let hint = format!("before running the job again, mind that it has saved {}", replaced.join(", "));
                    return Err(error.in_file(&dataset.label).with_hint(hint));
                }
                None => {}
            }
        }
        Ok(())
    }

    fn finish_reports(&mut self, halted: bool) -> Result<()> {
        self.printers.drain(..).map(|(_, printer)| printer.finish(halted)).fold(Ok(()), Result::and)
    }
}

fn save(dataset: &mut Dataset) -> Result<()> {
    dataset.save().map_err(|error| error.in_file(&dataset.label))
}
