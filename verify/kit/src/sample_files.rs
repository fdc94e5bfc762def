//! Sample files as other programs write them.

/// A `.npy` file of version 1.
pub fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let text = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}");
    let text = format!("{text:117}\n");
    [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes(), data].concat()
}

/// A WAV file at 20 MS/s, with a chunk of the recorder's own before the samples and one after. `tag` is 1 for whole
/// numbers and 3 for floating point.
pub fn wav(tag: u16, channels: u16, bits: u16, data: &[u8]) -> Vec<u8> {
    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let (rate, frame) = (20_000_000, channels * bits / 8);
    let format = [
        [tag, channels].map(u16::to_le_bytes).concat(),
        [rate, rate * u32::from(frame)].map(u32::to_le_bytes).concat(),
        [frame, bits].map(u16::to_le_bytes).concat(),
    ];
    let chunks =
        [chunk(b"fmt ", &format.concat()), chunk(b"auxi", &[7; 68]), chunk(b"data", data), chunk(b"LIST", b"ab")];
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// A tar archive of these files.
pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, contents) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        archive.append_data(&mut header, name, *contents).unwrap();
    }
    archive.into_inner().unwrap()
}
