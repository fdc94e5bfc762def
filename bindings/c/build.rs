//! Generates the header. A test holds the committed copy, `include/ofdmtx.h`, to it.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_file("cbindgen.toml")?);
    builder.with_src("src/lib.rs").generate()?.write_to_file(Path::new(&std::env::var("OUT_DIR")?).join("ofdmtx.h"));
    Ok(())
}
