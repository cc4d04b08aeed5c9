"""Writes licenses/CRATES.md: the licence texts of the crates that the program and the wheel link."""

import json
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TARGET = "x86_64-unknown-linux-gnu"
NAMES = ("LICENSE", "LICENCE", "COPYING", "NOTICE", "UNLICENSE", "COPYRIGHT")


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def linked_crates() -> list[dict[str, Any]]:
    edges = "normal,no-proc-macro"
    tree = cargo("tree", "--workspace", "--target", TARGET, "--edges", edges, "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET))
    crates = [crate for crate in metadata["packages"] if crate["source"]]
    crates = [crate for crate in crates if f"{crate['name']} v{crate['version']}" in linked]
    return sorted(crates, key=lambda crate: (crate["name"], crate["version"]))


def texts(crate: dict[str, Any]) -> list[str]:
    """Those of a crate, and of the C library that it builds, unless licenses/ has them."""
    folder = Path(crate["manifest_path"]).parent
    if crate["license"].startswith("LGPL"):
        return []
    paths = sorted([*folder.glob("*"), *folder.glob("zstd/LICENSE")])
    chosen = [path for path in paths if path.is_file() and path.name.upper().startswith(NAMES)]
    # Of a choice of licences, one is enough.
    mit = [path for path in chosen if "MIT" in path.name.upper()]
    if mit and "AND" not in crate["license"] and crate["name"] != "zstd-sys":
        chosen = mit
    lines = (path.read_text(encoding="utf-8").strip().splitlines() for path in chosen)
    return ["\n".join(line.rstrip() for line in text) for text in lines]


def main() -> None:
    page = ["# The crates in a built cyclotab", "", "`scripts/licences.py` writes this page.", ""]
    page += ["A few crates ship no text. Theirs is the usual one of the licence in this table.", ""]
    page += ["| Crate | Licence | Source |", "|---|---|---|"]
    users: dict[str, list[str]] = defaultdict(list)
    for crate in linked_crates():
        page.append(f"| {crate['name']} | {crate['license']} | {crate['repository'] or ''} |")
        for text in texts(crate):
            users[text].append(crate["name"])
    for text, names in users.items():
        page += ["", f"## {', '.join(sorted(set(names)))}", "", "````text", text, "````"]
    (ROOT / "licenses" / "CRATES.md").write_text("\n".join(page) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
