//! Each form by example. The round trips for any octets are in the tests of the command line.

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// Its text column looks like hex and like a comment.
const MESSAGE: &[u8] = b"\x04\x02\x00 ab cd /* #\xff12beef";

#[test]
fn lists_are_read_in_every_spelling() {
    for text in [
        "0402ab",
        "04 02 AB\r\n",
        "\u{feff}04:02:ab",
        "04-02-AB",
        "0x0402ab",
        "0x4, 0x2, 0XAB,",
        "04;02;\"ab\"",
        "b'\\x04\\x02\\xab'",
        "8'h04 8'h02 8'hAB",
        "04h 02h abh",
        "0402\nab",
        "\u{1b}[1;32m04\u{1b}[0m02ab",
        "0402 ab",
        "# beef\n04 // 11\n/* 22\n33 */ 02 ab",
        "@0\n04 02\n@2 ab",
        "static const unsigned char face[3] = {\n0x04, 0x02, /* .. */\n0xab\n};\nint n = 3;",
        "frame = [0x04, 0x02, 0xab]",
    ] {
        assert_eq!(parse("t", text).expect(text), [4, 2, 0xab], "{text}");
    }
}

#[test]
fn dumps_lose_their_offsets_and_text() {
    for text in [
        // xxd, xxd -g1, Wireshark, hexdump -C, tcpdump -XX, od -Ax -tx1z, od -tx1
        "00000000: 0402 0020 6162 2063 6420 2f2a 2023 ff31  ... ab cd /* #.1\n\
         00000010: 3262 6565 66                             2beef\n",
        "00000000: 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31 32 62 65  ... ab cd /* #.12be\n\
         00000013: 65 66  ef\n",
        "Frame 1 (21 bytes):\n\
         0000   04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31   ··· ab cd /* #·1\n\
         0010   32 62 65 65 66                                    2beef\n",
        "00000000  04 02 00 20 61 62 20 63  64 20 2f 2a 20 23 ff 31  |... ab cd /* #.1|\n\
         00000010  32 62 65 65 66                                    |2beef|\n00000015\n",
        "\t0x0000:  0402 0020 6162 2063 6420 2f2a 2023 ff31  ....ab.cd./*.#.1\n\
         \t0x0010:  3262 6565 66                             2beef\n",
        "000000 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31  >... ab cd /* #.1<\n\
         000010 32 62 65 65 66                                   >2beef<\n000015\n",
        "0000000 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31\n0000020 32 62 65 65 66\n0000025",
    ] {
        assert_eq!(parse("t", text).expect(text), MESSAGE, "{text}");
    }
}

#[test]
fn a_star_repeats_the_line_above() {
    let octets = parse("t", "00000000  01 02 |..|\n*\n00000006  03 |.|\n00000007").unwrap();
    assert_eq!(octets, [1, 2, 1, 2, 1, 2, 3]);
}

#[test]
fn a_dump_that_was_edited_is_read_by_its_hex() {
    let octets = parse("t", "00000000: 0402 9999  ..ab\n00000004: 77    cd").unwrap();
    assert_eq!(octets, [4, 2, 0x99, 0x99, 0x77]);
}

