//! Reading and writing problems and answers.
