//! LCDproc clients, real and scripted, against the daemon and beside LCDd.

mod client;
mod connections;
mod differential;
mod fixture;
mod keys;
mod limits;
mod peers;
mod real_clients;
mod screens;
