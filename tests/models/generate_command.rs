//! `p0lcp generate`.

use p0lcp::generate::{Class, Named, Recipe, Structure};
use serde_json::Value;
use tempfile::tempdir;

use crate::command::p0lcp;

#[test]
fn both_forms_of_output_read_back_as_the_problem_of_the_library() {
    let folder = tempdir().unwrap();
    let read = |name: &str| {
        let loaded = p0lcp::io::load::<f64>(&[folder.path().join(name)]).unwrap();
        let problem = loaded.data.into_lcp().unwrap();
        (problem.m().to_dense(), problem.d().to_vec())
    };
    for &class in Class::ALL {
        let structure = match class {
            Class::Pd | Class::P => Structure::Degenerate,
            _ => Structure::Segment,
        };
        let planted = Recipe::new(class, structure, 6, 9).generate().unwrap();
        let expected = (planted.problem.m().to_dense(), planted.problem.d().to_vec());
        let line =
            format!("generate {} --n 6 --seed 9 --solutions {}", class.name(), structure.name());
        assert_eq!(p0lcp(&folder, &format!("{line} --output a.json")).code, 0);
        assert_eq!(p0lcp(&folder, &format!("{line} --folder b")).code, 0);
        assert_eq!((read("a.json"), read("b")), (expected.clone(), expected), "{line}");

        let printed = p0lcp(&folder, &format!("{line} --json"));
        assert_eq!(printed.stdout, std::fs::read_to_string(folder.path().join("a.json")).unwrap());
        let x: Vec<f64> = serde_json::from_value(printed.json()["planted"]["x"].take()).unwrap();
        assert_eq!(planted.problem.residual(&x), Ok(0.0));
        assert_eq!(printed.json()["format_version"], p0lcp::io::FORMAT_VERSION);
    }
}

#[test]
fn impossible_requests_exit_with_2_and_leave_no_file() {
    let folder = tempdir().unwrap();
    for (request, words) in [
        ("p --n 4 --solutions segment", "exactly one solution"),
        ("pd --n 4 --solutions infeasible", "exactly one solution"),
        ("p0 --n 1", "at least 2"),
        ("psd --n 0", "at least 1"),
        ("psd --n 20000", "--sparse and --folder"),
        ("q --n 3", "p-star"),
        ("psd --n 5 --general", "semidefinite as it is"),
        ("p --n 2 --general", "at least 3 for the general class"),
        ("p0 --n 5 --handicap 3", "`p` and `p-star`"),
        ("p --n 5 --handicap 2e6", "from 1 to 1000000"),
        ("p --n 5 --handicap 2 --general", "from 3 to"),
        ("p --n 5 --handicap 2.5", "not a whole number"),
        ("p --n 5 --dimension 2", "exactly one solution"),
        ("psd --n 5 --dimension 5", "at least 6"),
        ("psd --n 5 --dimension 18446744073709551615", "from 1 to 1000"),
        ("psd --n 5 --dimension 2 --solutions unique", "must be 0"),
        ("psd --n 5 --dimension 2 --solutions infeasible", "left out"),
        ("p-star --n 5 --solutions nonconvex", "convex solution set"),
        ("morris --n 4", "odd"),
        ("murty --n 0", "from 1 to"),
        ("fathi --n 4 --seed 1", "--seed is given, but must be left out"),
    ] {
        p0lcp(&folder, &format!("generate {request} --output a.json")).assert_refused(words);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_flags_of_hard_problems_reach_the_library_and_its_facts_the_output() {
    let folder = tempdir().unwrap();
    let line = "generate p-star --n 12 --general --handicap 1e6 --dimension 5 --seed 2";
    let printed = p0lcp(&folder, line).json();
    let mut recipe = Recipe::new(Class::PStar, Structure::Segment, 12, 2);
    (recipe.general, recipe.handicap, recipe.dimension) = (true, Some(1_000_000), Some(5));
    let planted = recipe.generate().unwrap();
    let numbers = |list: &Value| serde_json::from_value::<Vec<f64>>(list.clone()).unwrap();
    let known = &printed["planted"];
    assert_eq!(numbers(&printed["d"]), planted.problem.d());
    assert_eq!(numbers(&known["least_norm"]), planted.least_norm.unwrap().as_slice());
    assert_eq!(numbers(&known["no_scaling"][2]), planted.no_scaling[2].as_slice());
    assert!(known["tau"] == 1e6 && known["tau_low"] == 1e6 && known["dimension"] == 5);
    assert_eq!(known["x_support"][0], planted.x_support[0] + 1);

    let named = p0lcp(&folder, "generate csizmadia --n 8").json();
    assert!(named["planted"]["tau_low"] == 1023.0 && named["M"][7][0] == -1);
    assert_eq!(named["recipe"]["source"], Named::Csizmadia.source());
}

#[test]
fn released_recipes_print_what_they_always_have() {
    let folder = tempdir().unwrap();
    let mut checksum = flate2::Crc::new();
    for recipe in crate::generators::recipes(|smallest| vec![smallest + 12], 1) {
        let flag = |is_set, name| if is_set { name } else { "" };
        let Recipe { class, structure, n, seed, .. } = recipe;
        let line = format!(
            "generate {} --solutions {} --n {n} --seed {seed} {} {} {}",
            class.name(),
            structure.name(),
            flag(recipe.sparse, "--sparse"),
            flag(recipe.symmetric, "--symmetric"),
            flag(recipe.also_degenerate, "--degenerate"),
        );
        checksum.update(p0lcp(&folder, &line).stdout.as_bytes());
    }
    assert_eq!((checksum.amount(), checksum.sum()), (167766, 998914061));
}
