//! The same program for shortcuts and file associations on Windows, where it starts without a console.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    auscult::run()
}
