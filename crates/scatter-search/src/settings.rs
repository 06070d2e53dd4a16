//! The settings of a scatter search.

use search_core::SettingError;

/// The settings of a [`ScatterSearch`](crate::ScatterSearch). The paper does not list its values,
/// so every default is ours.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ScatterSettings {
    /// The size of the reference set. Default: 4.
    pub reference_set: usize,
    /// How many members are combined into one new solution. Default: 2.
    pub subset: usize,
    /// How many new solutions a generation makes and improves in parallel. Default: 4. Under a
    /// time limit it is rounded up to fill all threads.
    pub offspring: usize,
    /// The least Hamming distance between two members, as a share of the ones in a solution.
    /// Default: 0.05.
    pub min_distance: f64,
    /// The tabu iterations that improve one solution, for each 1 in it. Default: 30.
    pub depth: f64,
    /// After this many generations in a row without a better member, all members but the best are
    /// replaced. Default: 5.
    pub patience: usize,
}

impl Default for ScatterSettings {
    fn default() -> Self {
        Self {
            reference_set: 4,
            subset: 2,
            offspring: 4,
            min_distance: 0.05,
            depth: 30.0,
            patience: 5,
        }
    }
}

impl ScatterSettings {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        let check = SettingError::unless;
        let size = self.reference_set;
        check((2..=1000).contains(&size), "the reference set size", "from 2 to 1000")?;
        let subsets = 2..=size;
        check(
            subsets.contains(&self.subset),
            "the subset size",
            "from 2 to the reference set size",
        )?;
        check((1..=1000).contains(&self.offspring), "the number of offspring", "from 1 to 1000")?;
        check((0.0..=1.0).contains(&self.min_distance), "the minimum distance", "from 0 to 1")?;
        check(self.depth > 0.0 && self.depth.is_finite(), "the depth", "above 0")?;
        check(self.patience > 0, "the patience", "at least 1")
    }
}
