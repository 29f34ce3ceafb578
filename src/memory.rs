//! Asks for memory before a large allocation, which would abort the process if it failed.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering};

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Less memory than this is taken without asking first.
const NEGLIGIBLE: usize = 4 << 20;

/// From this size the system is asked too, since it may promise pages that it does not have.
const LARGE: usize = 256 << 20;

thread_local! {
    static LACKS_MEMORY: Cell<bool> = const { Cell::new(false) };
}

/// Whether `bytes` more can be had.
pub(crate) fn fits(bytes: usize) -> bool {
    let is_there = || bytes < LARGE || available_bytes().is_none_or(|free| bytes as u64 <= free);
    bytes < NEGLIGIBLE || (take_and_free(bytes) && is_there())
}

/// Whether the allocator grants `bytes` in one block.
fn take_and_free(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let is_granted = block.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&block);
    is_granted
}

/// Tells the allocator that about `bytes` will be taken and freed in small blocks, by doing so in one.
///
/// glibc keeps as much freed memory as twice the largest block that it has seen go, up to a limit. The rest it
/// returns to the system, and faulting that in again takes a quarter of the time of a sparse program.
pub(crate) fn expect(bytes: usize) {
    const NOTICED: (usize, usize) = (1 << 20, 31 << 20);
    static LARGEST: AtomicUsize = AtomicUsize::new(0);
    let bytes = bytes.min(NOTICED.1);
    if bytes >= NOTICED.0 && LARGEST.fetch_max(bytes, Ordering::Relaxed) < bytes {
        take_and_free(bytes);
    }
}

/// As [`fits`], but if they cannot be had, the solve ends with that cause.
pub(crate) fn has_room(bytes: usize) -> bool {
    let fits = fits(bytes);
    LACKS_MEMORY.set(LACKS_MEMORY.get() || !fits);
    fits
}

/// Has the system map the pages of `room`, which is about to be written, in one go. A fault for each
/// would take a quarter of the first solve of a dense problem, and this takes a third less, or better.
pub(crate) fn map_pages<T>(room: &mut [MaybeUninit<T>]) {
    ask_for_huge_pages(room);
    #[cfg(target_os = "linux")]
    advise(room, libc::MADV_POPULATE_WRITE, 4 << 10, 32);
}

/// As NumPy does. It halves the time of a large copy into `room`.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn ask_for_huge_pages<T>(room: &mut [MaybeUninit<T>]) {
    #[cfg(target_os = "linux")]
    advise(room, libc::MADV_HUGEPAGE, 2 << 20, 2);
}

/// Gives `advice` on the whole pages of `room`, if it has at `least` so many.
#[cfg(target_os = "linux")]
fn advise<T>(room: &mut [MaybeUninit<T>], advice: libc::c_int, page: usize, least: usize) {
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % page;
    let pages = size_of_val(room).saturating_sub(skipped) / page;
    if pages >= least {
        // SAFETY: the range lies within `room`, and no advice can spoil what is not initialized.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), pages * page, advice) };
    }
}

pub(crate) fn lacks_memory() -> bool {
    LACKS_MEMORY.get()
}

/// While it lives, a lack of memory is that of one solve, and not of a solve that it runs within.
pub(crate) struct Scope {
    outer_lacked_memory: bool,
}

impl Scope {
    pub(crate) fn new() -> Self {
        Self { outer_lacked_memory: LACKS_MEMORY.replace(false) }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        LACKS_MEMORY.set(self.outer_lacked_memory);
    }
}

/// What the system can give without killing a process, within the limit of any container.
fn available_bytes() -> Option<u64> {
    let memory = RefreshKind::nothing().with_memory(MemoryRefreshKind::everything());
    let system = System::new_with_specifics(memory).ok()?;
    let free = system.available_memory() + system.free_swap();
    // A container's own figure for free memory counts the page cache as used.
    let container = system.cgroup_limits().filter(|it| it.total_memory < system.total_memory());
    let left = container.map_or(free, |it| it.total_memory.saturating_sub(it.rss));
    (system.total_memory() > 0).then_some(free.min(left))
}
