//! Files that claim far more than they hold are refused before any memory is spent.

use crate::reading::{assert_refused, gzip, one, two};
use crate::writers::raw_npy;

#[test]
fn a_header_cannot_claim_more_than_the_file_holds() {
    let huge = 4_000_000_000_000_u64;
    let market = |header: &str, size: String| format!("%%MatrixMarket matrix {header}\n{size}\n");
    let dense = market("array real general", format!("{huge} {huge}"));
    assert_refused(two("mtx", dense, ""), "entries, but 0 follow");
    let sparse = |columns| market("coordinate real general", format!("{huge} {columns} 0"));
    assert_refused(two("mtx", sparse(huge), sparse(1)), "the header claims");
    let npy = raw_npy("<f8", "False", &format!("({huge}, {huge})"), &[0; 8]);
    assert_refused(two("npy", &npy, &npy), "bytes, but 8 follow");
    let dat = format!("{huge} 0 {huge} {huge} {huge} {huge} 1");
    assert_refused(one("p.dat", dat), "entry 2 of M");
    assert_refused(one("p.dat", format!("1 1 1 1 {huge} {huge} 1 1")), "block heights");
}

#[test]
fn nesting_is_limited() {
    assert_refused(one("p.json", format!("{{\"a\": {}", "[".repeat(100_000))), "nested more than");
}

#[test]
fn a_gzip_bomb_and_a_cut_gzip_are_refused() {
    let megabyte = gzip(&[b' '; 1 << 20]);
    assert_refused(one("p.mps.gz", megabyte.repeat(4000)), "unpacks to more than");
    assert_refused(one("p.mps.gz", &megabyte[..100]), "damaged");
}

#[test]
fn a_small_bomb_is_refused_before_it_is_parsed() {
    for (filling, megabytes) in [("\n", 20), ("1", 20), ("% a comment\n", 20), ("0,", 80)] {
        let bomb = gzip(filling.repeat((1 << 20) / filling.len()).as_bytes()).repeat(megabytes);
        assert_refused(two("csv.gz", bomb, "1"), "unpacks to more than");
    }
}

#[cfg(all(target_os = "linux", feature = "cli"))]
#[test]
fn an_array_that_outgrows_a_memory_cap_is_an_error_and_no_abort() {
    let zeros = |shape: &str, millions: usize| {
        [gzip(&raw_npy("|i1", "False", shape, &[])), gzip(&[0; 1_000_000]).repeat(millions)]
            .concat()
    };
    let empty = b"%%MatrixMarket matrix coordinate real general\n50000000 50000000 0\n";
    for (m, d, cause) in [
        (zeros("(8000, 10000)", 80), b"1".to_vec(), "M must be square"),
        (empty.to_vec(), zeros("(50000000,)", 50), "does not fit in memory"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("M"), m).unwrap();
        std::fs::write(folder.path().join("d"), d).unwrap();
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -v 1048576; \"$0\" solve M d", env!("CARGO_BIN_EXE_p0lcp")]);
        let output = shell.current_dir(folder.path()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{output:?}");
    }
}

#[cfg(all(target_os = "linux", feature = "cli", feature = "exact"))]
#[test]
fn work_that_outgrows_a_memory_cap_is_no_abort_and_keeps_the_answer() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args([
            "-c",
            &format!("ulimit -v 600000; \"$0\" {words}"),
            env!("CARGO_BIN_EXE_p0lcp"),
        ]);
        shell.current_dir(folder.path()).output().unwrap()
    };
    let refusal = run("generate fathi --n 10000");
    assert_eq!(refusal.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("does not fit in memory"));

    let answer = |n: usize, flags: &str| -> serde_json::Value {
        assert!(run(&format!("generate murty --n {n} -o p.json")).status.success());
        serde_json::from_slice(&run(&format!("solve p.json --json {flags}")).stdout).unwrap()
    };
    assert_eq!(answer(400, "--bits 65536")["x"][399], 1.0);
    assert_eq!(answer(400, "--bits 65536 --method paper")["cause_kind"], "memory");
    let unproved = answer(1200, "--certify");
    assert_eq!(unproved["status"], "solved");
    assert_eq!(unproved["certificate_reason"], "the proof does not fit in memory");
}

#[cfg(feature = "exact")]
#[test]
fn a_large_proof_is_found_or_cancelled_and_the_answer_stays() {
    use p0lcp::{Model, Options, Status};

    let model = Model::from(p0lcp::generate::Named::Murty.generate(150).unwrap().problem);
    let (options, time) = (Options::default(), std::time::Duration::MAX);
    let mut answer = model.solve(&options).unwrap();
    model.certify(&mut answer, &options, time).unwrap();
    assert!(answer.certificate().unwrap().is_ok());
    options.cancel.cancel();
    model.certify(&mut answer, &options, time).unwrap();
    assert_eq!(answer.certificate(), Some(Err("the proof was cancelled")));
    assert_eq!(answer.solution().status, Status::Solved);
}

#[test]
fn a_table_is_refused_as_soon_as_it_is_too_long_or_too_wide() {
    let (column, row) = ("0\n".repeat(500_000), "0,".repeat(500_000));
    assert_refused(two("csv", &column, "1"), "line 11001: M must be square");
    assert_refused(two("csv", &row, "1"), "line 1: M must be square");
    assert_refused(two("csv", "1", &column), "line 10002: d needs 1 entries, but has far more");
}

#[test]
fn a_dense_table_of_zeros_is_no_bomb() {
    let (n, zero) = (1000, "0.000000000000000000e+00 ");
    let row = zero.repeat(n) + "\n";
    let files = two("txt.gz", gzip(row.repeat(n).as_bytes()), zero.repeat(n));
    assert_eq!(files.unwrap().data.n(), n);
}
