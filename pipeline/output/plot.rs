//! Figures as rectangles, lines and text in points, which templates turn into SVG or TikZ.
//!
//! A plotting crate would give the SVG, but not the same picture in TikZ with labels in the
//! document's own font.

use serde::{Deserialize, Serialize};

pub const BLACK: &str = "222222";
pub const GREY: &str = "A8A8A8";
pub const PALE: &str = "E6E6E6";
pub const RED: &str = "B2182B";
pub const ORANGE: &str = "F4A582";
/// For the lines of one figure, in turn.
pub const COLOURS: [&str; 4] = [BLACK, RED, ORANGE, GREY];

/// The size of every figure, and the corners of the area inside its axes. The origin is at the
/// bottom left.
const SIZE: [f64; 2] = [330.0, 215.0];
const FRAME: [f64; 4] = [38.0, 30.0, 322.0, 192.0];

#[derive(Clone, Debug, Serialize)]
struct Shape {
    /// `rectangle`, `line` or `text`.
    kind: &'static str,
    points: Vec<[f64; 2]>,
    colour: &'static str,
    text: String,
    /// For text: `start`, `middle` or `end`.
    anchor: &'static str,
}

/// A figure with two linear axes.
#[derive(Clone, Debug, Serialize)]
pub struct Plot {
    pub name: String,
    pub caption: String,
    size: [f64; 2],
    shapes: Vec<Shape>,
    #[serde(skip)]
    ranges: [[f64; 2]; 2],
}

/// A mark on an axis.
pub struct Tick {
    pub value: f64,
    pub label: String,
}

/// Round numbers from 0 to `top`.
pub fn ticks(top: f64) -> Vec<Tick> {
    let mut steps = (0..12).flat_map(|k| [1, 2, 5].map(|digit| digit * 10u64.pow(k)));
    let step = steps.find(|&step| top / step as f64 <= 7.0).unwrap_or(1);
    (0..=top as u64)
        .step_by(step as usize)
        .map(|n| Tick { value: n as f64, label: n.to_string() })
        .collect()
}

/// The powers of ten on an axis that holds logarithms.
pub fn decades([first, last]: [f64; 2]) -> Vec<Tick> {
    let exponents = first.ceil() as i32..=(last + 1e-3) as i32;
    exponents.map(|k| Tick { value: k.into(), label: format!("$10^{{{k}}}$") }).collect()
}

pub struct Axis<'a> {
    pub title: &'a str,
    pub range: [f64; 2],
    pub ticks: Vec<Tick>,
}

impl<'a> Axis<'a> {
    /// An axis from 0 to `top`, with round ticks.
    pub fn up_to(title: &'a str, top: f64) -> Self {
        Self { title, range: [0.0, top], ticks: ticks(top) }
    }
}

/// An observed and an expected count up to x.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub log_x: f64,
    pub observed: f64,
    pub expected: f64,
}

impl Plot {
    /// Draws the axes and a legend.
    pub fn new(name: &str, [x, y]: [Axis; 2], legend: &[(&'static str, &str)]) -> Self {
        let mut plot = Self {
            name: name.into(),
            caption: String::new(),
            size: SIZE,
            shapes: Vec::new(),
            ranges: [x.range, y.range],
        };
        let [left, bottom, right, top] = FRAME;
        plot.push("line", vec![[left, top], [left, bottom], [right, bottom]], BLACK);
        for Tick { value, label } in x.ticks {
            let at = plot.place([value, y.range[0]])[0];
            plot.push("line", vec![[at, bottom], [at, bottom - 3.0]], BLACK);
            plot.text([at, bottom - 12.0], "middle", &label);
        }
        for Tick { value, label } in y.ticks {
            let at = plot.place([x.range[0], value])[1];
            plot.push("line", vec![[left, at], [left - 3.0, at]], BLACK);
            plot.text([left - 5.0, at - 2.5], "end", &label);
        }
        plot.text([(left + right) / 2.0, 5.0], "middle", x.title);
        plot.text([4.0, top + 10.0], "start", y.title);
        let mut end = right;
        for (colour, label) in legend.iter().rev() {
            end -= 3.6 * super::markup::width(label) + 20.0;
            plot.push("rectangle", vec![[end + 6.0, top + 10.0], [end + 12.0, top + 16.0]], colour);
            plot.text([end + 15.0, top + 10.0], "start", label);
        }
        plot
    }

    fn place(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| {
            FRAME[i]
                + (FRAME[i + 2] - FRAME[i]) * (point[i] - self.ranges[i][0])
                    / (self.ranges[i][1] - self.ranges[i][0])
        })
    }

    fn push(&mut self, kind: &'static str, points: Vec<[f64; 2]>, colour: &'static str) {
        // One decimal keeps the files the same on every machine.
        let points =
            points.into_iter().map(|point| point.map(|x| (x * 10.0).round() / 10.0)).collect();
        self.shapes.push(Shape { kind, points, colour, text: String::new(), anchor: "" });
    }

    fn text(&mut self, at: [f64; 2], anchor: &'static str, text: &str) {
        self.push("text", vec![at], BLACK);
        if let Some(shape) = self.shapes.last_mut() {
            shape.text = text.into();
            shape.anchor = anchor;
        }
    }

    /// A filled rectangle between two corners, in the units of the axes.
    pub fn rectangle(&mut self, a: [f64; 2], b: [f64; 2], colour: &'static str) {
        let a = self.place(a);
        let b = self.place(b);
        self.push(
            "rectangle",
            vec![[0, 1].map(|i| a[i].min(b[i])), [0, 1].map(|i| a[i].max(b[i]))],
            colour,
        );
    }

    /// A line through points, in the units of the axes.
    pub fn line(&mut self, points: &[[f64; 2]], colour: &'static str) {
        self.push("line", points.iter().map(|&point| self.place(point)).collect(), colour);
    }

    /// Observed and expected counts up to x, on a logarithmic axis.
    pub fn counts(name: &str, [across, up]: [&str; 2], samples: &[Sample]) -> Self {
        let first = samples.first().map_or(0.0, |sample| sample.log_x);
        let last = samples.last().map_or(1.0, |sample| sample.log_x);
        let top =
            samples.iter().map(|sample| sample.observed.max(sample.expected)).fold(1.0, f64::max)
                * 1.05;
        let x = Axis {
            title: across,
            range: [first, last.max(first + 0.1)],
            ticks: decades([first, last]),
        };
        let mut plot =
            Self::new(name, [x, Axis::up_to(up, top)], &[(BLACK, "observed"), (GREY, "expected")]);
        plot.line(
            &samples.iter().map(|sample| [sample.log_x, sample.expected]).collect::<Vec<_>>(),
            GREY,
        );
        plot.line(
            &samples.iter().map(|sample| [sample.log_x, sample.observed]).collect::<Vec<_>>(),
            BLACK,
        );
        plot
    }
}

/// Points for [`Plot::counts`], evenly spaced in log x from `first` to `last`.
pub fn samples(
    first: u64,
    last: u64,
    observed: impl Fn(u64) -> usize,
    expected: impl Fn(u64) -> f64,
) -> Vec<Sample> {
    let low = (first as f64).log10();
    let high = (last.max(first) as f64).log10();
    let sample = |i: u32| {
        let log_x = low + (high - low) * f64::from(i) / 120.0;
        let x = (10f64.powf(log_x) + 1e-3) as u64;
        Sample { log_x, observed: observed(x) as f64, expected: expected(x) }
    };
    (0..=120).map(sample).collect()
}
