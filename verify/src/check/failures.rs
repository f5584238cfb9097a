//! Runs the rules, and keeps for each how often it was broken and where first.

use std::collections::BTreeMap;

use composer::Key;
use composer::quartet::Style;

use super::location::Location;
use super::parts::Parts;
use super::recording::Recording;
use super::rule::{Fault, Rule, Test, Verdict};

/// The faults against one rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Faults {
    pub(super) count: u64,
    /// Where the first one lies.
    pub(super) place: Location,
    /// The key that the song was played in, if not its own.
    pub(super) key: Option<Key>,
    /// The same for its style.
    pub(super) style: Option<Style>,
    pub(super) fault: Fault,
}

/// The broken rules, by name.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Failures(pub(super) BTreeMap<&'static str, Faults>);

impl Failures {
    /// Judges the passage at `place`, and its seam with the next.
    pub(super) fn judge_passage(
        &mut self,
        rules: &[Rule],
        place: Location,
        this: &Parts,
        next: &Parts,
    ) {
        for rule in rules {
            match rule.test {
                Test::Chorus(test) if this.passage.section.is_chorus() => {
                    self.enter(rule, place, None, test(this));
                }
                Test::Interlude(section, test) if this.passage.section == section => {
                    self.enter(rule, place, None, test(this));
                }
                Test::Seam(test) => self.enter(rule, place.next(), None, test(this, next)),
                _ => {}
            }
        }
    }

    /// Judges the first choruses of a song, the first of which is at `place`.
    pub(super) fn judge_song(&mut self, rules: &[Rule], place: Location, choruses: &[Parts]) {
        for rule in rules {
            if let Test::Song(test) = rule.test {
                self.enter(rule, place, None, test(choruses));
            }
        }
    }

    /// Judges the frames of the passage at `place`, with the song started in `key`.
    pub(super) fn judge_sound(
        &mut self,
        rules: &[Rule],
        place: Location,
        key: Key,
        recording: &Recording,
    ) {
        for rule in rules {
            if let Test::Sound(test) = rule.test {
                self.enter(rule, place, Some(key), test(recording));
            }
        }
    }

    /// Takes in another failures. The result does not depend on how the work was shared out.
    pub(super) fn absorb(&mut self, other: Self) {
        for (name, faults) in other.0 {
            self.add(name, faults);
        }
    }

    pub(super) fn enter(
        &mut self,
        rule: &Rule,
        place: Location,
        key: Option<Key>,
        verdict: Verdict,
    ) {
        if let Err(fault) = verdict {
            let breach = Faults {
                count: 1,
                place,
                key,
                style: None,
                fault,
            };
            self.add(rule.name, breach);
        }
    }

    fn add(&mut self, name: &'static str, new: Faults) {
        let kept = match self.0.remove(name) {
            None => new,
            Some(old) => Faults {
                count: old.count + new.count,
                ..std::cmp::min_by_key(old, new, |faults| {
                    (faults.place, faults.key.map(Key::pitch_class))
                })
            },
        };
        self.0.insert(name, kept);
    }
}
