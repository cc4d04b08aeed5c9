//! `scripts/need`, with stand-ins for the package managers.
#![cfg(unix)]

mod common;

use common::*;
use std::process::Command;

fn need(manager: &str, wanted: &str, forbidden: bool) -> Output {
    let bin = folder();
    let scripts = [(manager, "#!/bin/sh\necho \"ran $*\" >&2\n"), ("id", "#!/bin/sh\necho 0\n")];
    write_all(bin.path(), &scripts.map(|(name, text)| (name.into(), text.into())).into());
    expect(Command::new("chmod").args(["-R", "+x"]).arg(bin.path()), 0);
    std::os::unix::fs::symlink("/bin/sh", bin.path().join("sh")).unwrap();
    let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/need"));
    finish(
        script
            .arg(wanted)
            .env("PATH", bin.path())
            .env("CYCLOTAB_NO_INSTALL", if forbidden { "1" } else { "" }),
    )
}

#[test]
fn an_install_is_announced_and_can_be_forbidden() {
    let allowed = need("apt-get", "m4", false).err;
    assert!(
        allowed.starts_with("Missing: m4. Installing the system packages m4")
            && allowed.contains("ran install")
    );
    let forbidden = need("apt-get", "m4", true);
    assert!(
        forbidden.code == Some(2)
            && forbidden.err.contains("Install with: sudo")
            && !forbidden.err.contains("ran ")
    );
}

#[test]
fn each_manager_gets_its_own_names_or_the_need_is_named() {
    assert!(need("dnf", "shellcheck", false).err.contains("ran install -y ShellCheck"));
    assert!(
        need("pacman", "tex", false)
            .err
            .contains("ran -S --needed --noconfirm texlive-latexrecommended")
    );
    let unknown = need("apk", "tex", false);
    assert!(
        unknown.code == Some(2)
            && unknown.err.contains("pdfLaTeX with booktabs")
            && !unknown.err.contains("ran ")
    );
}
