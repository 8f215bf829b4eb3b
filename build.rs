//! Generates the parsers of Nap and narray, links Tcl's stub library, and finds PROJ and UDUNITS-2.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;
    // Every call goes through the stubs, so the library loads into any Tcl 8.6 without libtcl.
    let tcl = pkg_config::Config::new()
        .atleast_version("8.6")
        .cargo_metadata(false)
        .probe("tcl")?;
    let stubs = tcl
        .libs
        .iter()
        .find(|name| name.starts_with("tclstub"))
        .ok_or("Tcl has no stub library")?;
    println!(
        "cargo:rustc-link-search=native={}",
        pkg_config::get_variable("tcl", "libdir")?
    );
    println!("cargo:rustc-link-lib=static={stubs}");

    // These two have no -sys crate here. If pkg-config does not know one, the usual places are tried.
    if let Ok(folder) = pkg_config::get_variable("proj", "libdir") {
        println!("cargo:rustc-env=PROJ_FOLDER={folder}");
    }
    if let Ok(folder) = pkg_config::get_variable("udunits", "libdir") {
        println!("cargo:rustc-link-search=native={folder}");
    }
    Ok(())
}
