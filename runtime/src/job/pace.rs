//! The one cycle runs at two paces, which differ in how they come by their records.

use std::ops::ControlFlow;

use super::Step;
use super::failure::{Exit, Flow};
use super::instance::Run;
use crate::Machine;

/// How the cycle gets and takes its records.
pub(super) trait Pace<'a> {
    /// Whether nothing is watched and the first cycles, which differ, are behind.
    const STEADY: bool;

    /// Does [`Step::Input`], and tells the next step. Breaks if the cycle is not to go on at this pace.
    fn get_input<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow<ControlFlow<Exit, Step>>;

    /// Does [`Step::Fields`].
    fn take_fields<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow;

    /// Does work that may involve any file.
    fn aside<M: Machine, T>(&mut self, run: &mut Run<'a, M>, work: impl FnOnce(&mut Run<'a, M>) -> T) -> T;
}

/// The pace that serves for every record. The other is that of [`super::steady`].
pub(super) struct Careful;

impl<'a> Pace<'a> for Careful {
    const STEADY: bool = false;

    #[inline]
    fn get_input<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow<ControlFlow<Exit, Step>> {
        Ok(run.get_input()?.map_or(ControlFlow::Break(Exit::Return), ControlFlow::Continue))
    }

    #[inline]
    fn take_fields<M: Machine>(&mut self, run: &mut Run<'a, M>) -> Flow {
        run.take_selected()
    }

    #[inline]
    fn aside<M: Machine, T>(&mut self, run: &mut Run<'a, M>, work: impl FnOnce(&mut Run<'a, M>) -> T) -> T {
        work(run)
    }
}
