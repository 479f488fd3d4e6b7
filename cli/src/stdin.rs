//! Standard input, which may be slow, silent or endless.

use crate::{console, interrupt};
use std::io::{self, BufRead, Cursor, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(1);
/// How often a waiting read looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(100);
const BLOCK: usize = 64 << 10;

fn file_type() -> Option<std::fs::FileType> {
    let handle = same_file::Handle::stdin().ok()?;
    Some(handle.as_file().metadata().ok()?.file_type())
}

#[cfg(unix)]
fn is_socket() -> bool {
    file_type().is_some_and(|kind| std::os::unix::fs::FileTypeExt::is_socket(&kind))
}

#[cfg(not(unix))]
fn is_socket() -> bool {
    false
}

/// Whether there is something to read. A pipe is waited for. A socket is not: a remote shell or an
/// editor leaves one open and never writes to it.
pub fn has_input() -> bool {
    if io::stdin().is_terminal() {
        return false;
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let has_bytes = io::stdin()
            .lock()
            .fill_buf()
            .is_ok_and(|bytes| !bytes.is_empty());
        sender.send(has_bytes)
    });
    if let Ok(has_bytes) = receiver.recv_timeout(PATIENCE) {
        return has_bytes;
    }
    if is_socket() {
        console::note(
            "Standard input is silent, so it is not read. To wait for it, give - as the file.",
        );
        return false;
    }
    console::note("Waiting for terms on standard input. To go without, add </dev/null.");
    receiver.recv().unwrap_or(false)
}

/// Standard input, which ends at Ctrl-C even while nothing comes.
pub fn reader() -> Box<dyn Read + Send> {
    if io::stdin().is_terminal() || file_type().is_some_and(|kind| kind.is_file()) {
        return Box::new(io::stdin());
    }
    let (sender, blocks) = mpsc::sync_channel(2);
    std::thread::spawn(move || {
        loop {
            let mut block = vec![0; BLOCK];
            let read = match io::stdin().read(&mut block) {
                Ok(0) => return,
                Ok(length) => {
                    block.truncate(length);
                    Ok(block)
                }
                Err(error) => Err(error),
            };
            if sender.send(read).is_err() {
                return;
            }
        }
    });
    Box::new(Relayed {
        blocks,
        block: Cursor::default(),
    })
}

struct Relayed {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

impl Read for Relayed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.fill_buf()?.is_empty() && !interrupt::is_interrupted() {
            match self.blocks.recv_timeout(POLL) {
                Ok(block) => self.block = Cursor::new(block?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.block.read(buffer)
    }
}
