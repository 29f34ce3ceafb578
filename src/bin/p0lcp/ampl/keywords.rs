//! PATH's options, from the environment and then from the arguments.

use std::env;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use crate::Failure;

/// Each has a variable `NAME_options`, as has the name by which the command was called.
const SOLVER_NAMES: [&str; 3] = ["path", "pathampl", "p0lcp"];

const KEYWORDS: [&str; 7] = [
    "convergence_tolerance",
    "major_iteration_limit",
    "cumulative_iteration_limit",
    "time_limit",
    "output",
    "threads",
    "optfile",
];

const EQUALS: &str = "=";

/// An option and its value, which is empty if it has none.
type Setting = (String, String);

pub struct Settings {
    /// How far a row may be from holding, in the model's own units.
    pub convergence_tolerance: f64,
    /// The major and the cumulative one.
    iteration_limits: [Option<usize>; 2],
    pub time_limit: Option<Duration>,
    pub output: bool,
    pub threads: usize,
    /// One for each keyword that has no effect.
    pub notes: Vec<String>,
}

impl Settings {
    pub fn gather(arguments: &[OsString]) -> Result<Self, Failure> {
        let mut settings = Self {
            convergence_tolerance: 1e-6,
            iteration_limits: [None; 2],
            time_limit: None,
            output: true,
            threads: 1,
            notes: Vec::new(),
        };
        let command = env::args_os().next().unwrap_or_default();
        let own = Path::new(&command).file_stem().unwrap_or_default().to_string_lossy();
        for name in SOLVER_NAMES.into_iter().chain([&*own]) {
            let text = env::var_os(format!("{name}_options")).unwrap_or_default();
            settings.apply(pairs(words(&text.to_string_lossy())))?;
        }
        // An argument with its own = is one option, whatever blanks its value has.
        let split = |argument: &OsString| {
            let text = argument.to_string_lossy();
            match text.split_once('=') {
                Some((key, value)) if !value.contains('=') && !value.trim().is_empty() => {
                    [words(key), vec![EQUALS.into(), value.trim().trim_matches(['"', '\'']).into()]]
                        .concat()
                }
                _ => words(&text),
            }
        };
        settings.apply(pairs(arguments.iter().flat_map(split).collect()))?;
        Ok(settings)
    }

    /// PATH's cumulative limit counts pivots, of which each step takes one at least.
    pub fn iteration_limit(&self) -> Option<usize> {
        self.iteration_limits.into_iter().flatten().min()
    }

    fn apply(&mut self, settings: Vec<Setting>) -> Result<(), Failure> {
        for (key, value) in settings {
            if let Some(known) = keyword(&key) {
                self.set(known, &value)?;
                continue;
            }
            let note = format!("the option {key} has no effect here");
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        Ok(())
    }

    fn set(&mut self, keyword: &str, value: &str) -> Result<(), Failure> {
        let refuse = |allowed: &str| format!("{keyword} is {value:?}, but must be {allowed}");
        let number = value.parse::<f64>().ok().filter(|&number| number >= 0.0);
        let whole = number.filter(|number| number.fract() == 0.0).map(|number| number as usize);
        match keyword {
            "convergence_tolerance" => {
                let tolerance = number.filter(|&number| number > 0.0 && number < 1.0);
                self.convergence_tolerance = tolerance.ok_or_else(|| refuse("between 0 and 1"))?;
            }
            "major_iteration_limit" | "cumulative_iteration_limit" => {
                let limit = &mut self.iteration_limits[usize::from(keyword.starts_with('c'))];
                *limit = Some(whole.ok_or_else(|| refuse("a count"))?);
            }
            "optfile" => self.apply(read(Path::new(value))?)?,
            "time_limit" => {
                let seconds = number.ok_or_else(|| refuse("a number of seconds"))?;
                self.time_limit = Duration::try_from_secs_f64(seconds).ok();
            }
            "threads" => self.threads = whole.ok_or_else(|| refuse("a count"))?,
            _ => {
                self.output = match value.to_lowercase().as_str() {
                    "yes" | "true" | "on" | "1" => true,
                    "no" | "false" | "off" | "0" => false,
                    _ => return Err(refuse("yes or no").into()),
                };
            }
        }
        Ok(())
    }
}

/// The options of a file, one to a line. `*` and `#` begin a comment.
fn read(path: &Path) -> Result<Vec<Setting>, Failure> {
    let refuse = |cause: &dyn Display| format!("optfile {}: {cause}", path.display());
    path.is_file().then_some(()).ok_or_else(|| refuse(&"no such file"))?;
    let bytes = std::fs::read(path).map_err(|error| refuse(&error))?;
    let text = p0lcp::io::decode(&bytes).map_err(|error| refuse(&error))?;
    let lines = text.lines().filter_map(|line| line.split(['*', '#', ';']).next());
    let setting = |line: &str| {
        let mut words = words(line).into_iter().filter(|word| word != EQUALS);
        Some((words.next()?, words.next().unwrap_or_default()))
    };
    let settings: Vec<Setting> = lines.filter_map(setting).collect();
    match settings.iter().any(|(key, _)| keyword(key) == Some("optfile")) {
        true => Err(refuse(&"it may not name another optfile").into()),
        false => Ok(settings),
    }
}

/// An unknown option takes the next word as its value, unless that is a keyword with no = before it.
fn pairs(words: Vec<String>) -> Vec<Setting> {
    let (mut words, mut settings) = (words.into_iter().peekable(), Vec::new());
    while let Some(key) = words.find(|word| word != EQUALS) {
        let has_value = words.next_if(|word| word == EQUALS).is_some() || keyword(&key).is_some();
        let value = words.next_if(|word| has_value || keyword(word).is_none());
        settings.push((key, value.unwrap_or_default()));
    }
    settings
}

/// The keyword that `key` spells, in any case, with each word cut to three letters or more.
fn keyword(key: &str) -> Option<&'static str> {
    let key = key.to_lowercase();
    KEYWORDS.into_iter().find(|keyword| {
        let begins = |(whole, cut): (&str, &str)| cut.len() >= 3 && whole.starts_with(cut);
        keyword.split('_').count() == key.split('_').count()
            && keyword.split('_').zip(key.split('_')).all(begins)
    })
}

/// The words between blanks, and each equals sign. Quotes hold a word together.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in text.chars() {
        match (quote, character) {
            (None, '"' | '\'') => quote = Some(character),
            (Some(opening), _) if opening == character => quote = None,
            (None, '=') => words.extend([EQUALS.into(), String::new()]),
            (None, _) if character.is_whitespace() => words.push(String::new()),
            _ => words.last_mut().into_iter().for_each(|word| word.push(character)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}
