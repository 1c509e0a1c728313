//! Match fields, and the order of record types.

use std::cmp::Ordering;

use rpg_spec::ebcdic::ZERO;

use super::failure::{Failure, Flow, status};
use super::fields::MAX_NUMBER_SIZE;
use super::input::bad_digit;
use super::instance::Run;
use super::key::Key;
use super::messages;
use super::plan::{KeyField, Kind};
use crate::Machine;
use crate::decimal::{self, BadNumber, Tolerance, swar};
use crate::tables::{Format, InputField, Order, Type};

/// What characters and digits collate as, if that is not as their codes do.
#[derive(Clone, Copy)]
pub(super) struct Recoding<'a> {
    characters: &'a [u8; 256],
    zero: u8,
}

/// Appends fields as keys hold them: a number is its digits alone. The error is the field that is no number.
#[inline]
pub(super) fn append<'f>(
    key: &mut Key,
    fields: &'f [KeyField],
    record: &[u8],
    recoding: Option<Recoding<'_>>,
    tolerance: Tolerance,
) -> Result<(), &'f InputField> {
    for KeyField { bytes, field } in fields {
        let bytes = &record[bytes.clone()];
        let ready = match field.external {
            Type::Character(_) => true,
            Type::Numeric(numeric) => numeric.format == Format::Zoned && swar::unsigned(bytes),
        };
        if ready && recoding.is_none() {
            key.extend(bytes);
        } else {
            append_converted(key, field.external, bytes, recoding, tolerance).map_err(|_| field)?;
        }
    }
    Ok(())
}

#[inline(never)]
fn append_converted(
    key: &mut Key,
    ty: Type,
    bytes: &[u8],
    recoding: Option<Recoding<'_>>,
    tolerance: Tolerance,
) -> Result<(), BadNumber> {
    let Type::Numeric(numeric) = ty else {
        let value = |code: u8| recoding.map_or(code, |recoding| recoding.characters[usize::from(code)]);
        for &code in bytes {
            key.extend(&[value(code)]);
        }
        return Ok(());
    };
    for element in bytes.chunks(numeric.size() as usize) {
        let magnitude = decimal::decode(element, numeric, tolerance)?.unsigned_abs();
        let digits = &mut [0; MAX_NUMBER_SIZE][..numeric.digits.into()];
        swar::write_digits(magnitude, recoding.map_or(ZERO, |recoding| recoding.zero), digits);
        key.extend(digits);
    }
    Ok(())
}

impl<M: Machine> Run<'_, M> {
    /// Makes the record's match fields its file's key, once their order is checked. Tells whether any field counted.
    pub(super) fn take_match_fields(&mut self, input: usize, kind: &Kind) -> Flow<bool> {
        let file = self.inputs[input].file;
        let Some(handle) = self.handle(file)? else { return Ok(false) };
        let (plan, state) = (self.plan, &self.state.files[file]);
        let record = state.record(&self.job.store, handle);
        let recoding =
            plan.recoded.then(|| Recoding { characters: &plan.collation, zero: plan.search_order[usize::from(ZERO)] });
        let key = &mut self.state.new_key;
        key.clear();
        for level in &kind.matching {
            append(key, level.fields(&self.machine), record, recoding, state.tolerance)
                .map_err(|field| bad_digit(self.tables, file, field, record, state.tolerance))?;
        }
        if key.is_empty() {
            return Ok(false);
        }
        if plan.files[file].order == Order::Descending {
            key.invert();
        }
        let last = &mut self.inputs[input].queue.key;
        if !last.is_empty() && last.compare(key).is_gt() {
            return Err(self.out_of_sequence(input, kind));
        }
        last.set(key);
        Ok(true)
    }

    #[cold]
    fn out_of_sequence(&self, input: usize, kind: &Kind) -> Failure {
        let id = self.inputs[input].file;
        let (file, order) = (&self.tables.files[id], self.plan.files[id].order);
        let code_of = |&byte: &u8| {
            let value = if order == Order::Descending { !byte } else { byte };
            let collates_so = |&code: &u8| self.plan.collation[usize::from(code)] == value;
            std::iter::once(value).chain(0..=u8::MAX).find(collates_so).unwrap_or(value)
        };
        let [before, after] = [&self.inputs[input].queue.key, &self.state.new_key]
            .map(|key| key.bytes().iter().map(code_of).collect::<Vec<_>>());
        let fields: Vec<_> = kind.matching.iter().flat_map(|level| level.fields(&self.machine)).collect();
        let names: Vec<_> = fields.iter().filter_map(|key| self.name_of(key.field.to.first)).collect();
        let text = format!(
            "file {} is not in {} order by {}: {} follows {}",
            file.name,
            direction(order),
            if names.is_empty() { "its match fields".to_owned() } else { names.join(", ") },
            self.literal(&after),
            self.literal(&before),
        );
        let mut failure = Failure::new(&messages::MATCH_SEQUENCE, status::MATCH_SEQUENCE, text).on(id);
        failure.line = fields.first().map(|key| key.field.line);
        failure.with_hint(self.collation_hint(order, &before, &after))
    }

    /// Says so if two values that are out of order would be in order under the other collation.
    pub(super) fn collation_hint(&self, order: Order, before: &[u8], after: &[u8]) -> Option<String> {
        let (other, hint) = if self.job.settings.files.ascii_order {
            (super::plan::identity(), "these are in order as EBCDIC: leave out --collate ascii")
        } else {
            (
                *self.tables.options.code_page.to_latin1(),
                "these are out of order as EBCDIC, but in order as ASCII: use --collate ascii",
            )
        };
        in_order(order, super::eval::collate(before, after, &other)).then(|| hint.to_owned())
    }

    /// Checks that an input's record, of the type at `place` in its group, may follow the last.
    pub(super) fn check_group(&mut self, input: usize, place: usize) -> Flow {
        let id = self.inputs[input].file;
        let (plan, last) = (&self.plan.files[id], self.inputs[input].queue.in_group.replace(place));
        let (group, Some(missing)) = (&plan.group, plan.missing_between(last, place)) else { return Ok(()) };
        let file = &self.tables.files[id];
        let text = format!(
            "file {} has a record of sequence {:02} where one of sequence {:02} belongs",
            file.name, group[place].number, missing.number
        );
        let mut failure = Failure::new(&messages::RECORD_TYPE_SEQUENCE, status::TYPE_SEQUENCE, text).on(id);
        failure.line = file.records.iter().filter(|record| record.sequence.is_some()).nth(place).map(|r| r.line);
        Err(failure)
    }
}

/// Whether one value may precede another that it compares with so.
#[inline]
pub(super) fn in_order(order: Order, comparison: Ordering) -> bool {
    match order {
        Order::Ascending => comparison.is_le(),
        Order::Descending => comparison.is_ge(),
    }
}

pub(super) fn direction(order: Order) -> &'static str {
    match order {
        Order::Ascending => "ascending",
        Order::Descending => "descending",
    }
}
