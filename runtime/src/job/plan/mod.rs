//! A program's tables, worked into flat lists once, so that the cycle decides nothing twice.

mod few;
mod input;
mod output;

use std::sync::Arc;

use index_vec::IndexVec;
use rpg_spec::{Indicator, IndicatorKind};
use rustc_hash::FxHashMap;

pub(super) use input::{FilePlan, KeyField, Kind, Transfer};
pub(super) use output::{Line, Placing, RecordPlan, Source};

use self::few::Few;
use super::Settings;
use super::failure::{Failure, Flow};
use crate::decimal::Tolerance;
use crate::tables::{
    Action, Alternative, Device, FileId, FileOperation, GroupId, Order, OutputId, OutputKind, OutputRecord, Service,
    Tables,
};

#[expect(clippy::struct_excessive_bools, reason = "each spares the cycle a step that most programs do not need")]
pub(super) struct Plan {
    pub(super) tables: Arc<Tables>,
    /// The value of each character in comparisons and match fields.
    pub(super) collation: [u8; 256],
    /// Whether that may differ from its code.
    pub(super) recoded: bool,
    /// The value of each character to `LOKUP` and `SORTA`, which know nothing of `ALTSEQ`.
    pub(super) search_order: [u8; 256],
    /// What the program's own zoned and packed fields may hold.
    pub(super) tolerance: Tolerance,
    /// Whether anything looks on at each step: a trace, or the program status data structure.
    pub(super) watched: bool,
    /// Whether records are counted or traced.
    pub(super) records_watched: bool,
    /// Whether neither is so, and no calculation closes a primary or secondary file.
    pub(super) may_be_steady: bool,
    pub(super) files: IndexVec<FileId, FilePlan>,
    /// The primary file, then the secondary files.
    pub(super) cycle_files: Vec<FileId>,
    pub(super) has_control_fields: bool,
    pub(super) has_match_fields: bool,
    /// The record identifying indicators, which last for one cycle.
    pub(super) passing_indicators: Few<Indicator>,
    /// The printers that have one of OA to OV.
    pub(super) overflow_indicators: Vec<(FileId, Indicator)>,
    /// The printers that have no overflow indicator, and so go to the next page by themselves.
    pub(super) automatic_printers: Vec<FileId>,
    pub(super) records: IndexVec<OutputId, RecordPlan>,
    /// The heading and detail lines while 1P is on.
    pub(super) first_detail: Vec<Line>,
    /// Those that can be written once it is off.
    pub(super) detail: Vec<Line>,
    pub(super) total: Vec<Line>,
    /// Whether each of them needs one of L1 to L9 or LR.
    pub(super) totals_need_break: bool,
    pub(super) overflow: IndexVec<FileId, Vec<Line>>,
    pub(super) exceptions: FxHashMap<GroupId, Vec<Line>>,
}

impl Plan {
    pub(super) fn new(tables: Arc<Tables>, settings: &Settings) -> Flow<Self> {
        tables.validate().map_err(Failure::damaged)?;
        let options = &tables.options;
        let search_order = if settings.files.ascii_order { *options.code_page.to_latin1() } else { identity() };
        let mut collation = search_order;
        for (value, &alternate) in collation.iter_mut().zip(options.alternate_sequence.iter().flatten()) {
            *value = search_order[usize::from(alternate)];
        }

        let recoded = settings.files.ascii_order || options.alternate_sequence.is_some();
        let files = &tables.files;
        let cycle_files: Vec<_> = tables.cycle_files().collect();
        let first_matching = tables.matching_files().next();
        let order = first_matching.map_or(Order::Ascending, |first| files[first].order);
        let none_marked = !cycle_files.iter().any(|&id| files[id].must_end);
        let fields = || cycle_files.iter().flat_map(|&id| &files[id].records).flat_map(|record| &record.fields);
        let printers = || files.iter_enumerated().filter(|(_, file)| file.device == Device::Printer);

        let watched = settings.trace || tables.status_area.is_some();
        let records_watched = settings.trace || tables.counters.is_some();
        let closes_input = |service: &Service| match service.action {
            Action::File { file, operation: FileOperation::Close, .. } => cycle_files.contains(&file),
            _ => false,
        };
        let is_detail = |record: &OutputRecord, line: &Alternative| {
            matches!(record.kind, OutputKind::Heading | OutputKind::Detail) && !line.at_overflow
        };
        let is_total =
            |record: &OutputRecord, line: &Alternative| record.kind == OutputKind::Total && !line.at_overflow;
        let needs_break =
            |line: &Alternative| Indicator::levels().chain([Indicator::LR]).any(|it| output::needs(line, it));
        Ok(Self {
            collation,
            recoded,
            search_order,
            tolerance: if options.strict_subfields { Tolerance::Strict } else { Tolerance::Blanks },
            watched,
            records_watched,
            may_be_steady: !(watched || records_watched || tables.services.iter().any(closes_input)),
            files: files.iter().map(|file| FilePlan::new(file, none_marked || file.must_end, order, recoded)).collect(),
            has_control_fields: fields().any(|field| field.level.is_some()),
            has_match_fields: first_matching.is_some(),
            passing_indicators: passing_indicators(&tables),
            overflow_indicators: printers()
                .filter_map(|(id, file)| Some((id, file.overflow?)))
                .filter(|(_, indicator)| indicator.kind() == IndicatorKind::Overflow)
                .collect(),
            automatic_printers: printers().filter(|(_, file)| file.overflow.is_none()).map(|(id, _)| id).collect(),
            records: tables.output.iter().map(|record| RecordPlan::new(&tables, record)).collect::<Flow<_>>()?,
            first_detail: output::lines(&tables, is_detail),
            detail: output::lines(&tables, |it, line| {
                is_detail(it, line) && !output::needs(line, Indicator::FIRST_PAGE)
            }),
            total: output::lines(&tables, is_total),
            totals_need_break: output::lines(&tables, |it, line| is_total(it, line) && !needs_break(line)).is_empty(),
            overflow: files.indices().map(|file| output::overflow_lines(&tables, file)).collect(),
            exceptions: output::exception_lines(&tables),
            cycle_files,
            tables,
        })
    }
}

pub(super) fn identity() -> [u8; 256] {
    let mut codes = [0; 256];
    codes.iter_mut().zip(0..=u8::MAX).for_each(|(entry, code)| *entry = code);
    codes
}

fn passing_indicators(tables: &Tables) -> Few<Indicator> {
    let records = tables.files.iter().flat_map(|file| &file.records);
    let mut indicators: Vec<_> = records
        .flat_map(|record| &record.alternatives)
        .filter_map(|alternative| alternative.indicator)
        .filter(|indicator| matches!(indicator.kind(), IndicatorKind::General | IndicatorKind::CommandKey))
        .collect();
    indicators.sort_unstable();
    indicators.dedup();
    // L1 is turned off at the same time.
    Few::new(&indicators, Indicator::L1)
}
