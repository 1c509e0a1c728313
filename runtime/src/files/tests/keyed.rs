//! Keyed and direct access, against a plain model.

use super::*;
use crate::tables::FormatId;

/// A fixed sequence of numbers that look random.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }

    /// A letter or digit, a signed number, and a serial number.
    fn entry(&mut self, serial: usize, spread: u64) -> Entry {
        (['a', 'Z', '1'][usize::try_from(self.below(3)).unwrap()], i128::from(self.below(spread)) - 4, serial)
    }
}

type Entry = (char, i128, usize);
/// What orders the entries: EBCDIC, the number descending, and arrival.
type Rank = (u8, i128, i64);

const NUMBER: Numeric = Numeric { digits: 3, decimals: 0, format: Format::Packed };

fn record((letter, number, serial): Entry) -> Vec<u8> {
    let mut record = codes(&format!("{letter}..{serial:05}"));
    crate::decimal::encode(number, NUMBER, &mut record[1..3]);
    record
}

#[derive(Clone, Default)]
struct Model {
    rows: Vec<Option<Entry>>,
    newest_first: bool,
}

impl Model {
    fn ranked(&self) -> impl Iterator<Item = (Rank, usize)> {
        let rank = |(letter, number, _): Entry, row| {
            (
                codes(&letter.to_string())[0],
                -number,
                i64::try_from(row).unwrap() * if self.newest_first { -1 } else { 1 },
            )
        };
        self.rows.iter().enumerate().filter_map(move |(row, entry)| Some((rank((*entry)?, row), row)))
    }

    fn next(&self, from: Rank, backwards: bool) -> Option<(Rank, usize)> {
        if backwards {
            self.ranked().filter(|it| it.0 < from).max()
        } else {
            self.ranked().filter(|it| it.0 > from).min()
        }
    }

    fn has_key(&self, entry: Entry, except: Option<usize>) -> bool {
        self.rows
            .iter()
            .enumerate()
            .any(|(row, other)| Some(row) != except && other.is_some_and(|it| (it.0, it.1) == (entry.0, entry.1)))
    }
}

