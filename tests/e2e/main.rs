//! The built binary, driven as users drive it.

mod client;
mod config;
mod decode;
mod demo;
mod device;
mod fonts;
mod image;
mod lcdproc;
mod mirror;
mod planner;
mod play;
mod service;
mod setup;
mod support;
mod web;
