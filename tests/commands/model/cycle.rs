//! Which record the cycle takes when, and the levels that it breaks. Both machines share the cycle, so only a model
//! can judge it.

use std::fs;
use std::process::Command;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::number::ebcdic;

/// Field 0 is L1 and M1 wherever it is a control or match field, and so on.
const LEVELS: usize = 3;
const RECORD_LENGTH: usize = 40;

/// What a key field is like in every record type.
#[derive(Clone, Copy)]
struct Field {
    width: usize,
    numeric: bool,
    matches: bool,
}

struct RecordType {
    /// Where each field starts, from 0. The type's code is the record's last character.
    starts: [usize; LEVELS],
    controls: [bool; LEVELS],
    keyed: bool,
}

struct Record {
    /// Its place in [`File::types`].
    kind: usize,
    /// Each field, without any sign.
    values: [String; LEVELS],
}

struct File {
    marked_to_end: bool,
    types: Vec<RecordType>,
    records: Vec<Record>,
}

struct Job {
    fields: [Field; LEVELS],
    descending: bool,
    files: Vec<File>,
}

fn one_in(random: &mut TestRng, count: u32) -> bool {
    random.random_ratio(1, count)
}

impl Field {
    /// Values are few, so that they are often equal, and differ at either end.
    fn value(self, random: &mut TestRng) -> String {
        let characters = if self.numeric { ["1", "7"] } else { ["A", "5"] };
        let mut value = characters[0].repeat(self.width);
        let place = if one_in(random, 2) { 0 } else { self.width - 1 };
        value.replace_range(place..=place, characters[random.random_range(0..2)]);
        value
    }
}

impl Job {
    fn new(random: &mut TestRng) -> Self {
        let widest = [3, 5, 11][random.random_range(0..3)];
        let fields = [(); LEVELS].map(|()| Field {
            width: random.random_range(1..=widest),
            numeric: one_in(random, 2),
            matches: !one_in(random, 3),
        });
        let mut job = Self { fields, descending: one_in(random, 3), files: Vec::new() };
        let usual_controls = if one_in(random, 2) { fields.map(|field| field.matches) } else { [true; LEVELS] };
        for _ in 0..random.random_range(1..=3) {
            let types = (0..random.random_range(1..=3)).map(|_| job.record_type(random, usual_controls)).collect();
            let mut file = File { marked_to_end: one_in(random, 4), types, records: Vec::new() };
            job.fill(&mut file, random);
            job.files.push(file);
        }
        job
    }

    fn record_type(&self, random: &mut TestRng, usual_controls: [bool; LEVELS]) -> RecordType {
        let (mut starts, mut next) = ([0; LEVELS], 0);
        for level in [[2, 1, 0], [0, 1, 2], [1, 2, 0]][random.random_range(0..3)] {
            starts[level] = next + usize::from(one_in(random, 3));
            next = starts[level] + self.fields[level].width;
        }
        let controls = if one_in(random, 3) { [(); LEVELS].map(|()| one_in(random, 2)) } else { usual_controls };
        RecordType { starts, controls, keyed: self.fields.iter().any(|field| field.matches) && !one_in(random, 5) }
    }

    fn fill(&self, file: &mut File, random: &mut TestRng) {
        for _ in 0..random.random_range(0..=60) {
            let kind = random.random_range(0..file.types.len());
            file.records.push(Record { kind, values: self.fields.map(|field| field.value(random)) });
        }
        file.records.sort_by_key(|record| self.key(record));
    }

    /// The match fields, in a form that ascends.
    fn key(&self, record: &Record) -> Vec<u8> {
        let matching = (0..LEVELS).rev().filter(|&level| self.fields[level].matches);
        let codes = matching.flat_map(|level| ebcdic(&record.values[level]));
        codes.map(|code| if self.descending { !code } else { code }).collect()
    }

    /// Each line has the time, the record's name as it then is, and L1, L2, L3 and MR.
    fn source(&self) -> String {
        let mut lines = Vec::new();
        let first_keyed = self.files.iter().position(|file| file.types.iter().any(|kind| kind.keyed));
        for (number, file) in self.files.iter().enumerate() {
            let (role, end) = (if number == 0 { 'P' } else { 'S' }, if file.marked_to_end { 'E' } else { ' ' });
            let order = if self.descending && (first_keyed == Some(number) || number == 2) { 'D' } else { ' ' };
            lines.push(format!("FFILE{number}   I{role}{end}{order}F{RECORD_LENGTH:>8}            DISK"));
        }
        lines.push("FLOG     O   F      10            DISK".to_owned());
        for (number, file) in self.files.iter().enumerate() {
            for (code, kind) in file.types.iter().enumerate() {
                let test = if file.types.len() > 1 { format!("{RECORD_LENGTH:>4} C{code}") } else { String::new() };
                lines.push(format!("IFILE{number}   NS  01{test}"));
                lines.push(format!("I{:>41}{:>4} NAME", RECORD_LENGTH - 3, RECORD_LENGTH - 1));
                lines.extend((0..LEVELS).map(|level| self.field_line(kind, level)));
            }
        }
        for (time, condition) in [('D', "01"), ('T', "L0")] {
            lines.push(format!("OLOG     {time}{condition:>10}"));
            lines.extend([format!("O{:>37} '{time}'", 1), format!("O{:>29}{:>8}", "NAME", 4)]);
            let indicators = ["L1", "L2", "L3", "MR"].into_iter().zip(5..);
            lines.extend(indicators.map(|(indicator, end)| format!("O{indicator:>19}{end:>18} '*'")));
        }
        lines.iter().map(|line| ["     ", line, "\n"].concat()).collect()
    }

