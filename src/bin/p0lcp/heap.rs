//! Lets the solver reuse the memory that reading has freed.

/// By default glibc returns each large block to the system, and faults its pages in again for the
/// next one. That took a third of the time of a dense solve at n = 500.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt only sets thresholds of the allocator, and no other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
