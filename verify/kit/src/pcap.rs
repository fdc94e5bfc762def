//! Builds captures.

pub type Order = fn(u32) -> [u8; 4];
pub const ORDERS: [Order; 2] = [u32::to_le_bytes, u32::to_be_bytes];

fn words(order: Order, words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|&word| order(word)).collect()
}

/// The word that is stored as these two half-words.
fn halves(order: Order, first: u32, second: u32) -> u32 {
    if order(1)[0] == 1 { second << 16 | first } else { first << 16 | second }
}

pub fn pcap_with(order: Order, magic: u32, link_type: u32, packets: &[&[u8]]) -> Vec<u8> {
    let mut file = words(order, &[magic, halves(order, 2, 4), 0, 0, 65535, link_type]);
    for packet in packets {
        file.extend(words(order, &[0, 0, packet.len() as u32, packet.len() as u32]));
        file.extend(*packet);
    }
    file
}

pub fn pcap(link_type: u32, packets: &[&[u8]]) -> Vec<u8> {
    pcap_with(u32::to_le_bytes, 0xa1b2_c3d4, link_type, packets)
}

/// A block of pcapng.
pub fn block(order: Order, kind: u32, fields: &[u32], data: &[u8]) -> Vec<u8> {
    let mut body = [&words(order, fields), data].concat();
    body.resize(body.len().next_multiple_of(4), 0);
    let length = body.len() as u32 + 12;
    [words(order, &[kind, length]), body, words(order, &[length])].concat()
}

/// One section, with an interface for each packet.
pub fn pcapng(order: Order, packets: &[(u32, &[u8])]) -> Vec<u8> {
    let mut file = block(order, 0x0a0d_0d0a, &[0x1a2b_3c4d, halves(order, 1, 0), !0, !0], &[]);
    for (interface, &(link_type, packet)) in packets.iter().enumerate() {
        let length = packet.len() as u32;
        file.extend(block(order, 1, &[halves(order, link_type, 0), 0], &[]));
        file.extend(block(order, 6, &[interface as u32, 0, 0, length, length], packet));
    }
    file
}

/// Two presence words, so that the time stamp needs padding; then Flags and Rate.
pub fn radiotap(flags: u8, rate: u8, frame: &[u8]) -> Vec<u8> {
    [&[0, 0, 26, 0, 7, 0, 0, 0x80, 0, 0, 0, 0][..], &[0xee; 12], &[flags, rate], frame].concat()
}

pub fn ppi(has_fcs: bool, rate: u8, frame: &[u8]) -> Vec<u8> {
    [&[0, 0, 32, 0, 105, 0, 0, 0, 2, 0, 20, 0][..], &[0xee; 8], &[has_fcs.into(), 0, rate, 0], &[0; 8], frame].concat()
}
