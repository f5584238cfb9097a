//! The rules, and which of them each image has to keep.

mod classic;
mod common;
mod shuffle_band;
mod shuffle_lead;
mod shuffle_sound;
mod sound;
mod studio;

use super::rule::Rule;
use super::walk::STATES;
use crate::Image;

pub(super) fn rules(image: Image) -> Vec<Rule> {
    let shuffle = [
        shuffle_band::RULES,
        shuffle_lead::RULES,
        shuffle_sound::RULES,
    ]
    .concat();
    let own = match image {
        Image::Tiny13Classic => classic::RULES.to_vec(),
        Image::Tiny13 => [shuffle, vec![shuffle_sound::HI_HAT]].concat(),
        Image::Tiny85 => shuffle,
        Image::Tiny85Studio => [&shuffle, studio::RULES].concat(),
    };
    [&own, sound::RULES, common::RULES, &[STATES]].concat()
}
