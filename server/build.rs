fn main() {
    // `sqlx_macros::migrate!` embeds the folder, but cannot tell Cargo to watch it for new files.
    println!("cargo:rerun-if-changed=../migrations");
}
