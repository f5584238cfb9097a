//! Endless 12-bar blues.

#![no_std]
