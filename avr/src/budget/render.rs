//! Reports as text, Markdown and JSON.

use super::report::{Frame, Interrupt, Report};

/// One headline figure.
struct Headline<'a> {
    title: &'static str,
    unit: &'static str,
    value: Option<u32>,
    at_least: u32,
    limit: Option<u32>,
    change: Option<i64>,
    reason: Option<&'a str>,
}

impl Headline<'_> {
    fn amount(&self) -> String {
        amount(self.value, self.at_least, self.unit)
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

fn amount(bound: Option<u32>, at_least: u32, unit: &str) -> String {
    match bound {
        Some(bound) => format!("{bound} {unit}"),
        None => format!("unknown, at least {at_least} {unit}"),
    }
}

fn headlines(report: &Report) -> [Headline<'_>; 5] {
    let Report { chip, limits, .. } = report;
    let change = report.change.unwrap_or_default();
    let within = |asked: Option<u32>, capacity: u32| Some(asked.unwrap_or(capacity).min(capacity));
    let bytes = |title, value, at_least, change| Headline {
        title,
        unit: "B",
        value,
        at_least,
        limit: None,
        change,
        reason: None,
    };
    let ram_change = change
        .ram_static
        .zip(change.stack_bound)
        .map(|(a, b)| a + b);
    [
        Headline {
            limit: within(limits.flash, chip.flash_bytes()),
            ..bytes("Flash", Some(report.flash), report.flash, change.flash)
        },
        Headline {
            reason: report.ram_static_reason.as_deref(),
            ..bytes(
                "Static RAM",
                report.ram_static,
                report.ram_static_at_least,
                change.ram_static,
            )
        },
        Headline {
            reason: report.stack_bound_reason.as_deref(),
            limit: limits.stack,
            ..bytes(
                "Stack",
                report.stack_bound,
                report.stack_at_least,
                change.stack_bound,
            )
        },
        Headline {
            limit: within(limits.ram, chip.ram_bytes()),
            ..bytes(
                "RAM in all",
                report.ram(),
                report.ram_at_least(),
                ram_change,
            )
        },
        Headline {
            unit: "cycles",
            // The slowest interrupt may be held to a limit of its own.
            limit: limits.isr_cycles.filter(|_| {
                report
                    .interrupts
                    .iter()
                    .all(|interrupt| interrupt.cycles_limit == limits.isr_cycles)
            }),
            reason: report.isr_cycles_bound_reason.as_deref(),
            ..bytes(
                "Interrupt",
                report.isr_cycles_bound,
                report.isr_cycles_at_least,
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
    let has_own_limits = report
        .interrupts
        .iter()
        .any(|interrupt| interrupt.cycles_limit != report.limits.isr_cycles);
    let interrupt = |interrupt: &Interrupt| {
        let parts = [
            Some(interrupt.name.into()),
            interrupt
                .cycles_limit
                .filter(|_| has_own_limits)
                .map(|limit| format!("limit {limit}")),
            interrupt
                .stack_bound
                .map(|bytes| format!("{bytes} B of stack")),
            (!interrupt.changes.is_empty()).then(|| format!("changes {}", interrupt.changes)),
            interrupt.cycles_bound_reason.clone(),
        ];
        let cycles = amount(interrupt.cycles_bound, interrupt.cycles_at_least, "cycles");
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
    let listings: [Listing; 5] = [
        (
            "Deepest stack found",
            report.stack_found.iter().map(frame).collect(),
        ),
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
    let assumptions = report.assumptions.iter().map(|text| ("Assumed", text));
    let notes = assumptions.chain(report.notes.iter().map(|note| ("Note", note)));
    notes.chain(report.failures.iter().map(|failure| ("FAILED", failure)))
}

fn verdict(report: &Report) -> &'static str {
    match (report.ok, report.complete) {
        (false, _) => "FAILED",
        (true, false) => "incomplete",
        (true, true) => "ok",
    }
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
        for headline in headlines(report) {
            let reason = headline
                .reason
                .map(|reason| format!(": {reason}"))
                .unwrap_or_default();
            lines.push(format!(
                "  {:<12}{}{}{reason}",
                headline.title,
                headline.amount(),
                headline.context()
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
        let figures = headlines(report)
            .map(|headline| headline.amount() + &headline.context())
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
        let unknowns = headlines(report).into_iter().filter_map(|headline| {
            Some(format!(
                "- {name}: {} is unknown: {}",
                headline.title,
                escape(headline.reason?)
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
