//! The formats of model files.

/// A file format for models. It displays as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// qbsolv's `p qubo` format: minimized, counted from 0.
    Qbsolv,
    /// dimod's coordinate list: minimized, counted from 0, binary or spin.
    Coo,
    /// OR-Library's and MQLib's: maximized, counted from 1, and an entry off the diagonal counts twice.
    Orlib,
    /// An edge list such as Gset's, counted from 1, whose cut is maximized.
    Maxcut,
    /// The same edge list, where the weight among the chosen vertices is maximized.
    Subgraph,
    /// The LP format: a quadratic objective and rows, over binary and bounded integer variables.
    Lp,
    /// Matrix Market: the matrix Q of x'Qx, minimized and counted from 1.
    Mtx,
    /// Q as a square table of text, with or without labels; minimized.
    Dense,
    /// Q as a NumPy array; minimized and counted from 0.
    Npy,
    /// QOBLIB's: like [`Orlib`](Self::Orlib), but minimized, and with a constant.
    Qs,
    /// Free or fixed MPS, with its quadratic sections.
    Mps,
    /// QPLIB's own format.
    Qplib,
    /// The pseudo-Boolean competitions': an objective and rows with products of any order.
    Opb,
    /// Weighted MaxSAT, or a DIMACS formula. The weight of the false clauses is minimized.
    Wcnf,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// Whether a model can be written in it.
    pub fn is_writable(self) -> bool {
        matches!(self, Self::Qbsolv | Self::Coo | Self::Orlib | Self::Maxcut | Self::Lp)
    }

    /// Whether its objective is maximized unless the user says otherwise. These formats also count from 1.
    pub(crate) fn maximizes(self) -> bool {
        matches!(self, Self::Orlib | Self::Maxcut | Self::Subgraph)
    }
}