fn exercise(seed: u64, bindings: &[&str], unique: bool, newest_first: bool, spread: u64) {
    const START: Rank = (0, 0, 0);
    const END: Rank = (u8::MAX, 0, 0);
    let fields = [("L", Type::Character(1)), ("N", Type::Numeric(NUMBER)), ("S", Type::Character(5))];
    let parts = vec![key(0, fields[0].1), KeyPart { order: Order::Descending, ..key(1, fields[1].1) }];
    let mut file = File { commitment: true, ..updated(described(format(&fields, parts), unique)) };
    file.description.as_mut().unwrap().newest_first = newest_first;
    let (shop, mut dice) = (Shop::new().with("F", ""), Dice(seed));
    let mut store = shop.job(bindings);
    let handle = shop.open(&mut store, file.clone()).unwrap();
    let mut model = Model { newest_first, ..Model::default() };
    let (mut committed, mut position, mut held) = (model.clone(), START, None);
    for serial in 0..1200 {
        let entry = dice.entry(serial, spread);
        let (bytes, whole, backwards) = (record(entry), dice.below(2) == 0, dice.below(2) == 0);
        let search = Search::Key(&bytes[..if whole { 3 } else { 1 }]);
        let (low, high) = if whole { (-entry.1, -entry.1) } else { (i128::MIN, i128::MAX) };
        let (low, high) = ((bytes[0], low, i64::MIN), (bytes[0], high, i64::MAX));
        let matching = |found: Option<(Rank, usize)>| found.filter(|found| (low..=high).contains(&found.0));
        let (got, expected, otherwise) = match (dice.below(40), held) {
            (0..6, _) => (store.chain(handle, None, search), matching(model.next(low, false)), END),
            (6..14, _) => {
                let got = store.read_next(handle, Step { backwards, ..Step::default() });
                (got, model.next(position, backwards), if backwards { START } else { END })
            }
            (14..17, _) => {
                let got = store.read_next(handle, Step { format: None, backwards, equal: Equal::Key(search) });
                (got, matching(model.next(position, backwards)), position)
            }
            (17..20, _) => {
                let (next, found) = (model.next(low, false), store.set_lower(handle, None, search));
                assert_eq!(found, Ok(Found { any: next.is_some(), equal: matching(next).is_some() }));
                (Ok(false), None, low)
            }
            (20..22, _) => {
                assert_eq!(store.set_greater(handle, None, search), Ok(model.next(high, false).is_some()));
                (Ok(false), None, high)
            }
            (22..26, Some(row)) => {
                let allowed = !(unique && model.has_key(entry, Some(row)));
                assert_eq!(store.update(handle, &bytes).is_ok(), allowed);
                model.rows[row] = if allowed { Some(entry) } else { model.rows[row] };
                continue;
            }
            (26..30, Some(row)) => {
                model.rows[row] = store.delete(handle).map(|()| None).unwrap();
                (Ok(false), None, position)
            }
            (30, _) if backwards && whole => {
                store.rollback().unwrap();
                committed.rows.resize(model.rows.len(), None);
                model = committed.clone();
                (Ok(false), None, position)
            }
            (30 | 31, _) => {
                committed = store.commit().map(|()| model.clone()).unwrap();
                (Ok(false), None, position)
            }
            _ => {
                let allowed = !(unique && model.has_key(entry, None));
                assert_eq!(store.write(handle, None, &bytes).is_ok(), allowed);
                model.rows.extend(allowed.then_some(Some(entry)));
                continue;
            }
        };
        assert_eq!((got, store.holds(handle)), (Ok(expected.is_some()), expected.is_some()), "step {serial}");
        (position, held) = expected.map_or((otherwise, None), |(rank, row)| (rank, Some(row)));
        if let Some(row) = held {
            assert_eq!(
                (store.record(handle), store.number(handle)),
                (&record(model.rows[row].unwrap())[..], row as u64 + 1)
            );
        }
    }
    let halts = seed.is_multiple_of(2);
    if halts { store.abandon() } else { store.finish() }.unwrap();
    let saved: Vec<_> = if halts { committed } else { model }.rows.into_iter().flatten().map(record).collect();
    assert_eq!(
        shop.records(bindings, File { kind: FileKind::Input, access: Access::Consecutive, additions: false, ..file }),
        Ok(saved)
    );
}

#[test]
fn any_run_of_operations_agrees_with_the_model_on_flat_files() {
    exercise(1, &[], false, false, 3);
    exercise(2, &["F=F,csv"], false, true, 9);
    exercise(3, &["F=F,fixed"], true, false, 300);
}

#[test]
fn any_run_of_operations_agrees_with_the_model_in_the_database() {
    exercise(4, &["db"], true, false, 9);
    exercise(5, &["db"], false, false, 9);
}

#[test]
fn the_order_survives_many_additions_and_deletions() {
    let file = File { access: Access::Keyed, key: Some(key(0, Type::Character(4))), ..updated(plain(4)) };
    let shop = Shop::new().with("F", "");
    let mut store = shop.job(&[]);
    let handle = shop.open(&mut store, file).unwrap();
    assert_eq!(store.read(handle), Ok(false));
    let spelt = |number: u32| codes(&format!("{number:04}"));
    (0..3001).for_each(|number| store.write(handle, None, &spelt(number * 7 % 3001)).unwrap());
    for number in 200..2900 {
        assert_eq!(store.chain(handle, None, Search::Key(&spelt(number))), Ok(true));
        store.delete(handle).unwrap();
    }
    store.set_lower(handle, None, Search::Lowest).unwrap();
    assert_eq!(rest(&mut store, handle), Ok((0..200).chain(2900..3001).map(spelt).collect()));
    assert_eq!(failure(store.write(handle, None, &spelt(5))).0, 3116);
    assert_eq!(store.update(handle, &spelt(5)).unwrap_err().status(), 1221);
}

