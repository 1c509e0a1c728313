//! Text in any encoding, as a stream of UTF-8.

use std::io::{self, Read, Write};

use rpg_spec::CodePage;
use rpg_spec::text::{self, Encoding, ReadOptions};

use super::{Output, read_some};
use crate::files::bytes::{hex, translate};
use crate::files::messages::{CHARACTER, ENCODING};
use crate::files::shape::Shape;
use crate::files::{Error, Result};

/// EBCDIC's own line end, NL.
const NEW_LINE: &str = "\u{85}";
/// What DOS ends a file with.
pub(in crate::files) const CONTROL_Z: u8 = 0x1A;

/// The encoding of text that begins with `head`, and the length of its byte-order mark.
pub(super) fn detect(head: &[u8], stated: Option<Encoding>, shape: &Shape) -> Result<(Encoding, usize)> {
    let unicode = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];
    let marked = unicode.into_iter().find(|encoding| head.starts_with(encoding.bom()));
    match (marked, stated) {
        (_, Some(stated @ Encoding::Ebcdic(_))) | (None, Some(stated)) => return Ok((stated, 0)),
        (Some(marked), _) => return Ok((marked, marked.bom().len())),
        (None, None) => {}
    }
    if std::str::from_utf8(head).is_err() && !head.contains(&b'\n') && looks_like_ebcdic(head.iter().copied()) {
        return check_invariant(head, shape).map(|()| (Encoding::Ebcdic(shape.code_page), 0));
    }
    // Where the bytes leave a doubt, the reader reports the first record that it matters for.
    let detected = text::detect(head, ReadOptions::default()).map(|detected| detected.encoding);
    Ok((detected.ok().filter(|encoding| !matches!(encoding, Encoding::Ebcdic(_))).unwrap_or(Encoding::Utf8), 0))
}

/// Whether more of the bytes are letters, digits and blanks in EBCDIC than in ASCII.
pub(super) fn looks_like_ebcdic(bytes: impl Iterator<Item = u8>) -> bool {
    let usual = |byte: u8| isize::from(byte.is_ascii_alphanumeric() || byte == b' ');
    let latin1 = CodePage::Cp037.to_latin1();
    bytes.map(|byte| usual(latin1[usize::from(byte)]) - usual(byte)).sum::<isize>() > 0
}

/// EBCDIC that nobody has named a code page for must read alike in all of them, its signed digits aside.
fn check_invariant(head: &[u8], shape: &Shape) -> Result<()> {
    let varies = |code: u8| CodePage::ALL.iter().any(|page| page.decode(code) != shape.code_page.decode(code));
    match head.iter().find(|&&code| !matches!(code, 0xC0 | 0xD0) && varies(code)) {
        Some(&code) if shape.code_page == CodePage::default() => {
            let text = format!("the file is EBCDIC, and what its {} means depends on the code page", hex(&[code]));
            let hint = format!("name the code page, as in --file {}=PATH,cp=037", shape.name);
            Err(Error::unavailable(&ENCODING, text).with_hint(hint))
        }
        _ => Ok(()),
    }
}

/// The first line end of some text, or the usual one.
pub(super) fn line_end(head: &[u8], encoding: Encoding) -> &'static str {
    let ebcdic = matches!(encoding, Encoding::Ebcdic(_));
    let table = encoding.byte_table().filter(|_| ebcdic);
    let characters = head.iter().map(|&byte| table.as_ref().map_or(char::from(byte), |table| table[usize::from(byte)]));
    let mut rest =
        characters.filter(|&c| c != '\0').skip_while(|&c| !(c == '\n' || c == '\r' || ebcdic && c == '\u{85}'));
    match (rest.next(), rest.next()) {
        (Some('\r'), Some('\n')) => "\r\n",
        (Some('\r'), _) => "\r",
        (Some('\u{85}'), _) => NEW_LINE,
        (None, _) if ebcdic => NEW_LINE,
        _ => "\n",
    }
}

/// The error for bytes that are not UTF-8.
pub(super) fn not_utf8(bytes: &[u8], error: std::str::Utf8Error, shape: &Shape) -> Error {
    let byte = hex(bytes.get(error.valid_up_to()..=error.valid_up_to()).unwrap_or_default());
    let text = format!("the byte {byte} is not UTF-8, and without cp= its code page is unknown");
    let hint = format!("say --file {}=PATH,cp=1252 for Windows, or cp=437 or cp=850 for DOS", shape.name);
    Error::bad_data(&ENCODING, text).with_hint(hint)
}

/// The error for a character that is not in the program's code page.
pub(in crate::files) fn lacking(character: char, page: CodePage) -> Error {
    let text = format!("code page {page} lacks the character {character:?} (U+{:04X})", u32::from(character));
    let error = Error::bad_data(&CHARACTER, text);
    if character == '€' { error.with_hint("the euro sign needs --code-page 1140") } else { error }
}

