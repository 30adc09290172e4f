#![doc = include_str!("../README.md")]

mod canvas;
mod proxy;

pub use canvas::Canvas;
pub use proxy::{
    DisplayProxy, KeyPressed, KeyPressedArgs, KeyPressedStream, ManagerProxy, Options, Submitted,
    SubmittedArgs, SubmittedStream,
};
