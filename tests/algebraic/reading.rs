//! The forms of a file, and what is refused.

use p0lcp::io::read_nl;

use crate::binary_nl::binary;
use crate::writer::{FREE, Nl, POSITIVE, read, small};

#[track_caller]
fn assert_refused(bytes: impl Into<Vec<u8>>, words: &str) {
    let message = read(bytes).expect_err(words);
    assert!(message.contains(words), "{message}");
}

#[test]
fn binary_in_either_byte_order_and_edited_text_give_the_same_model() {
    let text = small().shared(4, &[(0, 1.5)], "o54 3 s-2 l70000 v1").text();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        binary(&text, false).unwrap(),
        binary(&text, true).unwrap(),
        text.replace('\n', " \t# a comment\r\n").into(),
        format!("\u{feff}{}", text.trim_end()).into(),
        format!("{text}S4 1 scaling_factor\n0 2.5\nd1\n0 1\nk3\n1\n2\n3\n").into(),
        utf16,
    ];
    let expected = format!("{:?}", read(text).unwrap());
    for (k, form) in forms.into_iter().enumerate() {
        assert_eq!(format!("{:?}", read(form).unwrap()), expected, "form {k}");
    }
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let text = small().text();
    for whole in [text.trim_end().into(), binary(&text, false).unwrap()] {
        for length in 0..whole.len() {
            assert!(read(&whole[..length]).is_err(), "{length} bytes");
        }
    }
}

#[test]
fn damage_is_named_with_its_place() {
    let text = small().text();
    for (from, to, words) in [
        ("o44", "o99", "line 16: row 2: o99 is not an operator"),
        ("v0\nn2", "v9\nn2", "row 2: expected a variable's number below 4, found \"9\""),
        ("n2\n", "n2,5\n", "expected a number, found \"2,5\""),
        ("n2\n", "nnan\n", "expected a number"),
        ("C2", "C0", "row 1: the C segment comes twice"),
        ("5 1 2", "5 1 1", "row 3 is the second that complements variable 1"),
        ("b\n2 0", "b\n0 2 1", "variable 1 has a lower bound above"),
        (" 4 4 0", " 4000000000 4 0", "too short for the sizes in its header"),
        ("g3", "var x;", "line 1: expected g or b"),
    ] {
        assert_refused(text.replacen(from, to, 1), words);
    }
    let early = Nl::new(&[FREE]).equation(&[], "v1").shared(1, &[], "v0");
    assert_refused(early.text(), "v1 is used before it is defined");
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_row_or_variable() {
    let text = small().text();
    let discrete = |counts: &str| text.replace("0 0 0\n 0 0 0 1\n 0 0 0 0 0", counts);
    assert_refused(discrete("0 0 0\n 0 0 0 1\n 1 1 0 0 0"), "variable 3 is an integer");
    assert_refused(discrete("2 0 0\n 0 0 0 1\n 0 0 0 1 0"), "variable 2 is an integer");
    let call = text.replace("C0\n", "F0 1 -1 gamma\nC0\n").replace("o44", "f0 1");
    assert_refused(call, "row 2: the imported function \"gamma\"");
    assert_refused(text.clone() + "S0 1 sosno\n1 1\n", "variable 2 is in a special ordered set");
    assert_refused(text + "L0\no22\nv0\nv1\n", "logical constraint 1");
    let x = [(0, 1.0)];
    for (nl, words) in [
        (Nl::new(&[FREE]).row("1 5", &x, "n0"), "row 1 is an inequality"),
        (small().objective(false, &x, "n0"), "objective 1 and a complementarity condition, row 1"),
        (
            Nl::new(&[FREE, POSITIVE]).equation(&[], "o0 v0 v1"),
            "no condition is left for variable 2",
        ),
        (
            Nl::new(&[FREE]).objective(false, &[], "o44 v0"),
            "objective 1 is not linear or quadratic",
        ),
        (
            Nl::new(&[FREE]).objective(false, &x, "n0").row("1 1", &[], "o77 v0"),
            "row 1 is not linear",
        ),
        (Nl::new(&[FREE]).objective(false, &[], "o3 v0 n0"), "objective 1 has a coefficient that"),
    ] {
        assert_refused(nl.text(), words);
    }
}

#[test]
fn names_come_from_the_files_beside_it_unless_they_are_stale() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let open = || read_nl(folder.path().join("m.1.nl"));
    write("m.1.nl", &small().text());
    write("m.1.col", "p['New York']\r\nq\r\na.bv\r\nb.bv\r\n");
    write("m.1.row", "only one\n");
    let model = open().unwrap();
    assert_eq!(model.ncp_names(), ["p['New York']", "q"]);
    assert!(model.notes()[0].ends_with("m.1.row: has 1 names, and not 4, so it is not used"));
    write("m.1.nl", &Nl::new(&[FREE]).row("2 0", &[], "v0").text());
    write("m.1.row", "budget\n");
    assert!(open().unwrap_err().message.contains("row budget is an inequality"));
}
