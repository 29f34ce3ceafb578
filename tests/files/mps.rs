//! MPS and QPS.

use p0lcp::program::{Interval, ProgramData};

use crate::reading::{Outcome, assert_refused, gzip, one};

/// A program with the columns v and w, the row r of this type, and more sections.
fn with(kind: &str, sections: &str) -> Outcome {
    let columns = "COLUMNS\n v cost 1 r 2\n w r 3\n";
    one("p.mps", format!("NAME\nROWS\n N cost\n {kind} r\n{columns}{sections}\nENDATA\n"))
}

#[track_caller]
fn program(outcome: Outcome) -> ProgramData<f64> {
    outcome.unwrap().program.unwrap()
}

fn ends(interval: &Interval<f64>) -> [f64; 2] {
    [interval.lower.unwrap_or(-INF), interval.upper.unwrap_or(INF)]
}

const INF: f64 = f64::INFINITY;

#[test]
fn a_range_depends_on_the_type_of_its_row() {
    for (kind, range, limits) in [
        ("G", "-2", [5.0, 7.0]),
        ("L", "2", [3.0, 5.0]),
        ("E", "2", [5.0, 7.0]),
        ("E", "-2", [3.0, 5.0]),
        ("E", "-1e30", [-INF, 5.0]),
        ("N", "2", [-INF, INF]),
    ] {
        let program = program(with(kind, &format!("RANGES\n r {range}\nRHS\n rhs r 5")));
        assert_eq!(ends(&program.rows[0]), limits, "{kind} {range}");
    }
}

#[test]
fn every_continuous_bound_is_read() {
    for (lines, limits) in [
        (" LO b v -1", [-1.0, INF]),
        (" UP b v 4", [0.0, 4.0]),
        (" UP v 0", [0.0, 0.0]),
        (" UP b v -4", [-INF, -4.0]),
        (" UP b v -4\n LO b v 0", [0.0, -4.0]),
        (" fx b v 2", [2.0, 2.0]),
        (" FR v", [-INF, INF]),
        (" FR b v 0", [-INF, INF]),
        (" MI b v\n UP b v 3 $ comment", [-INF, 3.0]),
        (" UP b v 3\n PL b v", [0.0, INF]),
        (" LO b v -Inf\n UP b v 1e30", [-INF, INF]),
        (" UP b v 3\n UP other v 9", [0.0, 3.0]),
    ] {
        let program = program(with("G", &format!("BOUNDS\n{lines}")));
        assert_eq!(ends(&program.bounds[0]), limits, "{lines}");
    }
}

#[test]
fn what_is_assumed_is_noted() {
    let note = |sections: &str| with("G", sections).unwrap().notes.join("\n");
    assert_eq!(note(""), "");
    assert!(note("BOUNDS\n UP b v -4").contains("\"v\" has only a negative upper bound"));
    assert!(note("RHS\n a r 1\n b r 2").contains("\"a\" is used, and not \"b\""));
}

#[test]
fn the_objective_has_a_sense_a_name_and_a_constant() {
    assert!(program(with("G", "OBJSENSE\nMAX")).maximize);
    assert!(program(with("G", "OBJSENSE maximize")).maximize);
    assert!(!program(with("G", "OBJSENSE\n MIN")).maximize);
    assert_eq!(program(with("G", "RHS\nRHS cost 7")).constant, -7.0);
    let text = "OBJNAME\n second\nROWS\n N first\n N second\nCOLUMNS\n v first 1 second 2\nENDATA";
    assert_eq!(program(one("no-extension", text)).c, [2.0]);
    assert!(program(one("p.mps", format!("*SENSE:Maximize\n{text}"))).maximize);
}

