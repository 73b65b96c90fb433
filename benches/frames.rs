//! `cargo bench --features benchmark --bench frames`: what a frame of the window costs before it is rasterised.

fn main() -> anyhow::Result<()> {
    auscult::benchmark::frames()
}
