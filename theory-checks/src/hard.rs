//! Strategies for the hard part of each class, and for sizes beyond enumeration.

use p0lcp::generate::{Class, Named, Planted, Recipe, Structure};
use proptest::array::uniform;
use proptest::prelude::*;
use proptest::sample::select;

use crate::case::Case;
use crate::facts::SMALL;
use crate::strategies::{ANY_EXPONENTS, with_parameters};

const HANDICAPS: &[Option<u32>] = &[None, None, Some(3), Some(100), Some(10_000), Some(1_000_000)];

/// The margin of β in section 6.
pub const PAPER_MARGIN: f64 = 100.0;
pub const WIDE_MARGIN: f64 = 1e6;

/// n from 2 to 64. The cost grows like n³, so the large ones are few.
fn sizes() -> impl Strategy<Value = usize> {
    prop_oneof![30 => 2..=6_usize, 8 => 7..=16_usize, 1 => 17..=40_usize, 1 => 41..=64_usize]
}

/// A run that crawls is given up the sooner, the more each step costs.
fn bounded_in_cost(planted: &Planted) -> Case {
    let mut case = Case::planted(planted);
    case.gauge.max_steps = (200_000 / case.n()).min(case.gauge.max_steps);
    case
}

/// Problems of these classes and structures, with each further request that they allow: a general
/// matrix, one of `handicaps`, skewed rows, and a solution set of up to eight dimensions. Their n is raised to
/// what the request needs.
fn generated(
    classes: &[Class],
    structures: &[Structure],
    sizes: impl Strategy<Value = usize> + 'static,
    handicaps: &'static [Option<u32>],
) -> BoxedStrategy<Case> {
    let pairs = classes.iter().flat_map(|&class| structures.iter().map(move |&it| (class, it)));
    let plain = pairs.map(|(class, structure)| Recipe::new(class, structure, 0, 0));
    let kinds: Vec<Recipe> = plain.filter(|recipe| recipe.smallest_n().is_ok()).collect();
    let extras = (proptest::bool::weighted(0.7), select(handicaps), 0..=8_usize);
    let flags = (uniform::<_, 2>(proptest::bool::weighted(0.25)), any::<bool>());
    (sizes, select(kinds), extras, flags, any::<u32>())
        .prop_map(
            |(
                n,
                mut recipe,
                (general, handicap, dimension),
                ([sparse, degenerate], skewed),
                seed,
            )| {
                let dimension = Some(dimension.min(n / 2)).filter(|dimension| *dimension > 0);
                let degenerate = degenerate && recipe.structure != Structure::Unique;
                let requests: [&dyn Fn(&mut Recipe); 5] = [
                    &|it| it.general = general,
                    &|it| it.handicap = handicap,
                    &|it| it.dimension = dimension,
                    &|it| it.skewed = skewed,
                    &|it| it.also_degenerate = degenerate,
                ];
                for request in requests {
                    let mut harder = recipe;
                    request(&mut harder);
                    if harder.smallest_n().is_ok_and(|smallest| smallest <= n.max(SMALL)) {
                        recipe = harder;
                    }
                }
                recipe.n = n.max(recipe.smallest_n().expect("it is possible"));
                (recipe.sparse, recipe.seed) = (sparse, seed.into());
                bounded_in_cost(&recipe.generate().expect("the request is possible"))
            },
        )
        .boxed()
}

/// General matrices and wider solution sets, at sizes that can be enumerated.
pub fn small(classes: &[Class], structures: &[Structure]) -> BoxedStrategy<Case> {
    let cases = generated(classes, structures, 2..=SMALL, &[None]);
    cases.prop_filter("it can be enumerated", |case| case.n() <= SMALL).boxed()
}

/// The same at every size, and with handicaps up to a million.
pub fn large(classes: &[Class], structures: &[Structure]) -> BoxedStrategy<Case> {
    generated(classes, structures, sizes(), HANDICAPS)
}

/// The same where none is asked for.
pub fn of_small_handicap(classes: &[Class], structures: &[Structure]) -> BoxedStrategy<Case> {
    generated(classes, structures, sizes(), &[None])
}

/// The named families, which are all P.
pub fn named() -> BoxedStrategy<Case> {
    let build = |(n, family): (usize, Named)| {
        let planted = family.generate(n).or_else(|_| family.generate(n + 1));
        let mut case = bounded_in_cost(&planted.expect("n or n + 1 is odd"));
        case.planted.iter_mut().for_each(|planting| planting.is_sufficient = true);
        case
    };
    (sizes(), select(Named::ALL)).prop_map(build).boxed()
}

/// Problems of which nothing is asked but that M be P0.
pub fn any_p0() -> BoxedStrategy<Case> {
    let structures = [Structure::ALL, Structure::NONCONVEX].concat();
    prop_oneof![2 => crate::strategies::any_p0(), 7 => large(Class::ALL, &structures), 1 => named()]
        .boxed()
}

/// [`any_p0`] under any parameters, with the paper's β, a wide one and two tight ones.
pub fn any_run() -> BoxedStrategy<Case> {
    with_margins(with_parameters(any_p0(), ANY_EXPONENTS), &[PAPER_MARGIN, WIDE_MARGIN, 1.0, 0.01])
}

pub fn with_margins(cases: BoxedStrategy<Case>, margins: &'static [f64]) -> BoxedStrategy<Case> {
    (cases, select(margins)).prop_map(|(case, margin)| case.with_margin(margin)).boxed()
}
