//! Files as users save them: each gives its clean twin's rows, or a message that says why not.

mod common;

use std::fs;
use std::io::Cursor;

use common::{WORDS, data, run};
use cover::gf::Field;
use cover::grassmann::Complex64;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rscover::input::{Cell, Coordinates, Expected, Indices, InputArgs, Rows, Symbols};

fn read<C: Cell>(
    cell: C,
    length: usize,
    args: &InputArgs,
    bytes: impl AsRef<[u8]>,
) -> Result<Vec<Vec<C::Value>>, String> {
    let rows = Rows::new(
        Box::new(Cursor::new(bytes.as_ref().to_vec())),
        args,
        Expected { cell, length, field: "index" },
    );
    rows.and_then(|rows| rows.map(|row| Ok(row?.1)).collect()).map_err(|error| format!("{error:#}"))
}

fn symbols(
    q: u64,
    length: usize,
    args: &InputArgs,
    bytes: impl AsRef<[u8]>,
) -> Result<Vec<Vec<u32>>, String> {
    let rows =
        read(Symbols { field: &Field::new(q).unwrap(), erasures: false }, length, args, bytes)?;
    Ok(rows.iter().map(|row| row.iter().flatten().map(|symbol| symbol.value()).collect()).collect())
}

fn plain() -> InputArgs {
    InputArgs::default()
}

fn file(name: &str) -> Vec<u8> {
    fs::read(data().join(name)).unwrap()
}

fn npy(header: &str, data: &[u8]) -> Vec<u8> {
    [&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes(), data]
        .concat()
}

fn bytes_npy(shape: &str, data: &[u8]) -> Vec<u8> {
    npy(&format!("{{'descr': '|u1', 'fortran_order': False, 'shape': {shape}, }}"), data)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, String>, message: &str) {
    assert!(
        outcome.as_ref().is_err_and(|error| error.contains(message)),
        "expected {message:?}: {outcome:?}"
    );
}

#[test]
fn each_sample_file_gives_the_result_of_its_clean_twin() {
    let names = Vec::from_iter(
        fs::read_dir(data())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap()),
    );
    for (command, prefix, clean, count) in [
        (format!("cover {WORDS}"), "words", "words_clean.txt", 9),
        ("quantize --n 4 --bits 20".into(), "vectors", "vectors_clean.csv", 11),
    ] {
        let expected = run(&format!("{command} {clean}"), "").succeeds();
        assert_eq!(expected.lines().count(), 4);
        let twins = Vec::from_iter(names.iter().filter(|name| name.starts_with(prefix)));
        assert_eq!(twins.len(), count);
        for name in twins {
            assert_eq!(run(&format!("{command} {name}"), "").succeeds(), expected, "{name}");
            assert_eq!(run(&command, file(name)).succeeds(), expected, "{name} through a pipe");
        }
    }
}

#[test]
fn words_are_read_in_every_text_form() {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(unit));
    let forms = [
        "3 0 6\r1 1 5\r",
        "\u{FEFF}3,0,6,\r\n\r\n1,1,5,\r\n\u{1A}",
        "# note\n% more\n 3\t0\t6 # first\n1\t\t1  5",
        "Run 3 of the test\n\na;b;c\n3,0;0;6,00\n;;\n1;1;5",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",3,0,6\n\"2\",1,1,5",
        "\t0\t1\t2\n0\t3\t0\t6\n1\t1\t1\t5",
        "\t3\t0\t6\n\t1\t1\t5",
        "3.0e+00 -0.0 +6.\n0.1E1 1 50e-1",
        "[3 0 6; 1 1 5]",
        "[3 0 6\n 1 1 5]",
        "3 0 6;\n1 1 5;",
        "[3; 0; 6]\n[1; 1; 5]",
        "[[3 0\n  6]\n [1 1\n  5]]",
        "[(3, 0, 6), (1, 1, 5)]",
        "{{3, 0, 6},\n {1, 1, 5}}",
        "[3 0 6]\n[1 1 5]",
        "[\n [\n  3,\n  0,\n  6\n ],\n [1, 1, 5]\n]",
        "sep=;\n3;0;6\n1;1;5",
        "2 words over GF(7)\n3 0 6\n1 1 5",
    ];
    let wide = [
        utf16("\u{FEFF}3 0 6\n1 1 5", u16::to_be_bytes),
        utf16("3 0 6\r\n1 1 5", u16::to_le_bytes),
    ];
    for form in forms
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain(wide)
        .chain([b"W\xF6rter\n3\xA00 6\n1 1 5".to_vec()])
    {
        assert_eq!(
            symbols(7, 3, &plain(), &form),
            Ok(vec![vec![3, 0, 6], vec![1, 1, 5]]),
            "{}",
            form.escape_ascii()
        );
    }
}

