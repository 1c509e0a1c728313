//! A printer's carriage: where the paper is, when it overflows, and how its lines become a text report.

use rpg_spec::ebcdic::BLANK;

use crate::files::{Ending, Error, Report, Store};
use crate::tables::{Form, Spacing};

/// What blank spacing entries mean.
pub(super) const SINGLE_SPACING: Spacing =
    Spacing { skip_before: None, space_before: 0, skip_after: None, space_after: 1 };

/// Spacing without a skip.
#[derive(Clone, Copy)]
pub(super) struct Advance {
    before: u8,
    after: u8,
}

impl Advance {
    #[inline]
    pub(super) fn of(spacing: Spacing) -> Option<Self> {
        let Spacing { skip_before: None, space_before, skip_after: None, space_after } = spacing else { return None };
        Some(Self { before: space_before, after: space_after })
    }
}

/// What happened to the paper while one line was printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Motion {
    /// It skipped to a new page.
    pub(super) skipped: bool,
    /// After any such skip, it printed on or below the overflow line, or moved past it.
    pub(super) overflowed: bool,
    /// It ended on a page whose overflow line has been reached.
    pub(super) full: bool,
}

pub(super) struct Printer {
    report: Report,
    length: u32,
    overflow_line: u32,
    first_line: u32,
    /// The line under the print head, from 1.
    line: u32,
    page: u32,
    /// Whether the overflow line of this page has been reached.
    full: bool,
    /// The page and line where the report's text goes on. The paper between is written only if something follows it.
    written: (u32, u32),
    /// What has been printed on the current line, where more may yet be. Only the first `layers` count.
    held: Vec<Vec<u8>>,
    layers: usize,
}

impl Printer {
    pub(super) fn new(report: Report, form: Form) -> Self {
        let length = u32::from(form.length.max(1));
        Self {
            report,
            length,
            overflow_line: length.min(form.overflow_line.into()),
            first_line: u32::from(form.first_line).clamp(1, length),
            line: 1,
            page: 1,
            full: false,
            written: (1, 1),
            held: Vec::new(),
            layers: 0,
        }
    }

    pub(super) fn line(&self) -> u32 {
        self.line
    }

    pub(super) fn page(&self) -> u32 {
        self.page
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.full
    }

