//! Files of solutions: a start is read from JSON, CSV or .sol, and a result is written as .sol.

use std::io::{self, Write};

use foldhash::HashMap;
use qubo_core::Model;
use serde_json::Value as Json;
use user_files::internal::{Fault, decode, excerpt, lines};

use crate::Labels;
use crate::draft::number;
use crate::labels::{Names, carries_constant};
use crate::matrix::dense::cells;
use crate::values::Value;

/// A value this near to a whole number is taken for it, as other solvers write them.
const INTEGRALITY: f64 = 1e-4;

/// The bits of a start, of which some may be open.
#[derive(Debug)]
pub struct Start {
    /// One for each of the model's variables.
    pub bits: Vec<Option<bool>>,
    /// What the user should be told.
    pub notes: Vec<String>,
}

struct Entry {
    /// 0 in JSON.
    line: usize,
    name: String,
    value: f64,
}

#[derive(Default)]
struct Entries {
    all: Vec<Entry>,
    /// Whether the file is from a writer that leaves out the variables at 0.
    omits_zeros: bool,
}

/// Reads the content of a start's file. The content tells its format.
pub fn parse_start(bytes: &[u8], model: &Model, labels: &Labels) -> Result<Start, Fault> {
    let text = decode(bytes)?.0;
    let Entries { all, omits_zeros } = match text.trim_start().as_bytes() {
        [b'{' | b'[', ..] => from_json(&text)?,
        [b'<', ..] => {
            return Err(Fault::new(
                "it looks like XML; write a line `name value` for each variable",
            ));
        }
        _ => from_lines(&text)?,
    };
    let bits = vec![false; model.variable_count()];
    let names: Vec<_> = labels.all_values(&bits).map(|(name, ..)| name).collect();
    let places: HashMap<&str, usize> = names.iter().map(AsRef::as_ref).zip(0..).collect();
    let kinds = labels.kinds(model);
    let mut values = vec![None; names.len()];
    let mut unknown = Vec::new();
    for Entry { line, name, value } in &all {
        // A spreadsheet's mark for text, as our own CSV files have it before a name such as -x.
        let place = places.get(name.as_str()).or_else(|| places.get(name.strip_prefix('\'')?));
        let Some(&place) = place else {
            unknown.extend((!carries_constant(name)).then_some(name));
            continue;
        };
        let fault = |what: String| {
            let cause = format!("the variable {:?} {what}", excerpt(name));
            if *line == 0 { Fault::new(cause) } else { Fault::on_line(*line, cause) }
        };
        let value = checked(*value, &kinds[place], labels).map_err(fault)?;
        if values[place].replace(value).is_some_and(|earlier| earlier != value) {
            return Err(fault("appears twice, with different values".into()));
        }
    }
    let mut notes = Vec::new();
    if let Some(first) = unknown.first().map(|name| excerpt(name)) {
        if unknown.len() == all.len() {
            return Err(Fault::new(format_args!(
                "none of its names, such as {first:?}, is a variable of the model"
            )));
        }
        notes.push(format!(
            "the start's names that the model lacks are left out ({}), such as {first:?}",
            unknown.len()
        ));
    } else if all.is_empty() && !omits_zeros {
        return Err(Fault::new("it gives no variable a value"));
    }
    if omits_zeros {
        values.iter_mut().for_each(|value| _ = value.get_or_insert(0.0));
    }
    Ok(Start { bits: start_bits(model, labels, &values), notes })
}

/// The value as the variable can take it, or what is wrong with it.
fn checked(value: f64, kind: &Value, labels: &Labels) -> Result<f64, String> {
    let is_binary = match kind {
        Value::Bit(_) => true,
        Value::Integer(_) => false,
        _ => return Ok(value),
    };
    let whole = value.round();
    if (value - whole).abs() > INTEGRALITY {
        return Err(format!("is {value}, and must be a whole number"));
    }
    // A file of numbered variables may be one of spins.
    let least = if matches!(labels.names, Names::Numbers(_)) { -1.0 } else { 0.0 };
    if is_binary && !(least..=1.0).contains(&whole) {
        return Err(format!("is {value}, and must be 0 or 1"));
    }
    Ok(whole)
}

/// The model's bits for a value of some of the file's variables, each taken to the nearest in its range.
pub fn start_bits(model: &Model, labels: &Labels, values: &[Option<f64>]) -> Vec<Option<bool>> {
    let mut bits = vec![false; model.variable_count()];
    let mut given = Vec::with_capacity(bits.len());
    // The variables have their bits in their own order.
    for (kind, value) in labels.kinds(model).iter().zip(values) {
        kind.set(value.unwrap_or(0.0), &mut bits);
        let count = kind.parts().0.map_or(0, |integer| integer.bit_count());
        given.extend(std::iter::repeat_n(value.is_some(), count));
    }
    bits.into_iter().zip(given).map(|(bit, is_given)| is_given.then_some(bit)).collect()
}

