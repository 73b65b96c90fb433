//! Embeds the icon and version in Windows executables.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=icons/auscult.ico");
    #[cfg(windows)]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        winresource::WindowsResource::new().set_icon("icons/auscult.ico").compile()?;
    }
    Ok(())
}
