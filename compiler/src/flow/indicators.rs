//! Indicators that are tested, though nothing can turn them on.

use rpg_spec::columns::{calc, file, input_field};
use rpg_spec::{Diagnostic, Indicator, IndicatorKind, Opcode, near_misses};
use rustc_hash::FxHashSet;

use super::{Place, Program, messages, place, place_of};
use crate::front::Entries;
use crate::references::{Named, Usage};

pub(super) fn never_set(program: &Program) -> Vec<Diagnostic> {
    let references = &program.context.references;
    let whole_array = references.has(&Named::Data("*IN".to_owned()), Usage::Modify);
    let only_off = only_turning_off(program);
    let fields = program.tables.output.iter().flat_map(|record| &record.fields);
    let field_lines: FxHashSet<_> = fields.map(|field| place(&program.context.locations[field.line])).collect();

    let mut found = Vec::new();
    for (named, mentions) in references.iter() {
        let &Named::Indicator(indicator) = named else { continue };
        if mentions.of(Usage::Modify).any(|at| !only_off.contains(&(indicator, place(at)))) {
            continue;
        }
        let kind = indicator.kind();
        let hint = match kind {
            IndicatorKind::General if whole_array => continue,
            IndicatorKind::Level(level) if has_control_field(program, level) => continue,
            IndicatorKind::MatchingRecord if program.tables.matching_files().count() > 1 => continue,
            IndicatorKind::LastRecord
            | IndicatorKind::LevelZero
            | IndicatorKind::FirstPage
            | IndicatorKind::Switch(_) => continue,
            IndicatorKind::Level(_) => format!("give an input field {indicator} in {}", input_field::LEVEL.columns),
            IndicatorKind::Overflow => format!("give the printer {indicator} in {}", file::OVERFLOW.columns),
            IndicatorKind::MatchingRecord => format!("give two files match fields, in {}", input_field::MATCH.columns),
            IndicatorKind::CommandKey => "command keys come only from a work station".to_owned(),
            _ => near_miss(program, indicator).map_or_else(
                || "set it as a record identifying, field or resulting indicator".to_owned(),
                |other| format!("did you mean {other}, which is set but never tested?"),
            ),
        };
        // A field of a final total line may fairly ask for any level, since LR brings them all on.
        let counts = |at: &&rpg_spec::Location| {
            !(matches!(kind, IndicatorKind::Level(_)) && field_lines.contains(&place(at)))
                && (at.via.is_some() || program.spells(&indicator.to_string(), at))
                && !program.is_description(at)
        };
        let Some(at) = mentions.of(Usage::Read).filter(counts).min_by_key(|at| at.span) else { continue };
        let text = match kind {
            IndicatorKind::Level(_) => format!("{indicator} is tested, but no control field sets it"),
            _ if mentions.has(Usage::Modify) => format!("indicator {indicator} is tested, but never set on"),
            _ => format!("indicator {indicator} is tested, but never set"),
        };
        found.push(messages::NEVER_SET.at(at.clone(), text).with_hint(hint));
    }
    found
}

/// The indicators of each `SETOF`, which is no way of turning them on.
fn only_turning_off(program: &Program) -> FxHashSet<(Indicator, Place)> {
    let named = |wanted: bool| {
        let lines = program.calcs.iter().filter(move |it| (it.opcode == Opcode::Setof) == wanted).map(|it| it.line);
        lines.flat_map(|line| {
            [calc::HIGH, calc::LOW, calc::EQUAL]
                .into_iter()
                .filter_map(|entry| Some((Indicator::parse(&line.word(entry))?, place_of(line))))
        })
    };
    // One free-form statement may clear an indicator and then set it.
    let also_set: FxHashSet<_> = named(false).collect();
    named(true).filter(|it| !also_set.contains(it)).collect()
}

/// A break at any level brings on the levels below it.
fn has_control_field(program: &Program, level: u8) -> bool {
    let fields = program.tables.files.iter().flat_map(|file| &file.records).flat_map(|record| &record.fields);
    fields.filter_map(|field| field.level).any(|it| matches!(it.kind(), IndicatorKind::Level(other) if other >= level))
}

/// The one indicator that is a slip of the finger away, and is set to no purpose.
fn near_miss(program: &Program, tested: Indicator) -> Option<Indicator> {
    let has = |indicator, usage| program.context.references.has(&Named::Indicator(indicator), usage);
    let mut near = Indicator::all().filter(|&other| {
        other.kind() == IndicatorKind::General
            && has(other, Usage::Modify)
            && !has(other, Usage::Read)
            && !near_misses(&tested.to_string(), [other.to_string()]).is_empty()
    });
    near.next().filter(|_| near.next().is_none())
}
