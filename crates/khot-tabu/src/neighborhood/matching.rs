//! Finds which ones of a broken matrix can stay, as a maximum matching of rows to columns with capacities.

use search_core::internal::Jagged;

/// For each row, the column that it keeps. As many rows as possible keep one of their `pairs`,
/// no column more than its capacity, and earlier pairs are preferred.
pub(super) fn largest(
    rows: usize,
    capacities: &[usize],
    pairs: &[(usize, usize)],
) -> Vec<Option<usize>> {
    let columns_of = Jagged::from_pairs(rows, pairs.iter().copied());
    let rows_of =
        Jagged::from_pairs(capacities.len(), pairs.iter().map(|&(row, column)| (column, row)));
    // A greedy pass takes the preferred pairs first.
    let mut kept = vec![None; rows];
    let mut room = capacities.to_vec();
    for &(row, column) in pairs {
        if kept[row].is_none() && room[column] > 0 {
            kept[row] = Some(column);
            room[column] -= 1;
        }
    }
    // Each phase looks for an augmenting path from every unmatched row, in time linear in the pairs.
    // The matching is maximum once a phase finds none (Berge's lemma).
    loop {
        // Each column's rows are tried once a phase, however many paths pass through it.
        let mut tried = vec![0; room.len()];
        let mut on_path = vec![false; room.len()];
        let mut augmented = false;
        for root in 0..kept.len() {
            if kept[root].is_some() {
                continue;
            }
            // Each step is a row, and the number of the column that it wants.
            let mut path = vec![(root, 0)];
            while let Some((row, wanted)) = path.last_mut() {
                let Some(&column) = columns_of[*row].get(*wanted) else {
                    path.pop();
                    if let Some(&(row, wanted)) = path.last() {
                        on_path[columns_of[row][wanted]] = false;
                    }
                    continue;
                };
                if room[column] > 0 {
                    room[column] -= 1;
                    for (row, wanted) in path.drain(..) {
                        kept[row] = Some(columns_of[row][wanted]);
                        on_path[columns_of[row][wanted]] = false;
                    }
                    augmented = true;
                } else if !on_path[column]
                    && let Some(&holder) = rows_of[column].get(tried[column])
                {
                    tried[column] += 1;
                    if kept[holder] == Some(column) {
                        on_path[column] = true;
                        path.push((holder, 0));
                    }
                } else {
                    *wanted += 1;
                }
            }
        }
        if !augmented {
            return kept;
        }
    }
}
