//! The tables that the compiler hands to the runtime: all that a program is, but for its code.
//!
//! They are the contract between those two crates, and plain data. Characters in them are EBCDIC, and positions
//! in records count from 0.

mod action;
mod description;
mod expr;
mod file;
mod input;
mod operands;
mod output;
mod storage;
mod symbol;
mod validate;

pub use action::{Action, AreaOperation, BitOperation, FileOperation, Key, Lookup, RecordSource, Search, Service};
pub use description::{
    Column, Comparand, Description, FormatId, Join, KeyPart, Physical, Piece, RecordFormat, Rule, Test, View,
};
pub use expr::{Comparison, Expr, Operator, Rounding};
pub use file::{Access, ArrayFile, ArrayHalf, Designation, Device, File, FileKind, Form, Order};
pub use input::{CodeTest, Identification, InputField, Portion, RecordType, SequenceRule};
pub use output::{
    Alternative, Condition, EditCode, Editing, Fill, Item, OutputAction, OutputField, OutputKind, OutputRecord, Spacing,
};
pub use storage::{Address, Area, Array, CellSize, Field, Format, Numeric, Stretch, Subscript, Type};
pub use symbol::{SourceLine, Symbol, SymbolKind};
pub use validate::InvalidTables;

use index_vec::{IndexVec, define_index_type};
use rpg_spec::CodePage;
use serde::{Deserialize, Serialize};

define_index_type! {
    /// A file, in the order of the F specifications.
    pub struct FileId = u32;
}
define_index_type! {
    /// An output record.
    pub struct OutputId = u32;
}
define_index_type! {
    /// The exception records that one `EXCPT` name, or the lack of one, stands for.
    pub struct GroupId = u32;
}
define_index_type! {
    /// A piece of generated code that the cycle can start.
    pub struct RoutineId = u32;
}
define_index_type! {
    /// Something that generated code can ask of the runtime.
    pub struct ServiceId = u32;
}
define_index_type! {
    /// A data area.
    pub struct DataAreaId = u32;
}
define_index_type! {
    /// A line that the user wrote.
    pub struct LineId = u32;
}
define_index_type! {
    /// A file that the user wrote.
    pub struct SourceId = u32;
}
define_index_type! {
    /// An entry of the symbol table.
    pub struct SymbolId = u32;
}

/// Everything that the runtime knows about one program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tables {
    /// The program's name.
    pub name: String,
    /// What the H specification and the compiler's flags settle.
    pub options: Options,
    /// How many bytes of storage it has; a multiple of 16.
    pub storage_size: u32,
    /// Its files, each with its input records (OTFTAB and ICHTAB).
    pub files: IndexVec<FileId, File>,
    /// Its output records, in source order (OCHTAB).
    pub output: IndexVec<OutputId, OutputRecord>,
    /// The arrays and tables that are read from a file at the start, in the order of the E specifications (ARRTAB).
    pub array_loads: Vec<ArrayFile>,
    /// The arrays and tables that are written to a file at the end (ARRTAB).
    pub array_dumps: Vec<ArrayFile>,
    /// Its data areas.
    pub data_areas: IndexVec<DataAreaId, DataArea>,
    /// The fields of `*ENTRY PLIST`.
    pub parameters: Vec<Array>,
    /// The fields that take the job's date at the start.
    pub dates: Vec<(DatePart, Field)>,
    /// The program status data structure.
    pub status_area: Option<Area>,
    /// Where its code begins.
    pub routines: Routines,
    /// What its code may ask for. The back end fills this in.
    pub services: IndexVec<ServiceId, Service>,
    /// With `--count`, the 18-digit cell in which the code counts each calculation.
    pub counters: Option<Vec<(LineId, Address)>>,
    /// The paths of its source files.
    pub sources: IndexVec<SourceId, String>,
    /// The source lines that the other tables name.
    pub lines: IndexVec<LineId, SourceLine>,
    /// Its names.
    pub symbols: IndexVec<SymbolId, Symbol>,
}

impl Tables {
    /// The files that have match fields: the primary, then the secondaries. The first gives the order of them all.
    pub fn matching_files(&self) -> impl Iterator<Item = FileId> {
        self.cycle_files().filter(|&id| {
            self.files[id].records.iter().flat_map(|record| &record.fields).any(|field| field.matching.is_some())
        })
    }

    /// The primary file, then the secondary files.
    pub(crate) fn cycle_files(&self) -> impl Iterator<Item = FileId> {
        let designated = |wanted| self.files.indices().filter(move |&id| self.files[id].designation == wanted);
        designated(Designation::Primary).chain(designated(Designation::Secondary))
    }
}

/// The routines of a program. One that would do nothing is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Routines {
    /// On each call, once the parameters are in place: the moves of `*ENTRY PLIST`.
    pub enter: Option<RoutineId>,
    /// Once, after `enter`, with files open and tables loaded: `*INZSR`, then saving the values for `RESET`.
    pub initialize: Option<RoutineId>,
    /// The detail calculations.
    pub detail: Option<RoutineId>,
    /// The total calculations, those for LR included. They test their own levels.
    pub total: Option<RoutineId>,
    /// On each normal return, before the parameters go back.
    pub leave: Option<RoutineId>,
    /// `*PSSR`.
    pub on_error: Option<RoutineId>,
}

/// What holds for the whole program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    /// The code page of its literals and character fields.
    pub code_page: CodePage,
    /// How numbers and dates are edited.
    pub notation: Notation,
    /// The value that each of the 256 codes collates as, from `ALTSEQ`.
    pub alternate_sequence: Option<Vec<u8>>,
    /// Whether a blank in a zoned subfield is an error, as in RPG III, or a zero, as in RPG II.
    pub strict_subfields: bool,
    /// Whether its code reports to `--trace`.
    pub traced: bool,
}

/// How numbers and dates are edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notation {
    /// The currency symbol.
    pub currency: u8,
    /// The decimal mark.
    pub decimal: DecimalNotation,
    /// The order of the parts of `UDATE`.
    pub date_order: DateOrder,
    /// What edit code Y puts between them.
    pub date_separator: u8,
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            currency: CodePage::default().latin1_codes()[usize::from(b'$')],
            decimal: DecimalNotation::Point,
            date_order: DateOrder::MonthDayYear,
            date_separator: rpg_spec::ebcdic::SLASH,
        }
    }
}

/// The decimal mark of edit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DecimalNotation {
    /// 1,234.56
    Point,
    /// 1.234,56
    Comma,
    /// As `Comma`, with a zero before a bare comma: 0,04.
    ZeroComma,
}

/// The order of the parts of a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateOrder {
    /// mmddyy
    MonthDayYear,
    /// ddmmyy
    DayMonthYear,
    /// yymmdd
    YearMonthDay,
}

/// What a date field holds. The field's digits say whether the year has two or four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DatePart {
    /// `UDATE` or `*DATE`.
    Whole,
    /// `UYEAR` or `*YEAR`.
    Year,
    /// `UMONTH` or `*MONTH`.
    Month,
    /// `UDAY` or `*DAY`.
    Day,
}

/// A data area and the field that stands for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DataArea {
    /// Its name; `None` is the job's local data area.
    pub name: Option<String>,
    /// The field or data structure.
    pub field: Field,
    /// Whether it is read at the start and written at the end, as a data structure with option `U` is.
    pub automatic: bool,
    /// Where it is defined.
    pub line: LineId,
}