/// Reads text as UTF-8, with EBCDIC's NL as a line feed, and without a last Ctrl-Z.
pub(super) struct Utf8Input<R> {
    input: R,
    encoding: Encoding,
    table: Option<Box<[char; 256]>>,
    /// Bytes that are not yet decoded.
    raw: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
    /// So many Ctrl-Zs are held back until it is known whether anything follows them.
    held: usize,
}

impl<R: Read> Utf8Input<R> {
    pub(super) fn new(input: R, encoding: Encoding) -> Self {
        let mut table = encoding.byte_table().map(Box::new);
        if let (Some(table), Encoding::Ebcdic(_)) = (&mut table, encoding) {
            table.iter_mut().filter(|character| **character == '\u{85}').for_each(|character| *character = '\n');
        }
        Self { input, encoding, table, raw: Vec::new(), decoded: io::Cursor::default(), held: 0 }
    }

    fn read_decoded(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if self.encoding == Encoding::Utf8 {
            return read_some(&mut self.input, buffer);
        }
        loop {
            let length = read_some(&mut self.decoded, buffer)?;
            if length > 0 {
                return Ok(length);
            }
            let fresh = read_some(&mut self.input, buffer)?;
            self.raw.extend_from_slice(&buffer[..fresh]);
            let text = if let Some(table) = &self.table {
                self.raw.drain(..).map(|byte| table[usize::from(byte)]).collect()
            } else {
                self.take_utf16()
            };
            if text.is_empty() && (fresh == 0 || self.raw.len() >= 4) {
                let damaged = || Error::bad_data(&ENCODING, "the file is UTF-16, and has half a character");
                return if matches!(self.raw[..], [] | [CONTROL_Z]) { Ok(0) } else { Err(damaged()) };
            }
            self.decoded = io::Cursor::new(text.into_bytes());
        }
    }

    fn take_utf16(&mut self) -> String {
        let unit = if self.encoding == Encoding::Utf16Be { u16::from_be_bytes } else { u16::from_le_bytes };
        let units = self.raw.as_chunks().0.iter().map(|&pair| unit(pair));
        let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
        self.raw.drain(..2 * text.chars().map(char::len_utf16).sum::<usize>());
        text
    }
}

impl<R: Read> Read for Utf8Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let held = self.held.min(buffer.len() / 2);
            buffer[..held].fill(CONTROL_Z);
            let fresh = self.read_decoded(&mut buffer[held..])?;
            let kept = buffer[..held + fresh].iter().rposition(|&byte| byte != CONTROL_Z).map_or(0, |last| last + 1);
            self.held = self.held - held + (held + fresh - kept);
            if fresh == 0 || kept > 0 {
                return Ok(kept);
            }
        }
    }
}

pub(super) fn encode(utf8: &[u8], encoding: Encoding, bytes: &mut Vec<u8>) -> Result<()> {
    let unwritable = |character| Error::bad_data(&CHARACTER, format!("{encoding} lacks the character {character:?}"));
    encoding.encode_into(&String::from_utf8_lossy(utf8), bytes).map_err(unwritable)
}

/// Writes text in an encoding.
pub(in crate::files) struct TextOutput {
    output: Output,
    pub(super) encoding: Encoding,
    pub(super) line_end: &'static str,
    encoded: Vec<u8>,
    utf8: Vec<u8>,
}

impl TextOutput {
    pub(in crate::files) fn new(output: Output, encoding: Encoding, line_end: &'static str) -> Self {
        Self { output, encoding, line_end, encoded: Vec::new(), utf8: Vec::new() }
    }

    pub(in crate::files) fn write(&mut self, utf8: &[u8]) -> Result<()> {
        if self.encoding == Encoding::Utf8 {
            return self.output.write_all(utf8).map_err(Error::writing);
        }
        self.encoded.clear();
        encode(utf8, self.encoding, &mut self.encoded)?;
        self.output.write_all(&self.encoded).map_err(Error::writing)
    }

    /// Writes EBCDIC, which it spoils.
    pub(in crate::files) fn write_codes(&mut self, codes: &mut [u8], page: CodePage) -> Result<()> {
        if translate(codes, page.to_latin1()) {
            return self.write(codes);
        }
        let mut utf8 = std::mem::take(&mut self.utf8);
        utf8.clear();
        for run in codes.chunks(32) {
            if run.is_ascii() {
                utf8.extend_from_slice(run);
                continue;
            }
            for &byte in run {
                let character = page.decode(page.latin1_codes()[usize::from(byte)]);
                utf8.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        let outcome = self.write(&utf8);
        self.utf8 = utf8;
        outcome
    }
}