#[test]
fn the_three_quadratic_sections_agree() {
    let (triangle, mirror) = (" v v 2\n v w -1\n w w 4\n", " w v -1");
    for section in [
        format!("QUADOBJ\n{triangle}"),
        format!("QSECTION cost\n{triangle}"),
        format!("QSECTION cost\n{triangle}{mirror}"),
        format!("QMATRIX\n{triangle}{mirror}"),
        format!("QUADOBJ\n{triangle}{mirror}"),
    ] {
        let q = program(with("G", &section)).q;
        assert_eq!(q, [(0, 0, 2.0), (0, 1, -1.0), (1, 1, 4.0), (1, 0, -1.0)], "{section}");
    }
    let both = with("G", &format!("QUADOBJ\n{triangle}{mirror}"));
    assert!(both.unwrap().notes[0].contains("QUADOBJ lists both triangles"));
    assert_refused(with("G", &format!("QUADOBJ\n{triangle} w v -3")), "must be symmetric");
    assert_refused(with("G", &format!("QMATRIX\n{triangle}")), "or one as QUADOBJ");
}

#[test]
fn the_name_may_stand_on_the_next_line() {
    let read = |top: &str| one("p.mps", format!("{top}\nROWS\n N c\nCOLUMNS\n v c 1\nENDATA"));
    for top in ["NAME\n diet", "NAME\ntwo words", "NAME\n    diet\nOBJSENSE\n    MIN"] {
        assert_eq!(program(read(top)).c, [1.0], "{top}");
    }
    assert_refused(read("NAME diet\n N first"), "line 2: expected a section");
    assert_refused(read("NAME\n diet\n N first"), "line 3: expected a section");
}

#[test]
fn a_bound_that_is_given_twice_gets_a_note() {
    let loaded = with("G", "BOUNDS\n UP b w 3\n LO b v 1\n UP b v 2\n UP b w 1").unwrap();
    assert!(loaded.notes[0].starts_with("\"w\" is given a bound twice"), "{:?}", loaded.notes);
    assert_eq!(ends(&loaded.program.unwrap().bounds[1]), [0.0, 1.0]);
    assert_eq!(with("G", "BOUNDS\n FX b w 3\n MI b w").unwrap().notes.len(), 1);
    assert!(with("G", "BOUNDS\n MI b w\n UP b w 3").unwrap().notes.is_empty());
}

#[test]
fn fixed_columns_allow_blanks_in_names() {
    let text = "\
NAME          TWO WORDS
ROWS
 N  COST
 L  ROW 1     $a limit, with a comment that runs on
COLUMNS
    COL 1     COST               -1.   ROW 1     2.5
RHS
              ROW 1              10.
BOUNDS
 UP BOUND 1   COL 1               3.
ENDATA
";
    let program = program(one("P.MPS.GZ", gzip(text.replace('\n', "\r\n").as_bytes())));
    assert_eq!((&*program.variable_names[0], &*program.row_names[0]), ("COL 1", "ROW 1"));
    assert_eq!((ends(&program.rows[0]), ends(&program.bounds[0])), ([-INF, 10.0], [0.0, 3.0]));
    assert_eq!(program.a, [(0, 0, 2.5)]);
    assert_refused(one("p.mps", text.replace("10.", "1O.")), "line 8: expected a number");
}

#[test]
fn a_column_may_be_missing_from_columns() {
    for (sections, name, limits) in [
        ("BOUNDS\n UP b u 3", "u", [0.0, 3.0]),
        ("BOUNDS\n UP u 3", "u", [0.0, 3.0]),
        ("BOUNDS\n FR b 7", "7", [-INF, INF]),
        ("BOUNDS\n MI b $u", "$u", [-INF, INF]),
        ("QUADOBJ\n v u 1", "u", [0.0, INF]),
    ] {
        let loaded = with("G", sections).unwrap();
        assert!(loaded.notes[0].starts_with(&format!("{name:?} is not in COLUMNS")), "{sections}");
        let program = program(Ok(loaded));
        assert_eq!(program.variable_names, ["v", "w", name], "{sections}");
        assert_eq!((program.c[2], ends(&program.bounds[2])), (0.0, limits), "{sections}");
    }
}

