//! Embeds the icon, the version and the manifest in Windows executables.

const ICON: &str = "icons/auscult.ico";
const MANIFEST: &str = "packaging/windows/auscult.manifest";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed={ICON}");
    println!("cargo::rerun-if-changed={MANIFEST}");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        winresource::WindowsResource::new()
            .set_icon(ICON)
            .set_manifest_file(MANIFEST)
            // "Open with" and the Task Manager show the description as the program's name.
            .set("FileDescription", "Auscult")
            .set("ProductName", "Auscult")
            .compile()?;
    }
    Ok(())
}
