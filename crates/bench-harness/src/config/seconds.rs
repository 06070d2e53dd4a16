//! A time limit that can depend on an instance's size.

use serde::{Deserialize, Serialize};

/// A number, or a product such as `"N*C/3"` of numbers, the cars N and the colors C.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub(crate) struct Seconds {
    text: String,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "seconds must be a number, or a product such as \"N*C/3\"")]
enum Written {
    Number(f64),
    Product(String),
}

impl Seconds {
    pub(crate) fn of(&self, cars: usize, colors: usize) -> f64 {
        evaluate(&self.text, cars as f64, colors as f64).expect("it was checked when read")
    }
}

fn evaluate(text: &str, cars: f64, colors: f64) -> Option<f64> {
    let factor = |word: &str| match word {
        "N" => Some(cars),
        "C" => Some(colors),
        _ => word.parse().ok().filter(|number: &f64| *number > 0.0 && number.is_finite()),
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
        match evaluate(&text, 1.0, 1.0) {
            Some(_) => Ok(Self { text }),
            None => Err(format!(
                "seconds is {text:?}; it must be a number above 0, or a product such as \"N*C/3\""
            )),
        }
    }
}

impl From<Seconds> for Written {
    fn from(seconds: Seconds) -> Self {
        Self::Product(seconds.text)
    }
}
