//! Links HDF4. Debian's "alt" build is preferred: its symbols do not clash with netCDF's.

use std::env;
use std::path::PathBuf;

fn main() {
    println!("cargo:rerun-if-env-changed=HDF4_DIR");
    let prefix = env::var_os("HDF4_DIR").map_or_else(|| PathBuf::from("/usr"), PathBuf::from);
    let folders = ["lib", "lib64", "lib64/hdf"].map(|folder| prefix.join(folder));
    let found = ["alt", ""].into_iter().find_map(|suffix| {
        let has_it = |folder: &&PathBuf| {
            ["so", "dylib", "a"]
                .iter()
                .any(|ending| folder.join(format!("libmfhdf{suffix}.{ending}")).exists())
        };
        folders.iter().find(has_it).map(|folder| (folder, suffix))
    });
    if let Some((folder, _)) = found {
        println!("cargo:rustc-link-search=native={}", folder.display());
    }
    let suffix = found.map_or("", |(_, suffix)| suffix);
    println!("cargo:rustc-link-lib=mfhdf{suffix}");
    println!("cargo:rustc-link-lib=df{suffix}");
}
