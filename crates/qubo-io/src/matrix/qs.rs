//! QOBLIB's .qs files: a header and entries as in OR-Library, but minimized, and with the comment
//! `# ObjectiveOffset c` as part of the objective.

use user_files::internal::{Fault, lines};

use super::entries;
use crate::Format;
use crate::draft::{Draft, Source, number};

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let mut draft = entries::read(source, Format::Qs)?;
    for (at, line) in lines(source.text).filter(|(_, line)| entries::is_comment(line)) {
        if let Some((_, offset)) = line.split_once("ObjectiveOffset") {
            let offset = number(offset.trim_matches([' ', '\t', ':', '=']))
                .map_err(|cause| Fault::on_line(at, cause))?;
            draft.builder.add_offset(draft.labels.value(offset));
        }
    }
    Ok(draft)
}
