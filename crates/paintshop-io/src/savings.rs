//! What a plan saves against the list as given, in money, solvent and time.
//!
//! The plant says what one switch takes of each. These figures only price a result, and never steer the search.

use paintshop_model::Instance;
use serde::Serialize;
use serde_json::Value;
use user_files::internal::document::json_number;
use user_files::internal::{Fault, excerpt, printable};

/// The most that one switch may take, in any of the units.
const MAX_AMOUNT: f64 = 1e9;

/// What one switch takes.
#[derive(Clone, Debug)]
pub(crate) struct SwitchCost {
    money: Option<f64>,
    currency: Option<String>,
    liters: Option<f64>,
    minutes: Option<f64>,
    /// The share of a switch that a purge counts as.
    purge_share: f64,
    /// Whether the filler's switches count too.
    has_two_coats: bool,
}

// Scripts rely on these names: add to them, never rename one.
/// What a plan saves against the list as given. A figure is negative if the plan takes more, and is left out if the
/// plant does not say what a switch takes of it.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Savings {
    /// The switches that the other figures price. They include purges, and with two coats the filler's.
    #[cfg_attr(feature = "openapi", schema(value_type = f64))]
    switches: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    money: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    currency: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    solvent_liters: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minutes: Option<f64>,
}

impl SwitchCost {
    /// None if no amount is given. Fails at the key of the first that is out of range.
    pub(crate) fn new(
        money: Option<f64>,
        currency: Option<&str>,
        liters: Option<f64>,
        minutes: Option<f64>,
    ) -> Result<Option<Self>, Fault> {
        let amounts =
            [("switch_money", money), ("switch_solvent", liters), ("switch_minutes", minutes)];
        for (key, amount) in amounts {
            if let Some(amount) = amount.filter(|amount| !(0.0..=MAX_AMOUNT).contains(amount)) {
                return Err(Fault::at(
                    key,
                    format!("it is {amount}; it must be from 0 to {MAX_AMOUNT}"),
                ));
            }
        }
        let currency = currency.map(str::trim).filter(|name| !name.is_empty()).map(excerpt);
        let cost =
            Self { money, currency, liters, minutes, purge_share: 1.0, has_two_coats: false };
        Ok(money.or(liters).or(minutes).map(|_| cost))
    }

    /// The same for a day. `coat` is the problem of one of its coats.
    pub(crate) fn on_day(self, coat: &Instance, has_two_coats: bool) -> Self {
        // Beside a table of costs, the cost of a purge is in that table's unit, and so is no share of a switch.
        let purge_share = if coat.has_costs() { 1.0 } else { coat.purge_cost().value() };
        Self { purge_share, has_two_coats, ..self }
    }

    /// The switches that are priced, in a sequence with these switches of each coat and these purges.
    pub(crate) fn priced_switches(&self, switches: u64, filler_switches: u64, purges: u64) -> f64 {
        let filler_switches = if self.has_two_coats { filler_switches } else { 0 };
        (switches + filler_switches) as f64 + self.purge_share * purges as f64
    }

    /// What this many fewer priced switches are worth.
    pub(crate) fn savings(&self, saved: f64) -> Savings {
        let times_saved = |amount: f64| rounded(saved * amount);
        Savings {
            switches: json_number(Some(rounded(saved))),
            money: self.money.map(times_saved),
            currency: self.money.and(self.currency.clone()),
            solvent_liters: self.liters.map(times_saved),
            minutes: self.minutes.map(times_saved),
        }
    }
}

/// The number to two decimal places. Adding 0 turns -0 into 0.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0 + 0.0
}

impl Savings {
    /// Each amount without its sign, as a figure with its unit, and what it is an amount of.
    fn amounts(&self) -> Vec<(String, &'static str)> {
        let money = self.money.map(f64::abs).map(|money| {
            let decimals = if money.fract() == 0.0 { 0 } else { 2 };
            let currency = printable(self.currency.as_deref().unwrap_or_default());
            (format!("{money:.decimals$} {currency}").trim_end().into(), "money")
        });
        let solvent = self.solvent_liters.map(|liters| (format!("{} L", liters.abs()), "solvent"));
        let time = self.minutes.map(|minutes| (format!("{} min", minutes.abs()), "booth time"));
        [money, solvent, time].into_iter().flatten().collect()
    }

    fn is_loss(&self) -> bool {
        self.switches.as_f64().is_some_and(|switches| switches < 0.0)
    }

    /// Such as "Saves 800 EUR, 96 L of solvent and 32 min of booth time".
    pub fn sentence(&self) -> String {
        let words = |(amount, what): (String, &str)| match (what, &self.currency) {
            ("money", Some(_)) => amount,
            ("money", None) => format!("{amount} in money"),
            _ => format!("{amount} of {what}"),
        };
        let mut amounts = Vec::from_iter(self.amounts().into_iter().map(words));
        let last = amounts.pop().unwrap_or_default();
        let list =
            if amounts.is_empty() { last } else { format!("{} and {last}", amounts.join(", ")) };
        format!("{} {list}", if self.is_loss() { "Takes an extra" } else { "Saves" })
    }

    /// Each amount as a figure with its unit, and what it means.
    pub(crate) fn figures(&self) -> impl Iterator<Item = (String, String)> {
        let meaning =
            |what| if self.is_loss() { format!("more {what}") } else { format!("{what} saved") };
        self.amounts().into_iter().map(move |(amount, what)| (amount, meaning(what)))
    }
}
