//! Tests of the scene as a whole. Widgets, drawing, text, terminals and pages have their own.

mod effects;
pub mod fixture;
mod focus;
mod light;
mod limits;
mod looks;
mod notifications;
mod panel;
mod random;
mod restart;
mod saved;
mod shift;
mod status;
mod surfaces;
