//! Opens the web player at a song.

use std::io::{self, Write};
use std::path::PathBuf;

use bluesbox::export::{Export, Format};
use bluesbox::{Error, Result};

use crate::console;

/// The page stays in the temporary folder, as the browser reads it later and again on a reload.
pub fn open(export: &Export) -> Result<()> {
    export.check(Format::Html)?;
    let page = write(export).map_err(|cause| {
        Error::bad_input(format!(
            "cannot write the page to the temporary folder: {cause}; use `bluesbox export -o song.html`"
        ))
    })?;
    console::print(format_args!(
        "song {} is in {}",
        export.performance().number(),
        page.display()
    ))?;
    open::that(&page).map_err(|_| {
        Error::bad_input(format!(
            "cannot start a browser: open {} in one yourself",
            page.display()
        ))
    })
}

fn write(export: &Export) -> io::Result<PathBuf> {
    let mut file = tempfile::Builder::new()
        .prefix("bluesbox-")
        .suffix(".html")
        .tempfile()?;
    export.write(Format::Html, &mut file)?;
    file.flush()?;
    Ok(file.keep()?.1)
}
