//! Tables as programs and people write them.

use crate::reading::{assert_refused, numbers, two};

const M: &str = "2,-1.5\n1250.25,3\n";
const D: &str = "-1.5\n4\n";
const NUMBERS: [f64; 6] = [2.0, -1.5, 1250.25, 3.0, -1.5, 4.0];

#[test]
fn every_spelling_of_m_gives_the_same_numbers() {
    for m in [
        "2;-1,5\r\n1250,25;3\r\n",
        "2;-1,5\n1.250,25;3",
        "2;-1,5\n1\u{a0}250,25;3",
        "sep=;\n2;-1.5\n1250.25;3",
        "2\t-1,5\n1250,25\t3",
        "2,-1.5\r\"1,250.25\",3\r",
        "\"2\",\"-1,5\"\n\"1250,25\",\"3\"",
        "2 -1,5\n1250,25 3",
        "# from savetxt\n2.0e+00 -1.5e+00\n1.25025e+03 3.0e+00 # last row\n",
        "   2.0000000D+00  -1.5000000D+00\n   1.2502500D+03\t3\n",
        "2, \u{2212}1.5,\n\n,,\n1250.25, +3,\n",
        ",0,1\n0,2,-1.5\n1,1250.25,3",
        ",3,7\n3,2,-1.5\n7,1250.25,3",
        " 0 1\n0 2 -1.5\n1 1250.25 3",
        "  0 1\na 2 -1.5\nb 1250.25 3",
        "    30 20\n30 2 -1.5\n20 1250.25 3",
        ",0.5,1.5\n0.5,2,-1.5\n1.5,1250.25,3",
        "spot;0,5;1,5\n0,5;2;-1,5\n1,5;1250,25;3",
        "0,1\n2,-1.5\n1250.25,3",
        "0,2,-1.5\n1,1250.25,3",
        "id,1,2\n1,2,-1.5\n2,1250.25,3",
        "\"\",\"V1\",\"V2\"\n\"1\",2,-1.5\n\"2\",1250.25,3",
        "\"V1\" \"V2\"\n\"1\" 2 -1.5\n\"2\" 1250.25 3",
        ",node 1,node 2\nnode 1,2,-1.5\nnode 2,1250.25,3",
        "\"a, \"\"b\"\"\",2,-1.5\nc,1250.25,3",
        "a,b,remark\n2,-1.5,ok\n1250.25,3,",
        "good,#2 oil,% share\n#2 oil,2,-1.5\n% share,1250.25,3",
        "\t#1\tnode 2\n#1\t2\t-1.5\nnode 2\t1250.25\t3",
        "node 1\tnode 2\n2\t-1.5\n1250.25\t3",
        "# run 7, 2024\n,% a,// b\n% a,2,-1.5\n// b,1250.25,3",
        "#1,2,-1.5\n#2,1250.25,3",
        "# saved on May 5, 2024, 11\ngood,a,b\na,2,-1.5\n# b was revised\nb,1250.25,3",
        "# 7,8\n2,-1.5\n#9,9\n1250.25,3",
        "lot # 1,2,-1.5\nlot # 2,1250.25,3 # revised",
        "region,NA,EU\nNA,2,-1.5\nEU,1250.25,3",
        "id,oil,2020\noil,2,-1.5\n2020,1250.25,3",
        "good,a,b\n,kg,m\na,2,-1.5\nb,1250.25,3",
        "a,b,good\n2,-1.5,a\n1250.25,3,b",
        "| | a | b |\n|---|---|---|\n| a | 2 | -1.5 |\n| b | 1250.25 | 3 |",
        "Stiffness; step 7 of 9,,,\nn,2,,\n,,,\n,,a,b\n,a,2,-1.5\n,b,1250.25,3\nExported today",
    ] {
        assert_eq!(numbers(two("csv", m, "-1.50\n4")), Ok(NUMBERS.into()), "{m:?}");
    }
}

