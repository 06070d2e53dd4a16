//! Every matrix format.
#![no_main]

use qubo_io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| for format in
    [None, Some(Format::Orlib), Some(Format::Maxcut), Some(Format::Subgraph)]
{
    fuzz::model(data, format);
});
