fn main() -> std::process::ExitCode {
    auscult::run()
}
