//! A time limit that can depend on an instance's size.

use anyhow::Context;
use serde::{Deserialize, Serialize};

/// A number, or a product such as `"N*C/3"` of numbers and an instance's sizes, each a letter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Written")]
pub(crate) struct Seconds(String);

#[derive(Deserialize)]
#[serde(untagged, expecting = "seconds must be a number, or a product such as \"N*C/3\"")]
enum Written {
    Number(f64),
    Product(String),
}

impl Seconds {
    pub(crate) fn of(&self, sizes: &[(&str, usize)]) -> anyhow::Result<f64> {
        let letters = Vec::from_iter(sizes.iter().map(|&(letter, _)| letter)).join(" and ");
        let expected = format!("here it must be a product of numbers and {letters}");
        evaluate(&self.0, sizes).with_context(|| format!("seconds is {:?}; {expected}", self.0))
    }
}

fn evaluate(text: &str, sizes: &[(&str, usize)]) -> Option<f64> {
    let factor = |word: &str| match sizes.iter().find(|size| size.0 == word) {
        Some(&(_, size)) => Some(size as f64),
        None => word.parse().ok().filter(|number: &f64| *number > 0.0 && number.is_finite()),
    };
    let quotient = |part: &str| {
        let mut words = part.split('/');
        let first = factor(words.next()?)?;
        words.try_fold(first, |value, word| Some(value / factor(word)?))
    };
    text.split('*').map(quotient).product()
}

impl TryFrom<Written> for Seconds {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let text = match written {
            Written::Number(number) => number.to_string(),
            Written::Product(text) => text.replace(' ', ""),
        };
        if evaluate(&text, &[("N", 1), ("C", 1), ("M", 1)]).is_none() {
            let expected = "a number above 0, or a product such as \"N*C/3\"";
            return Err(format!("seconds is {text:?}; it must be {expected}"));
        }
        Ok(Self(text))
    }
}
