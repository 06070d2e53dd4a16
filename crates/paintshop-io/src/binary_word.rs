//! Reads a word of the binary paint shop problem: symbols separated by white space, each of which
//! appears twice.

use std::collections::HashMap;

use paintshop_model::{Instance, InstanceBuilder};
use user_files::internal::{Fault, excerpt};

pub(crate) fn parse(text: &str) -> Result<Instance, Fault> {
    let mut builder = InstanceBuilder::default();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for symbol in text.split_whitespace() {
        builder.add_car(symbol)?;
        *counts.entry(symbol).or_default() += 1;
    }
    let mut symbols = text.split_whitespace().zip(1..);
    if let Some((symbol, place)) = symbols.find(|(symbol, _)| counts[symbol] != 2) {
        let cause = format_args!(
            "{:?} appears {} time(s), but in a binary paint shop word each symbol appears twice \
             (an order list needs a header row with the columns model and color)",
            excerpt(symbol),
            counts[symbol]
        );
        return Err(Fault::at(format_args!("symbol {place}"), cause));
    }
    for symbol in counts.keys() {
        builder.add_demand(symbol, "0", 1)?;
        builder.add_demand(symbol, "1", 1)?;
    }
    Ok(builder.build()?)
}
