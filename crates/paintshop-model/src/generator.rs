//! Random instances by the paper's recipe (section V-A).

use rand::RngExt;
use rand::seq::{SliceRandom, index};
use search_core::{SettingError, Stream, stream};

use crate::{Instance, InstanceBuilder};

/// At most this share of the cars, in percent, belongs to models that need only one filler.
const MAX_FIXED_PERCENT: usize = 30;
/// Draws stop after about this many cars in all, a fraction of a second.
const MAX_DRAWN_CARS: usize = 10_000_000;

/// Why no instance was generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum GeneratorError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error(
        "with {cars} cars in {models} models, every draw left more than {MAX_FIXED_PERCENT}% of \
         the cars without a choice of color; use more cars or fewer models"
    )]
    TooRigid { cars: usize, models: usize },
}

/// The size of a random instance.
///
/// The paper does not give its distributions. Ours match its Maintain Color means: model sizes are
/// a uniformly random composition of the cars, colors are uniform and independent, and each color
/// takes either filler with equal chance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generator {
    /// The number of cars.
    pub cars: usize,
    /// The number of base colors, at least 2.
    pub colors: usize,
    /// The number of models. Default: a twentieth of the cars, rounded half up, and at least 3.
    pub models: usize,
}

impl Generator {
    /// The paper's setting for this many cars and colors.
    pub fn new(cars: usize, colors: usize) -> Self {
        Self { cars, colors, models: (cars.saturating_add(10) / 20).max(3) }
    }

    /// Draws instances until one has at most 30% fixed cars in both coats.
    pub fn generate(&self, seed: u64) -> Result<Instance, GeneratorError> {
        let Self { cars, colors, models } = *self;
        SettingError::unless(
            (1..=Instance::MAX_CARS).contains(&cars),
            "the number of cars",
            "from 1 to 1000000",
        )?;
        SettingError::unless(
            (2..=Instance::MAX_COLORS).contains(&colors),
            "the number of colors",
            "from 2 to 1000",
        )?;
        SettingError::unless(
            (1..=cars).contains(&models),
            "the number of models",
            "from 1 to the number of cars",
        )?;
        let mut random = stream(seed, 0);
        for _ in 0..MAX_DRAWN_CARS / (cars + colors) {
            let is_black = self.split_fillers(&mut random);
            let paints = self.paint_models(&mut random);
            // A model with one base color has one filler too, so this covers both coats.
            let fixed =
                paints.iter().filter(|own| own.iter().all(|&c| is_black[c] == is_black[own[0]]));
            if 100 * fixed.map(Vec::len).sum::<usize>() <= MAX_FIXED_PERCENT * cars {
                return Ok(
                    assemble(&paints, &is_black, &mut random).expect("the sizes were checked")
                );
            }
        }
        Err(GeneratorError::TooRigid { cars, models })
    }

    /// Whether each color takes the black filler; both fillers are in use.
    fn split_fillers(&self, random: &mut Stream) -> Vec<bool> {
        loop {
            let is_black: Vec<bool> = (0..self.colors).map(|_| random.random()).collect();
            if is_black.contains(&true) && is_black.contains(&false) {
                return is_black;
            }
        }
    }

    /// For each model, the colors of its cars.
    fn paint_models(&self, random: &mut Stream) -> Vec<Vec<usize>> {
        let cuts = index::sample(random, self.cars - 1, self.models - 1);
        let mut ends: Vec<usize> = cuts.iter().map(|cut| cut + 1).chain([0, self.cars]).collect();
        ends.sort_unstable();
        ends.windows(2)
            .map(|ends| (ends[0]..ends[1]).map(|_| random.random_range(0..self.colors)).collect())
            .collect()
    }
}

fn assemble(
    paints: &[Vec<usize>],
    is_black: &[bool],
    random: &mut Stream,
) -> Result<Instance, crate::InstanceError> {
    let models: Vec<String> = (0..paints.len()).map(|model| format!("m{model:03}")).collect();
    let digits = if is_black.len() > 100 { 3 } else { 2 };
    let colors: Vec<String> =
        (0..is_black.len()).map(|color| format!("c{color:0digits$}")).collect();
    let mut sequence: Vec<usize> =
        paints.iter().enumerate().flat_map(|(m, own)| own.iter().map(move |_| m)).collect();
    sequence.shuffle(random);

    let mut builder = InstanceBuilder::default();
    sequence.iter().try_for_each(|&model| builder.add_car(&models[model]))?;
    for (color, &black) in colors.iter().zip(is_black) {
        builder.add_color(color)?;
        builder.set_filler(color, if black { "black" } else { "white" })?;
    }
    for (model, own) in models.iter().zip(paints) {
        own.iter().try_for_each(|&color| builder.add_demand(model, &colors[color], 1))?;
    }
    builder.build()
}
