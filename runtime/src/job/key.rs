//! The value of some control fields or match fields, joined.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use super::fields::length_of;
use super::plan::KeyField;
use crate::decimal::swar;
use crate::tables::Format;

const HEAD: usize = 16;
/// The bits that a length up to that takes.
const LENGTH_BITS: usize = 5;

/// Bytes, of which the first sixteen are kept as an integer. Only keys of one length are ever compared, apart from
/// the empty key, which equals hexadecimal zeros.
#[derive(Clone, Debug, Default)]
// Were the halves to adjoin, they would be loaded as one vector, which must wait for the two stores that wrote them.
#[repr(C)]
pub(super) struct Key {
    high: u64,
    tail: Vec<u8>,
    low: u64,
    length: usize,
}

/// A key of at most sixteen bytes. Its halves are kept apart for the same reason.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Short {
    high: u64,
    shape: Shape,
    low: u64,
}

/// The length of a short key, and above it that of each of its levels.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape(NonZeroU64);

/// A short cut to a key that stands in its record just as keys hold it.
#[derive(PartialEq)]
pub(super) struct Windows {
    first: Window,
    rest: Box<[Window]>,
    shape: Shape,
}

/// Up to eight adjoining bytes of a key, which are loaded as one word.
#[derive(Clone, Copy, PartialEq)]
struct Window {
    start: u32,
    /// The bits of the word that follow them.
    shift: u32,
    bits: u32,
    mask: u64,
    /// The zones that must be F, since they are those of digits.
    zones: u64,
}

impl Windows {
    /// The short cut to the fields of some levels, each with its rank, if they are short, and characters or zoned.
    pub(super) fn new<'a>(levels: impl IntoIterator<Item = (usize, &'a [KeyField])>) -> Option<Self> {
        let (mut bytes, mut shape) = (Vec::new(), 0_u64);
        for (rank, fields) in levels {
            for KeyField { bytes: positions, field } in fields {
                let zone =
                    field.external.numeric().map_or(Some(0), |it| (it.format == Format::Zoned).then_some(0xF0))?;
                bytes.extend(positions.clone().map(|position| (position, zone)));
                (bytes.len() <= HEAD).then_some(())?;
                shape += (positions.len() as u64) << (LENGTH_BITS * (rank + 1));
            }
        }
        let runs = bytes.chunk_by(|(left, _), (right, _)| left + 1 == *right).flat_map(|run| run.chunks(8));
        let mut windows = runs.map(|run| {
            let end = run[0].0 + run.len();
            let [shift, bits] = [8_usize.saturating_sub(end), run.len()].map(|bytes| 8 * length_of(bytes));
            let zones = run.iter().fold(0, |zones, (_, zone)| zones << 8 | zone);
            Window { start: length_of(end.saturating_sub(8)), shift, bits, mask: u64::MAX >> (64 - bits), zones }
        });
        let shape = Shape(NonZeroU64::new(shape + bytes.len() as u64)?);
        Some(Self { first: windows.next()?, rest: windows.collect(), shape })
    }

    /// What [`Self::read`] gives, if a key has been made of the same fields.
    #[inline]
    pub(super) fn as_in(&self, key: &Key) -> Short {
        Short { high: key.high, shape: self.shape, low: key.low }
    }

    /// The key, unless a number in it has a sign or a blank, or the record is shorter than a word.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn read(&self, record: &[u8]) -> Option<Short> {
        let load = |window: &Window| {
            let word = record.get(window.start as usize..window.start as usize + 8)?.first_chunk()?;
            let value = u64::from_be_bytes(*word) >> window.shift & window.mask;
            (value & window.zones == window.zones).then_some(u128::from(value))
        };
        let mut head = load(&self.first)?;
        if !self.rest.is_empty() {
            std::hint::cold_path();
            head = self.rest.iter().try_fold(head, |head, window| Some(head << window.bits | load(window)?))?;
        }
        let (high, low) = halves(head);
        Some(Short { high, shape: self.shape, low })
    }
}

#[inline]
#[expect(clippy::cast_possible_truncation, reason = "each half is kept")]
fn halves(head: u128) -> (u64, u64) {
    ((head >> 64) as u64, head as u64)
}

