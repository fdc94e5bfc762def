//! Keeps slow build products in the user's cache, named by a hash of all that went into them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::tools;

/// How many products are kept; the least recently used go first.
const CAPACITY: usize = 256;

/// In a product's place: the folder of its files, and the file that has their [`checksum`].
const FILES: &str = "files";
const CHECKSUM: &str = "sha256";

/// The place of one product, locked against other threads and processes until dropped: of many
/// tests that want the same product, one builds it and the rest wait.
///
/// The cache only saves time. Where it cannot be written, nothing is found and nothing is kept.
pub(crate) struct Entry {
    place: Option<(PathBuf, File)>,
}

impl Entry {
    pub fn lock(ingredients: &[&str]) -> Self {
        let mut hash = Sha256::new();
        for ingredient in ingredients {
            hash.update((ingredient.len() as u64).to_le_bytes());
            hash.update(ingredient);
        }
        let name = format!("{:.32x}", hash.finalize());
        let place = tools::cache_dir().and_then(|cache| {
            let folder = cache.join("products").join(name);
            fs::create_dir_all(&folder).ok()?;
            let lock = File::create(folder.join("lock")).ok()?;
            lock.lock().ok()?;
            lock.set_modified(SystemTime::now()).ok()?;
            Some((folder, lock))
        });
        Self { place }
    }

    /// Copies the product's files into `folder`. False if there are none, or if they are not as they were stored.
    pub fn restore(&self, folder: &Path) -> bool {
        let copy = |place: &Path| -> io::Result<()> {
            if fs::read_to_string(place.join(CHECKSUM))? != checksum(&place.join(FILES))? {
                return Err(io::ErrorKind::InvalidData.into());
            }
            for file in fs::read_dir(place.join(FILES))? {
                let file = file?;
                let copy = folder.join(file.file_name());
                fs::copy(file.path(), &copy)?;
                // make goes by the time.
                File::options().write(true).open(&copy)?.set_modified(SystemTime::now())?;
            }
            Ok(())
        };
        matches!(&self.place, Some((place, _)) if copy(place).is_ok())
    }

    /// Keeps `files` as the product, in place of any damaged one: all of them or none.
    pub fn store(&self, files: &[PathBuf]) {
        let Some((place, _)) = &self.place else {
            return;
        };
        let keep = || -> io::Result<()> {
            let staging = tempfile::tempdir_in(place)?;
            for file in files {
                let name = file.file_name().unwrap_or_default();
                fs::copy(file, staging.path().join(name))?;
            }
            if place.join(FILES).exists() {
                fs::remove_dir_all(place.join(FILES))?;
            }
            fs::write(place.join(CHECKSUM), checksum(staging.path())?)?;
            fs::rename(staging.path(), place.join(FILES))?;
            place.parent().map_or(Ok(()), evict)
        };
        let _ = keep();
    }
}

/// A digest of the name, the permissions and the contents of each file in `folder`.
fn checksum(folder: &Path) -> io::Result<String> {
    let mut files = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    files.sort_by_key(fs::DirEntry::file_name);
    let mut hash = Sha256::new();
    for file in files {
        let metadata = file.metadata()?;
        hash.update(format!("{:?} {:?} {}", file.file_name(), metadata.permissions(), metadata.len()));
        hash.update(fs::read(file.path())?);
    }
    Ok(format!("{:x}", hash.finalize()))
}

fn evict(products: &Path) -> io::Result<()> {
    let mut entries: Vec<(SystemTime, PathBuf)> = fs::read_dir(products)?
        .filter_map(|entry| {
            let path = entry.ok()?.path();
            Some((path.join("lock").metadata().ok()?.modified().ok()?, path))
        })
        .collect();
    entries.sort();
    let excess = entries.len().saturating_sub(CAPACITY);
    entries[..excess].iter().try_for_each(|(_, path)| fs::remove_dir_all(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_product_is_not_restored_and_is_replaced() {
        let damages: [fn(&Path); 5] = [
            |place| fs::write(place.join("files/program"), "wholf").unwrap(),
            |place| fs::write(place.join("files/program"), "").unwrap(),
            |place| fs::remove_file(place.join("files/program")).unwrap(),
            |place| fs::remove_file(place.join(CHECKSUM)).unwrap(),
            |place| {
                let mut permissions = place.join("files/program").metadata().unwrap().permissions();
                permissions.set_readonly(true);
                fs::set_permissions(place.join("files/program"), permissions).unwrap();
            },
        ];
        for damage in damages {
            let [products, built, work] = [(); 3].map(|()| tempfile::tempdir().unwrap());
            let (place, files) = (products.path().join("one"), [built.path().join("program")]);
            fs::create_dir(&place).unwrap();
            fs::write(&files[0], "whole").unwrap();
            let entry = Entry { place: Some((place.clone(), File::create(place.join("lock")).unwrap())) };
            entry.store(&files);
            damage(&place);
            assert!(!entry.restore(work.path()) && !work.path().join("program").exists());
            entry.store(&files);
            assert!(entry.restore(work.path()));
            assert_eq!(fs::read(work.path().join("program")).unwrap(), b"whole");
        }
    }
}
