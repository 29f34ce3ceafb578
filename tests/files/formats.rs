//! Matrix Market, JSON, Siconos, and folders.

use p0lcp::io::{read_lcp, read_program};

use crate::reading::{assert_refused, gzip, lcp, numbers, one, two};

fn market(header: &str, body: &str) -> crate::reading::Outcome {
    let d = "%%MatrixMarket matrix coordinate real general\n2 1 1\n2 1 7";
    two("mtx", format!("%%MatrixMarket matrix {header}\n% comment\n\n{body}"), d)
}

#[test]
fn matrix_market_is_read_in_every_real_form() {
    for (header, body, m) in [
        ("coordinate real general", "2 2 3\n1 2 1.5D0\n1 2 0.5\n2 1 3.0-001", [0.0, 2.0, 0.3, 0.0]),
        ("Coordinate Integer Symmetric", "2 2 2\r\n1 1 4\r\n2 1 -1\r\n", [4.0, -1.0, -1.0, 0.0]),
        ("coordinate pattern general", "2 2 1\n1 2", [0.0, 1.0, 0.0, 0.0]),
        ("coordinate real skew-symmetric", "2 2 1\n2 1 3", [0.0, -3.0, 3.0, 0.0]),
        ("array real general", "2 2\n1\n2\n3\n4", [1.0, 3.0, 2.0, 4.0]),
        ("array real symmetric", "2 2\n1\n2\n3", [1.0, 2.0, 2.0, 3.0]),
        ("array real skew-symmetric", "2 2\n5", [0.0, -5.0, 5.0, 0.0]),
    ] {
        assert_eq!(numbers(market(header, body)), Ok([&m[..], &[0.0, 7.0]].concat()), "{header}");
    }
}

#[test]
fn faults_in_matrix_market_name_the_line() {
    for (header, body, words) in [
        ("coordinate complex general", "", "line 1: expected real or"),
        ("coordinate real general", "2 2 1\n0 1 1", "line 5: expected a row from 1 to 2"),
        ("coordinate real general", "2 2 2\n1 1 1", "line 4: the size line promises 2 entries"),
        ("coordinate real symmetric", "2 2 2\n1 2 1\n2 1 1", "must say \"general\""),
        ("array real general", "2 2\n1 2\n3 4", "one entry a line"),
    ] {
        assert_refused(market(header, body), words);
    }
    assert_refused(two("mtx", "2 2 2\n1 1 1\n2 2 1", "1\n2\n3"), "expected a first line like");
}

#[test]
fn json_is_read_as_editors_and_python_write_it() {
    for text in [
        r#"{"about": {"x": [[]]}, "M": [[1, 2], [3, 4]], "d": [5, 6]}"#,
        "\u{feff}// comment\r\n{\"m\": [[1, 2,], [3, 4]], /* so */ \"Q\": [[5], [6]],}",
        "{'M': [[1.0, 2.0], ['3', 4e0]], 'd': [[5, 6]], 'q': 3}",
    ] {
        assert_eq!(numbers(one("P.JSON", text)), Ok(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), "{text}");
    }
}

#[test]
fn json_bounds_may_be_null_infinite_or_huge() {
    let with =
        |bounds: &str| one("p.json", format!("{{M: [[1, 0], [0, 1]], d: [0, 0], {bounds}}}"));
    let problem = lcp(with("lower: [null, -2], upper: [Infinity, 1e20]"));
    assert_eq!(problem.lower(), [f64::NEG_INFINITY, -2.0]);
    assert_eq!(problem.upper(), [f64::INFINITY; 2]);
    assert_eq!(lcp(with("upper: 3")).upper(), [3.0; 2]);
    let problem = lcp(with("lb: [1, 1], Upper_Bound: 4"));
    assert_eq!((problem.lower(), problem.upper()), (&[1.0; 2][..], &[4.0; 2][..]));
    for key in ["u", "hi", "x_max", "upperBounds", "ubx", "bounds", "L"] {
        assert_refused(with(&format!("{key}: [1, 1]")), &format!("\"{key}\" may hold"));
    }
    for keys in ["upper: 3, u: [1, 1]", "max_iterations: 9", "u0: [1, 1]"] {
        assert!(with(keys).unwrap().notes[0].contains("is ignored"), "{keys}");
    }
    assert_refused(with("lower: null"), "ambiguous");
    assert_refused(with("upper: [1]"), "upper needs 2 entries");
    assert_refused(with("q: [1, 1]"), "d is given twice");
    assert_refused(with("format_version: 99"), "expected a format_version up to");
}

#[test]
fn faults_in_json_name_the_entry() {
    let text = "{\"M\": [[1, 2],\n[NaN, 4]], \"d\": [5, 6]}";
    assert_refused(one("p.json", text), "p.json, line 2: M[2, 1]: expected a finite number");
    assert_refused(one("p.json", "{M: [[1, 2], [3]], d: [5, 6]}"), "row 2 of M has length 1");
    assert_refused(one("p.json", "{M: [[1]], d: [5]"), "expected \",\" or \"}\"");
}

