//! The song page and the piano roll in headless Chromium.
//!
//! With `BLUESBOX_SCREENSHOTS` set to a folder, the layout test leaves its screenshots there.

#![cfg(unix)]

mod browser;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use base64::prelude::{BASE64_STANDARD, Engine};
use bluesbox::composer::{REVISION, Song};
use bluesbox::score::Arpeggio;
use bluesbox::{Image, SongOptions};
use serde_json::{Value, json};
use tempfile::TempDir;

use browser::Browser;

const DESKTOP: u32 = 1280;
const PHONE: u32 = 360;
const TIME: &str = "$('#audio').currentTime";
const PLAYHEAD: &str =
    "$('#playhead').getBoundingClientRect().left - $('#roll').getBoundingClientRect().left";
const LIT_BARS: &str =
    "$$('#chart button').flatMap((bar, place) => bar.ariaCurrent ? [place] : [])";

/// A browser, and a folder of exports for it to open.
struct Desk {
    browser: Browser,
    folder: TempDir,
    pages: u32,
}

impl Desk {
    fn new() -> Self {
        Self {
            browser: Browser::start(),
            folder: TempDir::new().unwrap(),
            pages: 0,
        }
    }

    fn export<'a>(&mut self, options: impl IntoIterator<Item = &'a str>, format: &str) -> PathBuf {
        self.pages += 1;
        let file = self.folder.path().join(format!("{}.{format}", self.pages));
        let mut export = Command::new(env!("CARGO_BIN_EXE_bluesbox"));
        export
            .current_dir(&self.folder)
            .arg("export")
            .args(options)
            .arg("-o")
            .arg(&file);
        let output = export.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        file
    }

    fn open<'a>(&mut self, options: impl IntoIterator<Item = &'a str>, width: u32) -> &mut Browser {
        let page = self.export(options, "html");
        self.browser
            .open(&page, width, "$('#audio').readyState >= 3");
        &mut self.browser
    }

    /// The HEX of the song that the page's command flashes, when a shell reads it.
    fn hex_by_command(&mut self) -> Vec<u8> {
        let command = self.browser.text("#command");
        let flash = command.strip_prefix("bluesbox ").unwrap();
        let options = flash.strip_prefix("flash ").unwrap();
        let options = options.strip_suffix(" --programmer usbasp").unwrap();
        let script =
            format!(r#""$0" {flash} --dry-run >&2 && "$0" export {options} --format hex -o -"#);
        let mut shell = Command::new("sh");
        // A dry run leaves its HEX file in the temporary folder.
        shell.env("TMPDIR", self.folder.path());
        shell
            .current_dir(&self.folder)
            .args(["-c", &script, env!("CARGO_BIN_EXE_bluesbox")]);
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout
    }

    fn finish(mut self) {
        self.browser.eval("0");
        assert_eq!(self.browser.complaints, [] as [Value; 0]);
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_whitespace()
}

fn drag_slider_to(page: &mut Browser, seconds: f64) {
    page.eval(&format!(
        "$('#seek').value = {seconds}; $('#seek').dispatchEvent(new Event('input'))"
    ));
}

#[test]
fn the_player_works_by_mouse_and_by_keyboard() {
    let mut desk = Desk::new();
    // A bar takes two seconds.
    let page = desk.open(words("--song 42 --key E --tempo 120 --choruses 2"), DESKTOP);
    assert!((page.number("$('#audio').duration") - 48.0).abs() < 0.01);
    assert_eq!(page.number(PLAYHEAD), 0.0);
    let bar_width = page.number("$('#roll').getBoundingClientRect().width") / 24.0;

    page.click("#play", 20.0);
    page.wait_for(&format!(
        "{PLAYHEAD} > 15 && $('#play').textContent == 'Pause'"
    ));
    page.click("#play", 20.0);
    page.wait_for("$('#audio').paused && $('#play').textContent == 'Play'");
    assert!((page.number(PLAYHEAD) - page.number(TIME) / 2.0 * bar_width).abs() < 3.0);

    page.click("#roll", 4.5 * bar_width);
    assert!((page.number(TIME) - 9.0).abs() < 0.05);
    assert_eq!(page.text("#chart [aria-current] span"), "A7");
    page.click("#chart button:nth-child(9)", 20.0);
    assert!((page.number(TIME) - 16.0).abs() < 0.01);
    assert_eq!(page.text("#chart [aria-current] span"), "B7");
    let slider_width = page.number("$('#seek').clientWidth");
    page.click("#seek", 0.75 * slider_width);
    assert!((page.number(TIME) - 36.0).abs() < 1.0);
    assert_eq!(page.text("#section"), "Chorus 2");

    drag_slider_to(page, 47.9);
    page.press(" ");
    page.wait_for("$('#audio').ended && $('#play').textContent == 'Play'");
    assert_eq!(page.text("#time"), "0:48 / 0:48");

    let page = desk.open(words("--song 42 --tempo 231 --choruses 1"), DESKTOP);
    for bar in 1..12 {
        page.press("ArrowRight");
        assert_eq!(page.eval(LIT_BARS), json!([bar]));
    }
    for (key, bar) in [("ArrowLeft", 10), ("Home", 0), ("ArrowLeft", 0)] {
        page.press(key);
        assert_eq!(page.eval(LIT_BARS), json!([bar]));
    }
    page.press(" ");
    page.wait_for(&format!("{TIME} > 0.1"));
    page.press("Tab");
    page.press(" ");
    assert_eq!(
        page.eval("[document.activeElement.id, $('#audio').paused]"),
        json!(["play", true])
    );
    for _ in 0..15 {
        page.press("Tab");
    }
    page.press("Enter");
    assert!(page.download("song-42.mid").starts_with(b"MThd"));
    desk.finish();
}

/// Five choruses reach the second song of an image that plays one after another.
#[test]
fn chart_leds_and_key_follow_every_image() {
    let mut desk = Desk::new();
    for &image in Image::ALL {
        let performance = SongOptions::new(image)
            .with_song(Song(7))
            .perform()
            .unwrap();
        let page = desk.open(
            words(&format!(
                "--image {image} --song 7 --choruses 5 --rate 8000"
            )),
            DESKTOP,
        );
        assert!(
            page.text("footer")
                .contains(&format!("image {image}, song 7, revision {REVISION}"))
        );
        let pitch_class = |name: &str| bluesbox::parse_key(name).unwrap().pitch_class();
        for passage in performance.passages(5, Arpeggio::Held) {
            for tick in (10..passage.ticks()).step_by(2400) {
                drag_slider_to(
                    page,
                    passage.sample_at(tick) as f64 / performance.sample_rate(),
                );
                let (bar, tonic) = (tick as usize / 1920, passage.key.pitch_class());
                assert_eq!(page.eval(LIT_BARS), json!([bar]));
                assert_eq!(pitch_class(&page.text("#key")), tonic);
                let chord = page.text("#chart [aria-current] span");
                let root = chord.strip_suffix('7').map(pitch_class);
                assert_eq!(root, passage.roots[bar].map(|root| (tonic + root) % 12));
                let leds = "$('#leds').hidden ? null : $$('#leds i').reduce((n, led) => 2 * n + led.matches('.lit'), 0)";
                let lit = passage.leds.iter().rfind(|(from, _)| *from <= tick);
                assert_eq!(page.eval(leds), json!(lit.map(|(_, lit)| lit)), "{image}");
            }
        }
    }
    desk.finish();
}

#[test]
fn downloads_audio_and_command_equal_the_exports() {
    let mut desk = Desk::new();
    for image in Image::ALL {
        let options = format!(
            "--image {image} --song 65535 --key f# --tempo 222.5 --clock 8770001 --choruses 1"
        );
        let [midi, hex, wav] = ["mid", "hex", "wav"]
            .map(|format| fs::read(desk.export(words(&options), format)).unwrap());
        let page = desk.open(words(&options), DESKTOP);
        page.click("#midi", 20.0);
        assert_eq!(page.download("song-65535.mid"), midi);
        page.click("#hex", 20.0);
        assert_eq!(page.download("song-65535.hex"), hex);
        let audio = format!("data:audio/wav;base64,{}", BASE64_STANDARD.encode(wav));
        assert!(page.eval("$('#audio').src") == audio.as_str());
        assert!(page.text("#tempo").starts_with("222.5 BPM"));
        assert!(page.text("#notes").starts_with("F♯ A B "));
        assert_eq!(desk.hex_by_command(), hex);
    }
    let page = desk.open(words("--mute lead --tempo 240 --choruses 1"), DESKTOP);
    assert!(page.text("#muted").contains("leave out the lead"));
    page.click("#hex", 20.0);
    let name = page.eval("$('#hex').download");
    let hex = page.download(name.as_str().unwrap());
    assert_eq!(desk.hex_by_command(), hex, "a drawn song is in the command");
    desk.finish();
}

#[test]
fn a_patch_is_in_the_command_and_its_name_stays_text() {
    let mut desk = Desk::new();
    let song = "--image tiny85-studio --song 3 --tempo 240 --choruses 1 --rate 8000";
    let unpatched = fs::read(desk.export(words(song), "hex")).unwrap();
    let odd_names = [
        "-my sound.toml",
        "Bob's \"<b>$HOME `x` &amp; {{wav}} ♭.toml",
    ];
    for name in odd_names {
        let patch = "version = 1\n[bass]\nwave = \"saw\"\n";
        fs::write(desk.folder.path().join(name), patch).unwrap();
    }
    for name in odd_names.into_iter().chain(["organ"]) {
        let patch = format!("--patch={name}");
        let page = desk.open(words(song).chain([patch.as_str()]), PHONE);
        assert_eq!(page.eval("$$('#command :not(span)').length"), 0);
        page.click("#hex", 20.0);
        let hex = page.download("song-3.hex");
        assert!(hex != unpatched && desk.hex_by_command() == hex, "{name}");
    }
    desk.finish();
}

#[test]
fn page_and_roll_fit_a_desktop_and_a_phone() {
    let mut desk = Desk::new();
    for image in Image::ALL {
        let options = format!("--image {image} --song 42 --key Bb --choruses 2 --rate 8000");
        for width in [DESKTOP, PHONE] {
            let page = desk.open(words(&options), width);
            drag_slider_to(page, 41.0);
            assert!(page.number("document.documentElement.scrollWidth") <= width.into());
            let playhead = page.number("$('#playhead').getBoundingClientRect().left");
            assert!(
                (40.0..f64::from(width)).contains(&playhead),
                "the roll follows"
            );
            let too_small =
                "$$('button:not([hidden]), a, input').filter((it) => it.offsetHeight < 44).length";
            assert_eq!(page.eval(too_small), 0);
            screenshot(page, &format!("{image}-{width}.png"));
        }
        let roll = desk.export(words(&options), "svg");
        let page = &mut desk.browser;
        page.open(&roll, DESKTOP, "true");
        assert_eq!(
            page.eval("[document.documentElement.tagName, $$('parsererror').length]"),
            json!(["svg", 0])
        );
        let is_inside = "((all, edge) => all.x >= 0 && all.y >= 0 && all.width <= edge.width && all.height <= edge.height)\
            ($('svg').getBBox(), $('svg').viewBox.baseVal)";
        assert_eq!(page.eval(is_inside), true);
        screenshot(page, &format!("{image}-roll.png"));
    }
    desk.finish();
}

fn screenshot(page: &mut Browser, name: &str) {
    if let Some(folder) = env::var_os("BLUESBOX_SCREENSHOTS") {
        let shot = page.call(
            "Page.captureScreenshot",
            json!({ "captureBeyondViewport": true }),
        );
        let png = BASE64_STANDARD
            .decode(shot["data"].as_str().unwrap())
            .unwrap();
        fs::write(Path::new(&folder).join(name), png).unwrap();
    }
}
