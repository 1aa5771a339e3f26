//! Joins the ES modules in `web` into one script for each page, so that a build needs no Node.
//!
//! Each module becomes a function that returns its exports. Only named imports and exports are
//! known, and any other form fails the build.
// The library does no IO, but its build must.
#![allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

use std::{
    collections::BTreeMap,
    env,
    error::Error,
    fs,
    path::{Path, PathBuf},
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each script's file, its first module, and the names that it leaves to the code after it.
const SCRIPTS: [(&str, &str, &str); 4] = [
    ("app.js", "web/app/main.js", ""),
    ("report.js", "web/report/main.js", ""),
    ("provider.js", "web/provider/main.js", ""),
    ("board.js", "web/board/board.js", "Board"),
];

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=web");
    for (name, entry, names) in SCRIPTS {
        let mut linker = Linker::default();
        let module = linker.add(Path::new(entry))?;
        let script =
            format!("const {{{names}}} = (() => {{\n{}return {module};\n}})();\n", linker.script);
        if script.contains("</script") || script.contains("<!--") {
            return Err(format!("{entry} has text that would break its script element").into());
        }
        fs::write(PathBuf::from(env::var("OUT_DIR")?).join(name), script)?;
    }
    Ok(())
}

#[derive(Default)]
struct Linker {
    script: String,
    /// The variable that holds each module's exports. It is `None` until the module is complete.
    modules: BTreeMap<PathBuf, Option<String>>,
}

impl Linker {
    /// Adds a module after those that it imports, and returns its variable.
    fn add(&mut self, path: &Path) -> Result<String> {
        let path =
            fs::canonicalize(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        if let Some(known) = self.modules.get(&path) {
            return Ok(known.clone().ok_or(format!("{} imports itself", path.display()))?);
        }
        self.modules.insert(path.clone(), None);
        let source = fs::read_to_string(&path)?;
        let (mut lines, mut body, mut exports) = (source.lines(), String::new(), Vec::new());
        while let Some(line) = lines.next() {
            let unknown = || format!("{}: cannot link `{line}`", path.display());
            if line.starts_with("import ") {
                let mut statement = line.to_owned();
                while !statement.ends_with(';') {
                    statement += lines.next().ok_or_else(unknown)?;
                }
                let (names, file) = read_import(&statement).ok_or_else(unknown)?;
                body +=
                    &format!("const {{{names}}} = {};\n", self.add(&path.with_file_name(file))?);
            } else if let Some(declaration) = line.strip_prefix("export ") {
                exports.push(declared_name(declaration).ok_or_else(unknown)?);
                body += &format!("{declaration}\n");
            } else {
                body += &format!("{line}\n");
            }
        }
        let variable = format!("module{}", self.modules.values().flatten().count());
        let exports = exports.join(", ");
        self.script +=
            &format!("const {variable} = (() => {{\n{body}return {{{exports}}};\n}})();\n");
        self.modules.insert(path, Some(variable.clone()));
        Ok(variable)
    }
}

/// The names and the file of `import { a, b } from "./file.js";`.
fn read_import(statement: &str) -> Option<(&str, &str)> {
    let (names, rest) = statement.strip_prefix("import {")?.split_once("} from \"")?;
    Some((names, rest.strip_suffix("\";")?)).filter(|_| !names.contains(" as "))
}

/// A `let` is not known, since an importer would not see it change.
fn declared_name(declaration: &str) -> Option<&str> {
    let keywords = ["const ", "class ", "function ", "async function "];
    let rest = keywords.iter().find_map(|keyword| declaration.strip_prefix(keyword))?;
    rest.split([' ', '(']).next()
}