#[test]
fn vectors_are_read_in_every_text_form() {
    let expected = Ok(vec![vec![Complex64::new(1.5, -1.0), Complex64::new(0.0, 0.75)]]);
    for form in [
        "1.5-1i 0.75i",
        "1.5000 - 1.0000i   0.0000 + 0.7500i",
        "[1.5-1.j   0. +0.75j]",
        "[1.5 -1.j  , 0.  +0.75j]",
        "(1.5+-1j) (0+0.75j)",
        "(3/2 - I, 3/4*I)",
        "(-I + 1.5, I*0.75)",
        "{1.5`20 - I, (3*I)/4}",
        "{15.*^-1 - 1. I, 0.75 I}",
        "1.5f0 - 1.0f0im\t0.0f0 + 0.75f0im",
        "1.5,-1,0,0.75",
        "re1,re2,im1,im2\n1.5,0,-1,0.75",
        "Q,I,Q,I\n-1,1.5,0.75,0",
        "1,5-1i;0,75i",
        "\"1,5\",\u{2212}1,0,\"0,75\"",
        "1,5\t-1\t0\t0,75",
        "0,1\n(1.5-1j),0.75j",
    ] {
        assert_eq!(read(Coordinates, 2, &plain(), form), expected, "{form}");
    }
    assert_eq!(
        read(Coordinates, 2, &InputArgs { decimal_comma: true, ..plain() }, "1,500 -1 0 0,75"),
        expected
    );
    assert_eq!(
        read(Coordinates, 2, &plain(), "3 -1j"),
        Ok(vec![vec![3.0.into(), -Complex64::I + 0.0]])
    );
}

#[test]
fn bad_text_is_refused_with_its_place_and_cause() {
    for (text, message) in [
        ("3 x 6\n1 1 5", "line 1, column 2: \"x\" is not an integer"),
        ("oops 0 6\n1 1 5", "line 1, column 1"),
        ("3|0|6\n1 1 5", "line 1, column 1"),
        ("NaN,NaN,NaN\n1,1,5", "line 1, column 1"),
        ("#N/A,0,6\n1,1,5", "line 1, column 1"),
        ("3 0\n1 1 5", "line 1, column 3: expected 3 symbols, found 2"),
        ("3 0 6\n1 1 5 2", "line 2, column 4: expected 3 values"),
        ("3,,6", "line 1, column 2: the cell is empty"),
        ("3 0 6\nTotal", "line 2, column 1"),
        ("3 0 7", "7 is not in GF(7)"),
        ("3 0 -1", "is negative"),
        ("3 0 2.5", "is not an integer"),
        ("3 0 2.00000000000000000001", "is not an integer"),
        ("3 0 18446744073709551619", "is too large"),
        ("3 ? 6", "only decode"),
        ("0,1,2\n3,0,6", "--skip-lines 1 to skip it"),
        ("[[3, 0, 6],\n [1, 1, 5]", "line 1: the bracket [ is never closed"),
        ("(3, 0, 6]", "no partner"),
        ("(3, 0, 6) 4", "outside the brackets"),
        ("a,b,c\n", "no line holds a row"),
        ("3 0\0 6", "zero byte"),
        ("PK\u{3}\u{4}", "zip archive"),
    ] {
        assert_refused(symbols(7, 3, &plain(), text), message);
    }
    for (text, message) in [
        ("1,nan", "column 2: \"nan\" is not a finite"),
        ("1,1e999", "column 2"),
        ("1,(0.5)", "column 2"),
        ("1,-(1+2j)", "column 2"),
        ("(1,2) (3,4)", "side by side"),
        ("1+1j,2,3,4", "found 4 complex numbers"),
        ("1,2,3,4\n1,2", "line 2, column 3"),
        ("1,2,,", "the cell is empty"),
        ("re,im\n1,2", "found 1 re, im pairs"),
        ("abs1,phase1,abs2,phase2\n1,2,3,4", "names phases"),
        ("1,234\t5", "--decimal-comma"),
        ("1.234;0,5", "decimal mark"),
    ] {
        assert_refused(read(Coordinates, 2, &plain(), text), message);
    }
    assert_refused(read(Indices, 1, &plain(), "1.23457E+11"), "rounded");
    assert_refused(read(Indices, 1, &plain(), "9.007199254740993000e+15"), "rounded");
    assert_refused(symbols(1009, 2, &plain(), "1.000;2"), "could be 1 or 1000");
    assert_refused(symbols(7, 3, &plain(), "1 ".repeat(9_000_000)), "past the limit of 16 MiB");
    for (skipped, rows) in [(0, 2), (1, 1)] {
        let args = InputArgs { skip_lines: Some(skipped), ..plain() };
        assert_eq!(symbols(7, 3, &args, "0,1,2\n3,0,6").unwrap().len(), rows);
    }
}

