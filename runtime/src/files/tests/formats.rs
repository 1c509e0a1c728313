//! Flat files in every format.

use super::*;
use crate::pdp10::{Packing, Word};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn text_reads_alike_however_it_was_saved() {
    let variants: [(&str, Vec<u8>); 13] = [
        ("", "e\u{301}1\n\nB 22\n".into()),
        ("", "é1\n\nB 22\n".into()),
        ("", "é1\r\n\r\nB 22".into()),
        ("", "é1\r\rB 22\r".into()),
        ("", "\u{FEFF}é1        \n \r\nB 22\n\x1A\x1A".into()),
        ("", utf16("\u{FEFF}é1\r\n\r\nB 22\r\n", u16::to_le_bytes)),
        ("", utf16("é1\n\nB 22\n", u16::to_be_bytes)),
        ("", codes("é1\u{85}\u{85}B 22\u{85}")),
        ("", codes("é1      B 22")),
        (",cp=1252", b"\xE91\n\nB 22\n".into()),
        (",cp=437", b"\x821\n\nB 22\n".into()),
        (",cp=297", b"\xC0\xF1\x25\x25\xC2\x40\xF2\xF2".into()),
        (",fixed", b"\xE91      B 22".into()),
    ];
    for (options, bytes) in variants {
        let shop = Shop::new().with("f", &bytes);
        match shop.lines(&[&format!("F=f{options}")], plain(4)) {
            Ok(lines) => assert_eq!(lines, ["é1  ", "    ", "B 22"], "{bytes:X?}"),
            // Without a code page, EBCDIC's é is in doubt.
            Err(error) => assert!(error.message.number == 3110 && bytes[0] == 0x51, "{error}: {bytes:X?}"),
        }
    }
    assert_eq!(Shop::new().with("F", codes("A1  B 22")).lines(&[], plain(4)).unwrap(), ["A1  ", "B 22"]);
}

#[test]
fn lines_that_only_seem_to_be_of_full_length_are_told_apart() {
    for (text, expected) in [
        ("ABCD\nEFGH\n", &["ABCD", "EFGH"][..]),
        ("ABCD\nE\nGH\n", &["ABCD", "E   ", "GH  "]),
        ("ABC\r\nEFG\r\n", &["ABC ", "EFG "]),
        ("ABCD\nE\rGH\nIJ", &["ABCD", "E   ", "GH  ", "IJ  "]),
        ("ABCD\nEéH\n", &["ABCD", "EéH "]),
    ] {
        assert_eq!(Shop::new().with("F", text).lines(&[], plain(4)).unwrap(), expected, "{text:?}");
    }
}

#[test]
fn a_line_of_any_kind_reads_alike_wherever_it_falls_in_a_vector() {
    for (length, end) in [1, 5, 63, 64, 65, 200].into_iter().flat_map(|length| [(length, "\n"), (length, "\r\n")]) {
        let line = |number: usize| (b'!'..=b'~').cycle().skip(number).take(1 + number * 7 % length).map(char::from);
        let mut lines: Vec<String> = (0..300).map(|number| line(number).collect()).collect();
        for (number, odd) in (100..170).zip(["", "é", "A\rB"].into_iter().cycle()) {
            let usual = std::mem::replace(&mut lines[number], odd.to_owned());
            let expected = lines.iter().flat_map(|line| line.split('\r')).map(|line| format!("{line:length$}"));
            let shop = Shop::new().with("F", lines.join(end));
            let file = || plain(u32::try_from(length).unwrap());
            assert!(shop.lines(&[], file()).unwrap().into_iter().eq(expected), "{length}, {end:?}, line {number}");
            lines[number] = "X".repeat(length + 1 + number % 3 * 100);
            let refused = failure(shop.with("F", lines.join(end)).records(&[], file()));
            assert_eq!(refused, (3108, Some(number as u64 + 1)));
            lines[number] = usual;
        }
    }
}

#[test]
fn control_codes_print_as_blanks_on_whichever_line_they_are() {
    let shop = Shop::new();
    let mut store = shop.job(&["P=report"]);
    let report = store.open_report("P", CodePage::Cp037).unwrap();
    let mut expected = String::new();
    for number in 0..30_000 {
        let (text, printed) =
            if number % 7_001 < 2 { ("\n|\u{9F}|\r ", " | |") } else { ("plain text ", "plain text") };
        store.print(report, &codes(text), Ending::Line).unwrap();
        expected.extend([printed, "\n"]);
        if number == 7_002 {
            store.form_feed(report).unwrap();
            expected.push('\x0C');
        }
    }
    store.finish().unwrap();
    assert!(shop.text("report") == expected);
}

