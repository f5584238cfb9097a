//! Assembly as lines that can be edited.

use std::collections::HashMap;
use std::fmt;

/// Labels that start so mark an instruction that the host patches, and so must stay.
const PATCHED: [&str; 2] = ["SETTING_", "OPTION_"];

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instruction {
    pub name: String,
    pub operands: Vec<String>,
}

impl Instruction {
    pub fn new(name: &str, operands: &[&str]) -> Self {
        Self {
            name: name.into(),
            operands: operands.iter().map(|&operand| operand.into()).collect(),
        }
    }

    /// The name, and the first two operands or empty text.
    pub fn parts(&self) -> (&str, &str, &str) {
        let operand = |index: usize| self.operands.get(index).map_or("", String::as_str);
        (&self.name, operand(0), operand(1))
    }

    pub fn is_skip(&self) -> bool {
        matches!(&*self.name, "sbrc" | "sbrs" | "sbic" | "sbis" | "cpse")
    }

    pub fn is_branch(&self) -> bool {
        self.name.starts_with("br")
    }

    pub fn words(&self) -> usize {
        1 + usize::from(matches!(&*self.name, "lds" | "sts"))
    }
}

/// The number of the register that `operand` names.
pub fn register(operand: &str) -> Option<u8> {
    operand.strip_prefix('r')?.parse().ok()
}

#[derive(Debug, Clone)]
enum Line {
    Label(String),
    Instruction(Instruction),
    Directive(String),
}

/// Instructions are known by their line.
#[derive(Debug, Clone)]
pub struct Listing(Vec<Line>);

impl Listing {
    pub fn parse(assembly: &str) -> Self {
        let lines = assembly.lines().map(str::trim);
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with(';'));
        let parsed = lines.map(|line| {
            let (name, operands) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            if let Some(label) = name.strip_suffix(':') {
                Line::Label(label.into())
            } else if name.starts_with('.') || operands.starts_with('=') {
                Line::Directive(line.into())
            } else {
                let operands = operands.split(';').next().unwrap_or_default().split(',');
                let operands = operands
                    .map(str::trim)
                    .filter(|operand| !operand.is_empty());
                Line::Instruction(Instruction::new(name, &Vec::from_iter(operands)))
            }
        });
        Self(parsed.collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, at: usize) -> Option<&Instruction> {
        match self.0.get(at)? {
            Line::Instruction(instruction) => Some(instruction),
            _ => None,
        }
    }

    /// The first instruction past line `at`.
    pub fn after(&self, at: usize) -> Option<usize> {
        (at + 1..self.len()).find(|&line| self.get(line).is_some())
    }

    /// The last instruction before line `at`.
    pub fn before(&self, at: usize) -> Option<usize> {
        (0..at).rfind(|&line| self.get(line).is_some())
    }

    /// The instruction that each label stands before.
    pub fn labels(&self) -> HashMap<&str, usize> {
        let labelled = self
            .0
            .iter()
            .enumerate()
            .filter_map(|(at, line)| match line {
                Line::Label(name) => Some((name.as_str(), self.after(at)?)),
                _ => None,
            });
        labelled.collect()
    }

    /// What the assembly sets `symbol` to.
    pub fn value_of(&self, symbol: &str) -> Option<&str> {
        self.0.iter().find_map(|line| {
            let Line::Directive(text) = line else {
                return None;
            };
            let (name, value) = text.trim_start_matches(".set").split_once(['=', ','])?;
            (name.trim() == symbol).then(|| value.trim())
        })
    }

    /// Whether the host patches the instruction at `at`.
    pub fn is_patched(&self, at: usize) -> bool {
        let lines = &self.0[self.before(at).unwrap_or(0)..at];
        let is_mark = |name: &str| PATCHED.iter().any(|start| name.starts_with(start));
        (lines.iter()).any(|line| matches!(line, Line::Label(name) if is_mark(name)))
    }

    /// Whether the instruction at `at` may go, or become another: nothing skips or patches it.
    pub fn is_free(&self, at: usize) -> bool {
        let before = self.before(at).and_then(|line| self.get(line));
        !self.is_patched(at) && !before.is_some_and(Instruction::is_skip)
    }

    /// The words of code from one line up to another, in either order.
    pub fn words_between(&self, one: usize, other: usize) -> usize {
        let lines = one.min(other)..one.max(other);
        (lines
            .filter_map(|line| self.get(line))
            .map(Instruction::words))
        .sum()
    }

    pub fn words(&self) -> usize {
        self.words_between(0, self.len())
    }

    /// Adds a line, which moves the later ones.
    pub fn insert(&mut self, at: usize, instruction: Instruction) {
        self.0.insert(at, Line::Instruction(instruction));
    }

    /// Moves the instructions from `first` to `last`, with their labels, to just after line `to`.
    pub fn move_block(&mut self, first: usize, last: usize, to: usize) {
        let first = self.before(first).map_or(0, |before| before + 1);
        if to < first {
            self.0[to + 1..=last].rotate_right(last + 1 - first);
        } else {
            self.0[first..=to].rotate_left(last + 1 - first);
        }
    }

    pub fn set(&mut self, at: usize, instruction: Instruction) {
        self.0[at] = Line::Instruction(instruction);
    }

    /// Takes the instruction out. The other lines keep their numbers.
    pub fn remove(&mut self, at: usize) {
        self.0[at] = Line::Directive(String::new());
    }

    /// Puts a new label in the place of the instruction at `at`, and gives its name.
    pub fn replace_with_label(&mut self, at: usize) -> String {
        let name = format!(".Lshrunk{}", self.len());
        self.0[at] = Line::Label(name.clone());
        // Names are told apart by the length.
        self.0.push(Line::Directive(String::new()));
        name
    }

    /// Moves the instructions from `first` to `last`, and the local labels among them, to just before
    /// line `to`. The function's own name stays behind, with nothing after it.
    pub fn move_function(&mut self, first: usize, last: usize, to: usize) {
        let is_local = |line: &Line| matches!(line, Line::Label(name) if name.starts_with(".L"));
        let first = (0..first)
            .rfind(|&line| !is_local(&self.0[line]))
            .map_or(0, |line| line + 1);
        let taken = self.0[first..=last].iter_mut();
        let moved: Vec<_> = taken
            .map(|line| std::mem::replace(line, Line::Directive(String::new())))
            .collect();
        self.0.splice(to..to, moved);
    }

    /// Adds a function at the end, and gives its name.
    pub fn add_function(&mut self, body: impl IntoIterator<Item = Instruction>) -> String {
        let name = format!("shared_{}", self.len());
        self.0.push(Line::Directive(".text".into()));
        self.0.push(Line::Label(name.clone()));
        self.0.extend(body.into_iter().map(Line::Instruction));
        name
    }

    /// Puts a new label before line `at`, which moves the later lines, and gives its name.
    pub fn add_label(&mut self, at: usize) -> String {
        let name = format!(".Lshrunk{}", self.len());
        self.0.insert(at, Line::Label(name.clone()));
        name
    }
}

impl std::ops::Index<usize> for Listing {
    type Output = Instruction;

    fn index(&self, at: usize) -> &Instruction {
        self.get(at).expect("the line holds an instruction")
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|line| match line {
            Line::Label(name) => writeln!(f, "{name}:"),
            Line::Instruction(it) => writeln!(f, "\t{} {}", it.name, it.operands.join(", ")),
            Line::Directive(text) if text.is_empty() => Ok(()),
            Line::Directive(text) => writeln!(f, "\t{text}"),
        })
    }
}
