use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const OMEGA: &str = r"(\x.x x) (\x.x x)";
pub const MELLIES: &str = r"\(\(\1) ((\1) 1)) ((\1) 1)";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A folder in which shell commands find `ateb` on the path, the samples and the calculus files.
pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub out: String,
    pub err: String,
    pub status: i32,
}

impl Desk {
    pub fn new() -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        for folder in ["corpus/samples", "calculi/files"] {
            std::fs::create_dir_all(desk.path(folder)).unwrap();
            for sample in root().join(folder).read_dir().unwrap().flatten() {
                std::fs::copy(sample.path(), desk.path(folder).join(sample.file_name())).unwrap();
            }
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Desk {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_ateb")).parent().unwrap();
        let mut command = Command::new("bash");
        command
            .args(["-o", "pipefail", "-c", script])
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
            .env(
                "PATH",
                format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()),
            )
            .env_remove("CLICOLOR_FORCE");
        command
    }

    #[track_caller]
    pub fn run(&self, script: &str) -> Run {
        let output = self.command(script).output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(
            !err.contains("panicked")
                && !err.contains("overflowed its stack")
                && !err.contains("allocation of"),
            "{script}\n{err:.2000}"
        );
        Run {
            out,
            err,
            status: output.status.code().unwrap_or(-1),
        }
    }

    /// The output of a script that must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, script: &str) -> String {
        let run = self.run(script);
        assert_eq!(
            run.status, status,
            "{script}\n{:.2000}\n{:.2000}",
            run.out, run.err
        );
        run.out
    }

    #[track_caller]
    pub fn records(&self, status: i32, script: &str) -> Vec<Value> {
        self.expect(status, &format!("{script} --format jsonl"))
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// A script that must end with `status` and say `words` on standard error.
    #[track_caller]
    pub fn complains(&self, status: i32, script: &str, words: &str) {
        let run = self.run(script);
        assert!(
            run.status == status && run.err.contains(words),
            "{script}: {} {:.2000}",
            run.status,
            run.err
        );
    }
}

pub fn column(records: &[Value], field: &str) -> Value {
    records.iter().map(|record| record[field].clone()).collect()
}
