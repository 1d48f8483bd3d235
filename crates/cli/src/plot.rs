//! The chart of a simulation's records.

use serde_json::Value;

use crate::chart::{Chart, Point, Series, Stroke};

/// The parameters that can be swept, most wanted on the horizontal axis first.
const AXES: [(&str, &str); 5] = [
    ("bits", "bits"),
    ("k", "dimension k"),
    ("n", "length n"),
    ("q", "field order q"),
    ("effort", "effort"),
];

pub(crate) fn sweep_chart(records: &[Value]) -> Chart {
    let varies = |name: &str| {
        let mut values = records.iter().filter_map(|record| record.get(name));
        values.next().is_some_and(|first| values.any(|value| value != first))
    };
    let is_chordal = records.iter().any(|record| record.get("bits").is_some());
    let (axis, label) =
        AXES.into_iter().find(|(name, _)| varies(name)).unwrap_or(AXES[usize::from(!is_chordal)]);
    // A codebook's q and k follow from its bits.
    let names = if is_chordal { &["n"][..] } else { &["q", "n"] };
    let qualifier = |record: &Value, names: &[&str]| {
        let shown = names.iter().filter(|&&name| name != axis && varies(name));
        shown
            .filter_map(|name| Some(format!(", {name} = {}", record.get(name)?)))
            .collect::<String>()
    };

    let measure = if is_chordal { "mean chordal distance" } else { "mean Hamming distance" };
    let mut chart = Chart::new("Mean distance, with one standard error", label, measure);
    let span = Vec::from_iter(records.iter().filter_map(|record| record[axis].as_f64()));
    for record in records {
        let (real, code) =
            (|name: &str| record[name].as_f64().unwrap_or_default(), qualifier(record, names));
        let method = format!(
            "{}{code}{}",
            record["method"].as_str().unwrap_or_default(),
            qualifier(record, &["effort"])
        );
        // A method that takes no effort is level across an axis of efforts.
        for x in record[axis].as_f64().map_or_else(|| span.clone(), |x| vec![x]) {
            add(
                &mut chart,
                &method,
                Stroke::Measured,
                Point { x, y: real("mean_distance"), error: real("distance_se") },
            );
            add(
                &mut chart,
                &format!("random code{code}"),
                Stroke::Bound,
                Point { x, y: real("random_code"), error: 0.0 },
            );
        }
    }
    chart.series.sort_by_key(|series| series.stroke == Stroke::Bound);
    chart.series.iter_mut().for_each(|series| series.points.sort_by(|a, b| a.x.total_cmp(&b.x)));
    chart
}

fn add(chart: &mut Chart, label: &str, stroke: Stroke, point: Point) {
    match chart.series.iter_mut().find(|series| series.label == label) {
        Some(series) => series.points.push(point),
        None => chart.series.push(Series {
            label: label.into(),
            stroke,
            colour: chart.series.len(),
            points: vec![point],
        }),
    }
}
