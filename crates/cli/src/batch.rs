//! Runs a command on each input row: in batches on all threads, in order, in bounded memory.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use serde_json::Value;

use crate::input::{Cell, Rows};
use crate::note;
use crate::output::Output;

/// A batch doubles while it stays below this many values and this much time.
const BATCH_VALUES: usize = 1 << 15;
const BATCH_TIME: Duration = Duration::from_millis(250);

/// `answer` gets a row's number, counted from 0, and its values, and returns its records.
pub(crate) fn for_each_row<C: Cell>(
    mut rows: Rows<C>,
    mut output: Output,
    answer: impl Fn(usize, Vec<C::Value>) -> Result<Vec<Value>> + Sync,
) -> Result<()> {
    // Results on a terminal are their own sign of progress.
    let is_watched = rows.is_interactive() || output.is_on_a_terminal();
    let progress = if is_watched { ProgressBar::hidden() } else { ProgressBar::no_length() };
    progress.set_style(ProgressStyle::with_template("{human_pos} rows in {elapsed}")?);
    // The first row alone sets the column widths, so that they do not depend on timing.
    let (mut done, mut size, name) = (0, 1, rows.name().to_owned());
    loop {
        let mut batch = Vec::new();
        let reading = rows.by_ref().take(size).try_for_each(|row| row.map(|row| batch.push(row)));
        let (count, start) = (batch.len(), Instant::now());
        let answers: Vec<_> = (batch.into_par_iter().enumerate())
            .map(|(i, (place, values))| {
                answer(done + i, values).with_context(|| format!("{name}: {place}"))
            })
            .collect();
        let mut records = Vec::new();
        let answering =
            answers.into_iter().try_for_each(|answer| answer.map(|answer| records.extend(answer)));
        output.write(&records)?;
        answering.and(reading)?;
        done += count;
        progress.set_position(done as u64);
        if count < size {
            break;
        }
        let has_room = start.elapsed() < BATCH_TIME
            && records.iter().map(values).sum::<usize>() + count * rows.length() < BATCH_VALUES;
        if !rows.is_interactive() {
            size = if has_room { 2 * size } else { size }.max(rayon::current_num_threads());
        }
    }
    progress.finish_and_clear();
    if done == 0 {
        note(format_args!("{name} has no rows"));
    }
    output.finish()
}

fn values(value: &Value) -> usize {
    match value {
        Value::Array(items) => items.first().map_or(0, values) * items.len(),
        Value::Object(fields) => fields.values().map(values).sum(),
        _ => 1,
    }
}
