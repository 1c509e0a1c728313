//! Printed lines on their way to a text file or to standard output.

use rpg_spec::CodePage;
use rpg_spec::ebcdic::BLANK;
use rpg_spec::text::Encoding;

use super::Result;
use super::bytes::{append_built, count_controls, is_control, trimmed};
use super::flat::Flat;
use super::format::TextOutput;
use super::pipe::{BLOCK, Consumer, Outflow};
use super::spool::Spool;

/// The codes of the three controls of a report, which all code pages share.
const LINE_FEED: u8 = 0x25;
const CARRIAGE_RETURN: u8 = 0x0D;
const FORM_FEED: u8 = 0x0C;

/// An open printer file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub(super) printer: usize,
    pub(super) code_page: CodePage,
    pub(super) ticket: u64,
}

/// What follows some printed characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The next line.
    Line,
    /// More characters on the same line.
    Overprint,
}

struct Lines(TextOutput, CodePage);

impl Consumer for Lines {
    fn consume(&mut self, codes: &mut [u8]) -> Result<()> {
        self.0.write_codes(codes, self.1)
    }
}

/// One destination of reports. It stays open until the job ends, and takes them one after another.
pub(super) struct Printer {
    pub(super) label: String,
    flat: Flat,
    code_page: CodePage,
    block: Vec<u8>,
    /// Where each of the block's last lines starts, until they have been searched for control codes.
    unchecked: Vec<usize>,
    outflow: Outflow,
    printed: bool,
    tickets: u64,
    /// The report whose lines go straight to the destination.
    owner: Option<u64>,
    /// The other open reports that have printed.
    waiting: Vec<(u64, Spool)>,
    /// The reports that were closed while they waited, each after a form feed.
    closed: Option<Spool>,
}

/// A printer has no type for the control codes, and leaves a blank.
fn append_line(block: &mut Vec<u8>, codes: impl Iterator<Item = u8>, end: u8) {
    let start = block.len();
    block.extend(codes.map(|code| if is_control(code) { BLANK } else { code }));
    block.truncate(start + trimmed(&block[start..]).len());
    block.push(end);
}

impl Printer {
    pub(super) fn new(label: String, mut flat: Flat, encoding: Encoding, code_page: CodePage) -> Result<Self> {
        let outflow = Outflow::new(Lines(TextOutput::new(flat.output()?, encoding, "\n"), code_page));
        Ok(Self {
            label,
            flat,
            code_page,
            block: Vec::new(),
            unchecked: Vec::new(),
            outflow,
            printed: false,
            tickets: 0,
            owner: None,
            waiting: Vec::new(),
            closed: None,
        })
    }

    /// Tells one opening of the destination from all others.
    pub(super) fn ticket(&mut self) -> u64 {
        self.tickets += 1;
        self.tickets
    }

    pub(super) fn print(&mut self, report: Report, line: &[u8], ending: Ending) -> Result<()> {
        match ending {
            Ending::Line => {
                let outcome = self.print_in_place(report, 0, line, |_| true);
                outcome.unwrap_or_else(|| self.print_with_care(report, line, LINE_FEED))
            }
            Ending::Overprint => self.print_with_care(report, line, CARRIAGE_RETURN),
        }
    }