#[test]
fn a_file_of_many_blocks_goes_through_both_threads() {
    let line = |number: usize| format!("{number}{}", if number.is_multiple_of(1000) { "é" } else { "" });
    let text: String = (0..30_000).flat_map(|number| [format!("{:>30}", line(number)), "\r\n".to_owned()]).collect();
    let shop = Shop::new().with("F", &text);
    let records = shop.records(&[], plain(64)).unwrap();
    shop.write(&["F=copy"], plain(64), &records).unwrap();
    assert!(shop.text("copy") == text.replace('\r', ""));

    let shop = shop.with("F", text + &"X".repeat(65));
    let mut store = shop.job(&[]);
    let handle = shop.open(&mut store, plain(64)).unwrap();
    assert_eq!(failure(rest(&mut store, handle)), (3108, Some(30_001)));
    assert_eq!(store.number(handle), 30_000);
}

#[test]
fn nothing_is_cut_in_silence() {
    let read =
        |bytes: &[u8], options| failure(Shop::new().with("f", bytes).records(&[&format!("F=f{options}")], plain(4)));
    assert_eq!(read(b"AAAA  \nBBBB B\n", ""), (3108, Some(2)));
    assert_eq!(read(&vec![b'A'; 1 << 20], ""), (3108, Some(1)));
    assert_eq!(read("A\n€\n".as_bytes(), ""), (3111, Some(2)));
    assert_eq!(read(b"A\nB\xFF\n", ",cp=utf-8"), (3110, Some(2)));
    assert_eq!(read(b"AAAABB", ",fixed"), (3109, Some(2)));
    assert_eq!(read(b"AAAA\r\nBBBB\r\n", ",fixed"), (3106, None));
    assert_eq!(failure(Shop::new().write(&[], plain(2), &[codes("AA"), codes("A\n")])), (3111, Some(2)));
}

#[test]
fn packed_bytes_are_never_recoded() {
    let file = || with_field(plain(4), 2, number(3, 0, Format::Packed));
    let record = vec![0xC1, 0xC2, 0x25, 0x0D];
    for (options, stored) in [(",fixed", b"AB\x25\x0D"), (",fixed,cp=273", b"\xC1\xC2\x25\x0D")] {
        let (shop, binding) = (Shop::new(), format!("F=f{options}"));
        shop.write(&[&binding], file(), std::slice::from_ref(&record)).unwrap();
        assert_eq!(shop.bytes("f"), stored);
        assert_eq!(shop.records(&["F=f,fixed"], file()).unwrap(), std::slice::from_ref(&record));
        assert!(shop.records(&["F=f"], file()).unwrap_err().text.contains("`fixed`"));
    }
}

#[test]
fn a_signed_zero_keeps_its_sign_between_code_pages() {
    let file = || with_field(plain(3), 1, number(2, 0, Format::Zoned));
    // In 273, X'D0' is ü and X'DC' is }; in 037 it is the other way round.
    let mut shop = Shop::new().with("f", b"\xD0\xF1\xD0").with("F.txt", "}1}\n");
    assert_eq!(shop.records(&["F=f,fixed,cp=273"], file()).unwrap(), [b"\xDC\xF1\xD0"]);
    std::fs::remove_file(shop.path("f")).unwrap();
    shop.code_page = CodePage::Cp273;
    assert_eq!(shop.records(&[], file()).unwrap(), [b"\xDC\xF1\xD0"]);
}

#[test]
fn text_holds_described_packed_fields_zoned() {
    let shop = Shop::new();
    shop.write(&[], accounts(), &[account(7, "Ann", -1250)]).unwrap();
    assert_eq!(shop.text("F"), "007Ann   000125}\n");
    assert_eq!(shop.with("F", "  7Ann      125p\n").records(&[], accounts()).unwrap(), [account(7, "Ann", -1250)]);
}

#[test]
fn csv_reads_alike_in_every_dialect() {
    for text in [
        "ID,NAME,BAL\n1,\"A,B\",1234.5\n2,,\n",
        "\u{FEFF}Accounts;;\r\n\r\nbal;Id; name \r\n1.234,50;1;A,B\r\n;;\r\n0;2;\r\n",
        "sep=,\n\"ID\",\"NAME\",\"BAL\",NOTE,\n1.0,\"A,B\",\"1,234.50\",x,\n\n+2,\"\",0.00,,",
        "ID, NAME, BAL\n1,\"A,B\", 1.2345E3\n2, \"\", 0\n",
        "ID\tNAME\tBAL\r1\tA,B\t1234.50\r2\t\t0\r\x1A",
    ] {
        let records = Shop::new().with("f.CSV", text).records(&[], accounts());
        assert_eq!(records, Ok(vec![account(1, "A,B", 123_450), account(2, "", 0)]), "{text}");
    }
    let read = |text| failure(Shop::new().with("F.csv", text).records(&[], accounts()));
    assert_eq!(read("1,A,2\n"), (3112, None));
    assert_eq!(read("ID,NAME,BAL\n1,A,2\n2,A,2,50\n"), (3113, Some(2)));
    assert_eq!(read("ID,NAME,BAL\n1,A,2.505\n"), (3114, Some(1)));
    assert_eq!(read("ID;NAME;BAL\n1;A;2.500\n"), (3114, Some(1)));
    assert_eq!(read("ID,NAME,BAL\n1,A,2\n1,B,2\n"), (3116, Some(2)));
}

