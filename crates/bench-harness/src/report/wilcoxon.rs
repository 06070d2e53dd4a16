//! The signed-rank test (Wilcoxon 1945, doi:10.2307/3001968), and Holm's correction for several tests.
//!
//! The differences are ranked by size, and W is the sum of the ranks of the positive ones. If neither
//! method is better, each rank counts with the chance ½, and p is the chance of a W this extreme.

/// Up to this many differences, the p-value is exact.
const EXACT_UP_TO: usize = 50;

/// The two-sided p-value for paired differences. Zeros are dropped and ties share their ranks.
pub(super) fn p_value(differences: &[f64]) -> f64 {
    // Rounding makes ties of means that differ only by floating-point error.
    let mut signed: Vec<i64> =
        differences.iter().map(|d| (d * 1e6).round() as i64).filter(|&d| d != 0).collect();
    signed.sort_by_key(|d| d.abs());
    // Ranks are doubled, so that shared ones stay whole.
    let mut ranks = Vec::new();
    for tied in signed.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tied.len() + 1, tied.len()));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize =
        ranks.iter().zip(&signed).filter(|(_, d)| **d > 0).map(|(rank, _)| rank).sum();
    let smaller = positive.min(total - positive);
    // With many ranks, W is nearly normal, with the mean total / 2.
    if ranks.len() > EXACT_UP_TO {
        let variance = ranks.iter().map(|&rank| (rank as f64).powi(2) / 4.0).sum::<f64>();
        return libm::erfc((total as f64 / 2.0 - smaller as f64) / (2.0 * variance).sqrt());
    }
    // Otherwise the chance of each sum up to `smaller` is built rank by rank.
    let mut chances = vec![0.0; smaller + 1];
    chances[0] = 1.0;
    for &rank in &ranks {
        for sum in (0..=smaller).rev() {
            chances[sum] =
                (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    (2.0 * chances.iter().sum::<f64>()).min(1.0)
}

/// The p-values adjusted so that the chance of any false finding among them stays at their level.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    // The kth smallest of n is multiplied by n − k + 1, and none may fall below an earlier one.
    let mut adjusted = vec![0.0; order.len()];
    let mut floor = 0.0f64;
    for (smaller, &test) in order.iter().enumerate() {
        floor = floor.max(p_values[test] * (order.len() - smaller) as f64).min(1.0);
        adjusted[test] = floor;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are those of `scipy.stats.wilcoxon`.
    #[test]
    fn p_values_match_another_implementation() {
        let darwin = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75].map(f64::from);
        assert_eq!(p_value(&darwin), 0.041259765625);
        let many: Vec<f64> = (0..80).map(|i| f64::from(i * 7 % 11 - 4)).collect();
        assert!((p_value(&many) - 0.0121915100427).abs() < 1e-9, "{}", p_value(&many));
        assert_eq!(p_value(&[0.0, 0.0]), 1.0);
    }

    #[test]
    fn with_ties_the_p_value_is_the_share_of_sign_patterns_as_extreme() {
        let differences = [1.0, -1.0, 0.0, 2.0, 2.0, 2.0, 5.0];
        let ranks = [1.5, 1.5, 4.0, 4.0, 4.0, 6.0];
        let sum =
            |signs: u32| (0..6).filter(|i| signs >> i & 1 == 1).map(|i| ranks[i]).sum::<f64>();
        let extreme = (0..64).filter(|&signs| sum(signs).min(21.0 - sum(signs)) <= 1.5).count();
        assert_eq!(p_value(&differences), extreme as f64 / 64.0);
    }

    #[test]
    fn holm_scales_by_rank_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.75, 0.3125]), [0.75, 0.25, 0.75, 0.75]);
    }
}
