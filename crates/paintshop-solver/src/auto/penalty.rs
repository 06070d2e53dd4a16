//! The one penalty for unmet demand, which every search that may break the demand uses.
//!
//! A search that must always meet the demand can change one car's color only by changing another's
//! too, somewhere else on the line. So a group of orders may have a *surplus* of r cars for a while,
//! where a lack counts as negative. That adds
//!
//! coefficient · shape(r) + multiplier · r
//!
//! to the energy, which makes it an augmented Lagrangian (Hestenes 1969, doi:10.1007/BF00927673). The
//! multiplier rises while there is a surplus, so the demand is met on average even while the
//! coefficient is small. The coefficient rises as an anneal cools, until no surplus is left. Each
//! search has the shape that suits its moves.

use num_traits::{AsPrimitive, Float};

/// The surplus beyond which a multiplier moves no faster.
const SURPLUS_CAP: i32 = 3;

/// The penalty of one quota, or of one group of its orders.
#[derive(Clone, Copy, Default)]
pub(super) struct DemandPenalty<T> {
    /// The cars that it has, less those that it needs.
    pub(super) surplus: i32,
    pub(super) coefficient: T,
    pub(super) multiplier: T,
}

impl<T: Float + 'static> DemandPenalty<T>
where
    i32: AsPrimitive<T>,
{
    /// Adds cars, or takes them away. Returns the change of energy under `shape`.
    #[inline(always)]
    pub(super) fn add(&mut self, cars: i32, shape: impl Fn(i32) -> T) -> T {
        let before = shape(self.surplus);
        self.surplus += cars;
        self.coefficient * (shape(self.surplus) - before) + self.multiplier * cars.as_()
    }
}

/// The direction in which a multiplier moves at this surplus.
#[inline]
pub(super) fn subgradient(surplus: i32) -> i32 {
    surplus.clamp(-SURPLUS_CAP, SURPLUS_CAP)
}
