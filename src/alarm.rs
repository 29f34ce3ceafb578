//! Lets a long factorization learn that its solve must end.
//!
//! The alarm belongs to the thread that solves, so that it reaches every kernel, however deep.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::memory;

/// The work, in multiplications, between two looks at the clock.
const INTERVAL: usize = 4_000_000;

thread_local! {
    static ALARM: RefCell<Alarm> = const { RefCell::new(Alarm { deadline: None, flag: None, watch: None }) };
}

#[derive(Clone)]
pub(crate) struct Alarm {
    pub(crate) deadline: Option<Instant>,
    pub(crate) flag: Option<Arc<AtomicBool>>,
    /// Only the solving thread may ask it.
    pub(crate) watch: Option<fn() -> bool>,
}

impl Alarm {
    /// This thread's alarm, to hand to others.
    pub(crate) fn current() -> Self {
        Self { watch: None, ..ALARM.with_borrow(Self::clone) }
    }

    /// Makes this the thread's alarm, for as long as the result lives.
    pub(crate) fn set(self) -> Armed {
        Armed { outer: ALARM.replace(self), _memory: memory::Scope::new() }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.watch.is_some_and(|watch| watch())
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Puts back the state of any solve that this one runs within.
pub(crate) struct Armed {
    outer: Alarm,
    _memory: memory::Scope,
}

impl Drop for Armed {
    fn drop(&mut self) {
        ALARM.with_borrow_mut(|alarm| std::mem::swap(alarm, &mut self.outer));
    }
}

/// Counts a kernel's work, and looks at the alarm now and then.
#[derive(Default)]
pub(crate) struct Meter(usize);

impl Meter {
    #[inline(always)]
    pub(crate) fn is_due_after(&mut self, work: usize) -> bool {
        self.0 += work;
        self.0 >= INTERVAL && self.look()
    }

    #[cold]
    fn look(&mut self) -> bool {
        self.0 = 0;
        // A watch may itself start a solve, so it is asked on a copy.
        ALARM.with_borrow(Alarm::clone).is_due()
    }
}
