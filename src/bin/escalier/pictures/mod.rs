//! Pictures in SVG.

pub mod canvas;
pub mod fan;
pub mod plane;
