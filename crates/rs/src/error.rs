//! What can go wrong in this crate.

/// A refused input. Each variant carries the offending value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error(transparent)]
    Field(#[from] gf::Error),
    #[error("k = {dimension} must be from 1 to n = {length}")]
    BadDimension { dimension: usize, length: usize },
    #[error(
        "n = {length} needs that many distinct points, but GF({order}) has {order}; use a larger q"
    )]
    LongerThanField { length: usize, order: u32 },
    #[error("n = {length} is above the limit of {limit}")]
    TooLong { length: usize, limit: usize },
    #[error("the evaluation point {point} is repeated")]
    RepeatedPoint { point: u32 },
    #[error("the multiplier at position {position} is zero")]
    ZeroMultiplier { position: usize },
    #[error("expected {expected} {what}, found {found}")]
    WrongLength { what: &'static str, expected: usize, found: usize },
    #[error("position {position} is outside a code of length {length}; positions count from 0")]
    PositionOutOfRange { position: usize, length: usize },
    #[error("position {position} is listed twice")]
    RepeatedPosition { position: usize },
    #[error("{erasures} erasures leave the message open: this code allows at most n - k = {limit}")]
    TooManyErasures { erasures: usize, limit: usize },
    #[error(
        "the word is not a codeword: its first k symbols imply another symbol at position \
         {position}"
    )]
    NotACodeword { position: usize },
    #[error("a {rows} x {columns} matrix is above the limit of {limit} entries")]
    MatrixTooLarge { rows: usize, columns: usize, limit: usize },
    #[error("radius {radius} is above {limit}, the covering radius of the unerased positions")]
    RadiusTooLarge { radius: usize, limit: usize },
    #[error("interpolation reaches radius {limit} here, not {radius}; use another engine")]
    BeyondInterpolation { radius: usize, limit: usize },
    #[error("the {what} {value} must be from 1 to {limit}")]
    BadListParameter { what: &'static str, value: usize, limit: usize },
    #[error(
        "multiplicity {multiplicity} with list size {list_size} reaches no radius; raise the list \
         size"
    )]
    NoRadius { multiplicity: usize, list_size: usize },
    #[error(
        "decoding the [{length}, {dimension}] code to radius {radius} is past the limit on \
         {resource}; lower the radius or list size, or cover by search"
    )]
    TooExpensive { length: usize, dimension: usize, radius: usize, resource: &'static str },
    /// For decoders written outside this crate.
    #[error("{0}")]
    Custom(String),
}
