//! The worked examples, judged by their physics, finance and economics.

#[path = "../../examples/american_put.rs"]
mod american_put;
#[path = "../../examples/contact.rs"]
mod contact;
#[path = "../../examples/nash_cournot.rs"]
mod nash_cournot;

use american_put::Put;
use approx::assert_relative_eq;

#[test]
fn every_example_runs() {
    for main in [american_put::main, contact::main, nash_cournot::main] {
        main().unwrap();
    }
}

#[test]
fn the_stack_lands_without_sinking_and_then_carries_its_weight() {
    let jacobian = contact::contact_jacobian();
    assert_eq!((jacobian.nrows(), jacobian.rank(1e-9)), (12, 9));
    let frames = contact::simulate(200).unwrap();
    assert_eq!(frames[0].forces.max(), 0.0);
    for frame in &frames {
        assert!(frame.gaps.min() > -1e-9 && frame.forces.min() >= 0.0);
        assert!(frame.gaps.dot(&frame.forces).abs() < 1e-6);
        assert!(frame.factorizations <= 10, "{}", frame.factorizations);
    }
    for frame in &frames[100..] {
        assert!(frame.gaps.max() < 1e-9);
        for slab in 0..3 {
            let weight = contact::MASSES[slab..].iter().sum::<f64>() * contact::GRAVITY;
            let support = frame.forces.rows(4 * slab, 4).sum();
            assert_relative_eq!(support, weight + contact::LOAD, max_relative = 1e-6);
        }
    }
}

#[test]
fn the_put_tends_to_the_value_of_the_tree_as_the_grid_is_refined() {
    for (spot, rate, volatility) in [(100.0, 0.05, 0.2), (90.0, 0.08, 0.4), (115.0, 0.02, 0.3)] {
        let put = Put { spot, strike: 100.0, rate, volatility, years: 1.0 };
        let tree = put.by_tree(8000);
        for cells in [50, 200] {
            // The scheme is of second order in the spacing dx of log prices.
            let dx = 5.0 * volatility / cells as f64;
            let error = (put.by_grid(cells).unwrap() - tree).abs();
            assert!(error < 0.5 * put.strike * dx * dx, "spot {spot}, {cells} cells: {error}");
        }
    }
    // Without early exercise, the Black-Scholes formula gives 5.5735.
    let put = Put { spot: 100.0, strike: 100.0, rate: 0.05, volatility: 0.2, years: 1.0 };
    assert!(put.by_grid(50).unwrap() > 5.5735 + 0.4);
}

#[test]
fn no_firm_gains_by_changing_its_output() {
    let outputs = nash_cournot::equilibrium().unwrap().x;
    assert_eq!((outputs[0], outputs[4]), (40.0, 0.0));
    for (i, firm) in nash_cournot::FIRMS.iter().enumerate() {
        let profit_at = |output: f64| {
            let mut changed = outputs.clone();
            changed[i] = output.clamp(0.0, firm.capacity);
            nash_cournot::profit(i, changed.as_slice())
        };
        for change in [1e-4, 0.1, 10.0, 100.0].into_iter().flat_map(|size| [size, -size]) {
            assert!(profit_at(outputs[i] + change) <= profit_at(outputs[i]), "{i}: {change}");
        }
    }
}
