//! A folder of outputs is wholly old or wholly new, wherever a run is stopped. `strace` does the stopping.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use irrproj_support::Error;
use irrproj_support::outputs::Outputs;

type Tree = BTreeMap<PathBuf, String>;

const OLD: [&str; 3] = ["1.out", "stale.out", "a/1.out"];
const NEW: [&str; 4] = ["1.out", "2.out", "a/1.out", "b/c/1.out"];
const USERS: [&str; 4] = ["notes", "input.out", "a/notes", "other/1.out"];

fn tree(names: &[&str], contents: &str) -> Tree {
    names.iter().map(|name| (name.into(), contents.into())).collect()
}

fn with_users(mut files: Tree) -> Tree {
    files.extend(tree(&USERS, "user's"));
    files
}

fn plant(folder: &Path, files: &Tree) {
    for (name, contents) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), contents).unwrap();
    }
}

fn found_in(folder: &Path) -> Tree {
    let mut files = Tree::new();
    for entry in fs::read_dir(folder).into_iter().flatten().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(found_in(&entry.path()).into_iter().map(|(inner, text)| (name.join(inner), text)));
        } else {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    files
}

fn drafted(folder: &Path, names: &[impl AsRef<Path>]) -> Result<Outputs, Error> {
    let folders = ["b/c", "", "a"].map(|part| folder.join(part));
    let is_output = |path: &Path| path.extension().is_some_and(|ending| ending == "out");
    let mut outputs = Outputs::new(vec![folder.join("input.out")], folders, is_output)?;
    for name in names {
        let draft = outputs.draft(&folder.join(name))?;
        draft.write_with(|output| output.write_all(b"new"))?;
        outputs.add(draft)?;
    }
    Ok(outputs)
}

#[test]
fn a_commit_removes_only_earlier_outputs_and_keeps_the_folder_itself() {
    let top = tempfile::tempdir().unwrap();
    let [folder, link] = ["folder", "link"].map(|name| top.path().join(name));
    plant(&folder, &with_users(tree(&OLD, "old")));
    symlink("folder", &link).unwrap();
    let inode = folder.metadata().unwrap().ino();
    let many: Vec<String> = (0..150).map(|number| format!("{number}.out")).collect();

    drop(drafted(&link, &many).unwrap());
    assert_eq!(found_in(&folder), with_users(tree(&OLD, "old")));
    drafted(&link, &many).unwrap().commit().unwrap();
    assert_eq!(found_in(&folder).len(), many.len() + USERS.len());
    drafted(&link, &NEW).unwrap().commit().unwrap();
    assert_eq!(found_in(&folder), with_users(tree(&NEW, "new")));
    assert_eq!(folder.metadata().unwrap().ino(), inode);
    assert_eq!(fs::read_dir(top.path()).unwrap().count(), 2);
}

#[test]
fn an_output_that_would_destroy_something_is_refused() {
    let top = tempfile::tempdir().unwrap();
    let folder = top.path().join("folder");
    plant(&folder, &with_users(Tree::new()));
    for (names, expected) in [
        (&["input.out"][..], "also an input"),
        (&["1.out", "a/../1.out"], "two outputs"),
        (&["../loose", "../folder/../loose"], "two outputs"),
        (&["other"], "not a regular file"),
    ] {
        let refusal = drafted(&folder, names).err();
        assert!(matches!(refusal, Some(Error::BadOutput { reason, .. }) if reason.contains(expected)));
    }
    assert!(matches!(drafted(&folder.join("notes"), &NEW), Err(Error::Write { .. })));
}

/// The variable that makes this test the run which is stopped, and names its folder.
const CHILD: &str = "IRRPROJ_TEST_FOLDER";

#[test]
fn a_kill_or_an_error_at_any_step_leaves_the_old_folder_or_the_new() {
    if let Some(folder) = std::env::var_os(CHILD) {
        let _ = drafted(Path::new(&folder), &NEW).and_then(Outputs::commit);
        return;
    }
    let existing = [with_users(tree(&OLD, "old")), with_users(tree(&NEW, "new"))];
    let missing = [Tree::new(), tree(&NEW, "new")];
    for outcomes in [existing, missing] {
        for fault in ["signal=KILL", "error=EIO"] {
            let mut seen = [false; 2];
            for call in ["?rename", "?renameat", "renameat2", "linkat", "?unlink", "unlinkat", "fsync"] {
                for count in 1.. {
                    let top = tempfile::tempdir().unwrap();
                    let folder = top.path().join("folder");
                    plant(&folder, &outcomes[0]);
                    let was_stopped = run_with(&format!("inject={call}:{fault}:when={count}"), &folder);
                    let found = found_in(&folder);
                    let outcome = outcomes.iter().position(|outcome| *outcome == found);
                    seen[outcome.unwrap_or_else(|| panic!("{fault} at {call} {count}: {found:?}"))] = true;
                    if !was_stopped {
                        break;
                    }
                }
            }
            assert_eq!(seen, [true; 2], "{fault}");
        }
    }
}

/// Whether the run came as far as the fault.
fn run_with(injection: &str, folder: &Path) -> bool {
    let mut strace = Command::new("strace");
    strace.args(["-f", "-e", "trace=%file,fsync", "-e", injection]).arg(std::env::current_exe().unwrap());
    let output = strace.arg("a_kill_or_an_error").env(CHILD, folder).output().unwrap();
    let trace = String::from_utf8_lossy(&output.stderr);
    trace.contains("(INJECTED)") || trace.contains("killed by SIGKILL")
}
