//! Tells a file's format by its content and extension, and what a file in no known format looks like.

use user_files::internal::{Fault, lines};

use crate::matrix::entries::{is_comment, vartype};
use crate::{Format, lp};

const FROM_DIMOD: &str =
    "load it with dimod, and give it to paintshop.dimod.Sampler or save it with dimod.lp.dump";
const AS_NPY: &str =
    "save the one matrix with numpy.save, or with scipy.io.mmwrite if it is sparse";
const AS_LP: &str = "have its own tool write it as an LP or MPS file";
const THROUGH_SCIP: &str = "SCIP can read it and write it as an LP file";

fn looks_like((kind, advice): (&str, &str)) -> Fault {
    Fault::new(format_args!("it looks like {kind}, which cannot be read; {advice}"))
}

/// The format of a file that is no text.
pub(crate) fn by_signature(bytes: &[u8]) -> Result<Option<Format>, Fault> {
    Err(looks_like(match bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => return Ok(Some(Format::Npy)),
        [b'D', b'I', b'M', b'O', b'D', ..] => ("one of dimod's own files", FROM_DIMOD),
        [b'P', b'K', 3, 4, ..] => (
            "a zip archive, such as .npz or a workbook",
            "unpack it, or save the one matrix as .npy, .mtx or .csv",
        ),
        [0x80, 2..=5, ..] => ("a Python pickle", AS_NPY),
        [0x89, b'H', b'D', b'F', ..] | [b'M', b'A', b'T', b'L', b'A', b'B', b' ', ..] => {
            ("a MATLAB or HDF5 file", AS_NPY)
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            ("a file under bzip2 or zstd", "unpack it first; only .gz and .xz are unpacked here")
        }
        _ => return Ok(None),
    }))
}

/// Decides by the extension, or else by the first line that says anything; where that leaves a choice, refuses.
pub(crate) fn by_text(extension: &str, text: &str) -> Result<Format, Fault> {
    let head = || lines(text).map(|(_, line)| line.trim()).filter(|line| !line.is_empty());
    let starts = |line: &str, start: &str| {
        line.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
    };
    let mut comments = head().take_while(|line| is_comment(line));
    match extension {
        _ if head().take(1).any(|line| starts(line, "%%MatrixMarket")) => return Ok(Format::Mtx),
        "lp" => return Ok(Format::Lp),
        "mps" => return Ok(Format::Mps),
        "qplib" => return Ok(Format::Qplib),
        "qs" => return Ok(Format::Qs),
        "opb" | "wbo" => return Ok(Format::Opb),
        "wcnf" | "cnf" => return Ok(Format::Wcnf),
        _ if head().take(1).any(|line| line.contains("#variable=")) => return Ok(Format::Opb),
        _ if comments.any(|line| line.contains("ObjectiveOffset")) => return Ok(Format::Qs),
        _ => {}
    }
    let first_word =
        |line: &str| line.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
    if head().filter(|line| !line.starts_with('*')).take(5).any(|line| line == "ROWS") {
        return Ok(Format::Mps);
    }
    // A QPLIB file starts with a name, a type of three letters and the sense.
    let data = head().filter(|line| !line.starts_with(['!', '%', '#']));
    if let [_, kind, sense] = &data.take(3).map(first_word).collect::<Vec<_>>()[..]
        && kind.len() == 3
        && kind.starts_with(['L', 'D', 'C', 'Q'])
        && (sense == "MINIMIZE" || sense == "MAXIMIZE")
    {
        return Ok(Format::Qplib);
    }
    by_first_entry(extension, text).map_err(|fault| unsupported_format(text).unwrap_or(fault))
}

