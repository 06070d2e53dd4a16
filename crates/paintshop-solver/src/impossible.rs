//! Proofs that no plan keeps a day's rules.

/// A message names at most this many orders.
const MAX_NAMED: usize = 12;

/// Why no plan exists. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant documents its fields")]
pub enum Impossible {
    /// With the car at `position`, more cars of `model` are locked to `color` than its `demand`.
    #[error(
        "with the car at position {position}, more cars of model {model:?} are locked to {color:?} than the {demand} that it needs"
    )]
    Locked { position: usize, model: String, color: String, demand: u32 },
    /// The `cars` of `color` are too many for the `others` to split into runs within the `limit`.
    #[error(
        "{cars} cars need {color:?}, and the {others} other cars are too few to split them into runs of at most {limit}"
    )]
    TooFewOthers { color: String, cars: usize, others: usize, limit: usize },
    /// Whatever the colors, some run that ends at or before `position` is too long.
    #[error(
        "the locked cars and the colors that the models need force a run that is too long by position {position}"
    )]
    LongRun { position: usize },
    /// A complete search found that the demand cannot be met within the rules.
    #[error("a complete search shows that every way to meet the demand breaks a rule")]
    Searched,
    /// Whatever the colors, some rule is broken at or before `position`.
    #[error("whatever the colors, a rule is broken by position {position}")]
    DeadEnd { position: usize },
    /// The `orders`, each given by its position, have one place too few within their windows.
    #[error("{}", self.naming_orders(|car| format!("the order at position {}", car + 1)))]
    Collision { orders: Vec<usize> },
    /// The day has too many cars of some kind, or too few, for the places that some `rules` leave them. They are
    /// indices into its [`car_rules`](paintshop_model::Instance::car_rules).
    #[error("the day has too many or too few of the cars that the rules count")]
    Counts { rules: Vec<usize> },
    /// A rule is broken by the models or the locks of the places, which trades do not change.
    #[error("a rule is broken by the models, days or locks of the places, which no plan changes")]
    Bodies,
    /// The change from the roof to the body of the order at `position` is forbidden.
    #[error(
        "the order at position {position} needs a forbidden change between its roof and its body"
    )]
    Roof { position: usize },
    /// The `orders`, each given by its position, have one place too few that a buffer can bring them to within their windows.
    #[error("{}", self.naming_orders(|car| format!("the order at position {}", car + 1)))]
    OutOfReach { orders: Vec<usize> },
}

impl Impossible {
    /// The same reason for a larger day, in which each car has another number.
    pub(crate) fn renumbered(mut self, number: impl Fn(usize) -> usize) -> Self {
        let positions = match &mut self {
            Self::Locked { position, .. }
            | Self::LongRun { position }
            | Self::Roof { position }
            | Self::DeadEnd { position } => std::slice::from_mut(position),
            Self::Collision { orders } | Self::OutOfReach { orders } => orders,
            Self::TooFewOthers { .. } | Self::Searched | Self::Counts { .. } | Self::Bodies => {
                &mut []
            }
        };
        positions.iter_mut().for_each(|position| *position = number(*position - 1) + 1);
        self
    }

    /// The reason in words, in which `name` gives the name of the order at a car, numbered from 0.
    pub fn naming_orders(&self, name: impl Fn(usize) -> String) -> String {
        if let Self::Roof { position } = self {
            return format!(
                "{} needs a forbidden change between its roof and its body",
                name(position - 1)
            );
        }
        let (Self::Collision { orders } | Self::OutOfReach { orders }) = self else {
            return self.to_string();
        };
        let mut names: Vec<String> =
            orders.iter().take(MAX_NAMED).map(|position| name(position - 1)).collect();
        names.dedup();
        names.extend(
            (orders.len() > MAX_NAMED).then(|| format!("{} more", orders.len() - MAX_NAMED)),
        );
        let has_buffer = matches!(self, Self::OutOfReach { .. });
        match (orders.len(), names.join(", ")) {
            (1, name) if has_buffer => {
                format!("the buffer cannot bring {name} to a place within its limits")
            }
            (count, names) if has_buffer => format!(
                "{count} orders can reach only {} places within their limits: {names}",
                count - 1
            ),
            (1, name) => format!("{name} has no place of its model within its limits"),
            (count, names) => format!(
                "{count} orders of one model have only {} of its places within their limits: {names}",
                count - 1
            ),
        }
    }
}