#[test]
fn what_is_unclear_is_refused_with_its_place() {
    for (text, message) in [
        ("04 02\n0g", "t, line 2: \"0g\" is not hex"),
        ("04 2 ab", "odd number of digits"),
        ("# nothing", "has no octets"),
        ("04 /* 02", "never closed"),
        ("@4 01", "should be @0"),
        ("0000  01 02\n0010  03", "line 2: the offset is 0010, but"),
        ("0000  01 02\n0002  03 0g 04", "line 2: \"0g\" is not hex"),
        ("0000  01 02\n\n0000  03", "line 3: a second dump"),
        ("000g  01 02\n0002  03 04\n0004  05", "line 1"),
        ("0000000 0204 2e00\n0000004", "hexdump -C"),
        ("00000000: 64636261  abcd", "hexdump -C"),
        ("00000000  01 02\n*\nfffffff0  03", "too long"),
        (":0300300002337A1E\n:00000001FF", "Intel HEX"),
    ] {
        let error = parse("t", text).expect_err(text).to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

fn read_text(text: &str, radix: Option<u32>) -> Result<Found> {
    read_as(Input::new("t", std::io::Cursor::new(text.to_owned()))?, Reading { radix, ..Reading::default() })
}

#[test]
fn a_literal_is_read_as_its_language_reads_it() {
    for (text, octets) in [
        (r"b'\xd4\x00,\x00\x02'", &b"\xd4\x00,\x00\x02"[..]),
        (r#"b"'#\t // \\\x41b\101\0""#, b"'#\t // \\AbA\0"),
        ("frame = bytearray(b'a' b'\\n')  # two", b"a\n"),
        ("(b'a'\n b'z')", b"az"),
        ("b'a' + \\\n b'z'", b"az"),
        ("bytes.fromhex('10 20')", b"\x10\x20"),
        ("unhexlify(b'1020')", b"\x10\x20"),
        ("bytes([16, 0x20, 0b11, 0o17])", &[16, 32, 3, 15]),
        ("array([ 16,  32], dtype=uint8)", &[16, 32]),
        ("[ 16.  32.\n 171.]", &[16, 32, 171]),
        ("(16, 32,)", &[16, 32]),
        ("['0x4', '0x20']", &[4, 32]),
        ("uint8_t frame[] = { 16, 32, 64, 10 };", &[16, 32, 64, 10]),
        ("#include <a.h>\nconst char f[5]\n= { 010, 10u, 'a', '\\'', -1 };\nint n = sizeof(f);", b"\x08\na'\xff"),
        ("char *f = \"\\x04\" \"a\"\n\"\\2\";", b"\x04a\x02"),
        ("char f[] = \"hi\";", b"hi"),
        ("% a\nx = uint8([16 32, ... % b\n 10])'; % c", &[16, 32, 10]),
        ("[16; 32\n 10]", &[16, 32, 10]),
        ("logic [7:0] m [3] = '{8'd16, 16'h20_0a};", &[16, 32, 10]),
        ("constant f : t := (x\"10\", x\"20\");", &[16, 32]),
        ("constant f : t := (16#D4#, 2#0010_0000#,\n 10);", &[0xd4, 32, 10]),
        ("16#d4#, 16#00# # a", &[0xd4, 0]),
        ("d4 16# a # b", &[0xd4, 0x16]),
        ("char f[3] = \"\\x04\\x02\";", &[4, 2]),
        ("std::array<uint8_t, 2> f{4, 2};", &[4, 2]),
        ("uint8_t f[] = { 4 }; uint8_t *p = f;", &[4]),
        ("wire [15:0] w = {8'h04, 8'h02};", &[4, 2]),
        ("frames[0] = \"\\x04\\x02\"", &[4, 2]),
        ("x = ...\n [4 2]", &[4, 2]),
        ("let f: [u8; 2] = [0x10u8, 32];", &[16, 32]),
        ("[04, 02]", &[4, 2]),
        ("[10, 02, ab]", &[16, 2, 0xab]),
        ("\\x04\\x02 \\\n\\xab, \\x01, # a", &[4, 2, 0xab, 1]),
        ("0000 ab", &[0, 0, 0xab]),
        ("16:32", &[0x16, 0x32]),
        ("#define N 2 // a, b\n#define F 0x10, \\\n 0x20", &[16, 32]),
        ("#define F \"\\x10\" \\\n \"\\x20\"", &[16, 32]),
        ("00000000: 10204041  . @A", &[16, 32, 64, 65]),
    ] {
        let found = read_text(text, None).expect(text);
        assert_eq!((&found.octets[..], found.doubt), (octets, None), "{text}");
    }
}

#[test]
fn two_readings_are_refused_until_a_radix_settles_them() {
    for (text, radix, octets) in [
        ("00000100\n00000010", 2, &[4, 2][..]),
        ("00000100\n00000010", 16, &[0, 0, 1, 0, 0, 0, 0, 0x10]),
        ("0b00000100, 0b00000010", 2, &[4, 2]),
        ("[08, 10]", 10, &[8, 10]),
        ("{ 04, 10 }", 16, &[4, 16]),
        ("(16 32)", 10, &[16, 32]),
        ("0x04, 16", 10, &[4, 16]),
        ("212,0,44", 10, &[212, 0, 44]),
        ("uint16_t f[] = { 0x0402 };", 16, &[4, 2]),
    ] {
        let error = read_text(text, None).expect_err(text).to_string();
        assert!(error.contains("--radix"), "{text}: {error}");
        assert_eq!(read_text(text, Some(radix)).expect(text).octets, octets, "{text}");
    }
}

#[test]
fn a_less_likely_reading_gets_a_warning() {
    for (text, octets, warning) in [
        ("16 32", &[0x16, 0x32][..], "--radix 10"),
        ("0000010000000010", &[0, 0, 1, 0, 0, 0, 0, 0x10], "--radix 2"),
        ("b'04'", b"04", "--radix 16"),
        ("char f[] = \"0402\";", &[4, 2], "b'...'"),
        ("char f[3] = { 1 };", &[1, 0, 0], "zeros follow"),
        ("char f[3] PROGMEM = { 1 };", &[1, 0, 0], "zeros follow"),
        ("char f[3] __attribute__((aligned(4))) = { 1 };", &[1, 0, 0], "zeros follow"),
        ("std::array<uint8_t, 3> f = { 1 };", &[1, 0, 0], "zeros follow"),
        ("char f[3] = \"\\x01\";", &[1, 0, 0], "zeros follow"),
        ("#define N 3\nchar f[N] = { 1 };", &[1], "not a plain number"),
        ("char f[1 + 2] = { 1 };", &[1], "not a plain number"),
        ("char f[0x2] = { 1 };", &[1, 0], "zeros follow"),
        ("00000000: 000000d4  ....", &[0, 0, 0, 0xd4], "xxd -e"),
        (" 00d4 002c", &[0, 0xd4, 0, 0x2c], "od -x"),
        (&format!("{:?}", [0, 1].repeat(8)), &[0, 1].repeat(8), "bits"),
    ] {
        let found = read_text(text, None).expect(text);
        assert_eq!(found.octets, octets, "{text}");
        assert!(found.doubt.is_some_and(|doubt| doubt.contains(warning)), "{text}");
    }
}

#[test]
fn text_that_fits_no_grammar_is_refused() {
    for (text, message) in [
        ("b'\\x04'\nb'\\x02'", "line 2: more follows"),
        ("[1]\n[2]", "line 2: more follows"),
        ("a = [1];\nb = [2];", "line 2: more follows"),
        ("char f[] = { 1, 2 };\nf[0] = 0x80;", "line 2: this changes the array"),
        ("x = [1 2]; x(2) = 5;", "this changes the array"),
        ("x = [1 2]; x = x + 1;", "this changes the array"),
        ("d4 00 ...", "\".\" is not hex"),
        ("d4 00 ...\n2c 00", "line 1: \".\" is not hex"),
        ("[0] * 4", "more follows"),
        ("[[1], [2]]", "list of lists"),
        ("[1 2; 3 4]", "matrix"),
        ("[1, 2, ..., 9]", "does not belong"),
        ("[1:5]", "does not belong"),
        ("[1,, 2]", "does not belong"),
        ("[1, 256]", "0 to 255"),
        ("[1, -2]", "0 to 255"),
        ("10, -20", "0 to 255"),
        ("[1.5]", "not a number"),
        ("[1, 2", "never closed"),
        ("b'\\x04", "never closed"),
        ("bytes(4)", "only with a list"),
        ("let f = [0; 16];", "write out"),
        ("f(&[0; 16])", "neither"),
        ("&[0; 16]", "write out"),
        ("vec![0; 16]", "write out"),
        ("{\"psdu\": [1, 2]}", "object with keys"),
        ("[1.5e+00]", "not a number"),
        ("x = 04; y = 02;", "\"y\" is not hex"),
        ("00000000: 0a402010  . @.", "swapped"),
        ("0000000  16  32\n0000002", "octal or decimal"),
        ("0000000 324 000\n0000002", "octal or decimal"),
        ("char f[1] = { 1, 2 };", "declared with 1"),
        ("char f[] = { 08, 1 };", "not octal"),
        ("{ 1,\n#if 0\n2\n#endif\n}", "line 2: the array depends"),
        ("\"\\x04ab\"", "C and Python read \"\\x04a\""),
        ("b'\\u0004'", "not an escape"),
        ("b'\u{e9}'", "not ASCII"),
        ("\"\\\\x04\\\\x02\"", "quoted twice"),
        ("\\xd4\\x00,\\x00", "\"\\x00,\" is more than an escape"),
        ("\\x04\\x02#\\x00", "more than an escape"),
        ("04 02 = ab", "not a name"),
        ("04%02", "\"%\" is not hex"),
        ("00: 04 02\n02: ab", "looks like an offset"),
        ("0x601040: 0x04 0x02", "looks like an offset"),
        ("00000000: 00000100 00000010    ..", "binary"),
        ("4'h4", "whole octets"),
        (&"(".repeat(99), "nest over"),
    ] {
        let error = read_text(text, None).expect_err(text).to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

proptest::proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn with_its_radix_a_column_of_numbers_reads_back(octets in vec(any::<u8>(), 1..40)) {
        let column = |write: fn(&u8) -> String| octets.iter().map(write).collect::<Vec<String>>().join("\n");
        for (radix, text) in [
            (2, column(|octet| format!("{octet:08b}"))),
            (2, column(|octet| format!("{octet:#b},"))),
            (10, column(u8::to_string)),
            (10, format!("{octets:03?}")),
            (16, column(|octet| format!("{octet:x}"))),
            (16, format!("{octets:02x?}")),
            (16, format!("b'{}'", encode(&octets))),
        ] {
            assert_eq!(read_text(&text, Some(radix)).expect(&text).octets, octets, "{text}");
        }
    }

    #[test]
    fn no_text_causes_a_panic(pieces in vec(select(&PIECES[..]), 0..8), radix in select(&[None, Some(2), Some(16)][..])) {
        let found = read_text(&pieces.concat(), radix);
        assert!(found.map_or_else(|error| error.to_string().starts_with('t'), |found| !found.octets.is_empty()));
    }
}

const PIECES: [&str; 36] = [
    "16#",
    "#",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "'",
    "\"",
    "b",
    "\\",
    "\\x",
    "0",
    "04",
    "0x",
    "8'h",
    ",",
    ";",
    "=",
    "-",
    ":",
    "...",
    " ",
    "\n",
    "%",
    "@",
    "\u{e9}",
    "bytes",
    "f[2]",
    "#define F ",
    "1.0e",
    "uint8",
    ">",
    "&",
    "import",
];