#[test]
fn every_spelling_of_d_gives_the_same_numbers() {
    for d in [
        "-1.5,4",
        "-1.5 4\n",
        "-1,5;4",
        "-1,5;\n4;",
        "\"-1,5\"\n4",
        "d\n-1.5\n4",
        "Step 7\n-1.5\n4",
        "x 1\n-1.5\n4",
        "*** 2 ***\n-1.5\n4",
        "# type: load\n-1.5\n4",
        " 0\na -1.5\nb 4",
        ",0\n0,-1.5\n1,4",
        "0,-1.5\n1,4",
        "\"\",\"x\"\n\"1\",-1.5\n\"2\",4",
        "d,-1.5,4",
        "a,b\n-1.5,4",
        "node 1,-1.5\nnode 2,4",
        "[-1.5, 4]",
        "# run 7, 2024\nRun 7, 2024\nname;d\na;-1,5\nb;4,0",
        "[kN]\n-1.5\n4",
        "id,name,d,remark\n1,oil,-1.5,\n2,gas,4,checked",
        "#1,-1.5\n# of units,4",
        ",0,1\n0,-1.5,4",
        "%%MatrixMarket matrix array real general\n1 2\n-1.5\n4",
    ] {
        assert_eq!(numbers(two("CSV", M, d)), Ok(NUMBERS.into()), "{d:?}");
    }
}

#[test]
fn a_long_row_of_quoted_cells_shows_its_delimiter() {
    for cell in ["\"1.5\",", "\"1.25\",", "\"1.125000\","] {
        let row = p0lcp::io::File::new("v.csv", cell.repeat(1000).into()).unwrap();
        assert_eq!(row.vector::<f64>().unwrap().len(), 1000);
    }
}

#[test]
fn encodings_do_not_matter() {
    let text = format!("Größe\r\n{M}");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    for m in [
        format!("\u{feff}{M}").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
    ] {
        assert_eq!(numbers(two("txt", &m, D)), Ok(NUMBERS.into()), "{m:?}");
    }
    assert_refused(
        two("txt", utf16("", u16::to_le_bytes), D),
        "UTF-16 without its byte-order mark",
    );
    assert_refused(two("txt", &utf16("\u{feff}", u16::to_le_bytes)[..9], D), "cut short");
}

#[test]
fn labels_keep_their_text() {
    for (m, names) in [
        (&b"good;c\x9cur;\x80 bond\nc\x9cur;2;1\n\x80 bond;1;2"[..], ["cœur", "€ bond"]),
        (b"\xed\xe5\xf4\xf2\xfc;\xf3\xe3\xee\xeb\xfc\n2;1\n1;2", ["нефть", "уголь"]),
        (b"\"crude\r\noil\", \"gas, \"\"wet\"\"\"\r\n2, 1\r\n1, 2", ["crude\noil", "gas, \"wet\""]),
        (b"good,a,b\n,kg,m\na,2,1\nb,1,2", ["a", "b"]),
    ] {
        assert_eq!(two("csv", m, D).unwrap().names, names);
    }
}

#[test]
fn a_variable_whose_entries_are_missing_is_not_dropped() {
    for (m, d, words) in [
        ("good,oil,gas\noil,2,\ngas,1,2", "oil,\ngas,1", "line 2: column 3: the cell is empty"),
        ("good,oil,gas\noil,,\ngas,,2", "oil,\ngas,1", "line 2: column 2: the cell is empty"),
        ("good,oil,gas\noil,2,\ngas,,", "oil,1\ngas,", "line 3: column 2: the cell is empty"),
        ("oil,2,\ngas,,", "oil,1\ngas,", "line 2: neither this row nor column 3 has a number"),
        ("good,oil,gas\noil,tbd,tbd\ngas,tbd,2", "tbd\n1", "line 2: column 3: expected a number"),
        ("a,b\n2,tbd\ntbd,tbd", "1\ntbd", "line 3: neither this row nor column 2"),
        ("tbd,tbd\ntbd,2", "tbd\n1", "line 1: neither this row nor column 1"),
        (" a b\na\nb 2", "a\nb 1", "M.csv, line 2: column 2"),
        (",x,7\nx,2,1\n7,1,2", ",d\nx,\n7,1", "d.csv, line 2"),
        ("a,b\n2,1\n1,2", "a,one\nb,1\nc,2", "d.csv, line 1: column 2: expected a number"),
        ("a,b\ntbd,tbd\ntbd,2", "tbd\n1", "line 2: neither this row nor column 1"),
        ("#1,2,\n#2,,", "#1,1\n#2,", "line 2: neither this row nor column 3"),
        (",x,7\nx,2,1\n7,1,2", ",d\nx,NA\n7,1", "d.csv, line 2"),
        ("NA,NA\nNA,2", "NA\n1", "line 1: column 1: expected a number"),
        ("a,b\n,\n,2", "\n1", "line 3: column 1: the cell is empty"),
        (",1\n1,2", "\n1", "line 1: column 1: the cell is empty"),
        ("1,0\n0,1", "good,d\noil,\ngas,1\ncoal,2", "d.csv, line 2: column 2: the cell is empty"),
        ("1,0\n0,1", "\"\"\n1\n2", "d.csv, line 1: column 1: the cell is empty"),
        ("1,0\n0,1", "1\n2\n#N/A", "d.csv, line 3: column 1: expected a number"),
        ("1,0\n0,1", "5 %\n7 %", "d.csv, line 1: column 2: expected a number"),
        (",a,b\n0,2,1\n1,1,2\n2,3,3", "1\n2\n3", "M must be square, but is 3 by 2"),
        ("size,2\n2,1\n1,2", "1\n2", "line 1: column 1: expected a number"),
        ("1,0\n0,1", "1\n2\n\"3\n4", "line 3: a quotation begins here"),
    ] {
        assert_refused(two("csv", m, d), words);
    }
}

