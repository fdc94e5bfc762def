//! A waveform as logic analysers, test benches and numerical programs print it.

use ofdmtx_kit::sample_files::npy;

use crate::desk::{Desk, assert_says, model, rails};
use crate::samples::read;

/// The headings, and the row for sample `n`.
type Export = (&'static str, fn(usize, i16, i16) -> String);

const ILA: &str = "Sample in Buffer,Sample in Window,TRIGGER";

/// Every third sample comes after a row that is no transfer.
fn stalled(n: usize, idle: &str, row: String) -> String {
    if n % 3 == 1 { format!("{idle}\n{row}") } else { row }
}

fn fraction(rail: i16) -> f64 {
    f64::from(rail) / 32768.0
}

/// These give the same values to `measure` and to `compare`.
const EXPORTS: [Export; 23] = [
    ("dac_q,dac_i", |_, i, q| format!("{q},{i}")),
    ("# time txImag txReal", |n, i, q| format!("{n} {q} {i}")),
    ("Channel I, Channel Q\nsecond run\n\nq;i", |_, i, q| format!("{q};{i}")),
    ("clk_i,data_im_i,data_re_i", |_, i, q| format!("1,{q},{i}")),
    ("top/lane[0]/q[15:0],top/lane[0]/i[15:0]", |_, i, q| format!("{q},{i}")),
    ("ILA,i[15:0],q[15:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,SIGNED,SIGNED", |n, i, q| format!("{n},{n},0,{i},{q}")),
    ("ILA,i[15:0],q[15:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX", |n, i, q| format!("{n},{n},0,{i:x},{q:x}")),
    ("i[15:0],q[15:0]\nRadix - UNSIGNED,BINARY", |_, i, q| format!("{},{q:016b}", i as u16)),
    ("ILA,u/m_axis_iq_tdata[31:0],u/m_axis_iq_tvalid\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX", |n, i, q| {
        stalled(n, "0,0,0,12345678,0", format!("{n},{n},0,{q:04x}{i:04x},1"))
    }),
    ("s_axis_cmd_tdata[31:0],s_axis_cmd_tvalid,m_axis_iq_tready,m_axis_iq_tvalid,m_axis_iq_tdata[31:0]", |n, i, q| {
        stalled(n, "00000000,1,0,1,12345678", format!("00000000,0,1,1,{q:04x}{i:04x}"))
    }),
    ("time tvalid tdata", |n, i, q| stalled(n, "0 x xxxxxxxx", format!("{n} 1 {q:04x}{i:04x}"))),
    ("in_data,in_valid,out_valid,i,q", |n, i, q| stalled(n, "7,1,0,5,5", format!("7,0,1,{i},{q}"))),
    ("validOut,validIn,dataOut_re,dataOut_im", |n, i, q| stalled(n, "0,1,5,5", format!("1,0,{i},{q}"))),
    ("valid_out,valid_in,i_out,q_out", |n, i, q| stalled(n, "0,1,5,5", format!("1,0,{i},{q}"))),
    ("i,q,valid,valid_d1", |n, i, q| stalled(n, "5,5,0,1", format!("{i},{q},1,0"))),
    ("tx_i[15..0], tx_q[15..0], tx_i[15], tx_q[15]", |_, i, q| format!("{i:04X}h, {q:04X}h, 0, 0")),
    ("", |_, i, q| format!("{i:04x} {q:04x}")),
    ("", |_, i, q| format!("32'h{q:04x}_{i:04x}")),
    ("", |_, i, q| format!("{}{:+}i", fraction(i), fraction(q))),
    ("", |_, i, q| format!(" ({:.18e}+{:.18e}j)", fraction(i), fraction(q))),
    ("index,value", |n, i, q| format!("{n},{i} {} {}i", if q < 0 { '-' } else { '+' }, q.abs())),
    ("", |_, i, q| format!("{i}{q:+}I,a note")),
    ("", |_, i, q| format!("({i},{q})")),
];

/// `compare` names these as mistakes, so only `measure` undoes them.
const UNSIGNED: [Export; 4] = [
    ("", |_, i, q| format!("{},{}", i as u16, q as u16)),
    ("i,q", |_, i, q| format!("{i},{}", q as u16)),
    ("", |_, i, q| format!("{} {}", i as u16 ^ 0x8000, q as u16 ^ 0x8000)),
    ("dac_i[15:0],dac_q[15:0]\nRadix - HEX,HEX", |_, i, q| format!("{:x},{:x}", i as u16 ^ 0x8000, q as u16 ^ 0x8000)),
];

fn write(desk: &Desk, (headings, row): Export, rails: &[i16]) {
    let rows = rails.chunks(2).enumerate().map(|(n, sample)| row(n, sample[0], sample[1]) + "\n");
    desk.write("a.csv", format!("{}\n{}", headings.replace("ILA", ILA), rows.collect::<String>()));
}

#[test]
fn every_export_reads_as_the_samples_that_it_holds() {
    let desk = Desk::new();
    // A capture begins before its trigger.
    for silence in [0, 300] {
        let rails = [vec![0; 2 * silence], rails(&model(54, &[9]))].concat();
        let expected: Vec<f32> = rails.iter().map(|&rail| fraction(rail) as f32).collect();
        for export in EXPORTS.into_iter().chain(UNSIGNED) {
            write(&desk, export, &rails);
            assert!(read(&desk, "a.csv").unwrap() == expected, "{}\n{}", export.0, export.1(0, 1, -2));
        }
    }
}

#[test]
fn compare_reads_the_exports_and_arrays_too() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --rate 54 --hex 09 -o set");
    for export in EXPORTS {
        write(&desk, export, &rails(&model(54, &[9])));
        desk.ok("ofdmtx compare set --stage samples a.csv");
    }

    let octet = |bits: &[&str]| bits.iter().rev().fold(0, |octet, &bit| octet << 1 | u8::from(bit == "1"));
    let coded = desk.text("set/coded.mem");
    let rows: Vec<String> =
        coded.lines().collect::<Vec<&str>>().chunks(8).map(|b| format!("1,{:02x}", octet(b))).collect();
    desk.write("a.csv", format!("out_tvalid,out_tdata[7:0]\nRadix - HEX,HEX\n0,ff\n{}", rows.join("\n")));
    desk.ok("ofdmtx compare set --stage coded a.csv");

    let carriers = desk.text("set/carriers.csv");
    let values = carriers.lines().skip(1).flat_map(|row| row.split(',').skip(3));
    let octets: Vec<u8> = values.flat_map(|value| value.parse::<f32>().unwrap().to_le_bytes()).collect();
    desk.write("a.npy", npy("<c8", false, &format!("({},)", octets.len() / 8), &octets));
    desk.ok("ofdmtx compare set --stage carriers a.npy");
}