#[test]
fn csv_text_is_no_formula_and_reads_back() {
    let names = ["=1+1", "+A", "-2", "@SUM", "'=1", "'tis", " =1", "\"q\"", "a\nb", "\tx", "x;=1"];
    let records: Vec<_> = (1..).zip(names).map(|(id, name)| account(id, name, -1)).collect();
    let shop = Shop::new();
    shop.write(&["F=f.csv"], accounts(), &records).unwrap();
    assert!(
        shop.text("f.csv").starts_with("ID,NAME,BAL\n1,'=1+1,-0.01\n2,'+A,-0.01\n3,'-2,-0.01\n4,'@SUM,-0.01\n5,''=1,")
    );
    assert_eq!(shop.records(&[], accounts()).unwrap(), records);

    let letters = || described(format(&[("A", Type::Character(1)), ("B", Type::Character(1))], Vec::new()), false);
    shop.write(&["F=blank.csv"], letters(), &[codes("  ")]).unwrap();
    assert_eq!(shop.lines(&["F=blank.csv"], letters()).unwrap(), ["  "]);
}

#[test]
fn a_changed_file_keeps_its_style() {
    let shop = Shop::new().with("F.csv", "\u{FEFF}Title\r\nname;id;bal\r\nA;1;2,5");
    shop.write(&[], accounts(), &[account(2, "B", 75)]).unwrap();
    assert_eq!(shop.text("F.csv"), "\u{FEFF}Title\r\nname;id;bal\r\nA;1;2,50\r\nB;2;0,75\r\n");

    for (before, after) in
        [("A\r\nB", "A\r\nB\r\nC\r\n"), ("A\n\x1A", "A\nC\n"), ("", "C\n"), ("\u{FEFF}", "\u{FEFF}C\n")]
    {
        let shop = Shop::new().with("F", before);
        shop.write(&[], File { additions: true, ..plain(2) }, &[codes("C ")]).unwrap();
        assert_eq!(shop.text("F"), after);
    }
}

#[test]
fn dec_records_have_the_documented_words() {
    let file = || with_field(plain(7), 5, number(2, 0, Format::Zoned));
    let cases: [(&str, &[u64]); 4] = [
        ("sixbit", &[7, 0o41_42_00_00_00_21, 0o75_00_00_00_00_00]),
        // "AB   " and "1]", CR, LF.
        ("dec-ascii", &[0o406_044_020_100, 0o306_721_505_000]),
        ("dec-ebcdic", &[0o301_302_100_100, 0o100_361_320_000]),
        ("dec-ebcdic-variable", &[0o000_013_000_000, 0o301_302_100_100, 0o100_361_320_000]),
    ];
    for ((form, words), packing) in cases.into_iter().flat_map(|case| Packing::ALL.map(|packing| (case, packing))) {
        let shop = Shop::new();
        shop.write(&[&format!("F=f,{form},{packing}")], file(), &[codes("AB   1}")]).unwrap();
        assert_eq!(
            shop.bytes("f"),
            packing.pack(&words.iter().map(|&bits| Word::new(bits)).collect::<Vec<_>>()),
            "{form}"
        );
        assert_eq!(shop.lines(&[&format!("F=f,{form}")], file()).unwrap(), ["AB   1}"], "{form} {packing}");
    }
    assert_eq!(failure(Shop::new().write(&["F=f,sixbit"], plain(1), &[codes("A"), codes("a")])), (3111, Some(2)));
}

#[test]
fn blocked_dec_files_start_each_block_on_a_disk_block() {
    let file = || File { block_length: Some(10), ..plain(5) };
    let records: Vec<_> = (10_001..10_006).map(|number| codes(&number.to_string())).collect();
    for form in ["sixbit", "dec-ascii", "dec-ebcdic", "dec-ebcdic-variable"] {
        let (shop, binding) = (Shop::new(), format!("F=f,{form},blocked,simh"));
        shop.write(&[&binding], file(), &records).unwrap();
        assert_eq!(shop.bytes("f").len(), 3 * 128 * 8, "{form}");
        assert_eq!(shop.records(&[&binding], file()).unwrap(), records, "{form}");
    }
}

#[test]
fn a_name_finds_one_file_or_says_why_not() {
    let shop = Shop::new().with("f.TXT", "A\n");
    assert_eq!(shop.lines(&[], plain(1)).unwrap(), ["A"]);
    let error = shop.with("F.dat", "").records(&[], plain(1)).unwrap_err();
    assert!(error.text.contains("f.TXT") && error.text.contains("F.dat"), "{error}");
    assert_eq!(failure(Shop::new().records(&[], plain(1))), (3100, None));
}
