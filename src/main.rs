// Analysis makes many short-lived buffers, which the system's allocator keeps handing back to the kernel.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    auscult::run()
}
