//! What a job has beside data files: reports, the terminal and data areas.

use rpg_spec::CodePage;
use rpg_spec::text::Encoding;

use super::Store;
use super::locate::Place;
use crate::files::area::Area;
use crate::files::binding::{RecordForm, search};
use crate::files::messages::{AREA_NOT_FOUND, CONFLICT, WRONG_FORMAT};
use crate::files::report::Printer;
use crate::files::{Binding, Ending, Error, Report, Result};
use crate::tables::Type;

/// The name of the local data area's file.
const LOCAL: &str = "LDA";
const AREA_EXTENSION: &str = ".dtaara";

impl Store {
    /// Opens a printer file, which goes to standard output unless it has a binding.
    pub fn open_report(&mut self, name: &str, code_page: CodePage) -> Result<Report> {
        let code_page = self.settings.code_page(code_page);
        let binding = self.binding(name).unwrap_or_else(|| Binding::plain(name, "-".into()));
        self.check_writable(name, &binding)?;
        let place = Place::of(&binding);
        if let Some(printer) = self.printers.iter().position(|(other, _)| *other == place) {
            return Ok(Report { printer, code_page, ticket: self.printers[printer].1.ticket() });
        }
        let label =
            if binding.is_standard_stream() { "standard output".into() } else { binding.path.to_string_lossy() };
        let printer = if binding.options.format.is_some_and(|format| format != RecordForm::Text) {
            Err(Error::unavailable(&WRONG_FORMAT, format!("{name} is a printer, and a report can only be text")))
        } else if self.places.contains_key(&place) {
            Err(Error::unavailable(&CONFLICT, format!("a data file stands on it, so {name} cannot be printed there")))
        } else {
            let encoding = binding.options.encoding.unwrap_or(Encoding::Utf8);
            Printer::new(label.to_string(), self.flat(&binding), encoding, code_page)
        };
        let ticket = self.printers.push_mut((place, printer.map_err(|error| error.in_file(&label))?)).1.ticket();
        Ok(Report { printer: self.printers.len() - 1, code_page, ticket })
    }

    /// Prints characters from the start of a line, without the blanks that end them. Control codes print as blanks.
    #[inline]
    pub fn print(&mut self, report: Report, line: &[u8], ending: Ending) -> Result<()> {
        self.printers[report.printer].1.print(report, line, ending)
    }

    /// Prints so many empty lines, and then the line that `build` makes of a template. `None` says that nothing was
    /// printed, and that [`Self::print`] must.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(crate) fn print_in_place(
        &mut self,
        report: Report,
        empty_lines: u32,
        template: &[u8],
        build: impl FnOnce(&mut [u8]) -> bool,
    ) -> Option<Result<()>> {
        self.printers[report.printer].1.print_in_place(report, empty_lines, template, build)
    }

    /// Begins a new page.
    pub fn form_feed(&mut self, report: Report) -> Result<()> {
        self.printers[report.printer].1.form_feed(report)
    }

    /// Passes on what has been printed. The next report to the same destination follows on a new page.
    pub fn close_report(&mut self, report: Report) -> Result<()> {
        self.printers[report.printer].1.close(report.ticket)
    }

    /// Passes on what has been printed, so that it comes before what the terminal is about to show.
    pub fn flush_reports(&mut self) -> Result<()> {
        self.printers.iter_mut().try_for_each(|(_, printer)| printer.flush())
    }

    /// A line of standard input, without its end, unless there is no more.
    pub fn read_reply(&mut self) -> Result<Option<String>> {
        self.terminal.read_line().map_err(|error| Error::reading(error).in_file("standard input"))
    }

    /// `IN`: the contents of a data area, or with no name those of the local one.
    pub fn read_area(&mut self, name: Option<&str>, ty: Type, code_page: CodePage, lock: bool) -> Result<Vec<u8>> {
        let code_page = self.settings.code_page(code_page);
        // The local data area is locked only once it is written.
        let area = self.area(name, false)?;
        area.read(ty, code_page, lock && name.is_some()).map_err(|error| error.in_file(&area.label))
    }

    /// `OUT`. The file is replaced when the job ends.
    pub fn write_area(
        &mut self,
        name: Option<&str>,
        ty: Type,
        code_page: CodePage,
        bytes: &[u8],
        keep_lock: bool,
    ) -> Result<()> {
        let code_page = self.settings.code_page(code_page);
        let area = self.area(name, false)?;
        area.write(ty, code_page, bytes, keep_lock).map_err(|error| error.in_file(&area.label))
    }

    /// `UNLCK`. Other jobs stay locked out until this one ends.
    pub fn unlock_area(&mut self, name: Option<&str>) {
        self.areas.iter_mut().filter(|(other, _)| other.as_deref() == name).for_each(|(_, area)| area.unlock());
    }

    /// Lets a data area that has no file start blank, as that of a data area data structure does.
    pub fn provide_area(&mut self, name: Option<&str>) -> Result<()> {
        self.area(name, true).map(drop)
    }

    fn area(&mut self, name: Option<&str>, create: bool) -> Result<&mut Area> {
        if let Some(known) = self.areas.iter().position(|(other, _)| other.as_deref() == name) {
            return Ok(&mut self.areas[known].1);
        }
        let file_name = name.unwrap_or(LOCAL);
        let usual = self.settings.dir.join(format!("{file_name}{AREA_EXTENSION}"));
        let path = match search(&self.settings.dir, file_name, &[AREA_EXTENSION])? {
            None if name.is_some() && !create => {
                let text = format!("the data area {file_name} is missing: there is no {}", usual.display());
                return Err(Error::bad_data(&AREA_NOT_FOUND, text));
            }
            None if name.is_some() => Some(usual),
            found => found,
        };
        let label = path.as_ref().map_or("the local data area".into(), |path| path.to_string_lossy().into_owned());
        let flat = path.map(|path| self.flat(&Binding::plain(file_name, path)));
        Ok(&mut self.areas.push_mut((name.map(str::to_owned), Area::new(file_name, label, flat, name.is_none()))).1)
    }
}
