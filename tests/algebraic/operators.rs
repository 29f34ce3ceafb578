//! The value and the slopes of each operator.

use crate::writer::{FREE, Nl};

fn of_two(expression: &str) -> Nl {
    Nl::new(&[FREE; 2]).condition(0, &[], expression).condition(1, &[], "o2 v0 v1")
}

fn value(nl: &Nl, x: [f64; 2]) -> Option<f64> {
    nl.model().to_ncp().unwrap().y(&x).ok().map(|y| y[0])
}

/// The values of the variables v0 and v1.
pub const POINT: [f64; 2] = [0.6, 2.3];

/// Expressions with every operator, and their values.
pub fn cases() -> Vec<(&'static str, f64)> {
    let [a, b] = POINT;
    #[rustfmt::skip]
    let cases = [
        ("o0 v0 v1", a + b), ("o1 v0 v1", a - b), ("o2 v0 v1", a * b), ("o3 v0 v1", a / b),
        ("o4 v1 v0", 0.5), ("o5 v0 v1", a.powf(b)), ("o5 o16 v1 n3", -b * b * b),
        ("o6 v1 v0", 1.7), ("o6 v0 v1", 0.0), ("o11 3 v1 v0 n1", a), ("o12 3 v0 v1 n1", b),
        ("o13 v1", 2.0), ("o14 v1", 3.0), ("o15 o16 v0", a), ("o15 v1", b),
        ("o37 v0", a.tanh()), ("o38 v0", a.tan()), ("o39 v0", a.sqrt()), ("o40 v0", a.sinh()),
        ("o41 v0", a.sin()), ("o42 v0", a.log10()), ("o43 v0", a.ln()), ("o44 v0", a.exp()),
        ("o45 v0", a.cosh()), ("o46 v0", a.cos()), ("o47 v0", a.atanh()), ("o48 v0 v1", a.atan2(b)),
        ("o49 v0", a.atan()), ("o50 v0", a.asinh()), ("o51 v0", a.asin()), ("o52 v1", b.acosh()),
        ("o53 v0", a.acos()), ("o54 3 v0 v1 v0", 3.5), ("o54 0", 0.0), ("o55 v1 v0", 3.0),
        ("o56 o2 v1 n111 s2", 260.0), ("o57 o3 v1 n3 l1", 0.8), ("o58 o3 v1 n3 n1", 0.7),
        ("o58 n0.29 n2", 0.29), ("o58 n-0.299 n2", -0.29), ("o58 n1999 n-2", 1900.0),
        ("o57 n2.675 n2", 2.67), ("o57 n0.125 n2", 0.12), ("o57 n1e300 n20", 1e300),
        ("o79 v0", 1.0 / (1.0 + (-a).exp())), ("o80 o16 v0 v1", -a.powf(b)), ("o80 v0 v1", a.powf(b)),
        ("o76 v0 n3", a * a * a), ("o77 v1", b * b), ("o78 n2 v0", a.exp2()),
        ("o64 3 n5 n-1 n2 n1 n-3 v1", 2.0 - 3.9), ("o64 3 n5 n-1 n2 n1 n-3 o16 v1", -2.0 - 6.5),
        ("o64 2 n1 n0.5 n4 v0", 0.9),
        ("o35 o22 v0 v1 v0 v1", a), ("o35 o29 v0 v1 v0 v1", b), ("o23 n1 n1", 1.0),
        ("o24 v0 v1", 0.0), ("o28 v1 v0", 1.0), ("o30 v0 v1", 1.0), ("o20 n0 n1", 1.0),
        ("o21 n0 n1", 0.0), ("o34 n0", 1.0), ("o70 3 n1 n1 n0", 0.0), ("o71 3 n0 n0 n1", 1.0),
        ("o72 n0 n0 n1", 1.0), ("o73 n0 n0", 1.0), ("o59 3 n1 n0 n1", 2.0),
        ("o60 4 n2 n2 n3 n2", 2.0), ("o74 3 n1 n2 n1", 0.0), ("o75 3 n1 n2 n1", 1.0),
        ("o62 n1 o59 2 n1 n1", 1.0), ("o63 n1 o59 2 n1 n1", 0.0), ("o66 n2 o59 2 n1 n1", 1.0),
        ("o67 n1 o59 2 n1 n1", 0.0), ("o68 n1 o59 2 n1 n1", 1.0), ("o69 n2 o59 2 n1 n1", 0.0),
    ];
    cases.into()
}

#[test]
fn each_operator_has_its_value_and_the_slopes_of_finite_differences() {
    for (expression, expected) in cases() {
        let (nl, x) = (of_two(expression), POINT);
        let found = value(&nl, x).unwrap();
        assert!((found - expected).abs() < 1e-12, "{expression} is {found}, not {expected}");
        assert_eq!(nl.model().to_ncp().unwrap().check_jacobian(&x).unwrap(), [], "{expression}");
    }
}

#[test]
fn an_undefined_step_spoils_a_row_unless_its_branch_is_not_taken() {
    let x = [0.0, 2.0];
    for hidden in
        ["o44 o43 v0", "o3 n1 o3 n1 v0", "o12 2 n1 o43 v0", "o5 o43 v0 n0", "o22 o43 v0 n1"]
    {
        assert_eq!(value(&of_two(hidden), x), None, "{hidden}");
    }
    let guarded = of_two("o35 o21 o29 v0 n1 o29 o43 v0 n0 o43 o16 v1 o77 v1");
    assert_eq!(value(&guarded, x), Some(4.0));
    assert_eq!(guarded.model().to_ncp().unwrap().check_jacobian(&x).unwrap(), []);
}

#[test]
fn shared_expressions_chain_in_the_order_of_their_definitions() {
    let nl = Nl::new(&[FREE; 2])
        .shared(3, &[(0, 2.0), (1, -1.0)], "o2 v0 v1")
        .shared(2, &[(1, 1.0)], "o77 v3")
        .condition(0, &[(0, 1.0)], "o2 v2 v3")
        .condition(1, &[], "o41 v3");
    assert_eq!(value(&nl, [2.0, 3.0]), Some(2.0 + 52.0 * 7.0));
    assert_eq!(nl.model().to_ncp().unwrap().check_jacobian(&[0.7, 0.2]).unwrap(), []);
}

#[test]
fn depth_takes_no_stack() {
    let deep = format!("o1 o44 {} v0 n2", "o16 ".repeat(400_000));
    let work = move || Nl::new(&[FREE]).equation(&[], &deep).assert_solution(&[2_f64.ln()]);
    std::thread::Builder::new().stack_size(1 << 19).spawn(work).unwrap().join().unwrap();
}
