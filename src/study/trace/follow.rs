//! Traces at a precision that is enough, and proves what was asked for.

use std::time::Duration;

use crate::tracer::grid;

use super::precision::{MAX_BITS, Source, log10, parse};
use super::report::{Found, Stop};
use crate::study::desk::Desk;

/// Unless the precision is given, a trace with a larger estimated error is repeated at twice the precision.
const WANTED_ERROR: f64 = 1e-30;
const MAX_DOUBLINGS: usize = 3;

pub struct Task {
    pub source: Source,
    /// The last θ, as it was written.
    pub to: String,
    pub per_decade: u32,
    pub bits: u32,
    pub may_double: bool,
    pub enclose: bool,
    /// The time for the limit, if that is wanted.
    pub limit: Option<Duration>,
}

impl Task {
    pub fn run(&self, desk: &Desk<Found>) -> crate::Result<()> {
        self.follow(self.bits, desk, desk)?;
        for _ in 0..if self.may_double { MAX_DOUBLINGS } else { 0 } {
            let trace = desk.found();
            let (bits, before) = (trace.bits, trace.points.len());
            let is_accurate = trace.points.iter().all(|point| point.error <= WANTED_ERROR);
            if desk.is_abandoned() || bits == MAX_BITS || (is_accurate && trace.stop.is_none()) {
                break;
            }
            drop(trace);
            // If the time runs out during the repeat, the first trace is kept.
            let repeat = Desk::default();
            self.follow(MAX_BITS.min(2 * bits), &repeat, desk)?;
            *desk.found() = std::mem::take(&mut repeat.found());
            if is_accurate && desk.found().points.len() == before {
                break;
            }
        }
        if self.enclose {
            self.enclose(desk);
        }
        if let Some(time) = self.limit.filter(|_| !desk.is_abandoned()) {
            *desk.doing() = "finding the limit".into();
            let limit = self.source.limit(time);
            desk.found().limit = Some(limit);
        }
        Ok(())
    }

    fn follow(&self, bits: u32, results: &Desk<Found>, desk: &Desk<Found>) -> crate::Result<()> {
        results.found().bits = bits;
        let mut tracer = self.source.tracer(bits)?;
        let to = parse(&self.to, bits).expect("it was read at another precision");
        for theta in grid(&to, self.per_decade) {
            if desk.is_abandoned() {
                break;
            }
            *desk.doing() = format!("theta = 1e{:.1} at {bits} bits", log10(&theta));
            match tracer.point_at(&theta) {
                Ok(point) => results.found().points.push(point),
                Err(lost) => {
                    results.found().stop = Some(Stop::At(theta, lost.to_string()));
                    break;
                }
            }
        }
        Ok(())
    }

    fn enclose(&self, desk: &Desk<Found>) {
        let points = desk.found().points.clone();
        for point in points.into_iter().take_while(|_| !desk.is_abandoned()) {
            *desk.doing() = format!("enclosing the point at theta = 1e{:.1}", log10(&point.theta));
            let radius = self.source.radius(&point);
            let mut trace = desk.found();
            if let Err(reason) = &radius {
                trace.stop.get_or_insert(Stop::At(point.theta, reason.clone()));
            }
            trace.radii.push(radius.ok());
        }
    }
}
