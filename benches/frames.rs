//! `cargo bench --features benchmark --bench frames`: what a frame of the window costs before it is rasterised.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> anyhow::Result<()> {
    auscult::benchmark::frames()
}
