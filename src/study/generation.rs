//! A generated problem by name, with its description in JSON.

use nalgebra::DVector;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::generate::{Class, Named, Planted, Recipe, Structure};

/// What to generate, by the names of `docs/generators.md`. The fields are those of a [`Recipe`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GenerateRequest {
    /// The name of a [`Class`], or of a [`Named`] family, which takes only `n`.
    pub kind: String,
    /// The number of variables.
    pub n: usize,
    /// The seed of the random numbers.
    pub seed: u64,
    /// The name of a [`Structure`]. By default unique, or a segment if it has a dimension or is skewed.
    pub solutions: Option<String>,
    /// The dimension of the solution set.
    pub dimension: Option<usize>,
    /// Whether no diagonal scaling may make M semidefinite.
    pub general: bool,
    /// The least τ for which M is P*(τ).
    pub handicap: Option<u32>,
    /// Whether the rows' scale varies along the solution set.
    pub skewed: bool,
    /// Whether every solution has an entry with x = y = 0.
    pub degenerate: bool,
    /// Whether M has about a dozen entries in a row.
    pub sparse: bool,
    /// Whether M is symmetric.
    pub symmetric: bool,
}

/// A generated problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The problem, and what is known of it.
    pub planted: Planted,
    /// The members `format_version`, `recipe` and `planted` of its JSON, without braces around them.
    pub facts: String,
}

impl GenerateRequest {
    /// A problem of this `kind` and size, with every default.
    pub fn new(kind: impl Into<String>, n: usize) -> Self {
        Self { kind: kind.into(), n, ..Self::default() }
    }

    /// The names that `kind` may have.
    pub fn kinds() -> impl Iterator<Item = &'static str> {
        Class::ALL.iter().map(|class| class.name()).chain(Named::ALL.iter().map(|it| it.name()))
    }

    /// The names that `solutions` may have.
    pub fn shapes() -> impl Iterator<Item = &'static str> {
        structures().map(|structure| structure.name())
    }

    /// The problem, if there is one.
    pub fn generate(&self) -> Result<Generated> {
        if let Some(&class) = Class::ALL.iter().find(|class| class.name() == self.kind) {
            return self.random(class);
        }
        let named = Named::ALL.iter().find(|named| named.name() == self.kind);
        self.family(*named.ok_or_else(|| unknown("kind", &self.kind, Self::kinds()))?)
    }

    fn random(&self, class: Class) -> Result<Generated> {
        let structure = match &self.solutions {
            Some(name) => (structures().find(|structure| structure.name() == name))
                .ok_or_else(|| unknown("solutions", name, Self::shapes()))?,
            None if self.dimension > Some(0) || self.skewed => Structure::Segment,
            None => Structure::Unique,
        };
        let mut recipe = Recipe::new(class, structure, self.n, self.seed);
        (recipe.sparse, recipe.symmetric) = (self.sparse, self.symmetric);
        recipe.also_degenerate = self.degenerate;
        let plain = recipe;
        (recipe.general, recipe.handicap, recipe.dimension) =
            (self.general, self.handicap, self.dimension);
        recipe.skewed = self.skewed;
        let planted = recipe.generate()?;
        let mut request = json!({
            "class": recipe.class.name(),
            "solutions": recipe.structure.name(),
            "n": recipe.n,
            "seed": recipe.seed,
            "sparse": recipe.sparse,
            "symmetric": recipe.symmetric,
            "degenerate": recipe.also_degenerate,
        });
        let in_full = recipe != plain || planted.nonconvex_pair.is_some();
        if in_full {
            request["general"] = json!(recipe.general);
            request["handicap"] = json!(recipe.handicap);
            request["dimension"] = json!(recipe.dimension);
        }
        if recipe.skewed {
            request["skewed"] = json!(true);
        }
        let facts = facts(&request, &planted, in_full);
        Ok(Generated { planted, facts })
    }

    fn family(&self, named: Named) -> Result<Generated> {
        let settings = [
            ("seed", self.seed != 0),
            ("solutions", self.solutions.is_some()),
            ("dimension", self.dimension.is_some()),
            ("general", self.general),
            ("handicap", self.handicap.is_some()),
            ("skewed", self.skewed),
            ("degenerate", self.degenerate),
            ("sparse", self.sparse),
            ("symmetric", self.symmetric),
        ];
        let name = named.name();
        if let Some((setting, _)) = settings.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::value(
                setting,
                "given",
                format!("left out: `{name}` has one problem for each n"),
            ));
        }
        let planted = named.generate(self.n)?;
        let request =
            json!({"name": name, "n": self.n, "facts": named.facts(), "source": named.source()});
        let facts = facts(&request, &planted, true);
        Ok(Generated { planted, facts })
    }
}

fn structures() -> impl Iterator<Item = Structure> {
    Structure::ALL.iter().chain(Structure::NONCONVEX).copied()
}

fn unknown(place: &str, name: &str, known: impl Iterator<Item = &'static str>) -> Error {
    Error::value(
        place,
        crate::io::quote(name),
        format!("one of {}", known.collect::<Vec<_>>().join(", ")),
    )
}

/// The members that describe the problem, without the braces around them. A point or a line needs
/// only the first of them; `in_full` adds those of larger sets and of the matrix.
fn facts(request: &Value, planted: &Planted, in_full: bool) -> String {
    // Generated numbers are whole, and far below 2⁵³.
    let list = |vector: &DVector<f64>| vector.iter().map(|&value| value as i64).collect::<Vec<_>>();
    let lists = |vectors: &[DVector<f64>]| vectors.iter().map(list).collect::<Vec<_>>();
    let from_one = |indices: &[usize]| indices.iter().map(|i| i + 1).collect::<Vec<_>>();
    let mut known = json!({
        "tau": planted.tau,
        "x": planted.solution.as_ref().map(list),
        "vertices": lists(&planted.vertices),
        "direction": planted.direction.as_ref().map(list),
        "least_element": planted.least_element.as_ref().map(list),
        "strictly_feasible": planted.strictly_feasible,
        "ray": planted.ray.as_ref().map(list),
    });
    if in_full {
        known["tau_low"] = json!(planted.tau_low);
        known["tau_witness"] = json!(planted.tau_witness.as_ref().map(list));
        known["no_scaling"] = json!(lists(&planted.no_scaling));
        known["dimension"] = json!(planted.dimension);
        known["basis"] = json!(lists(&planted.basis));
        known["least_norm"] = json!(planted.least_norm.as_ref().map(list));
        known["x_support"] = json!(from_one(&planted.x_support));
        known["y_support"] = json!(from_one(&planted.y_support));
        known["nonconvex_pair"] = json!(planted.nonconvex_pair.as_ref().map(|pair| lists(pair)));
    }
    let version = crate::io::FORMAT_VERSION;
    format!("  \"format_version\": {version},\n  \"recipe\": {request},\n  \"planted\": {known}")
}
