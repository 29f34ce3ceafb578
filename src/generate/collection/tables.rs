//! The rows of Tables 6.1 to 6.3.

use super::Build::{self, Linear, Missing, Nonlinear};
use super::Data::{self, Adapted, Original, StandIn, Unavailable};
use super::{Printed, Row, equilibria, linear, programs};

const WATSON_D: Data = StandIn("Watson's matrix with d = -e2, since his d is unknown to us");
const WATSON_LOST: Data = Unavailable("the paper only cites it, and we have not found its data");
const INFEASIBLE: Data =
    StandIn("infeasible as printed; here row 4 of M is negated and d = (-1, -1, 0, 0)");
const LAST_ROW: Data = Adapted("the last row of M begins 2, 6, 10, not 2, 6, 9 as printed");
const DOMAIN: Data = Adapted("the utility is evaluated at |x|, since it is undefined for x < 0");

const fn row(
    name: &'static str,
    n: usize,
    (iterations, calls, theta, residual): (usize, usize, f64, f64),
    data: Data,
    build: Build,
) -> Row {
    Row { name, n, printed: Printed { iterations, calls, theta, residual }, data, build }
}

pub(super) static ROWS: [Row; 37] = [
    row("LCP1", 10, (8, 9, 1.4e-6, 2.4e-15), WATSON_D, Linear(linear::lcp1)),
    row("LCP2", 5, (9, 10, 1.9e-12, 1.6e-15), WATSON_LOST, Missing),
    row("LCP3", 4, (8, 9, 1.4e-6, 2.1e-16), INFEASIBLE, Linear(linear::lcp3)),
    row("LCP4", 3, (8, 9, 1.4e-6, 5.5e-17), Original, Linear(linear::lcp4)),
    row("LCP5", 3, (8, 9, 1.4e-6, 7.8e-17), Original, Linear(linear::lcp5)),
    row("LCP6", 300, (12, 19, 1.9e-16, 9.9e-16), LAST_ROW, Linear(linear::lcp6)),
    row("LCP6", 500, (12, 19, 1.9e-16, 8.3e-16), LAST_ROW, Linear(linear::lcp6)),
    row("LCP7", 300, (8, 9, 1.4e-6, 2.3e-15), Original, Linear(linear::lcp7)),
    row("LCP7", 500, (8, 9, 1.4e-6, 3.0e-15), Original, Linear(linear::lcp7)),
    row("LCP8", 300, (8, 9, 1.4e-6, 2.7e-15), Original, Linear(linear::lcp8)),
    row("LCP8", 500, (8, 9, 1.4e-6, 3.6e-15), Original, Linear(linear::lcp8)),
    row("LCP9", 300, (10, 13, 1.9e-16, 0.0), Original, Linear(linear::lcp9)),
    row("LCP9", 500, (10, 13, 1.9e-16, 0.0), Original, Linear(linear::lcp9)),
    row("LCP10", 300, (10, 13, 3.3e-13, 5.6e-15), Original, Linear(linear::lcp10)),
    row("LCP10", 500, (11, 16, 2.2e-16, 8.1e-15), Original, Linear(linear::lcp10)),
    row("LCP11", 300, (9, 10, 1.9e-12, 4.4e-18), Original, Linear(linear::lcp11)),
    row("LCP11", 500, (9, 10, 1.9e-12, 3.7e-18), Original, Linear(linear::lcp11)),
    row("LCP12", 300, (9, 10, 2.1e-12, 2.4e-16), Original, Linear(linear::lcp12)),
    row("LCP12", 500, (9, 10, 2.0e-12, 5.5e-16), Original, Linear(linear::lcp12)),
    row("LCP13", 300, (10, 13, 1.9e-16, 1.4e-17), Original, Linear(linear::lcp13)),
    row("LCP13", 500, (10, 13, 1.8e-16, 1.3e-17), Original, Linear(linear::lcp13)),
    row("NCP1", 4, (9, 12, 3.2e-9, 1.3e-15), Original, Nonlinear(equilibria::kojima_shindo)),
    row("NCP2", 5, (16, 35, 4.0e-15, 3.8e-16), Original, Nonlinear(equilibria::watson)),
    row("NCP3a", 4, (8, 9, 1.4e-6, 2.7e-16), Original, Nonlinear(|| equilibria::mathiesen(0.5))),
    row("NCP3b", 4, (8, 9, 1.4e-6, 1.3e-16), Original, Nonlinear(|| equilibria::mathiesen(2.0))),
    row("NCP4", 14, (9, 10, 1.9e-12, 5.6e-16), DOMAIN, Nonlinear(equilibria::hansen_koopmans)),
    row("NCP5a", 5, (8, 9, 1.3e-6, 6.9e-15), Original, Nonlinear(equilibria::five_firms)),
    row("NCP5b", 10, (14, 33, 1.0e-17, 9.7e-15), Original, Nonlinear(equilibria::ten_firms)),
    row("HS18", 7, (17, 76, 5.2e-11, 6.5e-16), Original, Nonlinear(programs::hs18)),
    row("HS24", 4, (7, 8, 1.5e-6, 2.3e-16), Original, Nonlinear(programs::hs24)),
    row("HS33", 6, (12, 19, 2.1e-10, 9.6e-16), Original, Nonlinear(programs::hs33)),
    row("HS34", 8, (10, 33, 7.3e-11, 1.8e-15), Original, Nonlinear(programs::hs34)),
    row("HS35", 4, (8, 9, 1.3e-6, 1.5e-15), Original, Nonlinear(programs::hs35)),
    row("HS36", 7, (14, 90, 1.0e-13, 8.9e-16), Original, Nonlinear(programs::hs36)),
    row("HS44", 10, (8, 9, 1.4e-6, 1.5e-15), Original, Nonlinear(programs::hs44)),
    row("HS63", 7, (9, 82, 8.1e-8, 6.1e-15), Original, Nonlinear(programs::hs63)),
    row("HS66", 8, (14, 56, 3.8e-10, 1.0e-15), Original, Nonlinear(programs::hs66)),
];
