//! Feeds the speaker, follows the song on the terminal and heeds its keys.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bluesbox::composer::Song;
use bluesbox::export::{self, Audio, Chart, Charts, Export, Extent, Settings};
use bluesbox::score::Voice;
use bluesbox::{Result, SongNumber, SongOptions};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::signal::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::{flag, low_level};

use super::pulse::{LATENCY_SECONDS, Speaker};
use super::screen;
use super::terminal::Terminal;
use crate::console;

/// A signal that arrives just before a wait is seen after this long.
const LONGEST_WAIT: Timespec = Timespec {
    tv_sec: 0,
    tv_nsec: 100_000_000,
};

/// A song, and how far it has got.
struct Playing {
    export: Export,
    audio: Audio,
    charts: Charts,
    chart: Option<Chart>,
    frames: u64,
}

impl Playing {
    fn start(options: &SongOptions, settings: &Settings, extent: Extent) -> Result<Self> {
        // The audio mutes by itself, and unlike a file it may leave out every voice.
        let mut whole_band = settings.clone();
        whole_band.muted.clear();
        let export = Export::new(options, &whole_band)?.lasting(extent);
        let mut audio = Audio::new(&export)?;
        audio.mute(&settings.muted);
        Ok(Self {
            charts: Charts::new(&export),
            chart: None,
            frames: 0,
            audio,
            export,
        })
    }
}

struct Session {
    settings: Settings,
    extent: Extent,
    playing: Playing,
    speaker: Speaker,
    is_paused: bool,
    /// The song that was last named, where there is no screen to draw on.
    announced: Option<SongNumber>,
}

/// Plays until the music ends, or a key or a signal ends it.
pub fn play(options: &SongOptions, settings: Settings, extent: Extent) -> Result<()> {
    let mut session = Session {
        playing: Playing::start(options, &settings, extent)?,
        speaker: Speaker::open(settings.rate.hz())?,
        settings,
        extent,
        is_paused: false,
        announced: None,
    };
    let caught = Arc::new(AtomicUsize::new(0));
    let signals = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGCONT];
    for signal in signals
        .into_iter()
        .filter(|&signal| !export::is_ignored(signal))
    {
        let _ = flag::register_usize(signal, Arc::clone(&caught), signal as usize);
    }
    // The terminal is given back before a signal has its usual effect, and taken anew if that was
    // only to stop for a while.
    while let Some(signal) = session.run(Terminal::take(), &caught)? {
        let _ = low_level::emulate_default_handler(signal);
    }
    Ok(())
}

impl Session {
    /// Gives the signal that has interrupted it, if one has.
    fn run(&mut self, mut terminal: Terminal, caught: &AtomicUsize) -> Result<Option<c_int>> {
        while !self.speaker.is_drained() {
            if let signal @ 1.. = caught.swap(0, Ordering::SeqCst) {
                return Ok(Some(signal as c_int));
            }
            self.feed()?;
            self.show(&mut terminal)?;
            let stdin = io::stdin();
            let mut sources = [
                PollFd::new(&self.speaker, PollFlags::IN),
                PollFd::new(&stdin, PollFlags::IN),
            ];
            if !self.speaker.has_message() {
                let _ = poll(
                    &mut sources[..1 + usize::from(terminal.has_keys())],
                    Some(&LONGEST_WAIT),
                );
            }
            let [has_message, has_keys] = sources.map(|source| !source.revents().is_empty());
            if has_message || self.speaker.has_message() {
                self.speaker.listen()?;
            }
            let keys = if has_keys {
                terminal.keys()
            } else {
                Some(Vec::new())
            };
            for key in keys.unwrap_or(vec![b'q']) {
                match key.to_ascii_lowercase() {
                    // Escape and Ctrl-D.
                    b'q' | 0x1B | 0x04 => return Ok(None),
                    b' ' | b'p' => self.pause(!self.is_paused)?,
                    b'n' => self.next_song()?,
                    digit @ b'1'..=b'4' => self.toggle(Voice::ALL[usize::from(digit - b'1')]),
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    fn feed(&mut self) -> Result<()> {
        let mut pcm = [0; 4096];
        while let wanted @ 1.. = self.speaker.wanted().min(pcm.len()) {
            match self.playing.audio.fill(&mut pcm[..wanted]) {
                0 => self.speaker.drain()?,
                count => {
                    self.playing.frames += count as u64;
                    self.speaker.write(&pcm[..count])?;
                }
            }
        }
        Ok(())
    }

    fn show(&mut self, terminal: &mut Terminal) -> Result<()> {
        let Playing {
            export,
            charts,
            chart,
            frames,
            ..
        } = &mut self.playing;
        let seconds =
            (*frames as f64 / f64::from(self.settings.rate.hz()) - LATENCY_SECONDS).max(0.0);
        if chart.as_ref().is_none_or(|chart| seconds >= chart.end) {
            *chart = charts.at(seconds, 0).or(chart.take());
        }
        let (Some(chart), performance) = (chart, export.performance()) else {
            return Ok(());
        };
        if terminal.can_draw() {
            let mut lines = screen::chart(performance, chart, seconds, self.is_paused);
            if terminal.has_keys() {
                lines.extend(screen::keys(performance.voices(), &self.settings.muted));
            }
            terminal.draw(lines);
        } else if self.announced.replace(chart.song) != Some(chart.song) {
            console::print(screen::title(performance, chart))?;
        }
        Ok(())
    }

    fn pause(&mut self, is_paused: bool) -> Result<()> {
        self.is_paused = is_paused;
        self.speaker.pause(is_paused)
    }

    fn next_song(&mut self) -> Result<()> {
        let performance = self.playing.export.performance();
        let song =
            (self.playing.chart.as_ref()).map_or(performance.song(), |chart| chart.song.song);
        let options = performance
            .options()
            .clone()
            .with_song(Song(song.0.wrapping_add(1)));
        self.playing = Playing::start(&options, &self.settings, self.extent)?;
        self.pause(false)
    }

    fn toggle(&mut self, voice: Voice) {
        let muted = &mut self.settings.muted;
        if muted.contains(&voice) {
            muted.retain(|&other| other != voice);
        } else {
            muted.push(voice);
        }
        self.playing.audio.mute(muted);
    }
}