#[test]
fn a_narrow_unsigned_word_is_noted_and_not_blamed_on_the_transmitter() {
    let desk = Desk::new();
    let exports: [(Export, &str); 2] = [
        (("", |_, i, q| format!("{},{}", i as u16 >> 4, q as u16 >> 4)), "two's complement of 12 bits"),
        (("", |_, i, q| format!("{},{}", (i >> 4) + 2048, (q >> 4) + 2048)), "offset binary of 12 bits"),
    ];
    for (export, note) in exports {
        write(&desk, export, &rails(&model(54, &[9; 20])));
        let output = desk.command("ofdmtx measure a.csv").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_says(&String::from_utf8_lossy(&output.stderr), &[note]);
    }
}

#[test]
fn a_doubtful_export_is_refused_with_the_cause() {
    let desk = Desk::new();
    for (text, phrase) in [
        ("adc_i,adc_q,dac_i,dac_q\n1,2,3,4", "any of \"adc_i\", \"adc_q\", \"dac_i\", \"dac_q\""),
        ("a_tdata[31:0],b_tdata[31:0]\n1,2", "any of \"a_tdata\", \"b_tdata\""),
        ("i0,q0,i1\n1,2,3", "a column \"i1\" but no column \"q1\""),
        ("I0;Q0;Q1\n1;2;3", "a column \"q1\" but no column \"i1\""),
        ("time,q0,i1,q1\n0,1,2,3", "a column \"q0\" but no column \"i0\""),
        ("i0,i1\n1,2", "a column \"i0\" but no column \"q0\""),
        ("i_fifo1,q_fifo1,i_fifo2\n1,2,3", "no column \"q_fifo2\""),
        ("# tx0Real tx0Imag tx1Real\n1 2 3", "no column \"tx1imag\""),
        ("i,q,a_valid,b_valid\n1,2,1,1", "the valid column could be"),
        ("i,q,valid_in,valid_out\n1,2,1,1", "the valid column could be"),
        ("i,q,valid_n\n1,2,0\n3,4,1", "\"valid_n\" may be active when low"),
        ("i,q,valid,ready_b\n1,2,1,0\n3,4,1,1", "\"ready_b\" may be active when low"),
        ("i,q,fcs_valid\n1,2,0", "every row is left out"),
        ("i,q,valid\n1,2,2", "line 2: column 3 is a valid or a ready"),
        ("i[7:0],q[7:0]\nRadix - HEX,HEX\n01,02\n100,00", "line 4: \"100\" is over 8 bits"),
        ("iq[31:0]\nRadix - HEX\n0000xxxx", "line 3: \"0000xxxx\" has unknown"),
        ("0.5+1i\n0.5+nani", "line 2"),
        ("0.5+?i\n0.5+1i", "line 1"),
        ("0.5\n0.25", "1 column"),
        ("70000,1\n70001,2", "70001 is beyond ci16"),
    ] {
        desk.write("a.csv", text);
        assert_says(&read(&desk, "a.csv").unwrap_err(), &["a.csv", phrase]);
    }
}

#[test]
fn numbered_signals_beside_one_channel_are_not_taken_for_a_second() {
    let desk = Desk::new();
    for headings in ["i,q,i0,i1", "dac_i,dac_q,sel0_i,sel1_i", "i0,q0,gain0,gain1"] {
        desk.write("a.csv", format!("{headings}\n0.5,-0.25,0,1"));
        assert_eq!(read(&desk, "a.csv"), Ok(vec![0.5, -0.25]), "{headings}");
    }
}

#[test]
fn quotes_may_follow_spaces() {
    let desk = Desk::new();
    for text in ["\"0,5\", \"-0,25\"", "\"0,5\" \t\"-0,25\"", "note;i;q\n \"a; \"\"b\"\"\" ; '0.5' ;-0.25;;"] {
        desk.write("a.csv", text);
        assert_eq!(read(&desk, "a.csv"), Ok(vec![0.5, -0.25]), "{text}");
    }
}