#[test]
fn every_skipped_or_doubtful_heading_is_reported() {
    assert!(run("reconstruct --n 4 --bits 8", "0\n7").stderr.contains("--skip-lines 1"));
    let notes = run("quantize --n 4 --bits 8 vectors_spreadsheet_de.csv", "").stderr;
    assert!(
        notes.contains("line 1, \"Kanäle, Messung 3\"") && notes.contains("line 3, \"re1 im1"),
        "{notes}"
    );
}

#[test]
fn vectors_lie_along_the_axis_of_their_length() {
    let square = bytes_npy("(2, 2)", &[1, 2, 3, 4]);
    let along = |axis| symbols(7, 2, &InputArgs { axis, ..plain() }, &square);
    assert_eq!([along(None), along(Some(-1))], [(); 2].map(|()| Ok(vec![vec![1, 2], vec![3, 4]])));
    assert_eq!(along(Some(0)), Ok(vec![vec![1, 3], vec![2, 4]]));
    assert_refused(along(Some(-3)), "axis -3");
    assert!(run("encode --q 7 --n 6 --k 2", &square).stderr.contains("reading its rows"));
    assert_refused(symbols(7, 2, &plain(), bytes_npy("(2, 1, 2)", &[0; 4])), "--axis");
    assert_refused(symbols(7, 3, &plain(), &square), "shape [2, 2]");
    assert_refused(read(Coordinates, 3, &plain(), bytes_npy("(1, 3, 2)", &[1; 6])), "re, im pairs");
}

#[test]
fn bad_arrays_are_refused_with_their_mend() {
    let variable = |name: &str| InputArgs { variable: Some(name.into()), ..plain() };
    let several = file("several.mat");
    assert_eq!(symbols(7, 6, &variable("w"), &several), symbols(7, 6, &plain(), file("words.npy")));
    assert_eq!(
        read(Coordinates, 4, &variable("h"), &several),
        read(Coordinates, 4, &plain(), file("vectors.npy"))
    );
    for (args, bytes, message) in [
        (plain(), several.clone(), "choose one of \"h\", \"c\", \"s\", \"w\" with --variable"),
        (variable("c"), several.clone(), "cell2mat"),
        (variable("s"), several.clone(), "-struct"),
        (variable("x"), several.clone(), "no variable is named \"x\""),
        (variable("w"), several[..several.len() - 3].to_vec(), "more bytes than the file has"),
        (variable("w"), file("words.npy"), "only to .mat"),
        (plain(), format!("{:<128}", "MATLAB 7.3 MAT-file").into(), "'-v7'"),
        (
            plain(),
            bytes_npy("(100000000, 6)", &[0; 6]),
            "claims 600000000 bytes of data, and the file has 6",
        ),
        (plain(), bytes_npy("(4294967296, 4294967296, 0)", &[]), "past the limit of 1 GiB"),
        (plain(), b"\x93NUMPY\x02\x00\xFF\xFF\xFF\xFF".into(), "claims 4294967295 bytes"),
        (plain(), [file("words.npy"), file("words.npy")].concat(), "more data follows"),
        (plain(), npy("{'descr': '|O', 'fortran_order': False, 'shape': (6,)}", &[]), "astype"),
        (plain(), npy(&"[".repeat(5000), &[]), "astype"),
        (
            plain(),
            bytes_npy("(6,)", &[0, 0, 9, 0, 0, 0]),
            "vector 0, position 2: 9 is not in GF(7)",
        ),
    ] {
        assert_refused(symbols(7, 6, &args, bytes), message);
    }
}

const DAMAGED_FILES: [&str; 6] = [
    "vectors.npy",
    "vectors_columns.mat",
    "words_int32.mat",
    "vectors_mathematica.txt",
    "vectors_spreadsheet_de.csv",
    "vectors_pandas.csv",
];

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_damaged_file_gives_whole_rows_or_an_error(
        name in prop::sample::select(&DAMAGED_FILES),
        edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = file(name);
        edits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        for row in read(Coordinates, 4, &plain(), bytes).unwrap_or_default() {
            prop_assert!(row.len() == 4 && row.iter().all(|z| z.is_finite()));
        }
    }

    #[test]
    fn printed_numbers_are_read_back_exactly(
        parts in [-1e30..1e30f64, -1e-9..1e-9f64],
        integer in 0..1u64 << 53,
    ) {
        let [re, im] = parts;
        let text = format!("({re:e}{im:+e}j)\t{re} + {:e}*I", im.abs())
            .replace("+ ", if im < 0.0 { "- " } else { "+ " });
        prop_assert_eq!(
            read(Coordinates, 2, &plain(), text),
            Ok(vec![vec![Complex64::new(re, im); 2]])
        );
        prop_assert_eq!(
            read(Indices, 1, &plain(), format!("{:.18e}", integer as f64)),
            Ok(vec![vec![integer.into()]])
        );
    }
}