#[test]
fn siconos_stores_by_columns() {
    let dense = "2\n0\n2\n2\n2 2\n1 3\n2 4\n5 6\n\n2 contacts, from a test";
    assert_eq!(numbers(one("p.dat", dense)), Ok(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]));
    // One block of two rows by two columns, at the top right; the last block row is empty.
    let blocks = "3 1 3 3  1 2 2  2 3  1 3  2 1  0 1  1  0 1 2 3 4  7 8 9";
    let m = [0.0, 1.0, 3.0, 0.0, 2.0, 4.0, 0.0, 0.0, 0.0];
    assert_eq!(numbers(one("p.DAT", blocks)), Ok([&m[..], &[7.0, 8.0, 9.0]].concat()));
    assert_refused(one("p.dat", "1 0 1 1 1 1\n2\n"), "line 2: entry 1 of d: expected a number");
    assert_refused(one("p.dat", "1 0 1 1 1 1\n2\n3\n4"), "line 4: expected no more numbers");
    assert_refused(one("p.dat", "1 3 1 1"), "the storage kind");
}

#[test]
fn siconos_prints_a_sparse_matrix_as_triplets_or_columns() {
    let read = |form: u8, body: &str| {
        one("p.dat", format!("2\n2\n2\n2\n{form}\nCSparse Version 3.1.4\n{body}\n5 6"))
    };
    let triplets = "triplet: 2-by-2, nzmax: 4 nnz: 2\n 0 1 : 2\n 1 1 : 4";
    let columns = "2-by-2, nzmax: 2 nnz: 2, 1-norm: 6\n col 0 : locations 0 to -1\n col 1 : locations 0 to 1\n 0 : 2\n 1 : 4";
    for outcome in [read(1, triplets), read(2, columns)] {
        assert_eq!(numbers(outcome), Ok(vec![0.0, 2.0, 0.0, 4.0, 5.0, 6.0]));
    }
    assert_refused(read(1, &triplets.replace("1 1", "2 1")), "line 9: expected a row below 2");
    assert_refused(read(4, triplets), "the sparse form");
}

#[test]
fn gzip_may_be_padded_with_zeros_and_with_nothing_else() {
    let members = [gzip(b"{M: [[2]], "), gzip(b"d: [3]}")].concat();
    assert_eq!(
        numbers(one("p.json.gz", [&members[..], &[0; 20_000]].concat())),
        Ok(vec![2.0, 3.0])
    );
    assert_refused(one("p.json.gz", [&members[..], b"\0\0 more text"].concat()), "damaged");
}

#[test]
fn a_folder_may_hold_any_case_and_format() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let message = || read_lcp(&[folder.path()]).unwrap_err().message;
    write("m.CSV.gz", &gzip(b"2"));
    assert!(message().contains("no d.mtx"));
    write("Q.txt", b"-4");
    assert_eq!(read_lcp(&[folder.path()]).unwrap().d(), [-4.0]);
    assert!(read_program(folder.path()).unwrap_err().message.contains("not a program"));
    write("d.csv", b"-5");
    assert!(message().contains("d could be"));
}

#[test]
fn files_that_are_no_problem_say_what_to_do() {
    assert_refused(one("M.csv", "1,2\n3,4"), "give M and d as two files");
    let workbook = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
    assert_refused(two("xls", workbook, workbook), "is a spreadsheet");
    for (name, bytes, words) in [
        ("p.mat", &b"MATLAB 5.0 MAT-file, Platform\0"[..], "is a MAT-file"),
        ("p.mat", b"MATLAB 7.3 MAT-file, Platform\0", "'-v7'"),
        ("p.mat", b"# Created by Octave 7\n# name: M\n1", "save -v7"),
        ("p.hdf5", b"\x89HDF\r\n\x1a\n\0", "is HDF5"),
        ("p.mps.bz2", b"BZh91AY&SY\x01", "bunzip2"),
        ("p.lp", b"/* mine */ max: x;", "LP format"),
        ("-", b"Minimize\n obj: x", "LP format"),
        ("p.dat", b"1\n0\n1\n1\n1 1\n2\n-3\n-1\n1\n", "is a relay problem"),
        ("p.dat", b"1\n0\n1\n1\n0 1 2 \n0 1 \n0\n2\n2\n2 2\n1 0\n0 1\n1 1", "a mixed problem"),
    ] {
        assert_refused(one(name, bytes), words);
    }
}

#[cfg(feature = "exact")]
#[test]
fn decimals_are_read_exactly() {
    use p0lcp::io::{File, Files};
    use p0lcp::rug::Rational;

    let file = |text: &str| File::new("t.csv", text.into()).unwrap();
    let files = Files::Two(file("1;0\n0;1"), file("-0,1\n1.000,5E-2"));
    let d = files.parse::<Rational>().unwrap().data.d;
    assert_eq!(d, [Rational::from((-1, 10)), Rational::from((2001, 200))]);
}
