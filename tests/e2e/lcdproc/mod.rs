//! Real and scripted LCDproc clients against the daemon, and comparisons with LCDd.

mod client;
mod connections;
mod differential;
mod fixture;
mod keys;
mod limits;
mod peers;
mod real_clients;
mod screens;