#[test]
fn a_direct_file_keeps_its_numbers() {
    for bindings in [&[][..], &["db"]] {
        let shop = Shop::new();
        let mut store = shop.job(bindings);
        let direct = File { access: Access::RecordNumber, ..plain(1) };
        let loaded = File { kind: FileKind::Output, designation: Designation::Chained, ..direct.clone() };
        let handle = shop.open(&mut store, loaded).unwrap();
        for (number, letter) in [(3, "C"), (1, "A")] {
            assert_eq!(store.chain(handle, None, Search::Number(number)), Ok(true));
            store.update(handle, &codes(letter)).unwrap();
        }
        store.finish().unwrap();

        let mut store = shop.job(bindings);
        let handle = shop.open(&mut store, updated(direct)).unwrap();
        assert_eq!(store.chain(handle, None, Search::Number(4)), Ok(false));
        assert_eq!(store.chain(handle, None, Search::Number(1)), Ok(true));
        store.delete(handle).unwrap();
        store.write_at(handle, 5, &codes("E")).unwrap();
        assert_eq!(failure(store.write_at(handle, 3, &codes("X"))).0, 3118);
        assert_eq!(failure(store.write_at(handle, 4_000_000_000, &codes("X"))).0, 3120);
        store.finish().unwrap();
        assert_eq!(shop.lines(bindings, plain(1)).unwrap(), [" ", " ", "C", " ", "E"]);
    }
}

#[test]
fn the_formats_of_a_logical_file_are_merged_by_key() {
    let one = Type::Character(1);
    let fields = [("A", one), ("B", one)];
    let over = |name: &str, key| {
        sharing::view(name, &described(format(&fields, Vec::new()), false), format(&fields, key), &[0, 1])
    };
    let mut file = described(over("HEADS", vec![key(0, one)]), false);
    file.description.as_mut().unwrap().formats.push(over("LINES", vec![key(0, one), key(1, one)]));
    let shop = Shop::new().with("HEADS", "2h\n1h\n4h\n").with("LINES", "2b\n1a\n3a\n2a\n");
    let all = ["1h", "1a", "2h", "2a", "2b", "3a", "4h"];
    assert_eq!(shop.lines(&[], file.clone()).unwrap(), all);

    let mut store = shop.job(&[]);
    let handle = shop.open(&mut store, file).unwrap();
    store.set_greater(handle, None, Search::Highest).unwrap();
    for expected in all.into_iter().rev() {
        assert_eq!(store.read_next(handle, Step { backwards: true, ..Step::default() }), Ok(true));
        assert_eq!(shown(&store, handle), expected);
    }
    assert_eq!(store.chain(handle, Some(FormatId::new(1)), Search::Key(&codes("2b"))), Ok(true));
    assert_eq!(store.read_next(handle, Step { format: Some(FormatId::new(0)), ..Step::default() }), Ok(true));
    assert_eq!((shown(&store, handle).as_str(), store.format(handle).index()), ("4h", 0));
}

#[test]
fn searches_are_foreseen_from_the_file_that_holds_their_keys() {
    let item = |number: usize| format!("{:06}{:>94}", number * 2, number);
    let order = |number: usize| format!("#{:06}", number * 7_919 % 24_000);
    let lines =
        |line: &dyn Fn(usize) -> String, count| (0..count).map(|number| line(number) + "\n").collect::<String>();
    let shop = Shop::new().with("F", lines(&item, 11_000)).with("G", lines(&order, 3_000));
    let mut store = shop.job(&[]);
    let keyed = File { access: Access::Keyed, key: Some(key(0, Type::Character(6))), ..plain(100) };
    let items = shop.open(&mut store, keyed).unwrap();
    let orders = shop.open(&mut store, File { name: "G".to_owned(), ..plain(7) }).unwrap();
    for number in 0..3_000 {
        assert!(store.read(orders).unwrap());
        let (key, wanted) = (store.record(orders)[1..].to_vec(), number * 7_919 % 24_000);
        let found = store.chain(items, None, Search::Key(&key)).unwrap().then(|| shown(&store, items));
        assert_eq!(found, (wanted % 2 == 0 && wanted < 22_000).then(|| item(wanted / 2)));
        let source = store.source_of(&key, Some((orders, 0))).unwrap();
        assert_eq!(source, (orders, 1));
        assert!(store.keys_at(source, 6).nth(1).is_none_or(|next| *next == codes(&order(number + 1))[1..]));
    }
}
