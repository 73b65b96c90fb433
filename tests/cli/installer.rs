//! The script that installs the portable archive for Linux.

use super::*;

#[test]
fn its_menu_entry_names_the_program_in_full_and_is_registered_for_its_file_types() {
    if !support::has_tool("update-desktop-database") {
        return;
    }
    let bench = Bench::new();
    let packaged = |name: &str| std::fs::read(support::repository().join("packaging/linux").join(name)).unwrap();
    bench.write("archive/install", packaged("install"));
    bench.write("archive/bin/auscult", "");
    bench.write("archive/share/applications/auscult.desktop", packaged("auscult.desktop"));
    bench.write("archive/share/mime/packages/auscult.xml", packaged("auscult-mime.xml"));
    bench.tool("sh", &["archive/install", "my $100 apps"]);

    let entry = "my $100 apps/share/applications/auscult.desktop";
    let line = format!(r#"Exec="{}/my \\$100 apps/bin/auscult" %F"#, bench.0.path().display());
    assert_eq!(bench.read(entry).lines().filter(|line| line.starts_with("Exec=")).collect::<Vec<_>>(), [line]);
    bench.tool("desktop-file-validate", &[entry]);
    assert!(bench.read("my $100 apps/share/applications/mimeinfo.cache").contains("audio/x-wav=auscult.desktop"));
}
