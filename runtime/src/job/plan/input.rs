//! How the records of a file are recognised, keyed and taken apart.

use std::ops::Range;

use rpg_spec::Indicator;

use crate::Storage;
use crate::job::fields::is_on;
use crate::job::key::Windows;
use crate::tables::{
    Address, CellSize, CodeTest, File, Format, FormatId, Identification, InputField, Order, RecordType, SequenceRule,
    Type,
};

pub(in crate::job) struct FilePlan {
    /// Each way to recognise a record, in the order that they are tried.
    pub(in crate::job) kinds: Vec<Kind>,
    /// Whether every record is of the first kind.
    uniform: bool,
    /// The order of its match fields.
    pub(in crate::job) order: Order,
    /// Whether the job cannot end before it has.
    pub(in crate::job) must_end: bool,
    /// The record types whose order is checked.
    pub(in crate::job) group: Vec<SequenceRule>,
    /// Whether a read does more than fetch the next record, of the only format, as it is.
    pub(in crate::job) elaborate: bool,
    pub(in crate::job) translation: Option<Box<Translation>>,
}

/// The internal code for each code in a file's records, and the reverse.
pub(in crate::job) struct Translation {
    pub(in crate::job) inwards: [u8; 256],
    outwards: [u8; 256],
}

/// A record line or one of its OR lines.
pub(in crate::job) struct Kind {
    /// Its own place in [`FilePlan::kinds`].
    pub(in crate::job) place: usize,
    /// Its place in [`File::records`].
    pub(in crate::job) record: usize,
    format: Option<FormatId>,
    /// Positions, each with the codes that may stand there.
    tests: Vec<(usize, [bool; 256])>,
    pub(in crate::job) indicator: Option<Indicator>,
    /// Its place in [`FilePlan::group`].
    pub(in crate::job) in_group: Option<usize>,
    /// Its control levels, the highest first.
    pub(in crate::job) control: Vec<KeyLevel>,
    /// The short cut to all their fields at once.
    pub(in crate::job) control_windows: Option<Windows>,
    /// Its match levels, the highest first.
    pub(in crate::job) matching: Vec<KeyLevel>,
    pub(in crate::job) match_windows: Option<Windows>,
    /// Whether the two short cuts give the same key, as when each field is both L1 and M1.
    pub(in crate::job) controls_by_match: bool,
    pub(in crate::job) moves: Vec<Move>,
}

/// The fields of one control or match level.
pub(in crate::job) struct KeyLevel {
    /// From 0, for L1 or M1.
    pub(in crate::job) rank: usize,
    pub(in crate::job) windows: Option<Windows>,
    usual: Vec<KeyField>,
    /// The fields that take their place while an indicator is on.
    related: Vec<(Indicator, Vec<KeyField>)>,
}

pub(in crate::job) struct KeyField {
    pub(in crate::job) bytes: Range<usize>,
    pub(in crate::job) field: InputField,
}

/// An input field, or several that adjoin both in the record and in storage.
pub(in crate::job) struct Move {
    pub(in crate::job) bytes: Range<usize>,
    pub(in crate::job) to: Address,
    pub(in crate::job) transfer: Transfer,
    pub(in crate::job) field: InputField,
}

/// The short cuts for a field with no indicators. A number that is not in the plainest form goes the general way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::job) enum Transfer {
    Characters,
    Zoned(CellSize),
    Packed(CellSize, u8),
    General,
}

impl FilePlan {
    /// `recoded` says that match fields do not collate as their codes do.
    pub(super) fn new(file: &File, must_end: bool, order: Order, recoded: bool) -> Self {
        let mut group = Vec::new();
        let mut kinds = Vec::new();
        for (index, record) in file.records.iter().enumerate() {
            let in_group = record.sequence.map(|_| group.len());
            group.extend(record.sequence);
            for alternative in &record.alternatives {
                let matching = key_levels(record, alternative, Indicator::M1, |field| field.matching);
                let control = key_levels(record, alternative, Indicator::L1, |field| field.level);
                let (control_windows, match_windows) = (windows(&control), windows(&matching).filter(|_| !recoded));
                kinds.push(Kind {
                    place: kinds.len(),
                    record: index,
                    format: record.format,
                    tests: alternative.tests.iter().map(|test| (test.position as usize, accepted(*test))).collect(),
                    indicator: alternative.indicator,
                    in_group,
                    controls_by_match: control_windows == match_windows && order == Order::Ascending,
                    control_windows,
                    match_windows,
                    control,
                    matching,
                    moves: moves(&record.fields),
                });
            }
        }
        let one_format = file.description.as_ref().is_none_or(|description| description.formats.len() == 1);
        Self {
            uniform: one_format && kinds.first().is_some_and(|kind| kind.tests.is_empty()),
            order,
            must_end,
            kinds,
            group,
            elaborate: !one_format
                || file.addressed_by.is_some()
                || file.translation.is_some()
                || file.status_area.is_some()
                || file.record_number.is_some()
                || !file.look_ahead.is_empty(),
            translation: file.translation.as_deref().map(|codes| Box::new(Translation::new(codes))),
        }
    }

    /// The first kind that a record fits.
    #[inline]
    pub(in crate::job) fn recognize(&self, record: &[u8], format: FormatId) -> Option<&Kind> {
        if self.uniform { self.kinds.first() } else { self.search(record, format) }
    }

