//! Taking the program and its licence out of a package.
//!
//! The two are written to paths that the caller names, so no path from an archive is ever opened.

use std::{
    fs::File,
    io::{self, BufReader, Cursor, Read, Write},
    path::{Component, Path, PathBuf},
};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::InstallError;
use crate::{KnownEngine, os};

/// Stockfish 19 unpacks to about a tenth of this.
pub(super) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
const LICENCE_NAMES: [&str; 3] = ["copying", "license", "licence"];
/// One block of a tar archive, which is enough to tell every format.
const HEAD_BYTES: u64 = 512;
/// No system takes a longer target.
const MAX_LINK_BYTES: u64 = 4096;

/// Where to write. The licence is left out if the package has none.
#[derive(Clone)]
pub(super) struct Files {
    pub(super) program: PathBuf,
    pub(super) licence: PathBuf,
}

#[derive(PartialEq)]
enum Format {
    Gzip,
    Tar,
    Zip,
    Program,
    Other,
}

pub(super) fn unpack(package: &Path, engine: KnownEngine, to: &Files) -> Result<(), InstallError> {
    let file = File::open(package).map_err(InstallError::Damaged)?;
    let (format, contents) = recognise(BufReader::new(file))?;
    let contents: Box<dyn Read> = match format {
        Format::Zip => return unpack_zip(package, engine, to),
        Format::Gzip => Box::new(MultiGzDecoder::new(contents)),
        _ => Box::new(contents),
    };
    let mut limited = contents.take(MAX_UNPACKED_BYTES + 1);
    let unpacked = match recognise(&mut limited)? {
        (Format::Tar, archive) => unpack_tar(archive, engine, to),
        (Format::Program, program) => write_program(program, &to.program),
        _ => Err(InstallError::UnknownFormat),
    };
    // To the readers above, the limit looks like the end of the file.
    if limited.limit() == 0 { Err(InstallError::UnpacksTooLarge) } else { unpacked }
}

/// The format of a stream, and the whole stream again.
fn recognise<R: Read>(mut stream: R) -> Result<(Format, impl Read + use<R>), InstallError> {
    let mut head = Vec::new();
    (&mut stream).take(HEAD_BYTES).read_to_end(&mut head).map_err(InstallError::Damaged)?;
    let format = match head[..] {
        [0x1f, 0x8b, ..] => Format::Gzip,
        _ if head.get(257..262) == Some(b"ustar") => Format::Tar,
        [b'P', b'K', ..] => Format::Zip,
        // A script, a Windows program, ELF, and Mach-O for one processor or for several.
        [b'#', b'!', ..]
        | [b'M', b'Z', ..]
        | [0x7f, b'E', b'L', b'F', ..]
        | [0xcf, 0xfa, 0xed, 0xfe, ..]
        | [0xca, 0xfe, 0xba, 0xbe, ..] => Format::Program,
        _ => Format::Other,
    };
    Ok((format, Cursor::new(head).chain(stream)))
}

fn unpack_tar(stream: impl Read, engine: KnownEngine, to: &Files) -> Result<(), InstallError> {
    let (mut archive, mut choice) = (tar::Archive::new(stream), Choice::new(engine, to));
    for entry in archive.entries().map_err(InstallError::Damaged)? {
        let entry = entry.map_err(InstallError::Damaged)?;
        let (path, depth) = checked_path(&entry)?;
        if entry.size() > MAX_UNPACKED_BYTES {
            return Err(InstallError::UnpacksTooLarge);
        }
        if entry.header().entry_type().is_file() {
            choice.consider(path, depth, entry)?;
        }
    }
    // gzip checks its sum only at the end.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(InstallError::Damaged)?;
    choice.finish()
}