fn by_first_entry(extension: &str, text: &str) -> Result<Format, Fault> {
    for (number, line) in lines(text) {
        let words: Vec<&str> =
            line.split_whitespace().take_while(|word| !word.starts_with('#')).take(4).collect();
        let are_numbers = words.iter().all(|word| word.parse::<f64>().is_ok());
        match words[..] {
            _ if vartype(line).is_some() => return Ok(Format::Coo),
            _ if is_comment(line) => {}
            ["p", "cnf" | "wcnf", ..] => return Ok(Format::Wcnf),
            ["h", ..] if line.split_whitespace().next_back() == Some("0") => {
                return Ok(Format::Wcnf);
            }
            [first, ..] if first.eq_ignore_ascii_case("p") => return Ok(Format::Qbsolv),
            [_] | [_, _] if are_numbers && !matches!(extension, "csv" | "tsv") => {
                return Err(Fault::new(
                    "OR-Library files and edge lists look alike; say which this is with \
                     --format orlib, maxcut or subgraph, or with --format dense for a matrix",
                ));
            }
            [_, _, _] if are_numbers && !is_only_dense(text, line) => return Ok(Format::Coo),
            _ if are_numbers && extension != "coo" => return Ok(Format::Dense),
            _ if lp::starts_file(line) => return Ok(Format::Lp),
            _ if extension == "coo" => return Ok(Format::Coo),
            _ if matches!(extension, "csv" | "tsv") || line.contains([',', ';', '\t']) => {
                return Ok(Format::Dense);
            }
            _ => {
                let cause = "this starts no known format; name one with --format";
                return Err(Fault::on_line(number, cause));
            }
        }
    }
    Err(Fault::new("it holds nothing but comments"))
}

fn entry_lines(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(|(_, line)| line).filter(|line| !is_comment(line))
}

/// Whether lines that start with three numbers cannot be entries `i j value`, and can be a matrix.
fn is_only_dense(text: &str, first: &str) -> bool {
    let is_index =
        |word: &str| word.parse::<f64>().is_ok_and(|number| number >= 0.0 && number.fract() == 0.0);
    let is_entry = |line: &str| line.split_whitespace().take(2).all(is_index);
    let has_label = |line: &str| line.split('\t').count() == 4 && !line.starts_with('\t');
    let is_labelled = first.starts_with('\t') && entry_lines(text).nth(1).is_some_and(has_label);
    is_labelled || (entry_lines(text).take(4).count() == 3 && !entry_lines(text).all(is_entry))
}

/// A note on how else a file whose format was not named could be read.
pub(crate) fn other_reading(format: Format, text: &str) -> Option<&'static str> {
    (format == Format::Coo && entry_lines(text).take(4).count() == 3 && vartype(text).is_none())
        .then_some("the three lines are read as entries `i j value`; if they are a 3 by 3 matrix, use --format dense")
}

/// What a text that could not be read looks like, if it is in another tool's format.
pub(crate) fn unsupported_format(text: &str) -> Option<Fault> {
    let head = text[..text.floor_char_boundary(4000)].trim_start().to_lowercase();
    let starts = |starts: &[&str]| {
        head.lines().any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)))
    };
    let has = |words: &[&str]| words.iter().any(|word| head.contains(word));
    Some(looks_like(match head.as_bytes() {
        [b'{', ..] if has(&["binaryquadraticmodel", "linear_biases"]) => {
            ("a dimod model in JSON", FROM_DIMOD)
        }
        [b'{' | b'[', ..] if has(&["\"sequence\""]) => {
            ("a paint shop day", "use `paintshop solve`, or `paintshop export` for its QUBO")
        }
        [b'{', ..] => (
            "JSON or a Python dict",
            "write a line `i j value` for each term, or give the dict to paintshop.dimod.Sampler",
        ),
        [b'[', ..] => ("a printed array", AS_NPY),
        [b'<', ..] => ("XML, such as OSiL", THROUGH_SCIP),
        [b'g' | b'b', b'0'..=b'9', b' ', ..] => ("AMPL's .nl format", AS_LP),
        _ if starts(&["p edge", "p col"]) => (
            "a DIMACS graph",
            "drop the `p edge` and each `e`, and use --format maxcut or subgraph",
        ),
        _ if starts(&["edge_weight_type"]) => (
            "a TSPLIB file",
            "use `permutation-qubo solve`, or `permutation-qubo export` for its QUBO",
        ),
        _ if starts(&["max:", "min:"]) && has(&[";"]) => (
            "lp_solve's own LP format",
            "`lp_solve -S3 -wfmps` writes it as an MPS file; for OPB, use --format opb",
        ),
        _ if starts(&["var ", "param ", "variables ", "equations "]) && has(&[";"]) => {
            ("a model in AMPL, GAMS, MiniZinc or ZIMPL", AS_LP)
        }
        _ => return None,
    }))
}
