//! What a plan saves against the list as given, in money, solvent and time.
//!
//! The plant says what one switch takes of each. These figures only price a result, and never steer the search.

use paintshop_model::Instance;
use serde::Serialize;
use serde_json::Value;
use user_files::internal::document::json_number;
use user_files::internal::{Fault, excerpt, printable};

use crate::figures::{Tile, Totals};
use crate::options::RuleOptions;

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

/// Fails at the first of the options' amounts that is out of range.
pub(crate) fn check(options: &RuleOptions) -> Result<(), Fault> {
    for (key, amount) in [
        ("switch_money", options.switch_money),
        ("switch_solvent", options.switch_solvent),
        ("switch_minutes", options.switch_minutes),
    ] {
        if let Some(amount) = amount.filter(|amount| !(0.0..=MAX_AMOUNT).contains(amount)) {
            let cause = format!("it is {amount}; it must be from 0 to {MAX_AMOUNT}");
            return Err(Fault::at(key, cause));
        }
    }
    Ok(())
}

impl SwitchCost {
    /// None if the options give no amount. `coat` is the problem of one coat under these options.
    pub(crate) fn new(
        options: &RuleOptions,
        coat: &Instance,
        has_two_coats: bool,
    ) -> Result<Option<Self>, Fault> {
        check(options)?;
        let amounts = [options.switch_money, options.switch_solvent, options.switch_minutes];
        // Beside a table of costs, the cost of a purge is in that table's unit, and so is no share of a switch.
        let purge_share = if coat.has_costs() { 1.0 } else { coat.purge_cost().value() };
        Ok(amounts.iter().any(Option::is_some).then(|| Self {
            money: options.switch_money,
            currency: options.currency.as_deref().map(|name| excerpt(name.trim())),
            liters: options.switch_solvent,
            minutes: options.switch_minutes,
            purge_share,
            has_two_coats,
        }))
    }

    /// The savings of a plan with these totals.
    pub(crate) fn savings(&self, given: Totals, planned: Totals) -> Savings {
        let switches = |totals: Totals| {
            let filler = totals.filler_switches.filter(|_| self.has_two_coats).unwrap_or(0);
            (totals.switches + filler) as f64 + self.purge_share * totals.purges.unwrap_or(0) as f64
        };
        let saved = switches(given) - switches(planned);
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

    pub(crate) fn tiles(&self) -> Vec<Tile> {
        let tile = |(value, what)| Tile {
            value,
            meaning: if self.is_loss() { format!("more {what}") } else { format!("{what} saved") },
        };
        self.amounts().into_iter().map(tile).collect()
    }
}
