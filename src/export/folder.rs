//! A folder of output that clears out its own stale files, and never a user's.
//!
//! A hidden list holds the digest of each file that was saved. Only a file that still has its
//! digest counts as ours.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};
use stokesd_presentation::index::INDEX_FILE;
use stokesd_workflows::write_whole;

use crate::output;

pub(crate) struct Folder {
    path: PathBuf,
    /// The command that fills it. Each keeps its own list, so that they can share a folder.
    owner: &'static str,
    digests: BTreeMap<String, String>,
    saved: BTreeSet<String>,
    index: String,
}

/// A file on its way into a folder. It takes its name only once it is whole.
pub(crate) struct NewFile {
    name: String,
    partial: PathBuf,
    file: File,
}

impl Folder {
    pub(crate) fn open(path: &Path, owner: &'static str) -> anyhow::Result<Self> {
        fs::create_dir_all(path)
            .with_context(|| format!("cannot create --out {}", path.display()))?;
        let mut folder = Self {
            path: path.to_owned(),
            owner,
            digests: BTreeMap::new(),
            saved: BTreeSet::new(),
            index: INDEX_FILE.to_owned(),
        };
        // Without a readable list, nothing counts as ours, which errs on the safe side.
        let list = fs::read(folder.list_path()).unwrap_or_default();
        folder.digests = serde_json::from_slice(&list).unwrap_or_default();
        if path.join(INDEX_FILE).symlink_metadata().is_ok() && !folder.is_ours(INDEX_FILE) {
            folder.index = format!("stokesd-{owner}.html");
        }
        Ok(folder)
    }

    /// Starts a file that will replace any of its name. Only another's index page is spared.
    pub(crate) fn create(&self, name: &str) -> anyhow::Result<NewFile> {
        ensure!(is_inside(name), "{name:?} would lie outside the folder");
        let name = if name == INDEX_FILE {
            &self.index
        } else {
            name
        };
        let path = self.path.join(name);
        let partial = path.with_file_name(format!(".stokesd-{}.partial", self.owner));
        let file = fs::create_dir_all(path.parent().unwrap_or(&self.path))
            .and_then(|()| File::create(&partial));
        Ok(NewFile {
            name: name.to_owned(),
            file: file?,
            partial,
        })
    }

    pub(crate) fn keep(&mut self, new: NewFile) -> anyhow::Result<()> {
        // A network file system reports a used-up quota only now.
        new.file.sync_data()?;
        let digest = digest(&new.partial)?;
        fs::rename(&new.partial, self.path.join(&new.name))?;
        self.digests.insert(new.name.clone(), digest);
        self.saved.insert(new.name.clone());
        Ok(())
    }

    pub(crate) fn write(&mut self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        let saved = self.create(name).and_then(|mut new| {
            new.write(bytes)?;
            self.keep(new)
        });
        saved.with_context(|| self.failure(name))
    }

    pub(crate) fn failure(&self, name: &str) -> String {
        format!("cannot save {}", self.path.join(name).display())
    }

    /// Removes what an earlier run saved and this one did not, and says what was done.
    pub(crate) fn finish(mut self) -> anyhow::Result<()> {
        let mut removed = 0;
        for name in self
            .digests
            .keys()
            .filter(|name| !self.saved.contains(*name))
        {
            if self.is_ours(name) {
                let path = self.path.join(name);
                fs::remove_file(&path)
                    .with_context(|| format!("cannot remove the stale {}", path.display()))?;
                removed += 1;
            }
        }
        self.digests.retain(|name, _| self.saved.contains(name));
        let stale = match removed {
            0 => String::new(),
            count => format!(", and removed {count} from an earlier run"),
        };
        output::note(format_args!(
            "Saved {} files in {}{stale}.",
            self.saved.len(),
            self.path.display()
        ));
        if self.saved.contains(&self.index) {
            let reason = if self.index == INDEX_FILE {
                ""
            } else {
                " (the index.html there is another's, and was kept)"
            };
            output::note(format_args!(
                "Open {}{reason}",
                self.path.join(&self.index).display()
            ));
        }
        Ok(())
    }

    fn list_path(&self) -> PathBuf {
        self.path.join(format!(".stokesd-{}.json", self.owner))
    }

    fn is_ours(&self, name: &str) -> bool {
        let path = self.path.join(name);
        let is_file = is_inside(name) && path.symlink_metadata().is_ok_and(|about| about.is_file());
        is_file
            && (self.digests.get(name))
                .is_some_and(|known| digest(&path).is_ok_and(|now| now == *known))
    }
}

/// The list is written after a failure too, so that the next run knows what this one left.
impl Drop for Folder {
    fn drop(&mut self) {
        let list = serde_json::to_vec_pretty(&self.digests).unwrap_or_default();
        if let Err(error) = write_whole(&self.list_path(), list) {
            tracing::warn!(
                "cannot write {}, so stale files will stay: {error}",
                self.list_path().display()
            );
        }
    }
}

impl NewFile {
    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }
}

impl Drop for NewFile {
    fn drop(&mut self) {
        // It is already gone if it was kept.
        let _ = fs::remove_file(&self.partial);
    }
}

fn is_inside(name: &str) -> bool {
    !name.is_empty()
        && (Path::new(name).components()).all(|part| matches!(part, Component::Normal(_)))
}

fn digest(path: &Path) -> io::Result<String> {
    let (mut file, mut hash, mut block) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut block)? {
            0 => return Ok(format!("{:x}", hash.finalize())),
            length => hash.update(&block[..length]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fill(path: &Path, owner: &'static str, names: &[&str]) {
        let mut folder = Folder::open(path, owner).unwrap();
        for name in names {
            folder.write(name, name.as_bytes()).unwrap();
        }
        folder.finish().unwrap();
    }

    #[test]
    fn only_its_own_unchanged_files_are_removed() {
        let scratch = tempfile::tempdir().unwrap();
        let path = scratch.path();
        let read = |name: &str| fs::read_to_string(path.join(name)).ok();
        fs::write(path.join(INDEX_FILE), "my site").unwrap();
        fill(
            path,
            "export",
            &["figures/stale", "figures/edited", "kept", INDEX_FILE],
        );
        fill(path, "paper", &["figure"]);
        fs::write(path.join("figures/edited"), "mine").unwrap();
        fs::write(path.join("figures/notes"), "mine").unwrap();
        fill(path, "export", &["kept", INDEX_FILE]);

        assert_eq!(read("figures/stale"), None);
        for (name, text) in [
            ("figures/edited", "mine"),
            ("figures/notes", "mine"),
            ("kept", "kept"),
            ("figure", "figure"),
            (INDEX_FILE, "my site"),
            ("stokesd-export.html", INDEX_FILE),
        ] {
            assert_eq!(read(name).as_deref(), Some(text), "{name}");
        }
    }

    #[test]
    fn nothing_outside_the_folder_is_written_or_removed() {
        let scratch = tempfile::tempdir().unwrap();
        let (outside, path) = (scratch.path().join("outside"), scratch.path().join("out"));
        fs::write(&outside, "mine").unwrap();
        let mut folder = Folder::open(&path, "export").unwrap();
        assert!(folder.write("../outside", b"ours").is_err());
        (folder.digests).insert("../outside".to_owned(), digest(&outside).unwrap());
        folder.finish().unwrap();
        assert_eq!(fs::read_to_string(outside).unwrap(), "mine");
    }
}
