//! The two LDPC examples of IEEE 802.11-06/1591r3.

use crate::conform::{Check, Checks, Engine, MODEL_ONLY};
use anyhow::Result;
use ofdmtx_model::phy::dot11n::annex::{EXAMPLES, Example, LDPC};
use ofdmtx_model::phy::dot11n::{LdpcSizes, Seed, fields};
use ofdmtx_model::stage::bits::BitOrder::LsbFirst;
#[cfg(feature = "sim")]
use ofdmtx_sim::{Backend, Scenario, stages::dot11n as hardware};

/// An engine's results. The examples have no samples, so floating point has nothing of its own to show.
struct Results {
    scrambled: Vec<bool>,
    codewords: Vec<bool>,
    sent: Vec<bool>,
}

fn results(engine: Engine, example: Example, psdu: &[u8]) -> Result<Results> {
    let sizes = sizes(example, psdu);
    match engine {
        Engine::Model | Engine::Float => {
            let scrambled = fields::SCRAMBLER.scramble(Seed::default().value(), &fields::payload_bits(psdu));
            let codewords = sizes.encode(&scrambled);
            Ok(Results { sent: sizes.select(&codewords), scrambled, codewords })
        }
        #[cfg(feature = "sim")]
        Engine::Hardware(backend) => simulated(backend, example, psdu),
    }
}

fn sizes(example: Example, psdu: &[u8]) -> LdpcSizes {
    LdpcSizes::new(example.bandwidth, example.mcs, psdu.len(), example.stbc)
}

/// Hardware shows only the bits that are sent, among which are all the scrambled ones. Those go through the LDPC stage
/// again, with their shortening zeros, to give the whole codewords.
#[cfg(feature = "sim")]
fn simulated(backend: Backend, example: Example, psdu: &[u8]) -> Result<Results> {
    let sizes = sizes(example, psdu);
    let job = hardware::Job { mcs: example.mcs, stbc: example.stbc, seed: Seed::default(), psdu: psdu.to_vec() };
    let sent = hardware::encode(&hardware::encoder(example.bandwidth, backend)?, &[job], Scenario::new())?.concat();
    let mut rest = sent.iter().copied().chain(std::iter::repeat(false));
    let mut scrambled = Vec::new();
    for share in sizes.shares() {
        scrambled.extend(&rest.by_ref().take(share.sent).collect::<Vec<bool>>()[..share.data]);
    }
    let information = sizes.shorten(&scrambled);
    let codewords = hardware::codewords(&hardware::stage(backend)?, sizes.code, &information, Scenario::new())?;
    Ok(Results { scrambled, codewords, sent })
}

pub fn examples(engine: Engine) -> Result<Vec<Check>> {
    let mut checks = Checks::new(LDPC.name);
    for (number, example) in (1..).zip(EXAMPLES) {
        let file = |n: usize| format!("g{}", example.first_table + n);
        let title = |n: usize, subject: &str| format!("G.{} LDPC {number} {subject}", example.first_table + n);
        let psdu = LDPC.octets(&file(0))?;
        let sizes = sizes(example, &psdu);
        let Results { scrambled, codewords, sent } = results(engine, example, &psdu)?;

        let data = fields::SCRAMBLER.scramble(Seed::default().value(), &scrambled);
        let data: Vec<u8> = data.chunks(8).map(|octet| LsbFirst.number(octet) as u8).collect();
        let information =
            codewords.chunks(sizes.code.length()).flat_map(|bits| bits.iter().take(sizes.code.information_bits()));
        // The message is the engine's input. It shows only that the model puts it after SERVICE, bit 0 first.
        let message: Vec<bool> = LsbFirst.octets(&psdu).collect();
        let field = fields::payload_bits(&psdu);
        checks.exact(&title(0, &format!("message {MODEL_ONLY}")), &message, &field[fields::SERVICE_BITS..]);
        checks.exact(&title(1, "DATA octets"), &LDPC.octets(&file(1))?, &data);
        checks.exact(&title(2, "scrambled bits"), &LDPC.bits(&file(2))?, &scrambled);
        checks.exact(
            &title(3, "with shortening bits"),
            &LDPC.bits(&file(3))?,
            &information.copied().collect::<Vec<bool>>(),
        );
        checks.exact(&title(4, "whole codewords"), &LDPC.bits(&file(4))?, &codewords);
        checks.exact(&title(5, "bits sent"), &LDPC.bits(&file(5))?, &sent);

        let LdpcSizes { code, codewords, available, shortened, punctured, symbols, repeated, .. } = sizes;
        let derived =
            [codewords, code.length(), available / symbols, sent.len(), shortened, punctured, symbols, repeated];
        let printed: Vec<usize> = LDPC.rows(example.parameters)?.numbers("value")?;
        checks.exact(&format!("LDPC {number} sizes {MODEL_ONLY}"), &printed, &derived);
    }
    Ok(checks.list)
}
