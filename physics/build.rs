//! Links the LAPACK that the Cargo features select.

fn main() {
    let library = if cfg!(feature = "mkl") {
        "mkl_rt"
    } else if cfg!(feature = "accelerate") {
        "framework=Accelerate"
    } else {
        "openblas"
    };
    println!("cargo::rustc-link-lib={library}");
    println!("cargo::rerun-if-changed=build.rs");
}
