//! A solution as SVG: a tour over its clusters, or a Gantt chart. It holds no text from any file.

use std::f64::consts::TAU;
use std::io::{self, Write};

use askama::Template;

use crate::problem::{Cities, Data, FlowShop, Metric};
use crate::{Problem, Solved};

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 50.0;
/// The height of a machine in a Gantt chart.
const ROW: f64 = 26.0;

impl Problem {
    /// Draws a solution of this problem. An assignment has no picture, and neither has a result without
    /// a permutation: both are an error.
    pub fn write_picture(&self, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
        let order = solved.permutation.as_deref().unwrap_or_default();
        match (&self.0, self.objective(order)) {
            (Data::Tsp(cities), Some(length)) => tour(cities, order, length, &solved.clusters, out),
            (Data::FlowShop(shop), Some(makespan)) => gantt(shop, order, makespan, out),
            _ => Err(io::Error::other("only a tour or a flow shop schedule has a picture")),
        }
    }
}

#[derive(Template)]
#[template(path = "tour.svg")]
struct Tour<'a> {
    title: String,
    height: f64,
    radius: f64,
    /// Where each city is drawn.
    points: Vec<(f64, f64)>,
    /// The same in the order of the tour.
    stops: Vec<(f64, f64)>,
    clusters: &'a [Vec<usize>],
}

#[derive(Template)]
#[template(path = "gantt.svg")]
struct Gantt {
    title: String,
    height: f64,
    /// The top of each machine's row, and its number.
    machines: Vec<(f64, usize)>,
    /// The place of each mark on the time axis, and its time.
    ticks: Vec<(f64, i64)>,
    /// Each job's number, and its bar on each machine.
    jobs: Vec<(usize, Vec<Bar>)>,
}

struct Bar {
    x: f64,
    y: f64,
    width: f64,
    /// Whether the job's number fits into it.
    is_labeled: bool,
}

/// Hues a golden angle apart, so that neighbors differ most.
fn color(number: usize, lightness: u32) -> String {
    format!("hsl({:.0},65%,{lightness}%)", number as f64 * 137.508 % 360.0)
}

fn tour(
    cities: &Cities,
    order: &[usize],
    length: i64,
    clusters: &[Vec<usize>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut points = cities.points.clone();
    let mut title = format!("A tour of {} cities, of length {length}", cities.count);
    if cities.metric == Some(Metric::Geographic) {
        points.iter_mut().for_each(|point| point.reverse());
    }
    if clusters.len() > 1 {
        title += &format!(", over {} clusters", clusters.len());
    }
    if points.is_empty() {
        title += ". The file has no map, so they stand in a circle";
        let angle = |city: usize| TAU * city as f64 / cities.count as f64;
        points = (0..cities.count).map(|city| [angle(city).sin(), angle(city).cos()]).collect();
    }
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
        let values = points.iter().map(|point| point[axis]);
        [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
    });
    let scale = (WIDTH - 2.0 * MARGIN) / (right - left).max(top - bottom).max(1e-9);
    let at = |city: usize| {
        (MARGIN + scale * (points[city][0] - left), MARGIN + 10.0 + scale * (top - points[city][1]))
    };
    let whole = [order.to_vec()];
    let picture = Tour {
        title,
        height: 2.0 * MARGIN + scale * (top - bottom),
        radius: (130.0 / (cities.count as f64).sqrt()).clamp(0.6, 6.0),
        points: (0..cities.count).map(at).collect(),
        stops: order.iter().map(|&city| at(city)).collect(),
        clusters: if clusters.is_empty() { &whole } else { clusters },
    };
    picture.write_into(out)
}

fn gantt(shop: &FlowShop, order: &[usize], makespan: i64, out: &mut dyn Write) -> io::Result<()> {
    let scale = (WIDTH - 2.0 * MARGIN) / makespan.max(1) as f64;
    let x = |time: i64| MARGIN + scale * time as f64;
    let y = |machine: usize| MARGIN + ROW * machine as f64;
    // The axis has at most ten steps, each of 1, 2 or 5 times a power of ten.
    let steps = [1, 2, 5, 10].map(|step| step * 10i64.pow((makespan / 10).max(1).ilog10()));
    let step = steps.into_iter().find(|step| 10 * step >= makespan).unwrap_or(makespan);
    let mut free = vec![0; shop.machines];
    let bars = |&job: &usize| {
        shop.append(&mut free, job);
        let label_width = 6.0 * f64::from((job + 1).ilog10() + 1) + 2.0;
        let bar = |(machine, (&end, &time)): (usize, (&i64, &i64))| {
            let width = scale * time as f64;
            Bar { x: x(end - time), y: y(machine), width, is_labeled: width > label_width }
        };
        (job + 1, free.iter().zip(shop.job(job)).enumerate().map(bar).collect())
    };
    let size = format!("{} jobs on {} machines", order.len(), shop.machines);
    let picture = Gantt {
        title: format!("{size}, with makespan {makespan}"),
        height: y(shop.machines) + 40.0,
        machines: (0..shop.machines).map(|machine| (y(machine), machine + 1)).collect(),
        ticks: (0..=makespan).step_by(step as usize).map(|time| (x(time), time)).collect(),
        jobs: order.iter().map(bars).collect(),
    };
    picture.write_into(out)
}