#[test]
fn the_table_of_m_settles_what_that_of_d_leaves_open() {
    let d_of = |m: &str, d: &str| numbers(two("csv", m, d)).map(|numbers| numbers[4..].to_vec());
    assert_eq!(d_of("1;0\n0;1", "0,5\n1,25"), Ok(vec![0.5, 1.25]));
    assert_eq!(d_of("1,0\n0,1", "0,5\n1,25"), Ok(vec![5.0, 25.0]));
    assert_refused(
        two("csv", "1 0\n0 1", "0,5\n1,25"),
        "d.csv, line 1: \"0,5\" may be two numbers",
    );
    assert_refused(two("csv", "1 0\n0 1", "a 0,5\nb 1,25"), "may be two numbers");
    assert_eq!(d_of("1,5 0\n0 1", "a 0,5\nb 1,25"), Ok(vec![0.5, 1.25]));

    assert_eq!(d_of("0,1\n1,0\n0,1", "0\n7\n8"), Ok(vec![7.0, 8.0]));
    assert_eq!(d_of("1;0\n0;1", "id,d\n0,5\n1,25"), Ok(vec![5.0, 25.0]));
    assert_refused(two("csv", "0,1\n1,0\n0,1", "0\n7"), "in d.csv, line 1 is a header");
    assert_refused(two("csv", "1,0\n0,1", "0\n7\n8"), "if the first 0 is a header");
}

#[test]
fn the_labels_of_m_show_which_numbers_of_d_are_labels() {
    for (m, d) in [
        (",0.5,1.5\n0.5,2,-1.5\n1.5,1250.25,3", "spot,d\n0.5,-1.5\n1.5,4"),
        (",30,20\n30,2,-1.5\n20,1250.25,3", "30,-1.5\n20,4"),
        ("% fat,2,-1.5\nb,1250.25,3", "# run 7, 2024\n% fat,-1.5\nb,4"),
        ("id,a,b\na,2,-1.5\nb,1250.25,3", "id,0\na,-1.5\nb,4"),
    ] {
        assert_eq!(numbers(two("csv", m, d)), Ok(NUMBERS.into()), "{m:?} {d:?}");
    }
}

#[test]
fn labels_in_another_order_are_refused() {
    let labelled =
        |[a, b]: [&str; 2], [c, d]: [&str; 2]| format!(",{c},{d}\n{a},2,-1.5\n{b},1250.25,3");
    for (rows, columns) in [
        (["left", "right"], ["left", "right"]),
        (["Left foot", "Right foot"], ["left.foot", "right.foot"]),
        (["0", "1"], ["0", "1"]),
        (["1", "2"], ["V1", "V2"]),
        (["gap 9", "gap 10"], ["force 9", "force 10"]),
    ] {
        let (m, [a, b]) = (labelled(rows, columns), rows);
        let d = |a, b| format!(",d\n{a},-1.5\n{b},4");
        assert_eq!(numbers(two("csv", &m, d(a, b))), Ok(NUMBERS.into()), "{m:?}");
        let sorted_alike = labelled([b, a], [columns[1], columns[0]]);
        assert_eq!(numbers(two("csv", sorted_alike, d(b, a))), Ok(NUMBERS.into()), "{m:?}");

        assert_refused(two("csv", &m, d(b, a)), "d.csv: d and the rows of M have their labels in");
        assert_refused(two("csv", labelled([b, a], columns), D), "rows of M and its columns have");
    }
    let headed = format!("a,b\n{M}");
    assert_refused(two("csv", &headed, "b,a\n4,-1.5"), "with \"b\" against \"a\" in place 1");
    assert_refused(two("csv", &headed, "b,4\nc,-1.5"), "with \"b\" against \"a\" in place 1");
    assert_refused(two("csv", &headed, "b,4\na,-1.5"), "d and the columns of M");
    for (rows, columns) in [(["1", "2"], ["0", "1"]), (["z", "y"], ["a", "b"])] {
        assert_eq!(numbers(two("csv", labelled(rows, columns), D)), Ok(NUMBERS.into()));
    }
}

