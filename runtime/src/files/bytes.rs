//! The loops that every byte of a file goes through.
#![expect(
    clippy::inline_always,
    reason = "these must be compiled with their callers, and with the instructions that those have found"
)]

use std::borrow::Cow;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use rpg_spec::ebcdic::BLANK;

/// A replacement for each of the 256 bytes.
pub(super) type ByteTable = [u8; 256];

pub(super) fn table_of(replacement: impl Fn(u8) -> u8) -> ByteTable {
    let mut table = [0; 256];
    (0..=u8::MAX).for_each(|byte| table[usize::from(byte)] = replacement(byte));
    table
}

/// Replaces each byte by its entry in the table. Tells whether they are all ASCII then.
#[inline]
pub(super) fn translate(bytes: &mut [u8], table: &ByteTable) -> bool {
    let (vectors, rest) = bytes.as_chunks_mut();
    for byte in &mut *rest {
        *byte = table[usize::from(*byte)];
    }
    let ascii = vectors.is_empty() || dispatch!(Level::new(), simd => translate_vectors(simd, vectors, table));
    ascii && rest.is_ascii()
}

#[inline(always)]
fn translate_vectors<S: Simd>(simd: S, vectors: &mut [[u8; 64]], table: &ByteTable) -> bool {
    let [first, second, third, fourth] = [0, 64, 128, 192].map(|start| u8x64::from_slice(simd, &table[start..][..64]));
    let mut bits = u8x64::splat(simd, 0);
    for vector in vectors {
        let bytes = u8x64::from_slice(simd, vector);
        let (within_half, is_low) = (bytes & 0x7F, bytes.simd_lt(0x80));
        let mut entries = first.concat_swizzle_dyn(second, within_half);
        if is_low.any_false() {
            entries = is_low.select(entries, third.concat_swizzle_dyn(fourth, within_half));
        }
        entries.store_slice(vector);
        bits |= entries;
    }
    bits.simd_lt(0x80).all_true()
}

/// Whether an EBCDIC code is one of the controls: those below the blank, and the highest.
#[inline]
pub(super) fn is_control(code: u8) -> bool {
    code.wrapping_add(1) <= BLANK
}

pub(super) fn count_controls(codes: &[u8]) -> usize {
    let (vectors, rest) = codes.as_chunks();
    let most = dispatch!(Level::new(), simd => count_controls_in_vectors(simd, vectors));
    most + rest.iter().filter(|&&code| is_control(code)).count()
}

#[inline(always)]
fn count_controls_in_vectors<S: Simd>(simd: S, vectors: &[[u8; 64]]) -> usize {
    let mut count = 0;
    for vector in vectors {
        count += (u8x64::from_slice(simd, vector) + 1).simd_le(BLANK).to_bitmask().count_ones() as usize;
    }
    count
}

/// Appends what `build` makes of a template, and returns that. If `build` declines, the block stays as it was.
#[inline(always)]
pub(super) fn append_built<'a>(
    block: &'a mut Vec<u8>,
    template: &[u8],
    build: impl FnOnce(&mut [u8]) -> bool,
) -> Option<&'a [u8]> {
    let start = block.len();
    block.extend_from_slice(template);
    if build(&mut block[start..]) {
        return Some(&block[start..]);
    }
    block.truncate(start);
    None
}

/// EBCDIC characters without the blanks that end them.
#[inline(always)]
pub(super) fn trimmed(mut codes: &[u8]) -> &[u8] {
    while let Some((before, &last)) = codes.split_last_chunk::<8>() {
        let others = u64::from_le_bytes(last) ^ u64::from_le_bytes([BLANK; 8]);
        if others != 0 {
            return &codes[..codes.len() - others.leading_zeros() as usize / 8];
        }
        codes = before;
    }
    while let [before @ .., BLANK] = codes {
        codes = before;
    }
    codes
}

/// A record at the length of its format. One that was built for a file of several formats may be longer.
#[inline]
pub(super) fn fitted(record: &[u8], length: usize) -> Cow<'_, [u8]> {
    let padded = || record.iter().copied().chain(std::iter::repeat(BLANK)).take(length).collect();
    record.get(..length).map_or_else(padded, Cow::Borrowed)
}

/// Bytes as a hexadecimal literal.
pub(super) fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    let digits: String = digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect();
    format!("X'{}'", digits.to_uppercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_stops_at_the_last_character_wherever_it_is() {
        for length in 0..40 {
            for kept in 0..=length {
                let mut codes = vec![BLANK; length];
                codes[..kept].iter_mut().rev().step_by(3).for_each(|code| *code = 0xC1);
                assert_eq!(trimmed(&codes).len(), kept);
            }
        }
    }

    #[test]
    fn every_byte_is_translated_at_every_length() {
        let table = table_of(|byte| byte.wrapping_mul(167).wrapping_add(13));
        for (length, mask) in (0..600).zip([0xFF, 0x7F].into_iter().cycle()) {
            let before: Vec<u8> = (0..=u8::MAX).cycle().take(length).map(|byte| byte & mask).collect();
            let mut bytes = before.clone();
            translate(&mut bytes, &table);
            assert!(bytes.iter().zip(before).all(|(&after, before)| after == table[usize::from(before)]));
        }
    }
}
