//! The `rscover` command.

fn main() -> std::process::ExitCode {
    rscover::main()
}
