//! `cargo bench --features benchmark`: what a frame of the window costs before it is rasterised.

fn main() -> anyhow::Result<()> {
    auscult::benchmark::frames()
}
