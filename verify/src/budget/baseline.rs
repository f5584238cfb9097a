//! An earlier JSON report, to compare with.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::report::{Change, FORMAT_VERSION, Report};
use crate::{Error, Result, input};

const MAX_FILE_BYTES: u64 = 4 << 20;
const MEND: &str = "make one with `bluesbox budget --json > FILE`";

/// The figures of an earlier `bluesbox budget --json`.
#[derive(Debug, Clone)]
pub struct Baseline(Vec<Entry>);

/// Other keys are passed over, so that later versions can add them.
#[derive(Debug, Clone, Deserialize)]
struct Entry {
    name: String,
    flash: u32,
    ram_static: Option<u32>,
    stack_bound: Option<u32>,
    isr_cycles_bound: Option<u32>,
}

impl Baseline {
    /// Reads a file of at most 4 MiB, in UTF-8 or UTF-16.
    pub fn load(path: &Path) -> Result<Self> {
        let text = input::decode_text(&input::read(path, "a baseline", MAX_FILE_BYTES)?);
        let refuse = |cause: String| Error::bad_input(format!("{} {cause}", path.display()));
        let malformed =
            |cause: serde_json::Error| refuse(format!("is not a baseline: {cause}; {MEND}"));
        // One report alone is what `jq '.[0]'` or PowerShell leaves of a list of one.
        let reports = match serde_json::from_str(&text).map_err(malformed)? {
            Value::Array(reports) => reports,
            report => vec![report],
        };
        let entries = reports.into_iter().map(|report| match report.get("format_version") {
            Some(version) if *version != FORMAT_VERSION => Err(refuse(format!(
                "has format_version {version}, and this bluesbox reads {FORMAT_VERSION}; update bluesbox, or {MEND}"
            ))),
            _ => serde_json::from_value(report).map_err(malformed),
        });
        entries.collect::<Result<_>>().map(Self)
    }

    /// Sets each report's `change`, or notes that the baseline lacks it. Reports are matched by
    /// name. A lone report also matches a lone entry, as the same program may be built elsewhere.
    pub fn compare(&self, reports: &mut [Report]) {
        let lone_pair = reports.len() == 1 && self.0.len() == 1;
        for report in reports {
            let Some(entry) = self
                .0
                .iter()
                .find(|entry| lone_pair || entry.name == report.name)
            else {
                report
                    .notes
                    .push("the baseline has no entry of this name".into());
                continue;
            };
            if entry.name != report.name {
                report
                    .notes
                    .push(format!("the baseline is that of {}", entry.name));
            }
            let less =
                |now: Option<u32>, then: Option<u32>| Some(i64::from(now?) - i64::from(then?));
            report.change = Some(Change {
                flash: less(Some(report.flash), Some(entry.flash)),
                ram_static: less(report.ram_static, entry.ram_static),
                stack_bound: less(report.stack_bound, entry.stack_bound),
                isr_cycles_bound: less(report.isr_cycles_bound, entry.isr_cycles_bound),
            });
        }
    }
}
