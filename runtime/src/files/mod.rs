//! The files of a job: data files, reports and data areas, flat or in SQLite.
//!
//! Records cross this interface in EBCDIC, whatever their files hold. One [`Store`] serves every program of a job.
//! It streams a file that is only gone through from end to end, and holds any other in memory. Nothing on disk
//! changes before [`Store::finish`], or a `COMIT`.

mod area;
mod binding;
mod bytes;
mod database;
mod dataset;
mod error;
mod flat;
mod format;
mod keyed;
mod messages;
mod pipe;
mod protected;
mod replace;
mod report;
mod shape;
mod spool;
mod store;
mod terminal;
#[cfg(test)]
mod tests;

pub use binding::{BadBinding, Binding};
pub use error::{Details, Error, ErrorKind};
pub use flat::Progress;
pub use keyed::{Equal, Found, Search, Step};
pub use messages::MESSAGES;
pub use protected::Protected;
pub use replace::{replace, replace_with};
pub use report::{Ending, Report};
pub(crate) use store::Buffer;
pub use store::{Handle, Settings, Store, Transfer};

/// The outcome of an operation on a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;