#[inline]
fn whole(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

impl Shape {
    /// The length of the key, and then that of each level from the lowest up, which is zero if the key lacks it.
    #[inline]
    fn lengths(self) -> impl Iterator<Item = usize> {
        let shifted = std::iter::successors(Some(self.0.get()), |rest| Some(rest >> LENGTH_BITS));
        shifted.map(|rest| (rest % (1 << LENGTH_BITS)) as usize)
    }

    #[inline]
    fn length(self) -> usize {
        self.lengths().next().unwrap_or(0)
    }

    #[inline]
    fn is_l1_alone(self) -> bool {
        self.0.get() < 1 << (2 * LENGTH_BITS)
    }

    /// How many levels there are up to the one that holds the highest of some bits.
    fn levels_up_to(self, bits: u128) -> usize {
        let (mut bytes, mut levels) = ((u128::BITS - bits.leading_zeros()).div_ceil(8) as usize, 0);
        let mut lengths = self.lengths().skip(1);
        while bytes > 0 {
            (bytes, levels) = (bytes.saturating_sub(lengths.next().unwrap_or(bytes)), levels + 1);
        }
        levels
    }
}

impl Short {
    /// The key that orders the other way.
    #[inline]
    pub(super) fn inverted(self) -> Self {
        Self { high: !self.high, low: !self.low, ..self }
    }

    #[inline]
    pub(super) fn has_shape_of(&self, other: &Self) -> bool {
        self.shape == other.shape
    }

    /// Takes the value of another of its shape. Tells how many levels there are up to the highest that changes.
    #[expect(clippy::inline_always, reason = "the steady cycle is fast only as one function")]
    #[inline(always)]
    pub(super) fn change_to(&mut self, other: &Self) -> usize {
        let difference = whole(self.high ^ other.high, self.low ^ other.low);
        if difference == 0 {
            return 0;
        }
        (self.high, self.low) = (other.high, other.low);
        if self.shape.is_l1_alone() { 1 } else { self.shape.levels_up_to(difference) }
    }

    /// Makes each level that it has the value of one of these keys, which are from the lowest level up.
    pub(super) fn spread(self, keys: &mut [Key]) {
        let mut rest = whole(self.high, self.low);
        for (key, length) in keys.iter_mut().zip(self.shape.lengths().skip(1)).filter(|(_, length)| *length > 0) {
            let bits = 8 * length_of(length);
            key.set_head(rest & u128::MAX >> (u128::BITS - bits), length);
            rest = rest.unbounded_shr(bits);
        }
    }
}

impl Key {
    /// All of a short key, as a number that orders as it does.
    #[inline]
    pub(super) fn head(&self) -> u128 {
        whole(self.high, self.low)
    }

    #[inline]
    fn set_head(&mut self, head: u128, length: usize) {
        ((self.high, self.low), self.length) = (halves(head), length);
    }

    /// Takes the value of a short key unless that is lower, and tells whether it did.
    #[inline]
    pub(super) fn rise_to(&mut self, other: Short) -> bool {
        let rises = self.head() <= whole(other.high, other.low);
        if rises {
            self.set_short(other);
        }
        rises
    }

    #[inline]
    pub(super) fn is_short(&self) -> bool {
        self.length <= HEAD
    }

    /// Makes it order the other way.
    pub(super) fn invert(&mut self) {
        (self.high, self.low) = (!self.high, !self.low);
        self.tail.iter_mut().for_each(|byte| *byte = !*byte);
    }

    #[inline]
    pub(super) fn set_short(&mut self, Short { high, shape, low }: Short) {
        (self.high, self.low, self.length) = (high, low, shape.length());
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.set_head(0, 0);
        self.tail.clear();
    }

    #[inline]
    pub(super) fn extend(&mut self, bytes: &[u8]) {
        if bytes.len() > 8 || self.length + bytes.len() > HEAD {
            return self.extend_long(bytes);
        }
        let head = self.head() << (8 * bytes.len()) | u128::from(swar::load(bytes).swap_bytes());
        self.set_head(head, self.length + bytes.len());
    }

    fn extend_long(&mut self, bytes: &[u8]) {
        let (head, tail) = bytes.split_at(bytes.len().min(HEAD.saturating_sub(self.length)));
        head.chunks(8).for_each(|chunk| self.extend(chunk));
        self.tail.extend_from_slice(tail);
        self.length += tail.len();
    }

    /// Takes the value of another key, and keeps its own room.
    #[inline]
    pub(super) fn set(&mut self, other: &Self) {
        self.copy_head(other);
        if !self.is_short() {
            self.tail.clone_from(&other.tail);
        }
    }

    /// The same, if the other is short.
    #[inline]
    pub(super) fn copy_head(&mut self, other: &Self) {
        self.set_head(other.head(), other.length);
    }

    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let order = self.head().cmp(&other.head());
        if self.is_short() { order } else { order.then_with(|| self.tail.cmp(&other.tail)) }
    }

    /// Whether it is the same as another, which is not empty.
    #[inline]
    pub(super) fn matches(&self, other: &Self) -> bool {
        !other.is_empty() && self.compare(other).is_eq()
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        [&self.head().to_be_bytes()[HEAD.saturating_sub(self.length)..], &self.tail].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_order_as_their_bytes_however_they_are_joined() {
        let joined = |bytes: &[u8], part: usize| {
            let mut key = Key::default();
            bytes.chunks(part).for_each(|part| key.extend(part));
            key
        };
        for length in 1..40 {
            let bytes: Vec<u8> = (0..length).map(|at| 200 - at).collect();
            for (changed, part) in (0..bytes.len()).zip((1..20).cycle()) {
                let mut higher = bytes.clone();
                higher[changed] += 1;
                higher[changed + 1..].fill(0);
                assert_eq!(joined(&bytes, part).bytes(), bytes);
                assert_eq!(joined(&bytes, part).compare(&joined(&bytes, 40)), Ordering::Equal);
                assert_eq!(joined(&bytes, 3).compare(&joined(&higher, part)), Ordering::Less);
            }
        }
    }
}
