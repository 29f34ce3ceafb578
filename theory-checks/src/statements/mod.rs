//! A file for each statement: its claim, its cases, what is measured, and its controls.

mod algorithm_2_1;
mod definition_p0;
mod equation_2_4;
mod equation_2_7;
mod estimate_2_8;
mod estimate_3_4;
mod estimate_3_5;
mod estimate_3_6;
mod iteration_bound;
mod lemma_3_1;
mod lemma_4_1;
mod lemma_5_1;
mod proposition_2_1;
mod proposition_2_2;
mod remark_2_1;
mod remark_5_1;
mod section_7;
mod theorem_2_1;
mod theorem_2_2;
mod theorem_2_3;
mod theorem_3_1;
mod theorem_3_2;
mod theorem_4_1;
pub(crate) mod theorem_5_1;
pub(crate) mod theorem_5_2;
mod theorem_5_3;

use crate::row::Row;

pub const ALL: &[&[Row]] = &[
    definition_p0::ROWS,
    proposition_2_1::ROWS,
    theorem_2_1::ROWS,
    theorem_2_2::ROWS,
    theorem_2_3::ROWS,
    equation_2_4::ROWS,
    algorithm_2_1::ROWS,
    remark_2_1::ROWS,
    proposition_2_2::ROWS,
    equation_2_7::ROWS,
    estimate_2_8::ROWS,
    estimate_3_4::ROWS,
    estimate_3_5::ROWS,
    estimate_3_6::ROWS,
    lemma_3_1::ROWS,
    theorem_3_1::ROWS,
    theorem_3_2::ROWS,
    iteration_bound::ROWS,
    lemma_4_1::ROWS,
    theorem_4_1::ROWS,
    lemma_5_1::ROWS,
    theorem_5_1::ROWS,
    remark_5_1::ROWS,
    theorem_5_2::ROWS,
    theorem_5_3::ROWS,
    section_7::ROWS,
];
