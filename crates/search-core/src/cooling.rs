//! How an anneal cools.
//!
//! Simulated annealing accepts a move that costs Δ with the chance exp(−Δ / T), and lowers the
//! temperature T as it goes (Kirkpatrick, Gelatt and Vecchi 1983, doi:10.1126/science.220.4598.671).
//! Every schedule here is a function of the anneal's *progress*, from 0 to 1, so it fits any budget.

use num_traits::Float;

/// The value that has gone from `start` toward `end` in equal steps.
#[inline]
pub fn linear<T: Float>([start, end]: [T; 2], progress: T) -> T {
    start + (end - start) * progress
}

/// The value that has gone from `start` toward `end` by equal factors.
#[inline]
pub fn geometric<T: Float>([start, end]: [T; 2], progress: T) -> T {
    start * (end / start).powf(progress)
}

/// Each pair is a value at the start of an anneal and at its end, with a geometric fall between.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cooling {
    /// The share of trials that should go uphill. The temperature is steered to meet it, so it needs
    /// no tuning to the model, even one with penalties in its objective.
    uphill: Option<[f64; 2]>,
    /// The highest temperature, in units of the model's scale. Adaptive penalties would rise with a
    /// steered temperature without end, so this is what cools a model that has them.
    ceiling: [f64; 2],
}

impl Cooling {
    /// Steers the temperature so that this share of the trials goes uphill.
    pub fn steered(uphill: [f64; 2]) -> Self {
        Self { uphill: Some(uphill), ceiling: [4.0; 2] }
    }

    /// Takes the temperature through this range of temperatures, in units of the problem's scale.
    pub fn through(range: [f64; 2]) -> Self {
        Self { uphill: None, ceiling: range }
    }

    /// Stays as warm as this cooling is at `progress`.
    #[must_use]
    pub fn held_at(self, progress: f64) -> Self {
        let held = |range| [geometric(range, progress); 2];
        Self { uphill: self.uphill.map(held), ceiling: held(self.ceiling) }
    }

    /// The same, but never warmer than this range of temperatures.
    #[must_use]
    pub fn below(self, range: [f64; 2]) -> Self {
        Self { ceiling: range, ..self }
    }
}

/// The temperature of one anneal.
#[derive(Clone, Debug)]
pub struct Thermostat {
    cooling: Cooling,
    scale: f64,
    temperature: f64,
    progress: f64,
    step: f64,
}

impl Thermostat {
    /// The last share of an anneal, over which the temperature falls to 0.
    const QUENCH: f64 = 0.02;

    /// The start of an anneal on a problem whose moves typically cost `scale`.
    pub fn new(cooling: Cooling, scale: f64) -> Self {
        let temperature = scale * cooling.uphill.map_or(cooling.ceiling[0], |_| 0.4);
        Self { cooling, scale, temperature, progress: 0.0, step: 0.0 }
    }

    /// How far the anneal is, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.progress
    }

    /// How far the last sweep took it.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The temperature before the final quench.
    pub fn level(&self) -> f64 {
        self.temperature
    }

    /// The temperature of the next sweep. However short the anneal, its last sweeps are at 0.
    pub fn temperature(&self) -> f64 {
        let left = 1.0 - self.progress - (3.0 * self.step).min(0.2);
        self.temperature * (left / Self::QUENCH).clamp(0.0, 1.0)
    }

    /// Follows a sweep in which this share of the trials went uphill. If that is less than wanted, the
    /// temperature rises, and otherwise it falls, by a factor that grows with the relative shortfall.
    pub fn update(&mut self, progress: f64, uphill: f64) {
        (self.step, self.progress) = (progress - self.progress, progress);
        let steered = self.cooling.uphill.map_or(f64::INFINITY, |wanted| {
            let shortfall = (1.0 - uphill / geometric(wanted, progress)).max(-4.0);
            self.temperature * ((100.0 * self.step).min(0.15) * shortfall).exp()
        });
        self.temperature = steered.min(self.scale * geometric(self.cooling.ceiling, progress));
    }
}
