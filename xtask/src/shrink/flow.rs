//! Where control can go from `main`, and which values are still needed on the way.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};

use super::effects::{Effects, Set};
use super::listing::Listing;

/// The compiler's zero, and the frame pointer. The sample interrupt may read them at any time.
const ALWAYS_LIVE: Set = 1 << 1 | 3 << 28;

/// One instruction.
#[derive(Debug, Clone, Default)]
pub struct Node {
    /// Those of a call are the function's.
    pub effects: Effects,
    pub next: Vec<usize>,
    pub previous: Vec<usize>,
    pub live_before: Set,
    pub live_after: Set,
    /// The first line of its function.
    pub function: usize,
    callee: Option<usize>,
}

/// The instructions that can run, by line.
pub struct Flow(BTreeMap<usize, Node>);

impl Flow {
    pub fn of(listing: &Listing) -> Result<Self> {
        let mut flow = Self(BTreeMap::new());
        flow.add_function(
            listing,
            listing.labelled("main").context("there is no `main`")?,
        )?;
        for (at, node) in flow.0.clone() {
            for next in node.next {
                flow.node(next).previous.push(at);
            }
        }
        flow.spread_liveness(listing, &Vec::from_iter(flow.lines()), |flow, function| {
            let calls = flow.0.values().filter(|call| call.callee == Some(function));
            calls.fold(0, |all, call| all | call.live_after)
        });
        Ok(flow)
    }

    pub fn lines(&self) -> impl Iterator<Item = usize> + Clone {
        self.0.keys().copied()
    }

    /// The instruction that always runs just before the one at `at`, and leads only there.
    pub fn only_before(&self, at: usize) -> Option<usize> {
        match self[at].previous[..] {
            [before] if self[before].next == [at] && at != self[at].function => Some(before),
            _ => None,
        }
    }

    /// The instructions that always run before the one at `at`, nearest first.
    pub fn straight_before(&self, at: usize) -> impl Iterator<Item = usize> {
        let previous = |&line: &usize| match self[line].previous[..] {
            [before] if line != self[line].function => Some(before),
            _ => None,
        };
        std::iter::successors(previous(&at), previous)
    }

    /// Whether every path to `at` has an instruction that `matters`, and the last such one `fits`.
    pub fn always_after(
        &self,
        at: usize,
        matters: impl Fn(usize) -> bool,
        fits: impl Fn(usize) -> bool,
    ) -> bool {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![at]);
        while let Some(line) = waiting.pop() {
            if line == self[line].function {
                return false;
            }
            for &previous in self[line]
                .previous
                .iter()
                .filter(|&&line| seen.insert(line))
            {
                if !matters(previous) {
                    waiting.push(previous);
                } else if previous == at || !fits(previous) {
                    return false;
                }
            }
        }
        true
    }

    fn node(&mut self, at: usize) -> &mut Node {
        self.0.entry(at).or_default()
    }

    /// Adds a function, and gives what a call of it does. The images have no recursion.
    fn add_function(&mut self, listing: &Listing, function: usize) -> Result<Effects> {
        let mut waiting = vec![function];
        while let Some(at) = waiting.pop() {
            if !self.0.contains_key(&at) {
                let node = self.read(listing, at, function)?;
                waiting.extend(&node.next);
                self.0.insert(at, node);
            }
        }
        let lines: Vec<_> = self
            .lines()
            .filter(|&at| self[at].function == function)
            .collect();
        let writes = lines
            .iter()
            .fold(0, |all, &at| all | self[at].effects.writes);
        // What it writes on some paths only, it hands on unchanged on the others: so it reads that.
        self.spread_liveness(listing, &lines, |_, _| writes);
        Ok(Effects {
            reads: self[function].live_before,
            writes,
            fixed: self[function].live_before | writes,
            ..Effects::default()
        })
    }

    fn read(&mut self, listing: &Listing, at: usize, function: usize) -> Result<Node> {
        let instruction = &listing[at];
        let (name, label, _) = instruction.parts();
        let target = || {
            listing
                .labelled(label)
                .with_context(|| format!("there is no `{label}`"))
        };
        let after = |at| listing.after(at).context("the code runs off its end");
        let next = match name {
            "ret" => vec![],
            "rjmp" => vec![target()?],
            _ if instruction.is_branch() => vec![after(at)?, target()?],
            _ if instruction.is_skip() => vec![after(at)?, after(after(at)?)?],
            _ => vec![after(at)?],
        };
        let callee = (name == "rcall").then(target).transpose()?;
        let mut effects = match callee {
            Some(callee) => self.add_function(listing, callee)?,
            None => Effects::of(instruction)?,
        };
        effects.needs_upper |= listing.is_patched(at);
        Ok(Node {
            effects,
            next,
            function,
            callee,
            ..Node::default()
        })
    }

    /// `on_return` gives what is live when a function returns.
    fn spread_liveness(
        &mut self,
        listing: &Listing,
        lines: &[usize],
        on_return: impl Fn(&Self, usize) -> Set,
    ) {
        for &at in lines {
            (self.node(at).live_before, self.node(at).live_after) = (0, 0);
        }
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &at in lines.iter().rev() {
                let node = &self[at];
                let mut after =
                    (node.next.iter()).fold(ALWAYS_LIVE, |all, &next| all | self[next].live_before);
                if listing[at].name == "ret" {
                    after |= on_return(self, node.function);
                }
                let before = node.effects.reads | after & !node.effects.writes;
                is_settled &= (node.live_before, node.live_after) == (before, after);
                (self.node(at).live_before, self.node(at).live_after) = (before, after);
            }
        }
    }
}

impl std::ops::Index<usize> for Flow {
    type Output = Node;

    fn index(&self, at: usize) -> &Node {
        &self.0[&at]
    }
}
