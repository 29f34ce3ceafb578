//! Tests of the oracles, the generators, the statements and the notes.

mod oracles;
