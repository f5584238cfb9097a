//! The rules, and which of them each image has to keep.

mod classic;
mod common;
mod shuffle_band;
mod shuffle_lead;
mod shuffle_sound;
mod sound;

use super::rule::Rule;
use super::walk::STATES;
use crate::Image;

pub(super) fn rules(image: Image) -> Vec<Rule> {
    let own: &[&[Rule]] = match image {
        Image::Tiny13Classic => &[classic::RULES, sound::RULES],
        Image::Tiny13 | Image::Tiny85 | Image::Tiny85Studio => &[
            shuffle_band::RULES,
            shuffle_lead::RULES,
            shuffle_sound::RULES,
            sound::RULES,
        ],
    };
    [&own.concat(), common::RULES, &[STATES]].concat()
}
