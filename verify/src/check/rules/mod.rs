//! The rules, and which of them each image has to keep.

mod classic;
mod common;
mod shuffle_band;
mod shuffle_lead;
mod shuffle_sound;
mod sound;
mod studio;

use bluesbox_songs::engine::RuleSet;

use super::rule::Rule;
use super::walk::STATES;
use crate::BundledImage;

pub(super) fn rules(bundled: &BundledImage) -> Vec<Rule> {
    let own = bundled.engine().rules().iter().flat_map(|set| match set {
        RuleSet::Classic => classic::RULES.to_vec(),
        RuleSet::Shuffle => [
            shuffle_band::RULES,
            shuffle_lead::RULES,
            shuffle_sound::RULES,
        ]
        .concat(),
        RuleSet::HiHat => vec![shuffle_sound::HI_HAT],
        RuleSet::Studio => studio::RULES.to_vec(),
    });
    own.chain([sound::RULES, common::RULES, &[STATES]].concat())
        .collect()
}
