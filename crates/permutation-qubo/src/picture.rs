//! A solution as SVG: a tour over its clusters, or a Gantt chart. It holds no text from any file.

use std::f64::consts::TAU;
use std::io::{self, Write};

use crate::problem::{Cities, Data, FlowShop, Metric};
use crate::{Problem, Solved};

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 50.0;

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

fn open(height: f64, title: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0}" width="{WIDTH}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(
        out,
        r#"<rect width="100%" height="100%" fill="white"/><text x="{MARGIN}" y="28" font-size="18">{title}</text>"#
    )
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
    open(2.0 * MARGIN + scale * (top - bottom), &title, out)?;

    let radius = (130.0 / (cities.count as f64).sqrt()).clamp(0.6, 6.0);
    write!(
        out,
        r##"<polygon fill="none" stroke="#444" stroke-width="{:.2}" stroke-linejoin="round" points=""##,
        radius / 3.5
    )?;
    order.iter().try_for_each(|&city| write!(out, "{:.1},{:.1} ", at(city).0, at(city).1))?;
    writeln!(out, r#""/>"#)?;
    let whole = [order.to_vec()];
    for (number, cluster) in
        if clusters.is_empty() { &whole[..] } else { clusters }.iter().enumerate()
    {
        writeln!(out, r#"<g fill="{}">"#, color(number, 45))?;
        for &city in cluster.iter().filter(|&&city| city < cities.count) {
            let (x, y) = at(city);
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"><title>City {}</title></circle>"#,
                city + 1
            )?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn gantt(shop: &FlowShop, order: &[usize], makespan: i64, out: &mut dyn Write) -> io::Result<()> {
    const ROW: f64 = 26.0;
    let (scale, bottom) =
        ((WIDTH - 2.0 * MARGIN) / makespan.max(1) as f64, MARGIN + ROW * shop.machines as f64);
    let title =
        format!("{} jobs on {} machines, with makespan {makespan}", order.len(), shop.machines);
    open(bottom + 40.0, &title, out)?;
    let mut label = |x: f64, y: f64, anchor: &str, text: String| {
        writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
    };
    for machine in 0..shop.machines {
        label(
            MARGIN - 6.0,
            MARGIN + ROW * machine as f64 + 16.0,
            "end",
            format!("M{}", machine + 1),
        )?;
    }
    let step = [1, 2, 5, 10]
        .map(|step| step * 10i64.pow((makespan / 10).max(1).ilog10()))
        .into_iter()
        .find(|step| 10 * step >= makespan);
    for time in (0..=makespan).step_by(step.unwrap_or(makespan) as usize) {
        label(MARGIN + scale * time as f64, bottom + 16.0, "middle", time.to_string())?;
    }
    let mut free = vec![0; shop.machines];
    for (place, &job) in order.iter().enumerate() {
        shop.append(&mut free, job);
        writeln!(out, r#"<g text-anchor="middle" font-size="10"><title>Job {}</title>"#, job + 1)?;
        for (machine, (&end, &time)) in free.iter().zip(shop.job(job)).enumerate() {
            let (x, y, width) = (
                MARGIN + scale * (end - time) as f64,
                MARGIN + ROW * machine as f64,
                scale * time as f64,
            );
            write!(
                out,
                r#"<rect x="{x:.2}" y="{y}" width="{width:.2}" height="{}" fill="{}"/>"#,
                ROW - 3.0,
                color(place, 70)
            )?;
            if width > 6.0 * f64::from((job + 1).ilog10() + 1) + 2.0 {
                write!(
                    out,
                    r#"<text x="{:.1}" y="{}">{}</text>"#,
                    x + width / 2.0,
                    y + 15.0,
                    job + 1
                )?;
            }
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
