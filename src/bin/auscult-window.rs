//! The same program for shortcuts and file associations on Windows, where it starts without a console.

#![windows_subsystem = "windows"]

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    auscult::run()
}
