//! A file that the command writes appears whole or not at all.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use crate::harness::{BINARY, Run, assert_mentions, isolated, stokesd};

const PACK: &str = "pack --phi 0.1 --particles 30";

/// The message of a command whose writes fail after the first 512 bytes of each file.
fn on_a_full_disk(arguments: &str, folder: &Path) -> String {
    let mut command = isolated("sh", "-c");
    command.args([
        r#"trap '' XFSZ && ulimit -f 1 && exec "$@" >/dev/null"#,
        "sh",
        BINARY,
    ]);
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .fails()
}

#[test]
fn a_full_disk_leaves_no_cut_file_and_spares_the_old_one() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let run = |arguments: &str| stokesd(arguments).current_dir(folder).succeeds();
    run(&format!("{PACK} --out given.xyz"));
    let results = run("run --phi 0.1 --particles 12 --configurations 2 --json");
    fs::write(folder.join("results.json"), results).unwrap();
    let count_files = || fs::read_dir(folder).unwrap().count();
    for (command, name) in [
        (PACK, "packing.xyz"),
        ("solve given.xyz", "forces.csv"),
        ("figure hydrodynamic_function results.json", "figure.svg"),
    ] {
        let (arguments, before) = (format!("{command} --out {name}"), count_files());
        assert_mentions(
            &on_a_full_disk(&arguments, folder),
            &format!("cannot write {name}"),
        );
        assert_eq!(count_files(), before, "{command}");

        fs::write(folder.join(name), "old").unwrap();
        on_a_full_disk(&arguments, folder);
        assert_eq!(fs::read_to_string(folder.join(name)).unwrap(), "old");
        assert_eq!(count_files(), before + 1, "{command}");
    }
}

#[test]
fn links_pipes_and_permissions_stay_as_they_are() {
    let scratch = tempfile::tempdir().unwrap();
    let [target, link] = ["target.xyz", "link.xyz"].map(|name| scratch.path().join(name));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, PermissionsExt::from_mode(0o600)).unwrap();
    symlink(&target, &link).unwrap();
    let pack = |path: &Path| stokesd(PACK).arg("--out").arg(path).succeeds();
    pack(&link);
    assert!(link.is_symlink());
    assert_eq!(
        target.metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );

    assert_eq!(
        pack(Path::new("/dev/fd/1")),
        fs::read_to_string(&target).unwrap()
    );

    let pipe = scratch.path().join("pipe");
    isolated("mkfifo", "").arg(&pipe).succeeds();
    let reader = std::thread::spawn({
        let pipe = pipe.clone();
        || fs::read_to_string(pipe).unwrap()
    });
    pack(&pipe);
    assert!(!pipe.is_file());
    assert_eq!(reader.join().unwrap(), fs::read_to_string(target).unwrap());
}

#[test]
fn solve_writes_through_a_link_too() {
    let scratch = tempfile::tempdir().unwrap();
    let [target, link] = ["target.csv", "link.csv"].map(|name| scratch.path().join(name));
    fs::write(&target, "old").unwrap();
    symlink(&target, &link).unwrap();
    for arguments in [
        &format!("{PACK} --out given.xyz"),
        "solve given.xyz --out link.csv",
    ] {
        stokesd(arguments).current_dir(scratch.path()).succeeds();
    }
    assert!(link.is_symlink());
    assert!(
        fs::read_to_string(target)
            .unwrap()
            .starts_with("id,species,")
    );
}
