//! Reaches statics through Y, in one word instead of two.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::effects::{Set, named};
use super::flow::Flow;
use super::listing::{Instruction, Listing};

/// How many bytes `ldd` and `std` reach.
const WINDOW: u16 = 64;

/// An address of the form `SYMBOL+N`.
fn split(address: &str) -> Option<(&str, u16)> {
    let (symbol, offset) = address.trim_matches(['(', ')']).split_once('+')?;
    Some((symbol, offset.parse().ok()?))
}

/// How far past `symbol` this `lds` or `sts` reaches.
fn offset(instruction: &Instruction, symbol: &str) -> Option<u16> {
    let (("lds", _, address) | ("sts", address, _)) = instruction.parts() else {
        return None;
    };
    split(address).and_then(|(own, offset)| (own == symbol).then_some(offset))
}

/// Rewrites the `lds` and `sts` among `lines` that lie within reach while Y is at `symbol` + `start`.
fn shorten(listing: &mut Listing, lines: impl Iterator<Item = usize>, symbol: &str, start: u16) {
    for at in lines {
        let distance = (listing.get(at))
            .and_then(|instruction| offset(instruction, symbol)?.checked_sub(start))
            .filter(|&distance| distance < WINDOW);
        if let Some(place) = distance.map(|distance| format!("Y+{distance}")) {
            let shorter = match listing[at].parts() {
                ("lds", to, _) => Instruction::new("ldd", &[to, &place]),
                (_, _, from) => Instruction::new("std", &[&place, from]),
            };
            listing.set(at, shorter);
        }
    }
}

/// What the assembly has set `Y_POINTS_AT` to, which promises that Y always holds it.
fn home(listing: &Listing) -> Option<(String, u16)> {
    let (symbol, offset) = split(listing.value_of("Y_POINTS_AT")?)?;
    Some((symbol.into(), offset))
}

fn y() -> Set {
    named("r28") | named("r29")
}

/// Shortens what Y reaches from its home.
pub fn through_y(listing: &mut Listing) -> Result<()> {
    let Some((symbol, start)) = home(listing) else {
        return Ok(());
    };
    let flow = Flow::of(listing)?;
    ensure!(
        flow.lines().all(|at| flow[at].effects.writes & y() == 0),
        "a function has a stack frame, and so changes Y: give it fewer locals"
    );
    shorten(listing, flow.lines(), &symbol, start);
    Ok(())
}

/// Points Y at lower statics for a stretch of code, wherever that saves more than it takes. Setting
/// `Y_MAY_MOVE` promises that interrupts keep Y, and that its symbol lies in the page of its home.
pub fn move_y(listing: &mut Listing) -> Result<()> {
    let (Some((symbol, home)), Some(_)) = (home(listing), listing.value_of("Y_MAY_MOVE")) else {
        return Ok(());
    };
    loop {
        let flow = Flow::of(listing)?;
        let windows = stretches(listing, &flow, &symbol)
            .into_iter()
            .flat_map(|lines| {
                let offsets = lines
                    .clone()
                    .filter_map(|at| offset(listing.get(at)?, &symbol));
                let offsets: Vec<_> = offsets.collect();
                let starts = offsets.clone().into_iter().filter(|&start| start <= home);
                starts.map(move |start| {
                    let window = start..start + WINDOW;
                    let count = offsets
                        .iter()
                        .filter(|offset| window.contains(offset))
                        .count();
                    (count, lines.clone(), start)
                })
            });
        // Of equals the shortest, which leaves most for others.
        let best =
            windows.max_by_key(|(count, lines, _)| (*count, usize::MAX - lines.clone().count()));
        let Some((3.., lines, start)) = best else {
            return Ok(());
        };
        shorten(listing, lines.clone(), &symbol, start);
        let point_y = |at: u16| Instruction::new("ldi", &["r28", &format!("lo8({symbol}+{at})")]);
        listing.insert(lines.end() + 1, point_y(home));
        listing.insert(*lines.start(), point_y(start));
    }
}

/// The stretches that have no other use for Y, and that control enters only at the start and leaves
/// only past the end.
fn stretches(listing: &Listing, flow: &Flow, symbol: &str) -> Vec<RangeInclusive<usize>> {
    let mut found = Vec::new();
    let mut is_away = false;
    for first in flow.lines() {
        is_away ^= listing[first].parts().1 == "r28";
        if is_away || !listing.is_free(first) {
            continue;
        }
        let is_free_of_y = |&at: &usize| flow[at].names & y() == 0 && listing[at].name != "ret";
        let mut furthest = first;
        for last in flow
            .lines()
            .skip_while(|&at| at < first)
            .take_while(is_free_of_y)
        {
            let node = &flow[last];
            let comes_from = node.previous.iter().filter(|_| last != first);
            let goes_to = node
                .next
                .iter()
                .filter(|&&next| Some(next) != listing.after(last) || node.next.len() > 1);
            let links: Vec<usize> = comes_from.chain(goes_to).copied().collect();
            if node.function != flow[first].function
                || links.iter().any(|&line| line < first)
                || node.next.contains(&first)
            {
                break;
            }
            furthest = links.into_iter().fold(furthest, usize::max);
            if furthest <= last && offset(&listing[last], symbol).is_some() {
                found.push(first..=last);
            }
        }
    }
    found
}
