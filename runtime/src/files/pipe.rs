//! Blocks of records on their way from or to a file. A large file gets a second thread for that.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use super::messages::{UNREADABLE, UNWRITABLE};
use super::{Error, Result};

/// The size at which a block is full: large enough to make system calls rare, small enough to stay in the cache.
pub(super) const BLOCK: usize = 256 << 10;
/// So many bytes are moved before a thread is worth starting.
const THREAD_AFTER: usize = 2 * BLOCK;
/// The blocks that may wait between the threads.
const QUEUE: usize = 4;
/// So many used blocks go back to a reading thread at once, which spares the job most of the cost of waking it.
const BATCH: usize = 3;

/// Where records come from.
pub(super) trait Producer: Send {
    /// Appends about a block of whole records, or none at the end. On an error, those before it have been appended.
    fn produce(&mut self, records: &mut Vec<u8>) -> Result<()>;
}

/// Where records go.
pub(super) trait Consumer: Send {
    /// Takes whole records, and may spoil them.
    fn consume(&mut self, records: &mut [u8]) -> Result<()>;

    /// Writes whatever ends the file.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Locks a mutex whose contents are sound even if a thread panicked.
pub(super) fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A [`Producer`] that works ahead.
pub(super) struct Inflow {
    producer: Arc<Mutex<dyn Producer>>,
    worker: Option<Reading>,
    received: usize,
    /// How the records ended, once they have. An error waits here until the records before it are used up.
    ending: Option<Result<()>>,
}

struct Reading {
    full: Receiver<(Vec<u8>, Result<()>)>,
    spent: Sender<Vec<Vec<u8>>>,
    batch: Vec<Vec<u8>>,
}

impl Inflow {
    pub(super) fn new(producer: impl Producer + 'static) -> Self {
        Self { producer: Arc::new(Mutex::new(producer)), worker: None, received: 0, ending: None }
    }

    /// Exchanges a used block for the next, which is empty at the end.
    pub(super) fn next(&mut self, block: &mut Vec<u8>) -> Result<()> {
        block.clear();
        if self.ending.is_none() {
            let outcome = if let Some(worker) = &mut self.worker {
                let stopped = |_| Error::unavailable(&UNREADABLE, "the reading thread stopped");
                let (full, outcome) = worker.full.recv().map_err(stopped)?;
                worker.batch.push(std::mem::replace(block, full));
                if worker.batch.len() == BATCH {
                    let _ = worker.spent.send(std::mem::take(&mut worker.batch));
                }
                outcome
            } else {
                lock(&self.producer).produce(block)
            };
            self.received += block.len();
            if block.is_empty() || outcome.is_err() {
                self.ending = Some(outcome);
            } else if self.worker.is_none() && self.received >= THREAD_AFTER {
                self.worker = self.spawn();
            }
        }
        self.ending.clone().filter(|_| block.is_empty()).unwrap_or(Ok(()))
    }

    fn spawn(&self) -> Option<Reading> {
        let ((to_job, full), (spent, from_job)) = (channel(), channel());
        let producer = Arc::clone(&self.producer);
        let work = move || {
            for mut block in vec![Vec::new(); QUEUE + BATCH - 1].into_iter().chain(from_job.into_iter().flatten()) {
                let outcome = lock(&producer).produce(&mut block);
                let last = block.is_empty() || outcome.is_err();
                if to_job.send((block, outcome)).is_err() || last {
                    break;
                }
            }
        };
        thread::Builder::new().spawn(work).ok().map(|_| Reading { full, spent, batch: Vec::new() })
    }
}

/// A [`Consumer`] that works behind.
pub(super) struct Outflow {
    consumer: Arc<Mutex<dyn Consumer>>,
    worker: Option<Writing>,
    sent: usize,
    /// Once a block is lost, the file must never pass for complete.
    failure: Option<Error>,
}

struct Writing {
    full: SyncSender<Vec<u8>>,
    spent: Receiver<Vec<u8>>,
    thread: JoinHandle<Result<()>>,
}

impl Outflow {
    pub(super) fn new(consumer: impl Consumer + 'static) -> Self {
        Self { consumer: Arc::new(Mutex::new(consumer)), worker: None, sent: 0, failure: None }
    }

    /// Exchanges a block for an empty one. An error may be that of an earlier block.
    pub(super) fn send(&mut self, block: &mut Vec<u8>) -> Result<()> {
        if self.worker.is_none() && self.sent >= THREAD_AFTER && block.len() >= BLOCK / 2 && self.failure.is_none() {
            self.worker = self.spawn();
        }
        self.sent += block.len();
        if let Some(worker) = &self.worker {
            let empty = worker.spent.try_recv().unwrap_or_else(|_| Vec::with_capacity(block.capacity()));
            if worker.full.send(std::mem::replace(block, empty)).is_err() {
                return self.wait();
            }
        } else if self.failure.is_none() && !block.is_empty() {
            self.failure = lock(&self.consumer).consume(block).err();
        }
        block.clear();
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Waits until all that was sent is written.
    pub(super) fn wait(&mut self) -> Result<()> {
        if let Some(Writing { full, thread, .. }) = self.worker.take() {
            drop(full);
            let stopped = |_| Err(Error::unavailable(&UNWRITABLE, "the writing thread stopped"));
            self.failure = thread.join().unwrap_or_else(stopped).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Sends the last block and ends the file.
    pub(super) fn finish(mut self, block: &mut Vec<u8>) -> Result<()> {
        self.send(block)?;
        self.wait()?;
        lock(&self.consumer).finish()
    }

    fn spawn(&self) -> Option<Writing> {
        let (full, from_job) = sync_channel::<Vec<u8>>(QUEUE);
        let (to_job, spent) = channel();
        let consumer = Arc::clone(&self.consumer);
        let work = move || {
            for mut block in from_job {
                lock(&consumer).consume(&mut block)?;
                let _ = to_job.send(block);
            }
            Ok(())
        };
        thread::Builder::new().spawn(work).ok().map(|thread| Writing { full, spent, thread })
    }
}

impl Drop for Outflow {
    /// Nothing may be written after the job has let go of the file.
    fn drop(&mut self) {
        let _ = self.wait();
    }
}
