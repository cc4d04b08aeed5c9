//! Kills, damage, full disks and races, on the real binary.
#![cfg(unix)]

mod common;

use common::*;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::{fs::MetadataExt, process::CommandExt};
use std::process::{Command, Stdio};
use std::{fs, time::Duration};

#[test]
fn killed_runs_end_with_the_same_bytes() {
    let (mut random, mut killed) = (fastrand::Rng::with_seed(1), 0);
    while killed < 40 {
        let folder = folder();
        loop {
            let mut child = command(folder.path(), "run --profile quick")
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            // After a few lines of progress and a short random wait, so that the kills spread over
            // the run on any machine.
            let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
            lines.nth(random.usize(1..8));
            std::thread::sleep(Duration::from_micros(random.u64(..4000)));
            child.kill().unwrap();
            if child.wait().unwrap().success() {
                break;
            }
            killed += 1;
            let stored = files(folder.path());
            assert!(
                stored
                    .iter()
                    .all(|(name, bytes)| name.starts_with("reports") || QUICK[name] == *bytes)
            );
        }
        assert_quick(folder.path());
    }
}

#[test]
fn an_interrupt_says_how_to_go_on() {
    let folder = folder();
    let mut child =
        command(folder.path(), "run --profile extended").stderr(Stdio::piped()).spawn().unwrap();
    let (mut errors, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    errors.read_line(&mut text).unwrap();
    expect(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]), 0);
    errors.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(text.contains("the same command goes on"));
}

#[test]
fn damaged_shards_are_named_never_read_and_computed_again() {
    let mut random = fastrand::Rng::with_seed(2);
    for (round, table) in
        ["h_minus", "gold", "schoof_certificates", "comparison", "bernoulli_norms"]
            .repeat(2)
            .into_iter()
            .enumerate()
    {
        let folder = quick();
        let (root, path) = (folder.path(), shard(folder.path(), table));
        let (mut bytes, name) =
            (fs::read(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        let at = random.usize(..bytes.len());
        match round % 3 {
            0 => bytes.truncate(at),
            1 => bytes[at] ^= 1 << random.u8(..8),
            _ => bytes = fs::read(shard(root, "newman")).unwrap(),
        }
        fs::write(&path, bytes).unwrap();
        refuse(root, &format!("export {table}"), name);
        refuse(root, "diff", name);
        assert!(run(root, "status").err.contains(name));
        assert!(expect(&mut command(root, "verify --sample 0"), 1).err.contains(name));
        let repair = run(root, "run --profile quick");
        assert!(
            repair.err.contains("is damaged") && computed(&repair) == [format!("{table}/{name}")]
        );
        assert_quick(root);
    }
}

#[test]
fn a_deleted_shard_is_named_and_computed_again() {
    let folder = quick();
    let (root, path) = (folder.path(), shard(folder.path(), "newman"));
    let name = path.file_name().unwrap().to_str().unwrap();
    fs::remove_file(&path).unwrap();
    refuse(root, "diff", name);
    refuse(root, "export newman", name);
    assert!(run(root, "status").err.contains(name));
    assert_eq!(computed(&run(root, "run --profile quick")), [format!("newman/{name}")]);
    assert_quick(root);
}

/// A limit on the size of files stands in for a full disk: a write fails part of the way through.
#[test]
fn a_failed_write_harms_nothing() {
    let folder = quick();
    fs::remove_file(shard(folder.path(), "characters")).unwrap();
    let before = files(folder.path());
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" run --profile quick",
        env!("CARGO_BIN_EXE_cyclotab"),
    ]);
    assert!(
        expect(shell.current_dir(folder.path()), 2)
            .err
            .contains("cannot write ./data/derived/characters/")
    );
    assert!(
        files(folder.path()) == before
            && folder.path().join("data/derived/characters").read_dir().unwrap().count() == 0
    );
    run(folder.path(), "run --profile quick");
    assert_quick(folder.path());
}

#[test]
fn a_read_only_folder_is_a_clear_error() {
    let (folder, bin) = (quick(), folder());
    fs::remove_file(shard(folder.path(), "gold")).unwrap();
    let (before, program) = (files(folder.path()), bin.path().join("cyclotab"));
    expect(Command::new("cp").arg(env!("CARGO_BIN_EXE_cyclotab")).arg(&program), 0);
    expect(Command::new("chmod").args(["-R", "a=rX"]).args([folder.path(), bin.path()]), 0);
    let as_user = |arguments: &[&str]| {
        let mut command = Command::new(&program);
        // Permissions do not bind root, so root runs the program as nobody.
        if bin.path().metadata().unwrap().uid() == 0 {
            command.uid(65534).gid(65534);
        }
        finish(command.args(arguments).current_dir(folder.path()))
    };
    let (failed, export) =
        (as_user(&["run", "--profile", "quick"]), as_user(&["export", "h_minus"]));
    expect(Command::new("chmod").args(["-R", "u+w"]).args([folder.path(), bin.path()]), 0);
    assert!(
        failed.code == Some(2)
            && failed.err.contains("cannot write")
            && failed.err.contains("ermission denied"),
        "{}",
        failed.err
    );
    assert!(export.code == Some(0) && files(folder.path()) == before);
}

#[test]
fn runs_at_the_same_time_leave_a_correct_store() {
    for _ in 0..3 {
        let folder = folder();
        std::thread::scope(|scope| {
            drop([(); 3].map(|()| scope.spawn(|| run(folder.path(), "run --profile quick"))))
        });
        assert_quick(folder.path());
    }
}
