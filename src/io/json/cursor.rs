//! JSON's syntax, and what editors and Python add to it: comments, trailing commas, `Infinity`.
//!
//! `serde_json` refuses those, and the tree of `jsonc-parser` doubles the memory of reading.

use std::borrow::Cow;

use crate::io::error::{ReadError, Result};

/// The deepest nesting of lists and objects.
const MAX_DEPTH: usize = 128;

/// A place in a JSON text.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// Gives `error` the line of this place.
    pub(super) fn locate(&self, error: ReadError) -> ReadError {
        error.at(1 + self.text.as_bytes()[..self.at].iter().filter(|&&byte| byte == b'\n').count())
    }

    pub(super) fn expected(&mut self, what: &str) -> ReadError {
        self.peek();
        self.locate(ReadError::expected(what, self.rest().lines().next().unwrap_or_default()))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character after blanks and comments.
    pub(super) fn peek(&mut self) -> Option<char> {
        loop {
            let rest = self.rest().trim_start();
            self.at = self.text.len() - rest.len();
            self.at += match rest.as_bytes() {
                [b'/', b'/', ..] | [b'#', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                _ => return rest.chars().next(),
            };
        }
    }

    fn take(&mut self, mark: char) -> bool {
        let is_next = self.peek() == Some(mark);
        self.at += usize::from(is_next);
        is_next
    }

    /// A string, or a bare word such as a number.
    pub(super) fn word(&mut self, what: &str) -> Result<Cow<'a, str>> {
        if let Some(mark @ ('"' | '\'')) = self.peek() {
            return self.string(mark as u8);
        }
        let rest = self.rest();
        let is_end = |c: char| {
            c.is_whitespace() || matches!(c, ',' | ':' | '[' | ']' | '{' | '}' | '/' | '#' | '"')
        };
        match rest.find(is_end).unwrap_or(rest.len()) {
            0 => Err(self.expected(what)),
            length => {
                self.at += length;
                Ok(rest[..length].into())
            }
        }
    }

    fn string(&mut self, mark: u8) -> Result<Cow<'a, str>> {
        let rest = self.rest();
        let mut end = 1;
        loop {
            match rest.as_bytes().get(end) {
                Some(&byte) if byte == mark => break,
                None | Some(b'\n') => return Err(self.expected("a string that ends on its line")),
                Some(b'\\') => end += 2,
                Some(_) => end += 1,
            }
        }
        self.at += end + 1;
        let raw = &rest[1..end];
        // A bad escape, as in a Windows path, can only be in a string that we have no use for.
        let unescaped =
            raw.contains('\\').then(|| serde_json::from_str::<String>(&rest[..=end]).ok());
        Ok(unescaped.flatten().map_or(raw.into(), Cow::Owned))
    }

    fn sequence(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !self.take(open) {
            return Err(self.expected(&format!("\"{open}\"")));
        }
        while !self.take(close) {
            item(self)?;
            if !self.take(',') && self.peek() != Some(close) {
                return Err(self.expected(&format!("\",\" or \"{close}\"")));
            }
        }
        Ok(())
    }

    /// Calls `item` at each item of a list.
    pub(super) fn list(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence(['[', ']'], item)
    }

    fn object(
        &mut self,
        mut value: impl FnMut(Cow<'a, str>, &mut Self) -> Result<()>,
    ) -> Result<()> {
        self.sequence(['{', '}'], |cursor| {
            let key = cursor.word("a key")?;
            if cursor.take(':') { value(key, cursor) } else { Err(cursor.expected("\":\"")) }
        })
    }

    /// The keys of an object, each with the place of its value.
    pub(super) fn members(&mut self) -> Result<Vec<(Cow<'a, str>, Self)>> {
        let mut members = Vec::new();
        self.object(|key, cursor| {
            cursor.peek();
            crate::io::source::push(&mut members, (key, *cursor))?;
            cursor.skip(1)
        })?;
        Ok(members)
    }

    fn skip(&mut self, depth: usize) -> Result<()> {
        match self.peek() {
            Some('[' | '{') if depth >= MAX_DEPTH => {
                Err(self.locate(ReadError::new(format!("nested more than {MAX_DEPTH} deep"))))
            }
            Some('[') => self.list(|cursor| cursor.skip(depth + 1)),
            Some('{') => self.object(|_, cursor| cursor.skip(depth + 1)),
            _ => self.word("a value").map(drop),
        }
    }

    pub(super) fn end(&mut self) -> Result<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the file")))
    }
}