    fn field_line(&self, kind: &RecordType, level: usize) -> String {
        let (field, start) = (self.fields[level], kind.starts[level]);
        let entry = |letter, wanted| if wanted { format!("{letter}{}", level + 1) } else { "  ".to_owned() };
        let (control, matching) = (entry('L', kind.controls[level]), entry('M', kind.keyed && field.matches));
        let decimals = if field.numeric { '0' } else { ' ' };
        format!("I{:>41}{:>4}{decimals}KEY{level}  {control}{matching}", start + 1, start + field.width)
    }

    /// Some numbers are negative, which makes no difference to a key.
    fn data(&self, number: usize, random: &mut TestRng) -> String {
        let file = &self.files[number];
        let mut text = String::new();
        for (place, record) in file.records.iter().enumerate() {
            let mut line = format!("{:>RECORD_LENGTH$}\n", format!("{number}{place:02}{}", record.kind));
            for (level, value) in record.values.iter().enumerate() {
                let end = file.types[record.kind].starts[level] + value.len();
                line.replace_range(end - value.len()..end, value);
                if self.fields[level].numeric && one_in(random, 12) {
                    line.replace_range(end - 1..end, if value.ends_with('1') { "J" } else { "P" });
                }
            }
            text += &line;
        }
        text
    }

    /// The file and place of each record in the order that they are taken, and whether MR is on for it.
    fn selections(&self) -> Vec<(usize, usize, bool)> {
        let none_marked = !self.files.iter().any(|file| file.marked_to_end);
        let (mut places, mut last_primary, mut taken) = (vec![0; self.files.len()], None, Vec::new());
        loop {
            let waiting = self.files.iter().zip(&places).map(|(file, &place)| {
                let record = file.records.get(place)?;
                Some(file.types[record.kind].keyed.then(|| self.key(record)))
            });
            let waiting: Vec<_> = waiting.collect();
            let secondary_has = |key: &Option<_>| key.is_some() && waiting[1..].contains(&Some(key.clone()));
            let must_go_on = |(file, key): (&File, &Option<_>)| key.is_some() && (none_marked || file.marked_to_end);
            if !self.files.iter().zip(&waiting).any(must_go_on) && !secondary_has(&last_primary) {
                return taken;
            }
            let candidates = waiting.iter().enumerate().filter_map(|(file, key)| Some((key.clone()?, file)));
            let (key, file) = candidates.min().unwrap();
            let matched = if file == 0 { secondary_has(&key) } else { key.is_some() && key == last_primary };
            if file == 0 && key.is_some() {
                last_primary = key;
            }
            taken.push((file, places[file], matched));
            places[file] += 1;
        }
    }

    fn log(&self) -> Vec<String> {
        let line = |time: char, (name, matched): &(String, bool), levels: usize| {
            let line = format!("{time}{name:3}{:LEVELS$}{}", "*".repeat(levels), if *matched { "*" } else { "" });
            line.trim_end().to_owned()
        };
        let has_controls = self.files.iter().flat_map(|file| &file.types).any(|kind| kind.controls.contains(&true));
        let (mut saved, mut totals_due) = ([None; LEVELS], false);
        let (mut current, mut log) = ((String::new(), false), Vec::new());
        for (number, place, matched) in self.selections() {
            let record = &self.files[number].records[place];
            let controls = self.files[number].types[record.kind].controls;
            let mut levels = 0;
            for (level, value) in record.values.iter().enumerate().filter(|(level, _)| controls[*level]) {
                if saved[level].replace(value) != Some(value) {
                    levels = level + 1;
                }
            }
            log.extend(totals_due.then(|| line('T', &current, levels)));
            totals_due |= !has_controls || controls.contains(&true);
            current = (format!("{number}{place:02}"), matched);
            log.push(line('D', &current, levels));
        }
        log.push(line('T', &current, LEVELS));
        log
    }
}

/// Runs a job of this seed. If it fails, its folder is kept.
pub(super) fn check(seed: u64) {
    let random = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let (job, folder) = (Job::new(random), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("job.rpg"), job.source()).unwrap();
    for number in 0..job.files.len() {
        fs::write(folder.path().join(format!("FILE{number}")), job.data(number, random)).unwrap();
    }
    let mut rpgc = Command::new(env!("CARGO_BIN_EXE_rpgc"));
    let target = if seed.is_multiple_of(4) { "pdp10" } else { "native" };
    rpgc.args(["run", "job.rpg", "--flag", "error", "--target", target, "--file", "LOG=-"]).current_dir(&folder);
    let output = rpgc.output().unwrap();
    let [log, said] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "seed {seed}, in {}: {said}", folder.keep().display());
    assert_eq!(log.lines().collect::<Vec<_>>(), job.log(), "seed {seed}, in {}", folder.keep().display());
}