#[test]
fn a_hash_begins_a_comment_unless_it_begins_a_name() {
    let loaded = with("G", "# u cost 9\n#todo later\n#u cost 4\nQUADOBJ\n#u #u 2").unwrap();
    assert!(loaded.notes[0].starts_with("\"#u\" is read as a column"));
    let program = program(Ok(loaded));
    assert_eq!((program.c, program.q), (vec![1.0, 0.0, 4.0], vec![(2, 2, 2.0)]));
}

#[test]
fn a_blank_name_repeats_the_one_above() {
    let blank = " ".repeat(14);
    let sections =
        format!("{blank}cost 5\nRHS\n a r 1\n b r 2\n{blank}cost 9\nQUADOBJ\n v v 2\n{blank}w 1");
    let program = program(with("G", &sections));
    assert_eq!((program.c, program.constant), (vec![1.0, 5.0], 0.0));
    assert_eq!(program.q, [(0, 0, 2.0), (0, 1, 1.0), (1, 0, 1.0)]);
}

#[test]
fn a_whole_q_may_be_symmetric_only_up_to_rounding() {
    let q = |mirror: &str| with("G", &format!("QMATRIX\n v v 2\n w w 2\n{mirror}"));
    assert_eq!(
        program(q(" v w 0.333333\n w v 0.333334")).q[2..],
        [(0, 1, 0.3333335), (1, 0, 0.3333335)]
    );
    assert_eq!(program(q(" v w 2e-17")).q[2..], [(1, 0, 1e-17), (0, 1, 1e-17)]);
    assert_refused(q(" v w 0.333\n w v 0.334"), "must be symmetric");
}

#[test]
fn a_writer_that_signs_its_file_gets_its_conventions() {
    let glpk = "* Problem: p\n* Class: LP\n* Non-zeros: 1";
    let negated = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='MAX'>";
    for (comments, sense, maximize, constant, note) in [
        ("* mine", "", false, -7.0, ""),
        (glpk, "", false, 7.0, "as GLPK means it"),
        (negated, "", false, 7.0, "as lp_solve means it"),
        (negated, "OBJSENSE MAX", true, -7.0, "lp_solve itself would read its opposite"),
        ("*SENSE:Maximize", "OBJSENSE MIN", false, -7.0, "as OBJSENSE says"),
    ] {
        let text = format!(
            "{comments}\nNAME\n{sense}\nROWS\n N c\nCOLUMNS\n v c 1\nRHS\n b c 7\nSOS\nENDATA"
        );
        let loaded = one("p.mps", text).unwrap();
        let notes = loaded.notes.join("\n");
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{notes}");
        let program = program(Ok(loaded));
        assert_eq!((program.maximize, program.constant), (maximize, constant), "{comments}");
    }
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    for (sections, words) in [
        (" m 'MARKER' 'INTORG'\n count r 1", "line 9: \"count\" is an integer variable"),
        ("BOUNDS\n BV b w", "\"w\" is an integer variable"),
        ("BOUNDS\n UI b w 3", "\"w\" is an integer variable"),
        ("BOUNDS\n SC b v 3", "\"v\" is a semi-continuous variable"),
        ("SOS\n S1 SOS s 1", "the section SOS is not supported"),
        ("QSECTION r", "\"r\" is not the objective"),
        ("RHS\n rhs typo 1", "line 9: expected a row that ROWS declares, found \"typo\""),
        ("OBJSENSE MAX\nOBJSENSE MIN", "both MIN and MAX"),
        ("#v r 5", "line 8: \"#v\" may be a name, or begin a comment"),
        ("RHS\n#rhs r 5", "may be a name, or begin a comment"),
        (" r 5", "expected a column, then"),
        ("BOUNDS\n UP b v", "expected a number, found nothing"),
        (" v r 5", "the entry of \"v\" in \"r\" is given twice"),
        ("BOUND", "expected a known section"),
        ("ENDATA\nQUADOBJ\n v v 1", "a section follows ENDATA"),
    ] {
        assert_refused(with("G", sections), words);
    }
    assert_refused(one("p.mps", "ROWS\n N cost\n"), "is it cut short?");
}
