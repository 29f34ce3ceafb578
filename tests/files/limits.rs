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

#[test]
fn a_dense_table_of_zeros_is_no_bomb() {
    let (n, zero) = (1000, "0.000000000000000000e+00 ");
    let row = zero.repeat(n) + "\n";
    let files = two("txt.gz", gzip(row.repeat(n).as_bytes()), zero.repeat(n));
    assert_eq!(files.unwrap().data.n(), n);
}
