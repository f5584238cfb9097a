//! Reports as text, Markdown and JSON.

use super::report::{Frame, Interrupt, Report};

/// One headline figure.
struct Row<'a> {
    title: &'static str,
    unit: &'static str,
    value: Option<u32>,
    limit: Option<u32>,
    change: Option<i64>,
    reason: Option<&'a str>,
}

impl Row<'_> {
    fn amount(&self) -> String {
        self.value
            .map_or("unknown".into(), |value| format!("{value} {}", self.unit))
    }

    /// The limit and the change, each with a leading space.
    fn context(&self) -> String {
        let limit = match (self.value, self.limit) {
            (_, None) => String::new(),
            (Some(_), Some(limit)) => format!(" of {limit}"),
            (None, Some(limit)) => format!(", limit {limit}"),
        };
        match self.change {
            None => limit,
            Some(0) => format!("{limit} (no change)"),
            Some(change) => format!("{limit} ({change:+})"),
        }
    }
}

fn rows(report: &Report) -> [Row<'_>; 5] {
    let Report { chip, limits, .. } = report;
    let change = report.change.unwrap_or_default();
    let within = |asked: Option<u32>, capacity: u32| Some(asked.unwrap_or(capacity).min(capacity));
    let bytes = |title, value, change| Row {
        title,
        unit: "B",
        value,
        limit: None,
        change,
        reason: None,
    };
    let ram_change = change
        .ram_static
        .zip(change.stack_bound)
        .map(|(a, b)| a + b);
    [
        Row {
            limit: within(limits.flash, chip.flash_bytes()),
            ..bytes("Flash", Some(report.flash), change.flash)
        },
        Row {
            reason: report.ram_static_reason.as_deref(),
            ..bytes("Static RAM", report.ram_static, change.ram_static)
        },
        Row {
            reason: report.stack_bound_reason.as_deref(),
            ..bytes("Stack", report.stack_bound, change.stack_bound)
        },
        Row {
            limit: within(limits.ram, chip.ram_bytes()),
            ..bytes("RAM in all", report.ram(), ram_change)
        },
        Row {
            unit: "cycles",
            limit: limits.isr_cycles,
            reason: report.isr_cycles_bound_reason.as_deref(),
            ..bytes(
                "Interrupt",
                report.isr_cycles_bound,
                change.isr_cycles_bound,
            )
        },
    ]
}

/// A heading, and under it amounts with what they belong to.
type Listing = (&'static str, Vec<(String, String)>);

fn listings(report: &Report) -> impl Iterator<Item = Listing> {
    let frame = |frame: &Frame| {
        let context = frame.interrupt.map(|name| format!(", in interrupt {name}"));
        (
            format!("{} B", frame.bytes),
            frame.function.clone() + &context.unwrap_or_default(),
        )
    };
    let interrupt = |interrupt: &Interrupt| {
        let parts = [
            Some(interrupt.name.into()),
            interrupt
                .stack_bound
                .map(|bytes| format!("{bytes} B of stack")),
            (!interrupt.changes.is_empty()).then(|| format!("changes {}", interrupt.changes)),
            interrupt.cycles_bound_reason.clone(),
        ];
        let cycles = interrupt
            .cycles_bound
            .map_or("unknown".into(), |n| format!("{n} cycles"));
        (
            cycles,
            parts.into_iter().flatten().collect::<Vec<_>>().join("; "),
        )
    };
    let symbols = |memory| {
        let symbols = report
            .symbols
            .iter()
            .filter(|symbol| symbol.memory == memory);
        symbols
            .map(|symbol| (format!("{} B", symbol.bytes), symbol.name.clone()))
            .collect()
    };
    let listings: [Listing; 4] = [
        ("Deepest stack", report.stack.iter().map(frame).collect()),
        (
            "Interrupts",
            report.interrupts.iter().map(interrupt).collect(),
        ),
        ("Largest in flash", symbols("flash")),
        ("Largest in RAM", symbols("ram")),
    ];
    listings
        .into_iter()
        .filter(|(_, entries)| !entries.is_empty())
}

fn remarks(report: &Report) -> impl Iterator<Item = (&'static str, &String)> {
    let notes = report.notes.iter().map(|note| ("Note", note));
    notes.chain(report.failures.iter().map(|failure| ("FAILED", failure)))
}

fn verdict(report: &Report) -> &'static str {
    if report.ok { "ok" } else { "FAILED" }
}