#[test]
fn text_that_changes_what_the_numbers_mean_is_not_skipped() {
    for factor in ["1.0e+03 *", "10^-3 ×", "10³ ×", "x 1000,,", "Common scale factor is 1.0e+03"]
    {
        let shown = |numbers| format!("ans =\n\n   {factor}\n\n{numbers}");
        assert_refused(two("txt", shown(M), D), "scales a display");
        assert_refused(two("txt", M, shown(D)), "d.txt, line 3");
    }
    let (triplets, d) = ("1 1 4\n2 2 5\n3 3 6", "1 2 3");
    for (legend, cause) in [
        ("# name: M\n# type: sparse matrix\n# nnz: 3", "line 2: \"# type: sparse matrix\" is not"),
        ("row col value", "line 1: \"row col value\" heads a list of entries"),
        ("i j x", "heads a list of entries"),
    ] {
        assert_refused(two("txt", format!("{legend}\n{triplets}"), d), cause);
    }
    assert_refused(two("txt", triplets, "# type: double_range\n1 3 1"), "d.txt, line 1");
    for legend in ["# name: M\n# type: matrix", "i j k"] {
        assert_eq!(two("txt", format!("{legend}\n{triplets}"), d).unwrap().data.n(), 3);
    }
}

#[test]
fn an_answer_that_a_spreadsheet_saved_again_gives_its_x() {
    for answer in [
        "sep=;\nRun 2\nI;X;Y;Status;Format_version\r\n1;-1,5;0;solved;1\r\n2;4;1E-17;solved;1",
        "i\tx\ty\tstatus\tformat_version\n1\t-1.5\t0\tsolved\t1.0\n2\t4\t0\tsolved\t1.0",
        r#"{"format_version": 1.0, "x": [-1.5, 4.0]}"#,
    ] {
        assert_eq!(numbers(two("csv", M, answer)), Ok(NUMBERS.into()), "{answer:?}");
    }
    let sorted = "i,x,format_version\n2,4,1\n1,-1.5,1";
    assert_refused(two("csv", M, sorted), "line 2: expected the rows in order, so i = 1");
    assert_refused(
        two("csv", M, "x;format_version\n1;1\n2;9"),
        "line 3: expected a format_version",
    );
}

#[test]
fn a_matrix_that_looks_numbered_is_kept_whole() {
    assert_eq!(numbers(two("csv", "0,1\n1,0", "0\n1")), Ok(vec![0.0, 1.0, 1.0, 0.0, 0.0, 1.0]));
}

#[test]
fn faults_are_named_with_their_place() {
    for (m, words) in [
        ("1\t1,234\n2\t3", "M.csv, line 1: \"1,234\" may have decimals or thousands"),
        ("1;2\n1.234;3", "line 2: \"1.234\" may have decimals or thousands"),
        ("1,5;2\n2.5;3", "line 2: column 1: expected a number with a decimal comma"),
        ("1,2\n3", "line 2: column 2: the row ends, but line 1 has a number here"),
        ("1,2,3\n4,,6\n7,8,9", "line 2: column 2: the cell is empty"),
        ("1,2,3\n4,5,6\n7,8,9x", "line 3: column 3: expected a number, found \"9x\""),
        ("1,2x,3\n4,5,6\n7,8,9", "line 1: column 2: expected a number"),
        ("#N/A,2\n3,4", "line 1: column 1: expected a number"),
        ("NA,NA\n1,2\n3,4", "line 1: column 1: expected a number"),
        ("1,nan\n3,4", "column 2: expected a finite number"),
        ("1,1e-400\n3,4", "too small for a double"),
        ("5,6\n1,2\n3,4", "M must be square, but is 3 by 2"),
        ("only words", "expected a table of numbers"),
    ] {
        assert_refused(two("csv", m, D), words);
    }
    assert_refused(two("csv", D, M), "give M first, then d");
    assert_refused(two("csv", M, "2,1\n1,2"), "d must be one row or one column");
    assert_refused(
        two("csv", M, "1O\n2"),
        "needs 2 entries, but has 1; in d.csv, line 1 is a header",
    );
}
