//! Restates clique partitioning with a label for each vertex.
//!
//! The usual model has a bit for each two vertices, which says that they are together, and for each three
//! the rows x(a,b) + x(b,c) − x(a,c) ≤ 1 (Grötschel and Wakabayashi 1989, doi:10.1007/BF01589097). Moving one
//! vertex flips many of those bits. With a 1-hot label for each vertex it is one swap, and no row is left.

use std::collections::HashSet;

use qubo_core::{Model, ModelBuilder, Row, Variable};

use super::Reformulation;

/// There are fewer labels than half the vertices if the couplings would else be more than this.
const MAX_COUPLINGS: usize = 500_000;
const LEAST_LABELS: usize = 8;

/// None unless the objective is linear, and the rows are those of such a model.
pub(crate) fn partition(model: &Model) -> Option<Reformulation> {
    let vertices = (1.0 + (2.0 * model.variable_count() as f64).sqrt()) as usize;
    let fits = vertices >= 4 && vertices * (vertices - 1) == 2 * model.variable_count();
    if !fits || model.coupling_count() > 0 || !model.constraints().is_empty() {
        return None;
    }
    let triangles: Vec<[usize; 3]> = model.rows().iter().map(triangle).collect::<Option<_>>()?;
    let ends = ends(&triangles, vertices)?;

    // The last label has no couplings, and stands for being alone.
    let labels = 1 + (vertices / 2).min((MAX_COUPLINGS / ends.len()).max(LEAST_LABELS));
    let bit = move |vertex: usize, label: usize| Variable::new(vertex * labels + label);
    let mut builder = ModelBuilder::new(vertices * labels);
    builder.add_offset(model.offset());
    for vertex in 0..vertices {
        builder.add_k_hot((0..labels).map(|label| bit(vertex, label)).collect(), 1, 1.0);
    }
    for (&[a, b], &cost) in ends.iter().zip(model.linear()) {
        (0..labels - 1).for_each(|label| builder.add_quadratic(bit(a, label), bit(b, label), cost));
    }
    Reformulation::new(builder, move |bits| {
        let are_together = |&[a, b]: &[usize; 2]| {
            (0..labels - 1).any(|label| bits[bit(a, label).index()] && bits[bit(b, label).index()])
        };
        ends.iter().map(are_together).collect()
    })
}

/// The bits of a row x + y − z ≤ 1, however it is scaled.
fn triangle(row: &Row) -> Option<[usize; 3]> {
    let [a, b, c] = *row.terms() else { return None };
    let unit = a.1 + b.1 + c.1;
    let [near, far] = [*row.range().start() / unit, *row.range().end() / unit];
    let fits = [a, b, c].iter().all(|term| term.1.abs() == unit.abs())
        && near.max(far) == 1.0
        && near.min(far) <= -1.0
        && row.products().is_empty();
    fits.then(|| [a, b, c].map(|term| term.0.index()))
}

/// The two vertices of each bit.
///
/// Bit 0 joins the vertices 0 and 1, and each triangle on it adds a vertex k with its edges to both. Of
/// these, the edges at vertex 0 are those that share a triangle with the first of them. Any other bit closes
/// a triangle with two edges at vertex 0.
fn ends(triangles: &[[usize; 3]], vertices: usize) -> Option<Vec<[usize; 2]>> {
    let on_first = triangles.iter().filter(|own| own[0] == 0);
    let mut pairs: Vec<[usize; 2]> = on_first.map(|own| [own[1], own[2]]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    (pairs.len() == vertices - 2).then_some(())?;
    let leader = pairs[0][0];
    let with_leader = triangles.iter().filter(|own| own[0] != 0 && own.contains(&leader));
    let beside_leader: HashSet<usize> = with_leader.flatten().copied().collect();

    let mut far_ends = vec![None; vertices * (vertices - 1) / 2];
    far_ends[0] = Some(1);
    for (vertex, pair) in (2..).zip(pairs) {
        far_ends[pair.into_iter().find(|edge| beside_leader.contains(edge))?] = Some(vertex);
    }
    let mut ends: Vec<_> = far_ends.iter().map(|end| end.map(|end| [0, end])).collect();
    for &[a, b, c] in triangles {
        for [own, x, y] in [[a, b, c], [b, a, c], [c, a, b]] {
            if let (None, Some(x), Some(y)) = (far_ends[own], far_ends[x], far_ends[y]) {
                ends[own] = Some([x, y]);
            }
        }
    }
    let ends: Vec<[usize; 2]> = ends.into_iter().collect::<Option<_>>()?;
    let is_triangle = |own: &[usize; 3]| {
        let mut corners = own.map(|edge| ends[edge]).concat();
        corners.sort_unstable();
        corners.chunks(2).all(|pair| pair[0] == pair[1])
    };
    triangles.iter().all(is_triangle).then_some(ends)
}
