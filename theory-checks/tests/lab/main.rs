//! Tests of the oracles, the generators, the statements and the notes.

mod harness;
mod oracles;
mod statements;
