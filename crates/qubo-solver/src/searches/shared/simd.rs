//! One number for each replica. Every operation is a plain loop that the compiler vectorizes, so
//! results are the same on any processor.

use std::ops::{Add, AddAssign, Mul, Sub};

pub(crate) const WIDTH: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Simd(pub(crate) [f32; WIDTH]);

impl Simd {
    #[inline(always)]
    pub(crate) fn from_fn(mut value: impl FnMut(usize) -> f32) -> Self {
        let mut values = [0.0; WIDTH];
        for (replica, slot) in values.iter_mut().enumerate() {
            *slot = value(replica);
        }
        Self(values)
    }

    #[inline(always)]
    pub(crate) fn all(value: f32) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub(crate) fn map(self, change: impl Fn(f32) -> f32) -> Self {
        Self::from_fn(|replica| change(self.0[replica]))
    }

    #[inline(always)]
    pub(crate) fn zip(self, other: Self, join: impl Fn(f32, f32) -> f32) -> Self {
        Self::from_fn(|replica| join(self.0[replica], other.0[replica]))
    }

    /// How far each value lies above or below the range.
    #[inline(always)]
    pub(crate) fn beyond(self, [least, most]: [Self; 2]) -> Self {
        let raised = self.zip(least, |value, least| if value > least { value } else { least });
        self - raised.zip(most, |value, most| if value < most { value } else { most })
    }

    /// Gives each replica the value of its parent.
    pub(crate) fn inherit(&mut self, parents: &[usize; WIDTH]) {
        *self = Self::from_fn(|replica| self.0[parents[replica]]);
    }
}

macro_rules! elementwise {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Simd {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f32::$method)
            }
        }
    )*};
}

elementwise!(Add add, Sub sub, Mul mul);

impl AddAssign for Simd {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
