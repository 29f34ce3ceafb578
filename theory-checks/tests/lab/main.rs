//! Tests of the oracles, the generators, the statements and the notes.

mod agreement;
mod coq_iterates;
mod damage;
mod errata;
mod extended;
mod facts;
mod generators;
mod hard_generators;
mod harness;
mod necessity;
mod notes;
mod oracles;
mod own;
mod statements;
