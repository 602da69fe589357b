//! The header is what the source generates. `ESCALIER_BLESS=1 cargo test -p escalier-c` rewrites it.

#[test]
fn the_header_is_current() {
    let (directory, mut generated) = (std::path::Path::new(env!("CARGO_MANIFEST_DIR")), Vec::new());
    let config = cbindgen::Config::from_file(directory.join("cbindgen.toml")).unwrap();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(directory.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let path = directory.join("include/escalier.h");
    if std::env::var_os("ESCALIER_BLESS").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), String::from_utf8(generated).unwrap());
}
