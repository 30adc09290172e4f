//! Panels and hosts in software.
//!
//! A [`host`] turns a driver's calls into pin levels in virtual time. The `connector` turns those
//! into bus cycles and checks their timing, the `module` counts and traces them, and a `chip`
//! executes them. Nothing here is shared with the drivers: a shared constant would hide a shared
//! mistake.

mod appearance;
mod apu0594;
mod backpack;
mod bias;
mod characters;
mod chip;
mod connector;
mod control;
mod defect;
mod disturbance;
mod factory;
mod fault;
#[cfg(test)]
mod fixture;
mod font;
mod hd44780;
pub mod host;
mod module;
mod oled;
mod panel;
mod ram;
mod raster;
mod sed1335;
mod spec;
mod t6963c;
pub mod trace;
pub mod wrong_picture;

pub use appearance::appearance;
#[cfg(test)]
pub use defect::Defect;
#[cfg(test)]
pub use disturbance::Disturbance;
pub use fault::Fault;
pub use panel::Panel;
pub use spec::Spec;