fn unpack_zip(package: &Path, engine: KnownEngine, to: &Files) -> Result<(), InstallError> {
    let damaged = |cause| InstallError::Damaged(io::Error::other(cause));
    let file = BufReader::new(File::open(package).map_err(InstallError::Damaged)?);
    let (mut archive, mut choice) =
        (ZipArchive::new(file).map_err(damaged)?, Choice::new(engine, to));
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(damaged)?;
        // Windows's own tools have written both kinds of separator.
        let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
        let path = PathBuf::from(&name);
        let Some(depth) = depth_within(&path).filter(|_| !name.contains(':')) else {
            return Err(InstallError::PathOutsideArchive(path));
        };
        let (size, is_file, is_link) = (entry.size(), entry.is_file(), entry.is_symlink());
        room = room.checked_sub(size).ok_or(InstallError::UnpacksTooLarge)?;
        // The stated size may be false.
        let mut contents = (&mut entry).take(size + 1);
        if is_link {
            let mut target = String::new();
            (&mut contents)
                .take(MAX_LINK_BYTES)
                .read_to_string(&mut target)
                .map_err(InstallError::Damaged)?;
            if depth_within(&path.with_file_name(target)).is_none() {
                return Err(InstallError::PathOutsideArchive(path));
            }
        } else if is_file {
            choice.consider(path, depth, &mut contents)?;
        }
        if contents.limit() == 0 {
            return Err(InstallError::Damaged(io::Error::other("a file is longer than it says")));
        }
    }
    choice.finish()
}

/// Of several programs or licences, the one nearest to the top counts: sources lie deeper.
struct Choice<'a> {
    engine: KnownEngine,
    to: &'a Files,
    /// The first two at that depth.
    programs: Vec<PathBuf>,
    program_depth: usize,
    licence_depth: usize,
}

impl Choice<'_> {
    fn new(engine: KnownEngine, to: &Files) -> Choice<'_> {
        Choice {
            engine,
            to,
            programs: Vec::new(),
            program_depth: usize::MAX,
            licence_depth: usize::MAX,
        }
    }

    fn consider(
        &mut self,
        path: PathBuf,
        depth: usize,
        contents: impl Read,
    ) -> Result<(), InstallError> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if depth < self.licence_depth && LICENCE_NAMES.iter().any(|start| name.starts_with(start)) {
            self.licence_depth = depth;
            write_file(contents, &self.to.licence)?;
        } else if depth <= self.program_depth
            && name.starts_with(self.engine.file_name())
            && let (Format::Program, program) = recognise(contents)?
        {
            if depth < self.program_depth {
                (self.program_depth, self.programs) = (depth, vec![path]);
                write_program(program, &self.to.program)?;
            } else if self.programs.len() == 1 {
                self.programs.push(path);
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<(), InstallError> {
        match &self.programs[..] {
            [] => Err(InstallError::NoProgram(self.engine)),
            [_] => Ok(()),
            [one, other, ..] => Err(InstallError::SeveralPrograms(one.clone(), other.clone())),
        }
    }
}

/// An entry's path and its depth, unless the path or its link leaves the archive.
fn checked_path(entry: &tar::Entry<'_, impl Read>) -> Result<(PathBuf, usize), InstallError> {
    let path = entry.path().map_err(InstallError::Damaged)?.into_owned();
    let link = entry.link_name().map_err(InstallError::Damaged)?;
    let is_symlink = entry.header().entry_type().is_symlink();
    // A symbolic link starts from its own folder, and a hard link from the top.
    let link_start = path.parent().filter(|_| is_symlink).unwrap_or(Path::new(""));
    let link_stays = link.is_none_or(|link| depth_within(&link_start.join(link)).is_some());
    match depth_within(&path) {
        Some(depth) if link_stays => Ok((path, depth)),
        _ => Err(InstallError::PathOutsideArchive(path)),
    }
}

/// How far below the top a path ends, or `None` if it leaves the top on its way.
fn depth_within(path: &Path) -> Option<usize> {
    let mut depth = 0usize;
    for component in path.components() {
        match component {
            Component::Normal(_) => depth += 1,
            Component::CurDir => {}
            Component::ParentDir => depth = depth.checked_sub(1)?,
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(depth)
}

fn write_program(contents: impl Read, path: &Path) -> Result<(), InstallError> {
    write_file(contents, path)?;
    os::make_executable(path).map_err(InstallError::writing(path))
}

/// Unlike `io::copy`, this tells a damaged archive from a full disk.
fn write_file(mut contents: impl Read, path: &Path) -> Result<(), InstallError> {
    let unwritable = InstallError::writing(path);
    let mut file = File::create(path).map_err(&unwritable)?;
    let mut buffer = vec![0; 1 << 16];
    loop {
        match contents.read(&mut buffer).map_err(InstallError::Damaged)? {
            0 => return file.sync_all().map_err(unwritable),
            len => file.write_all(&buffer[..len]).map_err(&unwritable)?,
        }
    }
}
