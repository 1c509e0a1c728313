//! When each output record is written, and how it is built.

use std::ops::Range;

use rpg_spec::Indicator;
use rpg_spec::ebcdic::BLANK;
use rustc_hash::FxHashMap;

use super::few::Few;
use crate::Storage;
use crate::edit::Mask;
use crate::job::carriage::{Advance, SINGLE_SPACING};
use crate::job::failure::{Failure, Flow};
use crate::job::fields::is_on;
use crate::tables::{
    Address, Alternative, Area, Array, CellSize, Condition, Device, Editing, FileId, Format, GroupId, Item, LineId,
    OutputAction, OutputField, OutputId, OutputKind, OutputRecord, Spacing, Tables, Type,
};

/// Conditions that must all hold.
#[derive(Clone)]
pub(in crate::job) struct Gate(Few<Condition>);

impl Gate {
    fn new(conditions: &[Condition]) -> Self {
        Self(Few::new(conditions, Condition { indicator: Indicator::L0, on: true }))
    }

    #[inline]
    pub(in crate::job) fn holds(&self, storage: &impl Storage) -> bool {
        self.0.all(|condition| is_on(storage, condition.indicator) == condition.on)
    }
}

/// A record line or one of its OR lines. Those of one record adjoin in any list.
#[derive(Clone)]
pub(in crate::job) struct Line {
    pub(in crate::job) gate: Gate,
    pub(in crate::job) record: OutputId,
    pub(in crate::job) spacing: Option<Spacing>,
    /// The same, if that is all that the paper does.
    pub(in crate::job) advance: Option<Advance>,
    pub(in crate::job) at_overflow: bool,
    /// Whether the page is turned first, if that is due.
    pub(in crate::job) fetch: bool,
}

/// Whether a line can be written only while an indicator is on.
pub(super) fn needs(alternative: &Alternative, indicator: Indicator) -> bool {
    alternative.conditions.contains(&Condition { indicator, on: true })
}

pub(super) fn lines(tables: &Tables, wanted: impl Fn(&OutputRecord, &Alternative) -> bool) -> Vec<Line> {
    let mut lines = Vec::new();
    for (id, record) in tables.output.iter_enumerated() {
        let alternatives = record.alternatives.iter().filter(|alternative| wanted(record, alternative));
        lines.extend(alternatives.map(|alternative| line(tables, id, alternative)));
    }
    lines
}

fn line(tables: &Tables, id: OutputId, alternative: &Alternative) -> Line {
    let record = &tables.output[id];
    // A loop of exception lines may never reach overflow time, so without an indicator each turns the page itself.
    let automatic = matches!(record.kind, OutputKind::Exception(_)) && tables.files[record.file].overflow.is_none();
    Line {
        gate: Gate::new(&alternative.conditions),
        record: id,
        spacing: alternative.spacing,
        advance: Advance::of(alternative.spacing.unwrap_or(SINGLE_SPACING)),
        at_overflow: alternative.at_overflow,
        fetch: alternative.fetch || automatic,
    }
}

/// The lines that a printer's overflow indicator calls for: totals, then headings, details and exceptions.
pub(super) fn overflow_lines(tables: &Tables, file: FileId) -> Vec<Line> {
    let Some(indicator) = tables.files[file].overflow else { return Vec::new() };
    let mut lines = lines(tables, |_, alternative| alternative.at_overflow && needs(alternative, indicator));
    // An overflow line that fetched the overflow output would print itself without end.
    for line in &mut lines {
        line.fetch = false;
    }
    lines.sort_by_key(|line| match tables.output[line.record].kind {
        OutputKind::Total => 0,
        OutputKind::Heading => 1,
        OutputKind::Detail => 2,
        OutputKind::Exception(_) | OutputKind::Format => 3,
    });
    lines
}

pub(super) fn exception_lines(tables: &Tables) -> FxHashMap<GroupId, Vec<Line>> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for (id, record) in tables.output.iter_enumerated() {
        if let OutputKind::Exception(group) = record.kind {
            groups.entry(group).or_default().extend(record.alternatives.iter().map(|choice| line(tables, id, choice)));
        }
    }
    groups
}

/// How an output record is built.
pub(in crate::job) struct RecordPlan {
    pub(in crate::job) file: FileId,
    /// Whether it only has to be built, and then printed or added as it is.
    pub(in crate::job) direct: bool,
    /// A new record with the constants that are always there. A printed line ends with its last field.
    pub(in crate::job) template: Vec<u8>,
    /// Everything else, in source order.
    pub(in crate::job) pieces: Vec<Piece>,
}

pub(in crate::job) struct Piece {
    pub(in crate::job) gate: Option<Gate>,
    pub(in crate::job) bytes: Range<usize>,
    pub(in crate::job) source: Source,
    pub(in crate::job) line: LineId,
}

