//! `DSPLY`, `DEBUG`, `DUMP` and `TIME`.

use rpg_spec::ebcdic::BLANK;

use crate::job::carriage::SINGLE_SPACING;
use crate::job::failure::{Failure, Flow, status};
use crate::job::fields::external;
use crate::job::instance::Run;
use crate::job::{Date, Time, messages, parameters};
use crate::tables::{Array, Field, FileId, FileKind, LineId, SymbolKind, Type};
use crate::{Machine, decimal};

impl<M: Machine> Run<'_, M> {
    pub(in crate::job) fn now(&self) -> (Date, Time) {
        let settings = &self.job.settings;
        let (today, time) = (settings.clock)();
        (settings.date.unwrap_or(today), time)
    }

    pub(super) fn time(&mut self, field: Field) -> Flow {
        let (date, time) = self.now();
        let order = self.tables.options.notation.date_order;
        let value = match field.ty.numeric().map_or(0, |numeric| numeric.digits) {
            14.. => time.digits() * 100_000_000 + date.digits(order, true),
            12.. => time.digits() * 1_000_000 + date.digits(order, false),
            _ => time.digits(),
        };
        self.set_number(field, value)
    }

    /// A value without apostrophes. Characters that would steer the terminal are shown as blanks.
    fn plain(&self, field: Field) -> Flow<String> {
        Ok(match field.ty {
            Type::Numeric(numeric) => decimal::display(self.number(field)?, numeric.decimals),
            Type::Character(_) => {
                let text = self.tables.options.code_page.decode_all(&self.text(field)?);
                text.replace(char::is_control, " ").trim_end().to_owned()
            }
        })
    }

    /// Shows lines on the terminal, after what has been printed so far.
    fn converse(&mut self, lines: &[String]) -> Flow {
        self.job.store.flush_reports()?;
        for line in lines {
            self.tell(line);
        }
        Ok(())
    }

    pub(super) fn display(&mut self, message: Option<Field>, reply: Option<Field>) -> Flow {
        let shown: Vec<_> = message.into_iter().chain(reply).map(|field| self.plain(field)).collect::<Flow<_>>()?;
        self.converse(&[shown.join(" ").trim_end().to_owned()])?;
        let Some(field) = reply else { return Ok(()) };
        let Some(answer) = self.job.store.read_reply()?.filter(|answer| !answer.trim().is_empty()) else {
            return Ok(());
        };
        let bytes =
            parameters::typed(&answer, external(field.ty), self.tables.options.code_page).map_err(|wanted| {
                let name = self.name_of(field).unwrap_or_else(|| "its field".to_owned());
                let text = format!("the reply `{answer}` does not fit {name}, which takes {wanted}");
                Failure::new(&messages::BAD_REPLY, status::DISPLAY, text)
            })?;
        self.import(field.into(), &bytes).map(|_| ())
    }

    fn heading(&self, operation: &str, line: LineId, label: Option<Field>) -> Flow<String> {
        let label = label.map_or_else(|| Ok(self.file_and_line(line)), |label| self.plain(label))?;
        Ok(format!("{operation} = {label}  INDICATORS ON = {}", self.indicators_on()).trim_end().to_owned())
    }

    pub(super) fn debug(
        &mut self,
        line: LineId,
        file: Option<FileId>,
        label: Option<Field>,
        value: Option<Array>,
    ) -> Flow {
        let mut lines = vec![self.heading("DEBUG", line, label)?];
        if let Some(array) = value {
            self.locate(array.first)?;
            let name = match array.count {
                1 => self.name_of(array.first),
                _ => self.symbol_of(array.first).map(|(symbol, _)| symbol.name.clone()),
            };
            let shown = self.show_all(array, array.count).unwrap_or_default();
            lines.push(format!("{} = {shown}", name.as_deref().unwrap_or("FIELD VALUE")));
        }
        let Some(file) = file.filter(|&file| self.tables.files[file].kind != FileKind::Display) else {
            return self.converse(&lines);
        };
        let (code_page, length) = (self.tables.options.code_page, self.tables.files[file].record_length as usize);
        for line in lines {
            let codes: Vec<_> = line.chars().map(|character| code_page.encode(character).unwrap_or(BLANK)).collect();
            for part in codes.chunks(length.max(1)) {
                let mut record = part.to_vec();
                record.resize(length, BLANK);
                self.write_plainly(file, &mut record, Some(SINGLE_SPACING))?;
            }
        }
        Ok(())
    }

    pub(super) fn dump(&mut self, line: LineId, label: Option<Field>) -> Flow {
        let field = |symbol: &crate::tables::Symbol| match symbol.kind {
            SymbolKind::Data(array) if symbol.line.is_some() && !symbol.name.starts_with("*IN") => {
                Some(format!("  {:6} = {}", symbol.name, self.show_all(array, array.count)?))
            }
            _ => None,
        };
        let mut lines: Vec<_> = self.tables.symbols.iter().filter_map(field).collect();
        lines.sort_unstable();
        lines.insert(0, self.heading("DUMP", line, label)?);
        self.converse(&lines)
    }
}