/// A result of ours, or an object from names to values.
fn from_json(text: &str) -> Result<Entries, Fault> {
    let syntax =
        |error: serde_json::Error| Fault::new(format_args!("it is not valid JSON: {error}"));
    let document: Json = serde_json::from_str(text).map_err(syntax)?;
    let is_result = document.get("status").is_some_and(Json::is_string);
    let own = document.get("solution").filter(|own| own.is_object() || is_result);
    let Some(object) = own.unwrap_or(&document).as_object() else {
        return Err(Fault::new(match is_result {
            true => "this result has no solution",
            false => "expected an object that gives each variable's name a value",
        }));
    };
    let entry = |(name, value): (&String, &Json)| {
        let value = value
            .as_f64()
            .or(value.as_bool().map(f64::from))
            .or_else(|| number(value.as_str()?).ok());
        let fault = || Fault::new(format_args!("the value of {:?} is not a number", excerpt(name)));
        Ok(Entry { line: 0, name: name.clone(), value: value.ok_or_else(fault)? })
    };
    let all =
        object.iter().filter(|own| !own.1.is_null()).map(entry).collect::<Result<_, Fault>>()?;
    Ok(Entries { all, omits_zeros: false })
}

/// A table of two columns, or a .sol file of SCIP, HiGHS, Gurobi or MIPLIB.
fn from_lines(text: &str) -> Result<Entries, Fault> {
    let mut entries = Entries::default();
    let mut data = lines(text).map(|(at, line)| (at, line.trim())).filter(|own| !own.1.is_empty());
    let mut is_numbered = false;
    if data.clone().next().is_some_and(|own| own.1 == "Model status") {
        let (_, heading) = data
            .find(|own| own.1.starts_with("# Columns"))
            .ok_or_else(|| Fault::new("this result has no solution"))?;
        // The sparse form has a negative count, and each column's number at the end of its line.
        is_numbered = heading.contains('-');
        entries.omits_zeros = is_numbered;
    }
    let is_heading =
        |line: &str| ["solution status:", "sep=", "#"].iter().any(|start| line.starts_with(start));
    let data = data.take_while(|own| !own.1.starts_with("# Rows")).filter(|own| !is_heading(own.1));
    // Our table of several solutions has the best in its second column.
    let has_more_columns =
        data.clone().next().is_some_and(|own| own.1.starts_with("variable,value,"));
    for (place, (line, text)) in data.enumerate().skip(has_more_columns.into()) {
        if text.starts_with("=obj=") || text.starts_with("objective value:") {
            entries.omits_zeros = true;
            continue;
        }
        let text =
            if is_numbered { text.trim_end_matches(|c: char| c.is_ascii_digit()) } else { text };
        let fault = |cause: String| Fault::on_line(line, cause);
        let (name, value) = match has_more_columns.then(|| cells(text, Some(b','))).as_deref() {
            Some([name, value, ..]) => (name.to_string(), value.to_string()),
            _ => name_and_value(text.split("(obj:").next().unwrap_or_default().trim())
                .map_err(fault)?,
        };
        let value = match value.to_ascii_lowercase().as_str() {
            // An empty cell leaves its variable open.
            "" => continue,
            "true" => Ok(1.0),
            "false" => Ok(0.0),
            other => number(other),
        };
        match value {
            Ok(value) => entries.all.push(Entry { line, name, value }),
            Err(_) if place == 0 && !text.contains(|c: char| c.is_ascii_digit()) => {}
            Err(cause) => return Err(fault(cause)),
        }
    }
    Ok(entries)
}

/// A name may hold commas, as `x(1,2)` does, and in fixed MPS even spaces. So the value is found from the end.
fn name_and_value(line: &str) -> Result<(String, String), String> {
    let expected = || format!("expected a name and a value, but found {:?}", excerpt(line));
    let mark = if line.contains(';') && !line.starts_with('"') || line.contains("\";") {
        ';'
    } else {
        ','
    };
    let at =
        line.rfind(|letter: char| letter == mark || letter.is_whitespace()).ok_or_else(expected)?;
    let name = line[..at].trim_end().trim_end_matches(mark);
    let value = line[at..].trim_start_matches(mark).trim().trim_matches('"');
    let name = if name.starts_with('"') {
        cells(name, Some(b',')).concat()
    } else {
        name.trim_end().into()
    };
    Ok((name, if mark == ';' { value.replace(',', ".") } else { value.into() }))
}

/// Writes a valid solution in MIPLIB's form, which SCIP and HiGHS read.
pub fn write_sol(
    labels: &Labels,
    bits: &[bool],
    objective: f64,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "=obj= {objective}")?;
    labels.all_values(bits).try_for_each(|(name, value, _)| writeln!(out, "{name} {value}"))
}