/// Joins lines. Names from users' files must not add lines or steer the terminal.
fn join(lines: Vec<String>) -> String {
    let lines: Vec<_> = lines
        .iter()
        .map(|line| line.replace(char::is_control, "\u{FFFD}"))
        .collect();
    lines.join("\n").trim_end().into()
}

/// Reports for a terminal.
pub fn to_text(reports: &[Report]) -> String {
    let mut lines = Vec::new();
    for report in reports {
        lines.push(format!(
            "{} ({}): {}",
            report.name,
            report.chip,
            verdict(report)
        ));
        for row in rows(report) {
            let reason = row
                .reason
                .map(|reason| format!(": {reason}"))
                .unwrap_or_default();
            lines.push(format!(
                "  {:<12}{}{}{reason}",
                row.title,
                row.amount(),
                row.context()
            ));
        }
        for (heading, entries) in listings(report) {
            lines.push(format!("  {heading}"));
            let width = entries
                .iter()
                .map(|(amount, _)| amount.len())
                .max()
                .unwrap_or(0);
            lines.extend(
                entries
                    .iter()
                    .map(|(amount, what)| format!("    {amount:>width$}  {what}")),
            );
        }
        lines.extend(remarks(report).map(|(kind, text)| format!("  {kind}: {text}")));
        lines.push(String::new());
    }
    join(lines)
}

/// Reports as a Markdown table with the details folded under it, for a CI summary.
pub fn to_markdown(reports: &[Report]) -> String {
    let mut lines = vec![
        "| Program | Chip | Flash | Static RAM | Stack | RAM in all | Interrupt | Result |".into(),
        "|---|---|--:|--:|--:|--:|--:|---|".into(),
    ];
    for report in reports {
        let figures = rows(report)
            .map(|row| row.amount() + &row.context())
            .join(" | ");
        let name = escape(&report.name);
        lines.push(format!(
            "| {name} | {} | {figures} | {} |",
            report.chip,
            verdict(report)
        ));
    }
    lines.push(String::new());
    for report in reports {
        let name = escape(&report.name);
        let unknowns = rows(report).into_iter().filter_map(|row| {
            Some(format!(
                "- {name}: {} is unknown: {}",
                row.title,
                escape(row.reason?)
            ))
        });
        lines.extend(unknowns);
        lines.extend(
            remarks(report).map(|(kind, text)| format!("- {name}: **{kind}**: {}", escape(text))),
        );
    }
    for report in reports {
        let name = report.name.replace('&', "&amp;").replace('<', "&lt;");
        lines.extend([String::new(), format!("<details><summary>{name}</summary>")]);
        for (heading, entries) in listings(report) {
            lines.extend([
                String::new(),
                format!("| | {heading} |"),
                "|--:|---|".into(),
            ]);
            lines.extend(
                entries
                    .iter()
                    .map(|(amount, what)| format!("| {amount} | {} |", escape(what))),
            );
        }
        lines.extend([String::new(), "</details>".into()]);
    }
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    join(lines)
}

fn escape(text: &str) -> String {
    let escaped = |character| "\\`*_[]<>|&~$".contains(character).then_some('\\');
    text.chars()
        .flat_map(|character| escaped(character).into_iter().chain([character]))
        .collect()
}

/// Reports as a JSON list, which can be stored as a [`Baseline`](super::Baseline).
pub fn to_json(reports: &[Report]) -> String {
    serde_json::to_string_pretty(reports).expect("a report holds only text, numbers and lists")
}
