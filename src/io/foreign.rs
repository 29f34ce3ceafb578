//! Formats that are not read: their names, and a way to one that is.

use super::error::ReadError;

pub(super) const SPREADSHEET: &str = "is a spreadsheet; save M and d from it as two CSV files";

const HDF5: &str = "is HDF5, which is not read; load its arrays with h5py, and save them by \
                    numpy.savez(file, M=M, d=d)";
const MATLAB_HDF5: &str = "is a MAT-file of version 7.3, which is HDF5 and is not read; load it in \
                           MATLAB, and use save(file, 'M', 'd', '-v7')";
const FRAME: &str =
    "is a Parquet or Arrow table, which is not read; load it with pandas, and use to_csv";
const R_DATA: &str =
    "is R's own data, which is not read; load it in R, and use write.csv or Matrix::writeMM";
const PICKLE: &str = "is a Python pickle, which is never loaded; use numpy.savez(file, M=M, d=d)";
const ARCHIVE: &str =
    "is a tar, 7z or RAR archive, which is not read; unpack it, and name its folder or files";

/// Where a format has its signature, the signature, and what to say.
const SIGNATURES: [(usize, &[u8], &str); 22] = [
    (0, b"\xd0\xcf\x11\xe0", SPREADSHEET),
    (0, b"MATLAB 7.3 MAT-file", MATLAB_HDF5),
    (0, b"MATLAB 7.0 MAT-file", MATLAB_HDF5),
    (0, b"MATLAB 5.0 MAT-file", "is a MAT-file whose header is damaged or cut short"),
    (0, b"\x89HDF\r\n", HDF5),
    (512, b"\x89HDF\r\n", HDF5),
    (0, b"Octave-1-", "is in Octave's binary format, which is not read; use save -v7"),
    (4, b"1AY&SY", "is packed by bzip2, which is not read; use bunzip2, or pipe it from bzcat"),
    (0, b"\xfd7zXZ\0", "is packed by xz, which is not read; use unxz, or pipe it from xzcat"),
    (0, b"\x28\xb5\x2f\xfd", "is packed by zstd, which is not read; use unzstd, or zstdcat"),
    (257, b"ustar\0", ARCHIVE),
    (257, b"ustar  \0", ARCHIVE),
    (0, b"7z\xbc\xaf\x27\x1c", ARCHIVE),
    (0, b"Rar!\x1a\x07", ARCHIVE),
    (0, b"PAR1\x15", FRAME),
    (0, b"ARROW1\0", FRAME),
    (0, b"RDX2\nX\n", R_DATA),
    (0, b"RDX3\nX\n", R_DATA),
    (0, b"X\n\0\0\0", R_DATA),
    (0, b"\x80\x02", PICKLE),
    (0, b"\x80\x04\x95", PICKLE),
    (0, b"\x80\x05\x95", PICKLE),
];

/// The error for a binary format that `bytes` begin as.
pub(super) fn binary(bytes: &[u8]) -> Option<ReadError> {
    let has = |at: usize, signature: &[u8]| {
        bytes.get(at..).is_some_and(|rest| rest.starts_with(signature))
    };
    SIGNATURES.iter().find(|(at, signature, _)| has(*at, signature)).map(|it| ReadError::new(it.2))
}

/// The error for a text that is no problem of ours, if its extension or its start tells what it is.
pub(super) fn problem(extension: &str, text: &str) -> Option<ReadError> {
    let first = text.split(|c: char| c.is_whitespace() || c == ':').find(|word| !word.is_empty());
    let first = first.unwrap_or_default().to_ascii_lowercase();
    let senses = ["min", "max", "minimize", "maximize", "minimise", "maximise"];
    let message = match extension {
        _ if extension == "lp" || first.starts_with('\\') || senses.contains(&first.as_str()) => {
            "is in the LP format, which is not read; have its writer save MPS, or convert it by \
             readModel and writeModel of HiGHS, or in lp_solve's dialect by \
             `lp_solve -parse FILE -wfmps p.mps`"
        }
        _ if text.starts_with("# Created by Octave") => {
            "is in Octave's text format, which is not read as a whole problem; use save -v7"
        }
        "mod" | "run" => {
            "is a model in AMPL or MathProg, which is not read; have that system write it as MPS or .nl"
        }
        "gms" => {
            "is a model in GAMS, which is not read; have its solver CONVERT write it as MPS or .nl"
        }
        _ => return matrix(extension),
    };
    Some(ReadError::new(message))
}

/// The error for a matrix whose header would pass for rows of a table.
pub(super) fn matrix(extension: &str) -> Option<ReadError> {
    let message = "is a Harwell-Boeing matrix, which is not read; load it by scipy.io.hb_read, \
                   and use scipy.io.mmwrite";
    ["rb", "hb", "rua", "rsa"].contains(&extension).then(|| ReadError::new(message))
}
