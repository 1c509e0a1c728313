//! Looking on while a program runs: the trace, and the count of each line.

use std::collections::BTreeMap;

use rpg_spec::Indicator;
use rustc_hash::FxHashMap;

use super::Step;
use super::instance::Run;
use super::pace::Pace;
use super::plan::Kind;
use crate::Machine;
use crate::tables::{CellSize, FileId, LineId, OutputRecord};

/// What the onlookers remember.
#[derive(Default)]
pub(super) struct Watch {
    /// The indicators that were on when the trace last looked.
    on: Vec<Indicator>,
    /// The step that the trace last named.
    named: Option<Step>,
    /// How often each input and output record line has been used. Generated code counts the calculations.
    counts: FxHashMap<LineId, u64>,
    /// The last error's `*STATUS`.
    pub(super) status: u16,
}

impl<'a, M: Machine> Run<'a, M> {
    #[inline]
    pub(super) fn begin<P: Pace<'a>>(&mut self, step: Step) {
        if !P::STEADY && self.plan.watched {
            self.watch_step(step);
        }
        self.state.step = step;
    }

    #[inline(never)]
    fn watch_step(&mut self, step: Step) {
        self.post_step(step);
        if self.job.settings.trace {
            self.trace_indicators(None);
            self.state.watch.named = None;
        }
    }

    #[inline(never)]
    pub(super) fn watch_record(&mut self, file: FileId, kind: Option<&Kind>) {
        let line = kind.map(|kind| self.tables.files[file].records[kind.record].line);
        if let Some(line) = line {
            *self.state.watch.counts.entry(line).or_default() += 1;
        }
        if let Some(record) = self.job.settings.trace.then(|| self.current_record(file)).flatten() {
            self.trace(line, &format!("read {record}"));
        }
    }

    #[inline(never)]
    pub(super) fn watch_output(&mut self, record: &OutputRecord) {
        *self.state.watch.counts.entry(record.line).or_default() += 1;
        if self.job.settings.trace {
            self.trace(Some(record.line), &format!("write {}", self.tables.files[record.file].name));
        }
    }

    /// A calculation has run.
    pub(super) fn watch_calculation(&mut self, line: LineId, to: Option<LineId>) {
        if self.job.settings.trace {
            self.trace_indicators(Some(line));
            if let Some(to) = to {
                self.trace(Some(line), &format!("branch to {}", self.file_and_line(to)));
            }
        }
    }

    fn trace_indicators(&mut self, line: Option<LineId>) {
        let on: Vec<_> = Indicator::all().filter(|&it| it != Indicator::L0 && self.is_on(it)).collect();
        let before = std::mem::replace(&mut self.state.watch.on, on.clone());
        let listed = |these: &[Indicator], not_those: &[Indicator], state: &str| {
            let names: Vec<_> = these.iter().filter(|it| !not_those.contains(it)).map(ToString::to_string).collect();
            (!names.is_empty()).then(|| format!("{} {state}", names.join(" ")))
        };
        let changes: Vec<_> = [listed(&on, &before, "on"), listed(&before, &on, "off")].into_iter().flatten().collect();
        if !changes.is_empty() {
            self.trace(line, &changes.join(", "));
        }
    }

    /// The first line of each step names the program and the step.
    fn trace(&mut self, line: Option<LineId>, event: &str) {
        let step = self.state.step;
        let first = self.state.watch.named.replace(step) != Some(step);
        let (program, step) = if first { (self.tables.name.as_str(), step.label()) } else { ("", "") };
        let place = line.map(|line| self.file_and_line(line) + ": ").unwrap_or_default();
        self.tell(&format!("{program:8} {step:6} {place}{event}"));
    }

    pub(super) fn file_and_line(&self, line: LineId) -> String {
        let line = &self.tables.lines[line];
        format!("{}:{}", self.tables.sources[line.source], line.line)
    }

    /// Shows a line on the terminal. A job is not halted for want of anywhere to show it.
    pub(super) fn tell(&mut self, line: &str) {
        let _ = self.job.messages.write_all(format!("{line}\n").as_bytes());
    }

    /// Adds the program's counts to the job's. A line that makes several calculations counts as the busiest of them.
    pub(super) fn report_counts(&mut self) {
        let Some(counters) = &self.tables.counters else { return };
        let counted = |address| u64::try_from(self.machine.cell(address, CellSize::Double)).unwrap_or(0);
        let inputs = self.tables.files.iter().flat_map(|file| &file.records).map(|record| record.line);
        let records = inputs.chain(self.tables.output.iter().map(|record| record.line));
        let records = records.map(|line| (line, self.state.watch.counts.get(&line).copied().unwrap_or(0)));
        let mut busiest = BTreeMap::new();
        for (line, count) in counters.iter().map(|&(line, address)| (line, counted(address))).chain(records) {
            let line = &self.tables.lines[line];
            let most = busiest.entry((line.source, line.line)).or_insert(count);
            *most = count.max(*most);
        }
        for ((source, line), count) in busiest {
            let total = self.job.counts.entry((self.tables.sources[source].clone(), line)).or_default();
            *total = total.saturating_add(count);
        }
    }
}