    /// Prints empty lines and what `build` makes of a template, unless it declines, or they must be recoded or spooled.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn print_in_place(
        &mut self,
        report: Report,
        empty_lines: u32,
        template: &[u8],
        build: impl FnOnce(&mut [u8]) -> bool,
    ) -> Option<Result<()>> {
        (report.code_page == self.code_page && self.owner == Some(report.ticket)).then_some(())?;
        let first = self.block.len();
        if empty_lines > 0 {
            self.add_empty_lines(empty_lines);
        }
        let start = self.block.len();
        let Some(length) = append_built(&mut self.block, template, build).map(|line| trimmed(line).len()) else {
            self.block.truncate(first);
            self.unchecked.truncate(self.unchecked.len() - (start - first));
            return None;
        };
        self.block.truncate(start + length);
        self.block.push(LINE_FEED);
        self.unchecked.push(start);
        Some(if self.block.len() < BLOCK { Ok(()) } else { self.send() })
    }

    #[inline(never)]
    fn add_empty_lines(&mut self, count: u32) {
        for _ in 0..count {
            self.unchecked.push(self.block.len());
            self.block.push(LINE_FEED);
        }
    }

    /// Sees that the lines last printed have no control codes but their ends. One count settles that for them all.
    fn check_lines(&mut self) {
        let Some(&first) = self.unchecked.first() else { return };
        if count_controls(&self.block[first..]) != self.unchecked.len() {
            let lines = self.block.split_off(first);
            let ends = self.unchecked[1..].iter().map(|next| next - first).chain([lines.len()]);
            for (start, end) in self.unchecked.iter().zip(ends) {
                append_line(&mut self.block, lines[start - first..end - 1].iter().copied(), LINE_FEED);
            }
        }
        self.unchecked.clear();
    }

    #[cold]
    fn print_with_care(&mut self, report: Report, line: &[u8], end: u8) -> Result<()> {
        let (from, to) = (report.code_page.to_latin1(), self.code_page.latin1_codes());
        let recoded = |code: u8| to[usize::from(from[usize::from(code)])];
        let mut codes = Vec::new();
        append_line(&mut codes, line.iter().map(|&code| recoded(code)), end);
        self.append(report, &codes)
    }

    pub(super) fn form_feed(&mut self, report: Report) -> Result<()> {
        self.append(report, &[FORM_FEED])
    }

    /// The first report to print has the destination until it is closed. Any other is spooled meanwhile.
    fn append(&mut self, report: Report, codes: &[u8]) -> Result<()> {
        let waiting = self.waiting.iter().position(|(ticket, _)| *ticket == report.ticket);
        if waiting.is_none() && self.owner.is_none() {
            self.owner = Some(report.ticket);
            self.new_page();
        }
        if self.owner == Some(report.ticket) {
            return self.write(codes);
        }
        let spool = match waiting {
            Some(index) => &mut self.waiting[index].1,
            None => &mut self.waiting.push_mut((report.ticket, Spool::new())).1,
        };
        spool.block.extend_from_slice(codes);
        spool.make_room()
    }

    /// Each report starts on a page of its own.
    fn new_page(&mut self) {
        self.check_lines();
        if self.printed || !self.block.is_empty() {
            self.block.push(FORM_FEED);
        }
    }

    fn write(&mut self, codes: &[u8]) -> Result<()> {
        self.check_lines();
        self.block.extend_from_slice(codes);
        if self.block.len() < BLOCK { Ok(()) } else { self.send() }
    }

    /// Ends a report. If it had the destination, the reports that were closed meanwhile follow it, and then the one
    /// that has waited longest takes over.
    pub(super) fn close(&mut self, ticket: u64) -> Result<()> {
        if let Some(index) = self.waiting.iter().position(|(other, _)| *other == ticket) {
            let closed = self.closed.get_or_insert_with(Spool::new);
            closed.block.push(FORM_FEED);
            return self.waiting.remove(index).1.drain(|codes| {
                closed.block.extend_from_slice(codes);
                closed.make_room()
            });
        }
        if self.owner.take_if(|owner| *owner == ticket).is_some() {
            self.closed.take().map_or(Ok(()), |closed| closed.drain(|codes| self.write(codes)))?;
            if !self.waiting.is_empty() {
                let (next, spool) = self.waiting.remove(0);
                self.owner = Some(next);
                self.new_page();
                spool.drain(|codes| self.write(codes))?;
            }
        }
        self.flush()
    }

    fn send(&mut self) -> Result<()> {
        self.check_lines();
        self.printed |= !self.block.is_empty();
        self.outflow.send(&mut self.block).map_err(|error| error.in_file(&self.label))
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.send()?;
        self.outflow.wait().map_err(|error| error.in_file(&self.label))
    }

    /// Saves the report. After a halt, one with nothing in it does not take the place of an older one.
    pub(super) fn finish(mut self, halted: bool) -> Result<()> {
        while let Some(owner) = self.owner {
            self.close(owner)?;
        }
        self.flush()?;
        if self.printed || !halted {
            self.flat.accept();
        }
        self.flat.prepare().and_then(|()| self.flat.publish()).map_err(|error| error.in_file(&self.label))
    }
}
