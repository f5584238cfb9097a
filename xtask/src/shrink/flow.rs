//! Where control can go from `main`, and which values are still needed on the way.

use std::collections::{BTreeSet, HashMap};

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
    pub callee: Option<usize>,
    /// What its function writes on some paths only, and so hands on unchanged on the others.
    hands_on: Set,
    /// The registers that it names, or that any instruction of its function does.
    pub names: Set,
}

/// What is known of a listing while its flow is read.
struct Reader<'a> {
    listing: &'a Listing,
    labels: HashMap<&'a str, usize>,
    /// For each function, the node of a call to it.
    calls: HashMap<usize, Node>,
}

/// The instructions that can run, by line.
pub struct Flow {
    lines: BTreeSet<usize>,
    /// One for every line of the listing.
    nodes: Vec<Node>,
}

impl Flow {
    pub fn of(listing: &Listing) -> Result<Self> {
        let mut flow = Self {
            lines: BTreeSet::new(),
            nodes: vec![Node::default(); listing.len()],
        };
        let mut reader = Reader {
            listing,
            labels: listing.labels(),
            calls: HashMap::new(),
        };
        let main = *reader.labels.get("main").context("there is no `main`")?;
        flow.add_function(&mut reader, main)?;
        for at in Vec::from_iter(flow.lines()) {
            for next in flow[at].next.clone() {
                flow.node(next).previous.push(at);
            }
        }
        let calls = Vec::from_iter(flow.lines().filter(|&at| flow[at].callee.is_some()));
        flow.spread_liveness(&Vec::from_iter(flow.lines()), |flow, function| {
            let calls = calls
                .iter()
                .filter(|&&at| flow[at].callee == Some(function));
            calls.fold(0, |all, &at| all | flow[at].live_after)
        });
        for node in &mut flow.nodes {
            node.effects.reads |= node.hands_on & node.live_after;
        }
        Ok(flow)
    }

    pub fn lines(&self) -> impl Iterator<Item = usize> + Clone {
        self.lines.iter().copied()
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

    /// The lines of the function that starts at this one.
    pub fn body(&self, function: usize) -> impl Iterator<Item = usize> + Clone {
        self.lines()
            .filter(move |&at| self[at].function == function)
    }

    fn node(&mut self, at: usize) -> &mut Node {
        &mut self.nodes[at]
    }

    /// Adds a function, and gives what a call of it does. The images have no recursion.
    fn add_function(&mut self, reader: &mut Reader, function: usize) -> Result<Node> {
        if let Some(call) = reader.calls.get(&function) {
            return Ok(call.clone());
        }
        let (mut lines, mut waiting) = (Vec::new(), vec![function]);
        while let Some(at) = waiting.pop() {
            if self.lines.insert(at) {
                let node = self.read(reader, at, function)?;
                waiting.extend(&node.next);
                self.nodes[at] = node;
                lines.push(at);
            }
        }
        lines.sort_unstable();
        let writes = lines
            .iter()
            .fold(0, |all, &at| all | self[at].effects.writes);
        let [reads, reads_or_hands_on] = [0, writes].map(|live| {
            self.spread_liveness(&lines, |_, _| live);
            self[function].live_before
        });
        let call = Node {
            effects: Effects {
                reads,
                writes,
                fixed: reads | writes,
                ..Effects::default()
            },
            callee: Some(function),
            names: (lines.iter()).fold(0, |all, &at| all | self[at].names),
            hands_on: reads_or_hands_on & writes,
            ..Node::default()
        };
        reader.calls.insert(function, call.clone());
        Ok(call)
    }

    fn read(&mut self, reader: &mut Reader, at: usize, function: usize) -> Result<Node> {
        let listing = reader.listing;
        let instruction = &listing[at];
        let (name, label, _) = instruction.parts();
        let target = || {
            (reader.labels.get(label).copied()).with_context(|| format!("there is no `{label}`"))
        };
        let after = |at| listing.after(at).context("the code runs off its end");
        let next = match name {
            "ret" => vec![],
            "rjmp" => vec![target()?],
            _ if instruction.is_branch() => vec![after(at)?, target()?],
            _ if instruction.is_skip() => vec![after(at)?, after(after(at)?)?],
            _ => vec![after(at)?],
        };
        let mut node = Node::default();
        match (name == "rcall").then(target).transpose()? {
            Some(callee) => node = self.add_function(reader, callee)?,
            None => {
                node.effects = Effects::of(instruction)?;
                node.names = node.effects.reads | node.effects.writes;
            }
        }
        node.effects.needs_upper |= listing.is_patched(at);
        Ok(Node {
            next,
            function,
            ..node
        })
    }

    /// `on_return` gives what is live when a function returns.
    fn spread_liveness(&mut self, lines: &[usize], on_return: impl Fn(&Self, usize) -> Set) {
        for &at in lines {
            (self.node(at).live_before, self.node(at).live_after) = (0, 0);
        }
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &at in lines.iter().rev() {
                let node = &self[at];
                let mut after =
                    (node.next.iter()).fold(ALWAYS_LIVE, |all, &next| all | self[next].live_before);
                if node.next.is_empty() {
                    after |= on_return(self, node.function);
                }
                let before = node.effects.reads | after & (!node.effects.writes | node.hands_on);
                is_settled &= (node.live_before, node.live_after) == (before, after);
                (self.node(at).live_before, self.node(at).live_after) = (before, after);
            }
        }
    }
}

impl std::ops::Index<usize> for Flow {
    type Output = Node;

    fn index(&self, at: usize) -> &Node {
        &self.nodes[at]
    }
}
