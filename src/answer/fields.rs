//! The parts of a saved answer that are written and read in the same form.

use serde::{Deserialize, Serialize};

use super::Answer;
use crate::conflict::Side;
use crate::{Selection, StageReport, Status, Warning};

/// A variable of a program. Whoever edits an answer may leave any field out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Variable {
    pub name: Option<String>,
    pub value: Option<f64>,
    pub reduced_cost: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Constraint {
    pub name: Option<String>,
    pub activity: Option<f64>,
    pub dual: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Remark {
    pub kind: String,
    #[serde(default)]
    pub message: String,
}

impl Remark {
    pub(super) fn of(warning: &Warning) -> Self {
        Self { kind: warning.kind.name().into(), message: warning.message.clone() }
    }
}

#[derive(Serialize)]
pub(super) struct Stage {
    name: &'static str,
    iterations: usize,
    factorizations: usize,
    seconds: f64,
    outcome: &'static str,
}

impl Stage {
    pub(super) fn of(stage: &StageReport) -> Self {
        let StageReport { name, iterations, factorizations, seconds, .. } = *stage;
        Self { name, iterations, factorizations, seconds, outcome: stage.outcome.name() }
    }
}

/// What a selection found, with indices of the type `N` counted from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Choice<N> {
    pub selection: String,
    #[serde(rename = "I")]
    pub i: Vec<N>,
    #[serde(rename = "J")]
    pub j: Vec<N>,
    #[serde(rename = "K")]
    pub k: Vec<N>,
    pub unique: Option<bool>,
    pub caveat: Option<String>,
    /// Without them nobody can check that x has the least norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<f64>>,
}

/// A row or a variable: by its name if that tells it from the others, and else by its number from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a name or a number")]
pub(super) enum Member {
    Name(String),
    Number(serde_json::Number),
}

impl Member {
    fn new(index: usize, name: Option<&String>) -> Self {
        name.map_or(Self::Number((index + 1).into()), |name| Self::Name(name.clone()))
    }
}

/// A conflict. Without `sides`, both bounds of each variable take part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Members {
    pub rows: Vec<Member>,
    pub bounds: Vec<Member>,
    pub sides: Option<Vec<Side>>,
    #[serde(default)]
    pub irreducible: bool,
}

/// A certificate, with each rational as a string.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Words {
    Solution {
        x: Vec<String>,
    },
    Ray {
        u: Vec<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        feasible: Option<Vec<String>>,
    },
    Enclosure {
        lower: Vec<String>,
        upper: Vec<String>,
    },
}

impl Answer {
    pub(super) fn convex(&self) -> Option<bool> {
        self.program().filter(|it| it.is_convexity_known).map(|it| it.convex)
    }

    pub(super) fn members(&self) -> Option<Members> {
        let (named, [of_rows, of_variables]) = (self.conflict()?, self.has_distinct_names);
        let (rows, bounds) = (named.members.rows.iter(), named.members.bounds.iter());
        let row = |(k, &i)| Member::new(i, of_rows.then(|| &named.rows[k]));
        let bound = |(k, &(j, _))| Member::new(j, of_variables.then(|| &named.bounds[k]));
        Some(Members {
            rows: rows.enumerate().map(row).collect(),
            sides: Some(bounds.clone().map(|bound| bound.1).collect()),
            bounds: bounds.enumerate().map(bound).collect(),
            irreducible: named.members.is_irreducible,
        })
    }

    pub(super) fn moved_variables(&self) -> Option<Vec<Member>> {
        let direction = self.program()?.direction.as_ref()?;
        let member =
            |j: usize| Member::new(j, self.names.get(j).filter(|_| self.has_distinct_names[1]));
        Some((0..direction.len()).filter(|&j| direction[j] != 0.0).map(member).collect())
    }

    pub(super) fn choice(&self) -> Option<Choice<usize>> {
        let selected = self.solution().selected.as_ref()?;
        let from_one = |indices: &[usize]| indices.iter().map(|i| i + 1).collect();
        let weights = || self.weights.clone().unwrap_or_else(|| vec![1.0; self.solution().x.len()]);
        Some(Choice {
            selection: selected.selection.name().into(),
            i: from_one(&selected.i),
            j: from_one(&selected.j),
            k: from_one(&selected.k),
            unique: selected.unique,
            caveat: selected.caveat.clone(),
            weights: (selected.selection == Selection::LeastNorm).then(weights),
        })
    }

    /// An infeasible or unbounded program has none.
    pub(super) fn objective(&self) -> Option<f64> {
        let has_optimum = !matches!(self.solution().status, Status::Infeasible | Status::Unbounded);
        self.program().filter(|_| has_optimum).map(|program| program.objective)
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> {
        let pairs =
            self.program().into_iter().flat_map(|it| it.values.iter().zip(&it.reduced_costs));
        pairs.enumerate().map(|(j, (&value, &reduced_cost))| Variable {
            name: self.names.get(j).cloned(),
            value: Some(value),
            reduced_cost: Some(reduced_cost),
        })
    }

    pub(super) fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let pairs = self.program().into_iter().flat_map(|it| it.activities.iter().zip(&it.duals));
        pairs.enumerate().map(|(i, (&activity, &dual))| Constraint {
            name: self.constraint_names.get(i).cloned(),
            activity: Some(activity),
            dual: Some(dual),
        })
    }
}

#[cfg(feature = "exact")]
impl Answer {
    pub(super) fn is_certified(&self) -> bool {
        self.certificate.is_some()
    }

    pub(super) fn why_no_certificate(&self) -> Option<&str> {
        self.certificate()?.err()
    }

    pub(super) fn words(&self) -> Option<Words> {
        use crate::exact::Proof;

        let words = |v: &[rug::Rational]| v.iter().map(ToString::to_string).collect();
        let certificate = self.certificate()?.ok()?;
        match &certificate.proof {
            Proof::Solution(x) => Some(Words::Solution { x: words(x) }),
            Proof::Ray(u) => Some(Words::Ray {
                u: words(u),
                feasible: certificate.feasible.as_deref().map(words),
            }),
            Proof::Enclosure(it) => {
                let decimals =
                    |v: &Vec<_>| v.iter().map(crate::exact::convert::to_decimal).collect();
                let [lower, upper] = [&it.lower, &it.upper].map(decimals);
                Some(Words::Enclosure { lower, upper })
            }
            Proof::NoSolution => None,
        }
    }
}

#[cfg(not(feature = "exact"))]
impl Answer {
    pub(super) fn is_certified(&self) -> bool {
        false
    }

    pub(super) fn why_no_certificate(&self) -> Option<&str> {
        None
    }

    pub(super) fn words(&self) -> Option<Words> {
        None
    }
}