    /// Prints a line that `build` makes of a template, if it and the spacing stay above the overflow line.
    /// `None` says that nothing was done, because they do not or because `build` declined.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn print_in_place(
        &mut self,
        store: &mut Store,
        Advance { before, after }: Advance,
        template: &[u8],
        build: impl FnOnce(&mut [u8]) -> bool,
    ) -> Option<Result<(), Error>> {
        let line = self.line + u32::from(before);
        let next = line + u32::from(after);
        if after == 0 {
            return self.hold_in_place(store, line, template, build);
        }
        (self.layers == 0 && self.written.0 == self.page && next <= self.overflow_line).then_some(())?;
        let outcome = store.print_in_place(self.report, line.checked_sub(self.written.1)?, template, build)?;
        (self.written.1, self.line) = (line + 1, next);
        Some(outcome)
    }

    /// The same, for a line that is held because the paper stays on it, and that shares it with no other.
    #[inline(never)]
    fn hold_in_place(
        &mut self,
        store: &mut Store,
        line: u32,
        template: &[u8],
        build: impl FnOnce(&mut [u8]) -> bool,
    ) -> Option<Result<(), Error>> {
        ((line > self.line || self.layers == 0) && line < self.overflow_line).then_some(())?;
        if let Err(error) = self.release(store) {
            return Some(Err(error));
        }
        let layer = self.held.first_mut()?;
        template.clone_into(layer);
        build(layer).then_some(())?;
        (self.layers, self.line) = (1, line);
        Some(Ok(()))
    }

    pub(super) fn print(&mut self, store: &mut Store, text: &[u8], spacing: Spacing) -> Result<Motion, Error> {
        if let Some(outcome) =
            Advance::of(spacing).and_then(|advance| self.print_in_place(store, advance, text, |_| true))
        {
            return outcome.map(|()| Motion::default());
        }
        self.print_with_any_spacing(store, text, spacing)
    }

    fn print_with_any_spacing(&mut self, store: &mut Store, text: &[u8], spacing: Spacing) -> Result<Motion, Error> {
        let mut motion = Motion::default();
        self.skip(store, spacing.skip_before, &mut motion)?;
        self.space(store, spacing.space_before, &mut motion)?;
        self.hold(text);
        self.sense(self.line >= self.overflow_line, &mut motion);
        self.skip(store, spacing.skip_after, &mut motion)?;
        self.space(store, spacing.space_after, &mut motion)?;
        Ok(Motion { full: self.full, ..motion })
    }

    fn sense(&mut self, reached: bool, motion: &mut Motion) {
        motion.overflowed |= reached && !self.full;
        self.full |= reached;
    }

    fn skip(&mut self, store: &mut Store, to: Option<u8>, motion: &mut Motion) -> Result<(), Error> {
        let to = to.map_or(self.line, |to| u32::from(to).clamp(1, self.length));
        if to != self.line {
            self.release(store)?;
            if to < self.line {
                self.turn_page();
                *motion = Motion { skipped: true, ..Motion::default() };
            }
            self.line = to;
            self.sense(to > self.overflow_line, motion);
        }
        Ok(())
    }

    fn space(&mut self, store: &mut Store, lines: u8, motion: &mut Motion) -> Result<(), Error> {
        if lines > 0 {
            self.release(store)?;
            self.line += u32::from(lines);
            self.sense(self.line > self.overflow_line, motion);
            while self.line > self.length {
                self.line -= self.length;
                self.turn_page();
            }
        }
        Ok(())
    }

    fn turn_page(&mut self) {
        self.page = self.page.saturating_add(1);
        self.full = false;
    }

    /// Goes to the next page, as a printer without an overflow indicator does.
    pub(super) fn eject(&mut self, store: &mut Store) -> Result<(), Error> {
        self.release(store)?;
        self.turn_page();
        self.line = self.first_line;
        Ok(())
    }

    /// Merges text into the current line, or lays it over the line if any characters collide.
    fn hold(&mut self, text: &[u8]) {
        let apart = |layer: &&mut Vec<u8>| layer.iter().zip(text).all(|(&old, &new)| old == BLANK || new == BLANK);
        if let Some(layer) = self.held[..self.layers].last_mut().filter(apart) {
            layer.resize(layer.len().max(text.len()), BLANK);
            layer.iter_mut().zip(text).filter(|(_, new)| **new != BLANK).for_each(|(old, &new)| *old = new);
        } else {
            self.layers += 1;
            self.held.resize_with(self.layers.max(self.held.len()), Vec::new);
            text.clone_into(&mut self.held[self.layers - 1]);
        }
    }

    /// Writes the current line, which the paper is about to leave.
    pub(super) fn release(&mut self, store: &mut Store) -> Result<(), Error> {
        let Some((last, under)) = self.held[..std::mem::take(&mut self.layers)].split_last() else { return Ok(()) };
        for _ in self.written.0..self.page {
            store.form_feed(self.report)?;
            self.written.1 = 1;
        }
        for _ in self.written.1..self.line {
            store.print(self.report, &[], Ending::Line)?;
        }
        self.written = (self.page, self.line + 1);
        under.iter().try_for_each(|layer| store.print(self.report, layer, Ending::Overprint))?;
        store.print(self.report, last, Ending::Line)
    }

    pub(super) fn close(mut self, store: &mut Store) -> Result<(), Error> {
        let released = self.release(store);
        released.and(store.close_report(self.report))
    }
}

#[cfg(test)]
mod tests {
    use rpg_spec::CodePage;

    use super::*;
    use crate::files::Settings;

    type Way = fn(&mut Printer, &mut Store, &[u8], Spacing) -> Result<Motion, Error>;

    /// Prints with every sequence of three of some spacings. Gives the report, and what the paper did each time.
    fn printed(way: Way) -> (String, Vec<(Motion, u32)>) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report");
        let settings =
            Settings { bindings: vec![format!("P={}", path.display()).parse().unwrap()], ..Settings::default() };
        let mut store = Store::new(settings, Box::new(std::io::empty()), Box::new(std::io::sink())).unwrap();
        let form = Form { length: 14, overflow_line: 11, ..Form::default() };
        let mut printer = Printer::new(store.open_report("P", CodePage::Cp037).unwrap(), form);
        let spacings =
            [(None, 0, 0), (None, 0, 1), (None, 0, 2), (None, 1, 0), (None, 2, 0), (None, 1, 1), (Some(3), 0, 0)];
        let sequences =
            (0..spacings.len().pow(3)).flat_map(|number| [0, 1, 2].map(|at| number / spacings.len().pow(at)));
        let mut motions = Vec::new();
        for (choice, text) in sequences.zip(["A  ", " B ", "C C", "", "  D"].into_iter().cycle()) {
            let (skip_before, space_before, space_after) = spacings[choice % spacings.len()];
            let spacing = Spacing { skip_before, space_before, skip_after: None, space_after };
            let motion = way(&mut printer, &mut store, &CodePage::Cp037.encode_all(text).unwrap(), spacing).unwrap();
            motions.push((motion, printer.line()));
        }
        printer.close(&mut store).unwrap();
        store.finish().unwrap();
        (std::fs::read_to_string(path).unwrap(), motions)
    }

    #[test]
    fn the_short_ways_print_as_the_long_one_does() {
        let expected = printed(Printer::print_with_any_spacing);
        assert!(expected.0.contains('\r') && expected.0.contains('\x0C'));
        assert!(printed(Printer::print) == expected);
    }
}
