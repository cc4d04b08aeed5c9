//! Figures as rectangles, lines and text in points, which templates turn into SVG or TikZ.
//!
//! A plotting crate would give the SVG, but not the same picture in TikZ with labels in the document's own font.

use serde::Serialize;

pub const BLACK: &str = "222222";
pub const GREY: &str = "A8A8A8";
pub const PALE: &str = "E6E6E6";
pub const RED: &str = "B2182B";
pub const ORANGE: &str = "F4A582";

/// The size of every figure, and the corners of the area inside its axes. The origin is at the bottom left.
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

/// Round numbers from 0 to `top`, with their labels.
pub fn ticks(top: f64) -> Vec<(f64, String)> {
    let steps = (0..12).flat_map(|k| [1, 2, 5].map(|digit| digit * 10u64.pow(k)));
    let step = steps.into_iter().find(|&step| top / step as f64 <= 7.0).unwrap_or(1);
    (0..=top as u64).step_by(step as usize).map(|value| (value as f64, value.to_string())).collect()
}

/// An axis: its title, its range and its ticks.
pub type Axis<'a> = (&'a str, [f64; 2], Vec<(f64, String)>);

impl Plot {
    /// Draws the axes and a legend.
    pub fn new(name: &str, caption: impl ToString, [x, y]: [Axis; 2], legend: &[(&'static str, &str)]) -> Self {
        let mut plot = Self {
            name: name.into(),
            caption: caption.to_string(),
            size: SIZE,
            shapes: Vec::new(),
            ranges: [x.1, y.1],
        };
        let [left, bottom, right, top] = FRAME;
        plot.push("line", vec![[left, top], [left, bottom], [right, bottom]], BLACK);
        for (value, label) in x.2 {
            let at = plot.place([value, y.1[0]])[0];
            plot.push("line", vec![[at, bottom], [at, bottom - 3.0]], BLACK);
            plot.text([at, bottom - 12.0], "middle", &label);
        }
        for (value, label) in y.2 {
            let at = plot.place([x.1[0], value])[1];
            plot.push("line", vec![[left, at], [left - 3.0, at]], BLACK);
            plot.text([left - 5.0, at - 2.5], "end", &label);
        }
        plot.text([(left + right) / 2.0, 5.0], "middle", x.0);
        plot.text([4.0, top + 10.0], "start", y.0);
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
                + (FRAME[i + 2] - FRAME[i]) * (point[i] - self.ranges[i][0]) / (self.ranges[i][1] - self.ranges[i][0])
        })
    }

    fn push(&mut self, kind: &'static str, points: Vec<[f64; 2]>, colour: &'static str) {
        // One decimal keeps the files the same on every machine.
        let points = points.into_iter().map(|point| point.map(|x| (x * 10.0).round() / 10.0)).collect();
        self.shapes.push(Shape { kind, points, colour, text: String::new(), anchor: "" });
    }

    fn text(&mut self, at: [f64; 2], anchor: &'static str, text: &str) {
        self.push("text", vec![at], BLACK);
        self.shapes.last_mut().into_iter().for_each(|shape| (shape.text, shape.anchor) = (text.into(), anchor));
    }

    /// A filled rectangle between two corners, in the units of the axes.
    pub fn rectangle(&mut self, a: [f64; 2], b: [f64; 2], colour: &'static str) {
        let (a, b) = (self.place(a), self.place(b));
        self.push("rectangle", vec![[0, 1].map(|i| a[i].min(b[i])), [0, 1].map(|i| a[i].max(b[i]))], colour);
    }

    /// A line through points, in the units of the axes.
    pub fn line(&mut self, points: &[[f64; 2]], colour: &'static str) {
        self.push("line", points.iter().map(|&point| self.place(point)).collect(), colour);
    }

    /// Observed and expected counts up to x, on a logarithmic axis; each sample is (log₁₀ x, observed, expected).
    pub fn counts(name: &str, caption: impl ToString, titles: [&str; 2], samples: &[[f64; 3]]) -> Self {
        let (first, last) = (samples.first().map_or(0.0, |s| s[0]), samples.last().map_or(1.0, |s| s[0]));
        let top = samples.iter().map(|s| s[1].max(s[2])).fold(1.0, f64::max) * 1.05;
        let decades =
            (first.ceil() as i32..=(last + 1e-3) as i32).map(|k| (f64::from(k), format!("$10^{{{k}}}$"))).collect();
        let mut plot = Self::new(
            name,
            caption,
            [(titles[0], [first, last.max(first + 0.1)], decades), (titles[1], [0.0, top], ticks(top))],
            &[(BLACK, "observed"), (GREY, "expected")],
        );
        plot.line(&samples.iter().map(|s| [s[0], s[2]]).collect::<Vec<_>>(), GREY);
        plot.line(&samples.iter().map(|s| [s[0], s[1]]).collect::<Vec<_>>(), BLACK);
        plot
    }
}

/// Points for [`Plot::counts`], evenly spaced in log x from `first` to `last`.
pub fn samples(first: u64, last: u64, counts: impl Fn(u64) -> [f64; 2]) -> Vec<[f64; 3]> {
    let (low, high) = ((first as f64).log10(), (last.max(first) as f64).log10());
    let sample = |i: u32| {
        let log = low + (high - low) * f64::from(i) / 120.0;
        let [observed, expected] = counts((10f64.powf(log) + 1e-3) as u64);
        [log, observed, expected]
    };
    (0..=120).map(sample).collect()
}
