//! Signals. The first Ctrl-C asks the work to wind up. The second ends the process, as SIGTERM and
//! a hang-up do at once, and none of them leaves a draft.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use p0lcp::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};

/// What shells report for a process that Ctrl-C ended.
pub const EXIT_CODE: u8 = 130;

/// A handler may only set a flag. A thread looks at it this often, which works on every system.
const POLL: Duration = Duration::from_millis(10);

struct Watched {
    cancel: Option<Cancel>,
    drafts: Vec<PathBuf>,
}

impl Watched {
    fn remove_drafts(&self) {
        self.drafts.iter().for_each(|draft| drop(std::fs::remove_file(draft)));
    }
}

static WATCHED: Mutex<Watched> = Mutex::new(Watched { cancel: None, drafts: Vec::new() });

/// Makes Ctrl-C set `cancel`.
pub fn watch(cancel: &Cancel) {
    watched().cancel = Some(cancel.clone());
}

/// Makes a new file, which is removed if a signal ends the process.
pub fn create_draft(draft: &Path) -> io::Result<File> {
    // Under the lock, no signal falls between making the file and listing it.
    let mut watched = watched();
    let file = File::create_new(draft)?;
    watched.drafts.push(draft.into());
    Ok(file)
}

/// Runs `work` to its end before a signal may end the process.
pub fn defer_signals<T>(work: impl FnOnce() -> T) -> T {
    let _watched = watched();
    work()
}

fn watched() -> MutexGuard<'static, Watched> {
    static HANDLER: Once = Once::new();
    // If no handler can be set, a signal still ends the process.
    HANDLER.call_once(|| drop(await_signals()));
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn await_signals() -> io::Result<()> {
    let caught = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&caught);
    std::thread::Builder::new().spawn(move || {
        loop {
            match seen.swap(0, Ordering::SeqCst) {
                0 => std::thread::sleep(POLL),
                signal => act_on(signal as i32),
            }
        }
    })?;
    // Only now, since a signal that is caught with no thread to act on it would be lost.
    let catch =
        |signal| signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize);
    catch(SIGINT)?;
    catch(SIGTERM)?;
    #[cfg(unix)]
    {
        use std::io::IsTerminal;

        use signal_hook::consts::{SIGHUP, SIGXFSZ};

        // Caught, a limit on the size of files is an error in writing, and not the end.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
        // Under nohup, which takes the terminal away, a hang-up must stay ignored.
        if io::stderr().is_terminal() {
            catch(SIGHUP)?;
        }
    }
    Ok(())
}

fn act_on(signal: i32) {
    let mut watched = watched();
    if let Some(cancel) = watched.cancel.take_if(|_| signal == SIGINT) {
        return cancel.cancel();
    }
    watched.remove_drafts();
    if signal != SIGINT {
        drop(signal_hook::low_level::emulate_default_handler(signal));
    }
    std::process::exit(EXIT_CODE.into());
}
