//! The lanes of a buffer, and how it is run.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// A bank of parallel lanes before the booth. Bodies arrive in line order, each enters one lane, and a lane is first
/// in, first out. Each paint line has a buffer of its own, which ends empty.
///
/// ```
/// use paintshop_model::Buffer;
///
/// assert_eq!("5x6".parse::<Buffer>()?.places(), 30);
/// assert_eq!("8,8,10".parse::<Buffer>()?, Buffer::new([8, 8, 10])?);
/// # Ok::<(), paintshop_model::BufferError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buffer {
    lanes: Vec<usize>,
    fill: Option<usize>,
    allows_trades: bool,
}

/// Why there is no such buffer, or why it does not fit a day. Lanes and positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum BufferError {
    #[error(
        "write a buffer as lanes times places, such as 5x6, or as each lane's places, such as 8,8,10"
    )]
    Syntax,
    #[error("a buffer needs at least one lane, and each lane at least one place")]
    Empty,
    #[error("the buffer has more than {} lanes, which is the limit", Buffer::MAX_LANES)]
    TooManyLanes,
    #[error("the buffer has more than {} places, which is the limit", Buffer::MAX_PLACES)]
    TooManyPlaces,
    #[error("the fill is {fill}; it must be from 1 to the buffer's {places} places")]
    Fill { fill: usize, places: usize },
    #[error("position {0} has a lane, but there is no such car")]
    NoSuchCar(usize),
    #[error("a car stands in lane {lane}, but the buffer's last lane is {lanes}")]
    NoSuchLane { position: usize, lane: usize, lanes: usize },
    #[error("more cars stand in lane {lane} than it has places, which is {places}")]
    LaneTooFull { position: usize, lane: usize, places: usize },
    #[error(
        "a car stands in a lane, but one before it does not; the cars in the buffer come first in the list, after any locked ones that have left it"
    )]
    NotAtStart { position: usize },
    #[error("more cars stand in the lanes than the fill of {fill}")]
    AboveFill { position: usize, fill: usize },
}

impl BufferError {
    /// The car that it is about, counted from 1, if it is about one.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Self::NoSuchLane { position, .. }
            | Self::LaneTooFull { position, .. }
            | Self::NotAtStart { position }
            | Self::AboveFill { position, .. } => Some(position),
            _ => None,
        }
    }
}

impl Buffer {
    /// The most lanes that a buffer may have.
    pub const MAX_LANES: usize = 500;
    /// The most places that its lanes may have together.
    pub const MAX_PLACES: usize = 1_000;

    /// A buffer whose lanes have so many places. Lanes of one place are a store from which any car can leave.
    pub fn new(lanes: impl IntoIterator<Item = usize>) -> Result<Self, BufferError> {
        let lanes = Vec::from_iter(lanes.into_iter().take(Self::MAX_LANES + 1));
        if lanes.is_empty() || lanes.contains(&0) {
            Err(BufferError::Empty)
        } else if lanes.len() > Self::MAX_LANES {
            Err(BufferError::TooManyLanes)
        } else if lanes.iter().copied().fold(0, usize::saturating_add) > Self::MAX_PLACES {
            Err(BufferError::TooManyPlaces)
        } else {
            Ok(Self { lanes, fill: None, allows_trades: true })
        }
    }

    /// Keeps it at a steady level: it holds `bodies` whenever one leaves, until the last has arrived.
    pub fn with_fill(self, bodies: usize) -> Result<Self, BufferError> {
        if !(1..=self.places()).contains(&bodies) {
            return Err(BufferError::Fill { fill: bodies, places: self.places() });
        }
        Ok(Self { fill: Some(bodies), ..self })
    }

    /// Lets each order keep its body. Otherwise orders of one model also trade bodies.
    #[must_use]
    pub fn without_trades(self) -> Self {
        Self { allows_trades: false, ..self }
    }

    /// The places of each lane.
    pub fn lanes(&self) -> &[usize] {
        &self.lanes
    }

    /// The places of all lanes.
    pub fn places(&self) -> usize {
        self.lanes.iter().sum()
    }

    /// The steady level, if it has one.
    pub fn fill(&self) -> Option<usize> {
        self.fill
    }

    /// Whether orders of one model may trade bodies.
    pub fn allows_trades(&self) -> bool {
        self.allows_trades
    }
}

/// Each lane's places, if those of all lanes are numbered one after another.
pub fn lane_ranges(buffer: &Buffer) -> Vec<Range<usize>> {
    let ranges = buffer.lanes.iter().scan(0, |end, &places| {
        *end += places;
        Some(*end - places..*end)
    });
    ranges.collect()
}

/// The most places that a body can come earlier. The bodies that it passes all wait in other lanes than its own.
pub fn max_body_advance(buffer: &Buffer) -> usize {
    let other_lanes = buffer.places() - buffer.lanes.iter().min().unwrap_or(&0);
    buffer.fill.map_or(other_lanes, |fill| other_lanes.min(fill - 1))
}

impl FromStr for Buffer {
    type Err = BufferError;

    /// Reads groups such as `5x6` or `8`, with commas or plus signs between them.
    fn from_str(text: &str) -> Result<Self, BufferError> {
        let number = |text: &str| match text.trim() {
            "" => Err(BufferError::Syntax),
            // A number that overflows is past the limits too.
            digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(digits.parse().unwrap_or(usize::MAX))
            }
            _ => Err(BufferError::Syntax),
        };
        let mut groups = Vec::new();
        for group in text.split([',', '+']).take(Self::MAX_LANES + 1) {
            let (lanes, places) = group.split_once(['x', 'X', '×', '*']).unwrap_or(("1", group));
            match (number(lanes)?, number(places)?) {
                (0, _) => return Err(BufferError::Empty),
                (lanes, places) => groups.push(std::iter::repeat_n(places, lanes)),
            }
        }
        Self::new(groups.into_iter().flatten())
    }
}

impl fmt::Display for Buffer {
    /// Writes its lanes, as `5x6` if they are equal and else as `8+8+10`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lanes.iter().all(|&places| places == self.lanes[0]) {
            return write!(formatter, "{}x{}", self.lanes.len(), self.lanes[0]);
        }
        formatter.write_str(&Vec::from_iter(self.lanes.iter().map(usize::to_string)).join("+"))
    }
}
