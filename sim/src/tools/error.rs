//! Why an outside program gave no result.

use std::path::PathBuf;

/// An outside program is missing, or failed.
#[derive(Debug, thiserror::Error)]
pub enum ToolError {
    /// No suitable copy was found.
    #[error("{problem}. {advice}")]
    Missing {
        /// What was looked for, and what was found.
        problem: String,
        /// How to install it.
        advice: String,
    },
    /// It could not be started.
    #[error("cannot run {}: {cause}", program.display())]
    Start {
        /// The program.
        program: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// It failed, or gave a warning that counts as a failure.
    #[error("{program} failed:\n{log}")]
    Failed {
        /// The program's name.
        program: String,
        /// The end of what it printed.
        log: String,
    },
}

impl ToolError {
    /// `program` failed after printing `log`, of which the end is kept.
    pub fn failed(program: &str, log: &str) -> Self {
        const LINES: usize = 40;
        let lines: Vec<&str> = log.lines().collect();
        Self::Failed { program: program.to_owned(), log: lines[lines.len().saturating_sub(LINES)..].join("\n") }
    }
}
