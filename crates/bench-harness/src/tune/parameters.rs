//! The numbers of a `Tuning`, which the tuner sees as JSON.

use anyhow::ensure;
use qubo_core::Stream;
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

/// How many parameters a trial changes.
const CHANGED: usize = 3;
/// A trial multiplies or divides a parameter by at most this.
const MOST_FACTOR: f64 = 1.6;

/// The name of each number that starts with `prefix`, such as `runs/beta/0`.
pub(super) fn names(tuning: &Value, prefix: &str) -> anyhow::Result<Vec<String>> {
    fn below(value: &Value, name: String) -> Vec<String> {
        let inner = |key: String, value| below(value, format!("{name}/{key}"));
        match value {
            Value::Object(fields) => {
                fields.iter().flat_map(|(key, value)| inner(key.clone(), value)).collect()
            }
            Value::Array(items) => {
                (0..).zip(items).flat_map(|(at, value)| inner(format!("{at}"), value)).collect()
            }
            _ => vec![name[1..].to_owned()],
        }
    }
    let all = below(tuning, String::new());
    let chosen: Vec<String> = all.iter().filter(|name| name.starts_with(prefix)).cloned().collect();
    ensure!(!chosen.is_empty(), "no parameter starts with {prefix:?}; they are {}", all.join(", "));
    Ok(chosen)
}

/// A copy in which a few of the named numbers have changed. Each keeps its kind: a whole number stays
/// whole and at least 1, a share stays below 1, and a factor above 1 stays above it.
pub(super) fn varied(tuning: &Value, names: &[String], random: &mut Stream) -> Value {
    let mut varied = tuning.clone();
    for name in names.sample(random, CHANGED).collect::<Vec<_>>() {
        let Some(value) = varied.pointer_mut(&format!("/{name}")) else { continue };
        let old = value.as_f64().unwrap_or(0.0);
        let factor = MOST_FACTOR.powf(random.random_range(-1.0..1.0));
        *value = match old {
            _ if value.is_u64() => ((old * factor + random.random::<f64>()) as u64).max(1).into(),
            // The odds of a share can take any factor.
            0.0..1.0 => (old * factor / (old * factor + 1.0 - old)).into(),
            _ if old > 1.0 => (1.0 + (old - 1.0) * factor).into(),
            _ => (old * factor).into(),
        };
    }
    varied
}

/// Each named number that differs between two tunings, as `name = new`.
pub(super) fn changes(old: &Value, new: &Value, names: &[String]) -> Vec<String> {
    let change = |name: &String| {
        let [old, new] = [old, new].map(|tuning| tuning.pointer(&format!("/{name}")));
        let value = new?.as_f64()?;
        let rounded = format!("{value:.3e}").parse().unwrap_or(value);
        (new != old).then(|| format!("{name} = {rounded}"))
    };
    names.iter().filter_map(change).collect()
}
