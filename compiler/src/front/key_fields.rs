//! Checking that control and match fields agree from one record type to the next.

use std::collections::BTreeMap;

use rpg_runtime::tables::{InputField, LineId, Order, RecordType, Type};
use rpg_spec::Indicator;
use rpg_spec::columns::file;

use super::context::Context;
use super::entries::Entries;
use crate::messages;

/// The length of each level in one record type, and a line that has it.
type Lengths = BTreeMap<Indicator, (u32, LineId)>;

pub(crate) fn check(context: &mut Context) {
    let mut problems = Vec::new();
    let (mut control, mut matching) = (Lengths::new(), None::<Lengths>);
    for record in context.tables.files.iter().flat_map(|file| &file.records) {
        for (level, (length, line)) in lengths(record, |field| field.level) {
            let (usual, _) = *control.entry(level).or_insert((length, line));
            if usual != length {
                problems.push((
                    line,
                    format!("the {level} fields take {length} positions here, but {usual} in an earlier record"),
                ));
            }
        }
        let own = lengths(record, |field| field.matching);
        let Some(&(_, line)) = own.values().next() else { continue };
        let spelled = |lengths: &Lengths| {
            lengths
                .iter()
                .rev()
                .map(|(level, (length, _))| format!("{level} of {length}"))
                .collect::<Vec<_>>()
                .join(" and ")
        };
        let (here, usual) = (spelled(&own), spelled(matching.get_or_insert_with(|| own.clone())));
        if here != usual {
            problems
                .push((line, format!("the match fields are {here} positions here, but {usual} in an earlier record")));
        }
    }
    for (line, problem) in problems {
        context.report(messages::KEY_FIELDS.at(context.locations[line].clone(), problem));
    }
    settle_order(context);
}

/// The first file with match fields gives the order of them all. The others may repeat it or leave it blank.
fn settle_order(context: &mut Context) {
    let files: Vec<_> = context.tables.matching_files().collect();
    let Some((&first, others)) = files.split_first() else { return };
    let order = context.tables.files[first].order;
    for &other in others {
        let line = &context.files[other].line;
        if std::mem::replace(&mut context.tables.files[other].order, order) != order
            && !line.word(file::SEQUENCE).is_empty()
        {
            let [name, first] = [other, first].map(|id| &context.tables.files[id].name);
            let [here, there] = if order == Order::Ascending { ["descend", "ascend"] } else { ["ascend", "descend"] };
            let problem = format!("the match fields of {name} {here}, but those of {first} {there}");
            context.report(messages::KEY_FIELDS.at(line.locate(file::SEQUENCE), problem));
        }
    }
}

/// Fields with a record relation count only while it is on, so a record that has any has no one length to compare.
fn lengths(record: &RecordType, level_of: fn(&InputField) -> Option<Indicator>) -> Lengths {
    let mut lengths = Lengths::new();
    for (level, field) in record.fields.iter().filter_map(|field| Some((level_of(field)?, field))) {
        if field.relation.is_some() {
            return Lengths::new();
        }
        lengths.entry(level).or_insert((0, field.line)).0 += match field.external {
            Type::Character(length) => length,
            Type::Numeric(numeric) => numeric.digits.into(),
        };
    }
    lengths
}
