//! Puts the units, their services and the first storage together.

use index_vec::{IndexVec, index_vec};
use rpg_runtime::native::{Image, RecordCode, Unit};
use rpg_runtime::tables::SymbolKind;

use super::numbers::SIGN_FACTORS;
use super::plan::{PieceId, Plan};
use super::records::Record;
use super::unit::CompiledUnit;
use super::{Compiled, Error};
use crate::ir::{Initial, Module};

/// Units start on a cache line, which also aligns the constants inside them.
const UNIT_ALIGNMENT: usize = 64;

pub(super) fn link(plan: &Plan, units: Vec<CompiledUnit>) -> Result<Compiled, Error> {
    let module = plan.module;
    let routines = module.routines.iter().map(|block| plan.point(plan.starts[*block])).collect();
    let mut image = Image { routines, storage: first_storage(module), ..Image::default() };
    image.storage.extend(SIGN_FACTORS);
    image.storage.extend(&plan.records.stencils.tables);
    image.inputs = module.tables.files.iter().map(|file| vec![None; file.records.len()]).collect();
    image.outputs = index_vec![None; module.tables.output.len()];
    let mut compiled = Compiled { tables: module.tables.clone(), image, lines: Vec::new() };
    let Compiled { tables, image, lines } = &mut compiled;
    let mut piece_offsets: IndexVec<PieceId, Option<u32>> = index_vec![None; plan.pieces.len()];

    let records = std::iter::repeat_n(None, plan.units.len()).chain(plan.records.chosen.iter().copied().map(Some));
    for (unit, record) in units.into_iter().zip(records) {
        image.code.resize(image.code.len().next_multiple_of(UNIT_ALIGNMENT), 0);
        let offset = i32::try_from(image.code.len()).map_err(|_| Error::TooLarge)?.cast_unsigned();
        match record {
            None => image.units.push(Unit { offset, first_service: tables.services.next_idx().raw() }),
            Some((Record::Input(file, index), length)) => {
                image.inputs[file][index] = Some(RecordCode { offset, length });
            }
            Some((Record::Output(id), length)) => image.outputs[id] = Some(RecordCode { offset, length }),
        }
        image.code.extend(unit.code);
        tables.services.extend(unit.services);
        for (piece, line, stretch) in unit.origins {
            let stretch = offset + stretch.start..offset + stretch.end;
            if record.is_none() {
                piece_offsets[piece].get_or_insert(stretch.start);
            }
            match lines.last_mut() {
                Some((last, so_far)) if *last == line && so_far.end == stretch.start => so_far.end = stretch.end,
                _ => lines.push((line, stretch)),
            }
        }
    }

    // A piece that needed no instruction stands where the next one does.
    let mut following = None;
    for offset in piece_offsets.iter_mut().rev() {
        following = offset.or(following);
        *offset = following;
    }
    for (symbol, block) in &module.labels {
        tables.symbols[*symbol].kind = SymbolKind::Label(piece_offsets[plan.starts[*block]]);
    }
    Ok(compiled)
}

fn first_storage(module: &Module) -> Vec<u8> {
    let mut storage = vec![0; module.tables.storage_size as usize];
    for initial in &module.initial {
        let (address, bytes) = match initial {
            Initial::Bytes(address, bytes) | Initial::Literal(address, bytes) => (address, bytes.as_slice()),
            Initial::Cell(address, size, value) => (address, &value.to_le_bytes()[..size.bytes() as usize]),
        };
        storage[address.index()..][..bytes.len()].copy_from_slice(bytes);
    }
    storage
}
