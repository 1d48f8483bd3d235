//! Line charts as SVG, with the legend beside the plot so that it hides nothing.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

const PLOT_SIZE: (u32, u32) = (720, 500);
const LEGEND_ROW: i32 = 22;
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

/// A value and its standard error.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub error: f64,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A solid line through dots with error bars.
    Measured,
    /// A dashed line.
    Bound,
    /// Open rings.
    Published,
}

/// One curve. Series of the same `colour` number belong together.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Series {
    pub label: String,
    pub stroke: Stroke,
    pub colour: usize,
    pub points: Vec<Point>,
}

/// A chart. Its text is escaped.
#[derive(Clone, Debug)]
pub struct Chart {
    labels: [String; 3],
    /// Whether the horizontal and the vertical axis are logarithmic.
    pub is_logarithmic: [bool; 2],
    /// The curves, in the order of the legend.
    pub series: Vec<Series>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

impl Chart {
    /// An empty chart with linear axes.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            labels: [title, x_label, y_label].map(String::from),
            is_logarithmic: [false; 2],
            series: Vec::new(),
        }
    }

    /// The SVG document.
    ///
    /// # Errors
    ///
    /// The layout fails.
    pub fn to_svg(&self) -> Result<String> {
        let longest =
            self.series.iter().map(|series| series.label.chars().count()).max().unwrap_or(0);
        let size = (
            PLOT_SIZE.0 + 60 + 7 * longest as u32,
            PLOT_SIZE.1.max(80 + LEGEND_ROW as u32 * self.series.len() as u32),
        );
        let mut svg = String::new();
        {
            let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            root.fill(&WHITE)?;
            let (plot, legend) = root.split_horizontally(PLOT_SIZE.0);
            self.draw_plot(&root, &plot)?;
            for (row, series) in (0..).zip(&self.series) {
                let y = 56 + LEGEND_ROW * row;
                series.draw(&legend, &[(4, y), (36, y)], &[((20, y), y, y)])?;
                legend.draw_text(&series.label, &(FONT, 15).into(), (44, y - 5))?;
            }
            root.present()?;
        }
        Ok(svg)
    }

    fn scaled(&self, axis: usize, value: f64) -> f64 {
        if self.is_logarithmic[axis] { libm::log10(value.max(1e-300)) } else { value }
    }

    fn range(&self, axis: usize) -> std::ops::Range<f64> {
        let ends = |point: &Point| {
            if axis == 0 { [point.x; 2] } else { [point.y - point.error, point.y + point.error] }
        };
        let values = self
            .series
            .iter()
            .flat_map(|series| &series.points)
            .flat_map(ends)
            .map(|value| self.scaled(axis, value));
        let (low, high) = values
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let margin = if high - low > 1e-9 { 0.04 * (high - low) } else { 0.5 };
        if low <= high { low - margin..high + margin } else { 0.0..1.0 }
    }

    fn tick(&self, axis: usize, value: f64) -> String {
        let short = |value: f64| ((value * 1e9).round() / 1e9 + 0.0).to_string();
        let is_whole = (value - value.round()).abs() < 1e-9;
        let counts = axis == 0
            && self
                .series
                .iter()
                .flat_map(|series| &series.points)
                .all(|point| point.x.fract() == 0.0);
        match self.is_logarithmic[axis] {
            true => short(format!("{:.1e}", libm::exp10(value)).parse().unwrap_or_default()),
            false if counts && !is_whole => String::new(),
            false => short(value),
        }
    }

    fn draw_plot(&self, root: &Area<'_>, area: &Area<'_>) -> Result<()> {
        let [title, x_label, y_label] = &self.labels;
        let mut chart = ChartBuilder::on(area)
            .caption(title, (FONT, 19))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(66)
            .build_cartesian_2d(self.range(0), self.range(1))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 17))
            .x_label_formatter(&|&value| self.tick(0, value))
            .y_label_formatter(&|&value| self.tick(1, value))
            .x_desc(x_label)
            .y_desc(y_label)
            .draw()?;
        let pixel = |x: f64, y: f64| chart.backend_coord(&(self.scaled(0, x), self.scaled(1, y)));
        for series in &self.series {
            let mark = |&Point { x, y, error }: &Point| {
                (pixel(x, y), pixel(x, y - error).1, pixel(x, y + error).1)
            };
            let marks = Vec::from_iter(series.points.iter().map(mark));
            series.draw(root, &Vec::from_iter(marks.iter().map(|mark| mark.0)), &marks)?;
        }
        Ok(())
    }
}

impl Series {
    /// Each mark is a pixel, and the heights of the ends of its error bar.
    fn draw(
        &self,
        area: &Area<'_>,
        path: &[(i32, i32)],
        marks: &[((i32, i32), i32, i32)],
    ) -> Result<()> {
        let colour = COLOURS[self.colour % COLOURS.len()];
        match self.stroke {
            Stroke::Measured => area.draw(&PathElement::new(path, colour.stroke_width(2)))?,
            Stroke::Bound => area.draw(&DashedPathElement::new(
                path.iter().copied(),
                7,
                5,
                colour.stroke_width(2),
            ))?,
            Stroke::Published => {}
        }
        for &(centre @ (x, _), low, high) in marks {
            match self.stroke {
                Stroke::Published => area.draw(&Circle::new(centre, 6, colour.stroke_width(1)))?,
                Stroke::Bound if path.iter().any(|&point| point != centre) => {}
                _ => area.draw(&Circle::new(centre, 3, colour.filled()))?,
            }
            if low - high > 4 {
                area.draw(&PathElement::new([(x, low), (x, high)], colour.stroke_width(1)))?;
            }
        }
        Ok(())
    }
}
