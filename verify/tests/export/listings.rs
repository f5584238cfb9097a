//! `bluesbox images` and `bluesbox completions`.

use std::fs;
use std::process::Command;

use bluesbox::{Binary, Image};

use crate::folder::{Folder, json, text};

#[test]
fn the_list_of_images_agrees_with_their_exports() {
    let folder = Folder::new();
    let (table, list) = (
        text(&folder.run("images").stdout),
        json(&folder.run("images --json").stdout),
    );
    assert_eq!(list.as_array().unwrap().len(), Image::ALL.len());
    for (index, &image) in Image::ALL.iter().enumerate() {
        let export = |format| folder.export(&format!("--image {image} --format {format} -o -"));
        let flash = Binary::from_bytes("export", &export("hex"))
            .unwrap()
            .flash()
            .len();
        let (entry, rate) = (&list[index], &json(&export("json"))["sample_rate"]);
        assert_eq!(
            [&entry["name"], &entry["chip"]],
            [image.name(), image.chip().name()]
        );
        assert_eq!(
            (&entry["sample_rate"], &entry["flash"]),
            (rate, &flash.into())
        );
        assert_eq!(entry["default"], image == Image::Tiny13);
        let row: Vec<_> = table
            .lines()
            .nth(index + 1)
            .unwrap()
            .split_whitespace()
            .collect();
        assert_eq!(
            row[..6].join(" "),
            format!("{image} {} {rate} Hz {flash} B", image.chip().name())
        );
    }
}

#[test]
fn every_shell_gets_a_script() {
    for shell in ["bash", "elvish", "fish", "PowerShell", "zsh"] {
        let script = text(&Folder::new().run(&format!("completions {shell}")).stdout);
        assert!(
            script.contains("choruses") && script.contains("programmer"),
            "{shell}"
        );
    }
}

#[test]
fn bash_completes_an_images_name() {
    let folder = Folder::new();
    fs::write(folder.path("script"), folder.run("completions bash").stdout).unwrap();
    let keystrokes = "source ./script; COMP_WORDS=(bluesbox export --image tiny13-); COMP_CWORD=3
        _bluesbox bluesbox tiny13- --image; echo ${COMPREPLY[@]}";
    let mut bash = Command::new("bash");
    let output = bash
        .current_dir(folder.path("."))
        .args(["-c", keystrokes])
        .output()
        .unwrap();
    assert_eq!(text(&output.stdout), "tiny13-classic\n");
}

#[test]
fn a_closed_pipe_is_no_error() {
    for line in ["images", "completions zsh", "export -o a.mid"] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = Folder::new().command(line).stdout(closed).output().unwrap();
        assert!(output.status.success(), "{line}: {}", text(&output.stderr));
    }
}
