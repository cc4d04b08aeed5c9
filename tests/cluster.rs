//! `submit` on a real Slurm: one node on 127.0.0.1, run from a temporary folder. `make test-cluster` runs this.
#![cfg(target_os = "linux")]

mod common;

use common::*;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, net::TcpListener, path::PathBuf};

/// The daemons, which are stopped by their process ids when this is dropped.
struct Slurm {
    daemons: Vec<Child>,
    folder: tempfile::TempDir,
}

fn wait_until(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(300), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

impl Slurm {
    fn configuration(&self) -> PathBuf {
        self.folder.path().join("slurm.conf")
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new("sh");
        command
            .args(["-c", &format!("PATH=$PATH:/usr/sbin; exec {line}")])
            .env("SLURM_CONF", self.configuration())
            .current_dir(self.folder.path());
        command
    }

    fn ask(&self, line: &str) -> String {
        expect(&mut self.command(line), 0).out
    }

    fn launch(&mut self, line: &str) {
        let daemon = self.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        self.daemons.push(daemon);
    }

    fn start() -> Self {
        let mut slurm = Self { daemons: Vec::new(), folder: folder() };
        let (root, user, host) =
            (slurm.folder.path().display().to_string(), slurm.ask("id -un"), slurm.ask("uname -n"));
        let (user, host) = (user.trim(), host.trim().split('.').next().unwrap());
        fs::set_permissions(&root, fs::Permissions::from_mode(0o755)).unwrap();
        let ports = [(); 2]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|listener| listener.local_addr().unwrap().port());
        let configuration = format!(
            "ClusterName=test\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={}\nSlurmdPort={}\nSlurmUser={user}\nSlurmdUser={user}\n\
             AuthInfo=socket={root}/munge.socket\nStateSaveLocation={root}/state\nSlurmdSpoolDir={root}/spool\n\
             SlurmctldPidFile={root}/slurmctld.pid\nSlurmdPidFile={root}/slurmd.pid\nProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\n\
             SlurmdParameters=config_overrides\nCommunicationParameters=NoCtldInAddrAny,NoInAddrAny\nMpiDefault=none\nMailProg=/bin/true\n\
             SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSchedulerParameters=batch_sched_delay=0,sched_interval=1\nMaxArraySize=3\n\
             NodeName={host} NodeAddr=127.0.0.1 CPUs=4\nPartitionName=closed Nodes={host} Default=YES State=INACTIVE\nPartitionName=work Nodes={host} State=DOWN\n",
            ports[0], ports[1]
        );
        fs::write(slurm.configuration(), configuration).unwrap();
        slurm.ask("mungekey --create --keyfile munge.key");
        slurm.launch(&format!("munged --foreground --force --key-file {root}/munge.key --socket {root}/munge.socket --pid-file {root}/munge.pid --seed-file {root}/munge.seed"));
        wait_until("munge is up", || slurm.folder.path().join("munge.socket").exists());
        slurm.ask("mkdir state spool");
        slurm.launch("slurmctld -D");
        slurm.launch(&format!("slurmd -D -N {host}"));
        wait_until("the node is idle", || finish(&mut slurm.command("sinfo -h -p work -o %t")).out.trim() == "idle");
        slurm
    }

    fn drain(&self) {
        self.ask("scontrol update PartitionName=work State=UP");
        wait_until("the queue is empty", || self.ask("squeue -h").is_empty());
    }
}

impl Drop for Slurm {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            drop(daemon.kill().and_then(|()| daemon.wait()));
        }
    }
}

#[test]
#[ignore = "needs Slurm and munge"]
fn a_cluster_gives_the_same_bytes_also_after_a_cancelled_task() {
    let (slurm, folder) = (Slurm::start(), folder());
    let submit = |name: &str| {
        let mut command = command(
            folder.path(),
            "submit --profile quick --tasks 50 --partition work --time 5 --account someone --out",
        );
        expect(command.arg(name).env("SLURM_CONF", slurm.configuration()), 0)
    };
    let missing = |output: &Output| output.err.split(' ').next().unwrap().parse::<usize>().unwrap();

    // The partition is down, so nothing starts before a task of the second wave has been cancelled.
    let disturbed = "it's 100% $(odd)";
    let first = submit(disturbed);
    assert!(first.out.contains("(3 tasks)") && !first.out.contains("(4 tasks)"));
    assert!(slurm.ask("squeue -h -o '%a %l %P'").lines().all(|line| line == "someone 5:00 work"));
    slurm.ask(&format!("scancel {}_0", first.out.lines().nth(1).unwrap().split(' ').next().unwrap()));
    slurm.drain();
    assert!(!folder.path().join(disturbed).join("reports").exists());
    let status = expect(command(folder.path(), "status --format csv --out").arg(disturbed), 0).out;
    let left: usize =
        status.lines().skip(1).map(|line| line.split(',').nth(4).unwrap().parse::<usize>().unwrap()).sum();

    let second = submit(disturbed);
    assert!(missing(&second) == left && left > 0 && left < missing(&first));
    submit("undisturbed");
    slurm.drain();
    assert_quick(&folder.path().join(disturbed));
    assert_quick(&folder.path().join("undisturbed"));
    assert!(submit(disturbed).err.contains("nothing to submit"));
}
