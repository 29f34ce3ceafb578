//! The fields of an answer, each stated once: for writing JSON, for reading it, and for Python.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::Answer;
use super::escape::json_line;
use super::fields::{Remark, Stage};
use crate::Method;
use crate::io::FORMAT_VERSION;

/// Each entry is `name: type that is read, when it is null if missing => its value;`. The fields of
/// the `record` are not read back, so `verify` lists them as unchecked.
macro_rules! schema {
    (
        |$answer:ident, $solution:ident|
        claims { $(#[doc = $doc:literal] $name:ident: $type:ty, $is_null:expr => $value:expr;)* }
        record { $(#[doc = $record_doc:literal] $record:ident, $record_is_null:expr => $record_value:expr;)* }
    ) => {
        /// What a saved answer claims. Some tools write every number with a point, so counts are doubles.
        #[cfg(feature = "exact")]
        #[derive(Clone, Debug, PartialEq, serde::Deserialize)]
        #[serde(expecting = "an answer as `solve --json` prints it")]
        pub(super) struct Saved {
            $(pub $name: $type,)*
            /// The record of the run, and whatever else was added.
            #[serde(flatten)]
            pub others: std::collections::BTreeMap<String, serde_json::Value>,
        }

        impl Answer {
            /// The name and the meaning of each field of [the JSON](Self::to_json).
            pub const FIELDS: &[(&str, &str)] = &[
                $((stringify!($name), $doc.trim_ascii()),)*
                $((stringify!($record), $record_doc.trim_ascii()),)*
            ];

            /// One field of the JSON, at the cost of that alone. `None` if it is missing or null.
            pub fn field(&self, name: &str) -> Option<String> {
                let ($answer, $solution) = (self, self.solution());
                match name {
                    $(stringify!($name) => $value.map(|value| json_line(&value)),)*
                    $(stringify!($record) => $record_value.map(|value| json_line(&value)),)*
                    _ => None,
                }
            }
        }

        impl Serialize for Whole<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let ($answer, $solution) = (self.0, self.0.solution());
                let mut map = serializer.serialize_map(None)?;
                $(write(&mut map, stringify!($name), $value, $is_null)?;)*
                $(write(&mut map, stringify!($record), $record_value, $record_is_null)?;)*
                map.end()
            }
        }
    };
}

schema! {
    |answer, solution|
    claims {
        /// The version of this layout.
        format_version: Option<f64>, false => Some(FORMAT_VERSION);
        /// What is claimed.
        status: String, false => Some(solution.status.name());
        /// That of a program, unless it is infeasible or unbounded.
        objective: Option<f64>, answer.program().is_some() => answer.objective();
        /// Whether a program is convex. If not, it is never solved.
        convex: Option<bool>, answer.program().is_some() => answer.convex();
        /// A program's variables, each with its name, value and reduced cost.
        variables: Option<Vec<super::fields::Variable>>, false
            => answer.program().map(|_| answer.variables().collect::<Vec<_>>());
        /// A program's constraints, each with its name, activity and dual.
        constraints: Option<Vec<super::fields::Constraint>>, false
            => answer.program().map(|_| answer.constraints().collect::<Vec<_>>());
        /// Along which an unbounded program improves.
        direction: Option<Vec<f64>>, false => answer.vector("direction");
        /// The variables that the direction moves.
        direction_variables: Option<Vec<super::fields::Member>>, false => answer.moved_variables();
        /// The rows and bounds that contradict each other.
        conflict: Option<super::fields::Members>, false => answer.members();
        /// The names that a file gave an LCP's variables.
        names: Option<Vec<String>>, false
            => Some(answer.names()).filter(|names| !names.is_empty() && answer.program().is_none());
        /// The variables. Those of a program are followed by its multipliers.
        x: Option<Vec<f64>>, false => answer.vector("x");
        /// Mx + d, or f(x).
        y: Option<Vec<f64>>, false => answer.vector("y");
        /// That of x, recomputed from the caller's data.
        residual: Option<f64>, false => Some(solution.residual);
        /// The share by which M and d must change for x to solve them exactly.
        backward_error: Option<f64>, true => solution.backward_error;
        /// The bound on the residual of a solved answer.
        tolerance: Option<f64>, false => Some(answer.tolerance);
        /// The precision at which the tolerance was met.
        bits: Option<f64>, false => Some(solution.bits);
        /// Above 53 bits, x in decimal.
        digits: Option<Vec<String>>, false => solution.digits.as_deref();
        /// The evidence that there is no solution, or no optimum.
        ray: Option<Vec<f64>>, true => answer.vector("ray");
        /// What the status alone would hide, each with a kind and a message.
        warnings: Option<Vec<Remark>>, false
            => Some(solution.warnings.iter().map(Remark::of).collect::<Vec<_>>());
        /// Why the status is inaccurate, stalled or limit.
        cause: Option<String>, false => solution.cause.as_ref().map(ToString::to_string);
        /// The cause as a fixed name.
        cause_kind: Option<String>, false => solution.cause.as_ref().map(|cause| cause.name());
        /// What to try then.
        advice: Option<String>, false => solution.cause.as_ref().map(|cause| cause.advice());
        /// What a selection found: I, J, K, unique and caveat.
        selected: Option<super::fields::Choice<f64>>, false => answer.choice();
        /// The proof: its kind, and x, u, or the lower and upper ends of a box, in rationals.
        certificate: Option<super::fields::Words>, answer.is_certified()
            => answer.words();
        /// Why no certificate came of asking for one.
        certificate_reason: Option<String>, false => answer.why_no_certificate();
    }
    record {
        /// A bound on the error of x, as a share of its block, if x is isolated.
        error_bound, true => solution.error_bound;
        /// All the solutions, if they were asked for: complete, pieces and ranges.
        solution_set, false => answer.saved_set();
        /// Which was asked for: fast or paper.
        method, false => Some(if answer.method == Method::Paper { "paper" } else { "fast" });
        /// Over all stages.
        iterations, false => Some(solution.iterations);
        /// Of the whole matrix or of a block.
        factorizations, false => Some(solution.factorizations);
        /// The evaluations of f by a path method.
        calls, false => Some(solution.calls);
        /// The last value of the path parameter.
        theta, false => Some(solution.theta);
        /// The part of the solver that produced the answer.
        finished_by, false => Some(solution.finished_by.name());
        /// The time of the solve.
        seconds, false => Some(solution.seconds);
        /// What the reader of the files skipped or assumed.
        notes, false => Some(&answer.notes).filter(|notes| !notes.is_empty());
        /// The stages that ran, with their cost.
        stages, false => Some(solution.stages.iter().map(Stage::of).collect::<Vec<_>>());
    }
}

struct Whole<'a>(&'a Answer);

fn write<M: SerializeMap>(
    map: &mut M,
    name: &str,
    value: Option<impl Serialize>,
    is_null_if_missing: bool,
) -> Result<(), M::Error> {
    if value.is_some() || is_null_if_missing { map.serialize_entry(name, &value) } else { Ok(()) }
}

impl Answer {
    /// One line of JSON, whose doubles read back exactly.
    pub fn to_json(&self) -> String {
        json_line(&Whole(self))
    }

    /// The numbers of a field that is a vector, or of a column of a program's tables: `values`,
    /// `reduced_costs`, `activities` or `duals`.
    pub fn vector(&self, name: &str) -> Option<&[f64]> {
        let vector = match name {
            "x" => &self.solution().x,
            "y" => &self.solution().y,
            "ray" => self.solution().ray.as_ref()?,
            "direction" => self.program()?.direction.as_ref()?,
            "values" => &self.program()?.values,
            "reduced_costs" => &self.program()?.reduced_costs,
            "activities" => &self.program()?.activities,
            "duals" => &self.program()?.duals,
            _ => return None,
        };
        Some(vector.as_slice())
    }
}
