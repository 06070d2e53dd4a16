//! Takes the best of two solutions of an unconstrained model.
//!
//! The variables in which two solutions differ fall into clusters that no coupling joins (Houdayer
//! 2001, doi:10.1007/PL00011151). The difference of their energies is a sum of one term for each
//! cluster, so each cluster can be taken from whichever solution does it better.

use qubo_core::{Model, State, Variable};

/// Whether merging can pay. With many couplings, all differences join into one cluster.
pub(crate) fn is_mergeable(model: &Model) -> bool {
    model.constraints().is_empty()
        && model.rows().is_empty()
        && model.coupling_count() <= 12 * model.variable_count()
}

/// Takes from `other` each cluster that is no worse there. The same is then done with the mirror image
/// of `other`, which is as good wherever the model is a cut.
pub(crate) fn merge(model: &Model, state: &mut State, other: &[bool]) {
    let mut cluster: Vec<Variable> = Vec::new();
    for is_mirrored in [false, true] {
        let mut differs: Vec<bool> =
            state.bits().iter().zip(other).map(|(a, b)| a ^ b ^ is_mirrored).collect();
        for seed in model.variables() {
            if !std::mem::take(&mut differs[seed.index()]) {
                continue;
            }
            // A breadth-first search collects the cluster and flips it. A loss is undone afterwards.
            cluster.clear();
            cluster.push(seed);
            let before = state.energy();
            let mut flipped = 0;
            while let Some(&variable) = cluster.get(flipped) {
                let neighbors = model.couplings(variable).iter().map(|&(neighbor, _)| neighbor);
                cluster.extend(neighbors.filter(|v| std::mem::take(&mut differs[v.index()])));
                state.flip(variable);
                flipped += 1;
            }
            if state.energy() > before {
                cluster.iter().for_each(|&variable| state.flip(variable));
            }
        }
    }
}