pub(in crate::job) enum Source {
    Characters(Area),
    Cell(Address, CellSize, Mask),
    Constant(Box<[u8]>),
    /// `*PLACE`.
    Repeat,
    General(Box<Placing>),
}

/// A field that needs more than to be copied or edited.
pub(in crate::job) struct Placing {
    pub(in crate::job) from: Array,
    pub(in crate::job) mask: Option<Mask>,
    /// The blanks before each element.
    pub(in crate::job) gap: usize,
    pub(in crate::job) blank_after: bool,
    pub(in crate::job) page: bool,
    /// What restarts a page counter.
    pub(in crate::job) restart: Option<Gate>,
}

impl RecordPlan {
    pub(super) fn new(tables: &Tables, record: &OutputRecord) -> Flow<Self> {
        let file = &tables.files[record.file];
        let format = record.format.and_then(|format| file.description.as_ref()?.formats.get(format));
        let mut template = match format {
            Some(format) => format.default_record(),
            None if file.device == Device::Printer => {
                vec![BLANK; record.fields.iter().map(|field| field.end as usize).max().unwrap_or(0)]
            }
            None => vec![BLANK; file.record_length as usize],
        };
        let mut pieces: Vec<Piece> = Vec::new();
        // The bytes whose order of writing matters, because a piece writes or copies them.
        let mut touched = vec![record.action != OutputAction::Add; template.len()];
        for field in &record.fields {
            let piece = Piece::new(tables, field)?;
            if piece.bytes.end > template.len() {
                return Err(Failure::damaged("an output field lies outside its record").at(field.line));
            }
            match (&piece.source, &piece.gate) {
                (Source::Constant(text), None) if !touched[piece.bytes.clone()].contains(&true) => {
                    template[piece.bytes].copy_from_slice(text);
                    continue;
                }
                (Source::Repeat, _) => touched[..piece.bytes.end].fill(true),
                _ => touched[piece.bytes.clone()].fill(true),
            }
            match (pieces.last_mut(), &piece) {
                (
                    Some(Piece { gate: None, bytes, source: Source::Characters(area), .. }),
                    Piece { gate: None, source: Source::Characters(next), .. },
                ) if bytes.end == piece.bytes.start && area.end() == next.address => {
                    bytes.end = piece.bytes.end;
                    area.length += next.length;
                }
                _ => pieces.push(piece),
            }
        }
        let direct = record.action == OutputAction::Add
            && record.format.is_none_or(|format| format == 0_usize)
            && file.translation.is_none()
            && file.record_number.is_none()
            && file.printer_control.or(file.status_area).is_none();
        Ok(Self { file: record.file, direct, template, pieces })
    }
}

impl Piece {
    fn new(tables: &Tables, field: &OutputField) -> Flow<Self> {
        let mut gate = (!field.conditions.is_empty()).then(|| Gate::new(&field.conditions));
        let (width, source) = match &field.item {
            Item::Constant(text) => (text.len(), Source::Constant(text.as_slice().into())),
            Item::Place(length) => (*length as usize, Source::Repeat),
            &Item::Field { from, ref editing, blank_after, page } => {
                let mask = from.first.ty.numeric().map(|numeric| Mask::new(numeric, editing, &tables.options.notation));
                let mask = mask.transpose().map_err(|error| Failure::damaged(error).at(field.line))?;
                let spaced = mask.is_some() && from.count > 1 && matches!(editing, Editing::Code(..));
                let gap = if spaced { 2 } else { 0 };
                let each = mask.as_ref().map_or(from.first.ty.size(), Mask::width) as usize + gap;
                // The blanks before the first element may hang off the start of the line.
                let width = (each * from.count as usize).saturating_sub(gap);
                let restart = gate.take_if(|_| page);
                (width, Source::new(Placing { from, mask, gap, blank_after, page, restart }))
            }
        };
        let end = field.end as usize;
        let start = end.checked_sub(width).ok_or_else(|| Failure::damaged("an output field starts before its record"));
        Ok(Self { gate, bytes: start.map_err(|failure| failure.at(field.line))?..end, source, line: field.line })
    }
}

impl Source {
    fn new(placing: Placing) -> Self {
        let Placing { from, blank_after, page, .. } = placing;
        let simple = !blank_after && !page && from.first.subscript.is_none();
        match (from.first.ty, placing) {
            (Type::Character(_), _) if simple => Self::Characters(from.extent()),
            (Type::Numeric(numeric), Placing { mask: Some(mask), .. })
                if simple && from.count == 1 && numeric.format == Format::Cell =>
            {
                Self::Cell(from.first.address, CellSize::for_digits(numeric.digits), mask)
            }
            (_, placing) => Self::General(Box::new(placing)),
        }
    }
}
