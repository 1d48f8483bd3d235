//! Records as the cells of a table or a CSV file. A list fills one cell, separated by spaces.

use std::fmt::Write;

use serde_json::Value;

/// How values become cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    /// Whether real numbers are cut to six digits. Coordinates never are.
    pub(super) is_rounded: bool,
    /// The width that list entries and long integers are padded to.
    pub(super) digits: usize,
}

impl Style {
    pub(super) fn cell(self, value: &Value) -> String {
        let (mut text, digits) = (String::new(), self.digits);
        // Writing to a string cannot fail.
        let _ = match value {
            Value::Null => Ok(()),
            Value::String(value) => write!(text, "{value:>digits$}"),
            Value::Number(number) => {
                match number.as_f64().filter(|_| self.is_rounded && number.is_f64()) {
                    Some(real) => write!(text, "{}", six_digits(real)),
                    None => write!(text, "{number}"),
                }
            }
            Value::Array(items) => items.iter().enumerate().try_for_each(|(i, item)| {
                text.push_str(if i == 0 { "" } else { " " });
                match (item.as_u64(), item.get(0).zip(item.get(1))) {
                    (Some(count), _) => write!(text, "{count:digits$}"),
                    (_, Some((re, im))) => write!(
                        text,
                        "{re}{}{im}j",
                        if im.as_f64().is_some_and(f64::is_sign_negative) { "" } else { "+" }
                    ),
                    _ => write!(text, "{}", self.cell(item)),
                }
            }),
            other => write!(text, "{other}"),
        };
        text
    }
}

fn six_digits(real: f64) -> String {
    let scientific = format!("{real:.5e}");
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        _ if real.fract() == 0.0 && real.abs() < 1e15 => format!("{real}"),
        Some(exponent @ -4..=5) => format!("{real:.*}", (5 - exponent) as usize),
        _ => scientific,
    }
}

/// One line of a table. A cell that is wider than its column pushes the later ones along.
pub(super) fn aligned(cells: &[String], widths: &[usize]) -> String {
    let mut line = String::new();
    for (cell, &width) in cells.iter().zip(widths) {
        line.push_str(cell);
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.len()) + 2));
    }
    line.truncate(line.trim_end().len());
    line + "\n"
}