    #[inline(never)]
    fn search(&self, record: &[u8], format: FormatId) -> Option<&Kind> {
        let passes = |(position, codes): &(usize, [bool; 256])| codes[usize::from(record[*position])];
        let fits = |kind: &&Kind| kind.format.is_none_or(|own| own == format) && kind.tests.iter().all(passes);
        self.kinds.iter().find(fits)
    }

    /// The first type that is not optional, and lies between two places of the group.
    #[inline(never)]
    pub(in crate::job) fn missing_between(&self, last: Option<usize>, place: usize) -> Option<&SequenceRule> {
        let group = &self.group;
        let (rest, start) = match last {
            Some(last) if last == place && group[place].many => return None,
            Some(last) if last < place => (&group[last + 1..place], &group[..0]),
            Some(last) => (&group[last + 1..], &group[..place]),
            None => (&group[..0], &group[..place]),
        };
        rest.iter().chain(start).find(|rule| !rule.optional)
    }
}

impl Translation {
    fn new(internal_codes: &[u8]) -> Self {
        let (mut inwards, mut outwards) = (super::identity(), super::identity());
        for (external, &internal) in (0..=u8::MAX).zip(internal_codes).filter(|(old, new)| old != *new) {
            inwards[usize::from(external)] = internal;
            outwards[usize::from(internal)] = external;
        }
        Self { inwards, outwards }
    }

    /// Turns internal codes into the file's.
    pub(in crate::job) fn export(&self, codes: &mut [u8]) {
        for code in codes {
            *code = self.outwards[usize::from(*code)];
        }
    }
}

fn accepted(test: CodeTest) -> [bool; 256] {
    super::identity().map(|code| test.accepts(code))
}

fn bytes_of(field: &InputField) -> Range<usize> {
    let start = field.position as usize;
    start..start + field.external.size() as usize * field.to.count as usize
}

/// A waiting record's own indicator is not on yet, so a relation to it or to another OR line is settled here.
fn key_levels(
    record: &RecordType,
    alternative: &Identification,
    lowest: Indicator,
    level_of: fn(&InputField) -> Option<Indicator>,
) -> Vec<KeyLevel> {
    let level = |rank: u8| {
        let fields = || record.fields.iter().filter(|f| level_of(f).map(u8::from) == Some(lowest.number() + rank));
        let related_to = |relation| -> Vec<_> {
            let related = fields().filter(|field| field.relation == relation);
            related.map(|&field| KeyField { bytes: bytes_of(&field), field }).collect()
        };
        let own = Some(related_to(alternative.indicator)).filter(|fields| !fields.is_empty());
        let mut relations: Vec<_> = fields().filter_map(|field| field.relation).collect();
        relations.retain(|&relation| record.alternatives.iter().all(|other| other.indicator != Some(relation)));
        relations.dedup();
        let usual = own.unwrap_or_else(|| related_to(None));
        KeyLevel {
            rank: rank.into(),
            windows: Windows::new([(rank.into(), usual.as_slice())]).filter(|_| relations.is_empty()),
            usual,
            related: relations.into_iter().map(|relation| (relation, related_to(Some(relation)))).collect(),
        }
    };
    (0..9).rev().map(level).filter(|level| !level.usual.is_empty() || !level.related.is_empty()).collect()
}

fn windows(levels: &[KeyLevel]) -> Option<Windows> {
    let settled = levels.iter().all(|level| level.related.is_empty());
    Windows::new(levels.iter().map(|level| (level.rank, level.usual.as_slice()))).filter(|_| settled)
}

impl KeyLevel {
    /// The fields that count now, from left to right.
    #[inline]
    pub(in crate::job) fn fields(&self, storage: &impl Storage) -> &[KeyField] {
        let related = self.related.iter().rfind(|(relation, _)| is_on(storage, *relation));
        related.map_or(&self.usual, |(_, fields)| fields)
    }
}

fn moves(fields: &[InputField]) -> Vec<Move> {
    let mut moves: Vec<Move> = Vec::new();
    for &field in fields {
        let next = Move { bytes: bytes_of(&field), to: field.to.first.address, transfer: transfer(&field), field };
        match moves.last_mut() {
            Some(last)
                if [last.transfer, next.transfer] == [Transfer::Characters; 2]
                    && last.bytes.end == next.bytes.start
                    && last.to.index() + last.bytes.len() == next.to.index() =>
            {
                last.bytes.end = next.bytes.end;
            }
            _ => moves.push(next),
        }
    }
    moves
}

fn transfer(field: &InputField) -> Transfer {
    let indicators = [field.relation, field.plus, field.minus, field.zero];
    if indicators.iter().any(Option::is_some) || field.to.first.subscript.is_some() {
        return Transfer::General;
    }
    match (field.external, field.to.first.ty) {
        (Type::Character(from), Type::Character(to)) if from == to => Transfer::Characters,
        (Type::Numeric(from), Type::Numeric(to))
            if to.format == Format::Cell && field.to.count == 1 && from.digits <= to.digits =>
        {
            match from.format {
                Format::Zoned => Transfer::Zoned(CellSize::for_digits(to.digits)),
                Format::Packed => Transfer::Packed(CellSize::for_digits(to.digits), from.digits),
                _ => Transfer::General,
            }
        }
        _ => Transfer::General,
    }
}
