//! The tests of the whole product, in one program so that it is linked once.

mod algebra;
mod basis;
mod certificates;
mod checkpoint;
mod components;
mod embedding;
mod every_field;
mod fan;
mod fields;
mod generate;
mod lifting;
mod many;
mod meaning;
mod multiple;
mod pasted;
mod reading;
mod real;
mod reference;
mod routes;
mod scripts;
mod shards;
mod shortcuts;
mod signatures;
mod small_fields;
mod solve;
mod steps;
mod unlucky;
mod writing;

#[cfg(feature = "cli")]
mod applications;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod modules;
mod msolve;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod system;
