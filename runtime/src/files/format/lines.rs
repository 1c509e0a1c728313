//! Plain lines to records, a vector at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

const VECTOR: usize = 64;

/// How far the lines of a text have been taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Taken {
    /// The bytes of the lines, with their ends.
    pub(super) text: usize,
    /// The bytes of their records.
    pub(super) records: usize,
}

/// Copies lines into blank records of a length, for as long as each is plain: ASCII, neither empty nor too long, and
/// ended by LF or CRLF. It leaves the last few lines or records, and the records that it leaves are still blank.
pub(super) fn take_plain(text: &[u8], records: &mut [u8], length: usize) -> Taken {
    let mut taken = Taken::default();
    dispatch!(Level::new(), simd => copy_lines(simd, text, records, length, &mut taken));
    records[taken.records..].fill(b' ');
    taken
}

/// Each vector of the text is stored where its line goes. What runs past a line's end is then overwritten.
#[inline(always)]
#[expect(clippy::inline_always, reason = "only then is it compiled with the instructions that the caller has found")]
fn copy_lines<S: Simd>(simd: S, text: &[u8], records: &mut [u8], length: usize, taken: &mut Taken) -> Option<()> {
    let blanks = u8x64::splat(simd, b' ');
    for at in (0..text.len()).step_by(VECTOR) {
        let window: &[u8; 2 * VECTOR + 1] = text[at..].first_chunk()?;
        let vector = u8x64::from_slice(simd, &window[..VECTOR]);
        let mut unusual = (vector.simd_eq(b'\n') | vector.simd_eq(b'\r') | vector.simd_ge(0x80)).to_bitmask();
        match at.checked_sub(taken.text) {
            Some(column) => vector.store_slice(records.get_mut(taken.records + column..)?.get_mut(..VECTOR)?),
            // It begins with the second half of a CRLF, and the rest was stored with the line after that.
            None => unusual &= !1,
        }
        while unusual != 0 {
            let end = unusual.trailing_zeros() as usize;
            unusual &= unusual - 1;
            let next = match window[end..] {
                [b'\n', ..] => end + 1,
                [b'\r', b'\n', ..] => {
                    unusual &= unusual.wrapping_sub(1);
                    end + 2
                }
                _ => return None,
            };
            let width = at + end - taken.text;
            let room = records.get_mut(taken.records..taken.records + length + VECTOR)?;
            (1..=length).contains(&width).then_some(())?;
            blanks.store_slice(&mut room[width..][..VECTOR]);
            room[length..].copy_from_slice(&window[next..][..VECTOR]);
            *taken = Taken { text: at + next, records: taken.records + length };
        }
    }
    Some(())
}
