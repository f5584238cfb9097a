//! An earlier JSON report, to compare with.

use std::path::Path;

use serde_json::Value;

use super::report::{Change, FORMAT_VERSION, Report};
use crate::{Error, Result, input};

const MAX_FILE_BYTES: u64 = 4 << 20;

/// The figures of an earlier `bluesbox budget --json`.
#[derive(Debug, Clone)]
pub struct Baseline(Vec<Entry>);

#[derive(Debug, Clone)]
struct Entry {
    name: String,
    flash: Option<u32>,
    ram_static: Option<u32>,
    stack_bound: Option<u32>,
    isr_cycles_bound: Option<u32>,
}

impl Entry {
    /// Other keys are passed over, so that later versions can add them.
    fn read(report: &Value) -> std::result::Result<Self, String> {
        let number = |key: &str| match &report[key] {
            Value::Null => Ok(None),
            value => whole_number(value)
                .map(Some)
                .ok_or(format!("{key} is {value}, not a whole number")),
        };
        if let Some(version) = number("format_version")?.filter(|&version| version > FORMAT_VERSION)
        {
            return Err(format!("format_version {version} needs a newer bluesbox"));
        }
        let name = report["name"]
            .as_str()
            .filter(|_| report.get("flash").is_some());
        Ok(Self {
            name: name.ok_or("an entry lacks its name or flash")?.into(),
            flash: number("flash")?,
            ram_static: number("ram_static")?,
            stack_bound: number("stack_bound")?,
            isr_cycles_bound: number("isr_cycles_bound")?,
        })
    }
}

/// Reads 16, and also the 16.0 or "16" that other tools make of it.
fn whole_number(value: &Value) -> Option<u32> {
    let number = value
        .as_f64()
        .or_else(|| value.as_str()?.trim().parse().ok())?;
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}

impl Baseline {
    /// Reads a file of at most 4 MiB, in UTF-8 or UTF-16.
    pub fn load(path: &Path) -> Result<Self> {
        let text = input::decode_text(&input::read(path, "a baseline", MAX_FILE_BYTES)?);
        let entries = match serde_json::from_str(&text) {
            Ok(Value::Array(reports)) => reports.iter().map(Entry::read).collect(),
            // One report alone is what `jq '.[0]'` or PowerShell leaves of a list of one.
            Ok(report) => Entry::read(&report).map(|entry| vec![entry]),
            Err(cause) => Err(cause.to_string()),
        };
        entries.map(Self).map_err(|cause| {
            Error::bad_input(format!(
                "{} is not a baseline: {cause}; make one with `bluesbox budget --json > FILE`",
                path.display()
            ))
        })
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
                flash: less(Some(report.flash), entry.flash),
                ram_static: less(report.ram_static, entry.ram_static),
                stack_bound: less(report.stack_bound, entry.stack_bound),
                isr_cycles_bound: less(report.isr_cycles_bound, entry.isr_cycles_bound),
            });
        }
    }
}
