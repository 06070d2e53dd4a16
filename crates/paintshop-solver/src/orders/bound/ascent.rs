//! Maximizes the Lagrangian function by Shor's r-algorithm (Shor and Zhurbenko 1971, doi:10.1007/BF01070454), with
//! the adaptive step of Stetsyuk 2017 (doi:10.1007/s10559-017-9971-1).
//!
//! The function is concave and has sharp ridges, across which a plain subgradient method zigzags. The r-algorithm
//! shrinks space along the difference of two successive subgradients, which points across the ridge, so that its
//! steps come to follow the ridge.

use super::paths::{Paths, SCALE};

/// By how much space shrinks in each iteration.
const DILATION: f64 = 3.0;
/// The step grows by this factor after every three steps along one direction, and shrinks by the other if one was enough.
const GROWTH: f64 = 1.2;
const SHRINKAGE: f64 = 0.95;
/// The ascent ends once its steps move no multiplier by a whole share of the unit.
const MIN_MOVE: f64 = 0.05;

/// A value of the function in shares of the unit, and the multiplier of each order's class there.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) value: i64,
    pub(super) of_order: Vec<f64>,
}

/// The highest point that the ascent finds from a `start`; none if the automata accept no sequence. It begins with
/// steps of `step` units, keeps the multipliers within `limit`, and asks before each evaluation whether it `is_over`
/// with its best value.
pub(super) fn maximize(
    paths: &mut Paths,
    start: Option<&Point>,
    (step, limit): (f64, f64),
    is_over: impl FnMut(i64) -> bool,
) -> Option<Point> {
    let mut point = vec![0.0; paths.class_count()];
    if let Some(start) = start {
        paths.class_of.iter().zip(&start.of_order).for_each(|(&class, &own)| point[class] = own);
    }
    let mut best = (i64::MIN, point.clone());
    let evaluate = |point: &[f64], gradient: &mut [f64]| {
        let rounded =
            Vec::from_iter(point.iter().map(|own| own.clamp(-limit, limit).round() as i64));
        let value = paths.cheapest(&rounded, gradient)?;
        if value > best.0 {
            best = (value, point.to_vec());
        }
        Some(best.0)
    };
    ascend(point, (step * SCALE as f64, limit), evaluate, is_over)?;
    Some(Point {
        value: best.0,
        of_order: paths.class_of.iter().map(|&class| best.1[class]).collect(),
    })
}

/// The r-algorithm itself. `evaluate` writes a subgradient at a point, and returns the best value so far.
fn ascend(
    mut point: Vec<f64>,
    (mut step, limit): (f64, f64),
    mut evaluate: impl FnMut(&[f64], &mut [f64]) -> Option<i64>,
    mut is_over: impl FnMut(i64) -> bool,
) -> Option<()> {
    let size = point.len();
    let mut gradient = vec![0.0; size];
    let mut best = evaluate(&point, &mut gradient)?;
    // The matrix B, column by column, that takes the shrunk space to the true one.
    let mut columns = Vec::from_iter(
        (0..size).map(|own| Vec::from_iter((0..size).map(|at| f64::from(at == own)))),
    );
    // The true image B · v of the unit vector v that has the direction of Bᵀ · `vector`, and v itself.
    let image = |columns: &[Vec<f64>], vector: &[f64]| {
        let mut unit = Vec::from_iter(columns.iter().map(|column| dot(column, vector)));
        let length = Some(dot(&unit, &unit).sqrt()).filter(|length| length.is_normal())?;
        let mut image = vec![0.0; size];
        for (own, column) in unit.iter_mut().zip(columns) {
            *own /= length;
            add(&mut image, *own, column);
        }
        Some((image, unit))
    };
    while let Some((direction, _)) = image(&columns, &gradient) {
        // Go along the direction until the function falls.
        let mut difference = gradient.clone();
        for steps in 1.. {
            if is_over(best) {
                return Some(());
            }
            add(&mut point, step, &direction);
            best = evaluate(&point, &mut gradient)?;
            if dot(&direction, &gradient) <= 0.0 {
                step *= if steps == 1 { SHRINKAGE } else { 1.0 };
                break;
            }
            step *= if steps % 3 == 0 { GROWTH } else { 1.0 };
            if step > limit {
                return Some(());
            }
        }
        if step * dot(&direction, &direction).sqrt() < MIN_MOVE {
            break;
        }
        // B ← B · (I + (1/α − 1) · v · vᵀ), where v is the difference in the shrunk space.
        add(&mut difference, -1.0, &gradient);
        let Some((across, unit)) = image(&columns, &difference) else { break };
        for (column, own) in columns.iter_mut().zip(unit) {
            add(column, (1.0 / DILATION - 1.0) * own, &across);
        }
    }
    Some(())
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Adds `factor` times a vector.
fn add(to: &mut [f64], factor: f64, vector: &[f64]) {
    to.iter_mut().zip(vector).for_each(|(own, other)| *own += factor * other);
}
