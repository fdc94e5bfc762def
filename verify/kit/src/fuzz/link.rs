//! The host link. The input is tried as it stands on the wire, and as messages that each follow an octet of length.
//! Those get a valid check, which a fuzzer would not find.

use ofdmtx::model::dac::Level;
use ofdmtx::model::link::framing::{self, Decoder, Received};
use ofdmtx::model::link::{CoreLimits, Endpoint, Identity, Outcome, Reply, Request, Transmission};

fn board() -> Endpoint {
    let limits = CoreLimits { command_octets: 4, length_field: 0..16, longest: 100 };
    Endpoint::new(limits, Identity { core: "core".to_owned(), board: "a board".to_owned(), ..Identity::default() })
}

fn received(wire: &[u8]) -> Vec<Received> {
    let mut decoder = Decoder::default();
    wire.iter().filter_map(|&octet| decoder.push(octet)).collect()
}

/// The message in one whole envelope.
fn opened(wire: &[u8]) -> Vec<u8> {
    match &received(wire)[..] {
        [Received::Message(message)] => message.clone(),
        other => panic!("{other:?}"),
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let frame = Transmission { command: vec![3, 0, 0, 0], psdu: b"{|}".to_vec() };
    let repeat = Request::Repeat { frame: frame.clone(), interval: 1000 };
    let requests =
        [Request::Status, Request::Open, Request::Stop, Request::Level(Level::ALL[3]), Request::Send(frame), repeat];
    let wires: Vec<Vec<u8>> = (1..).zip(requests).map(|(sequence, request)| request.encode(sequence)).collect();
    let mut board = board();
    let replies: Vec<Vec<u8>> =
        wires.concat().into_iter().filter_map(|octet| Some(board.push(octet)?.encode())).collect();
    let counted = |wires: &[Vec<u8>]| -> Vec<u8> {
        wires
            .iter()
            .map(|wire| opened(wire))
            .flat_map(|message| [vec![message.len() as u8], message].concat())
            .collect()
    };
    vec![wires.concat(), counted(&wires), counted(&replies)]
}

pub fn run(data: &[u8]) -> bool {
    // Whatever came before, a message arrives whole.
    let after_noise = received(&[data, &framing::encode(data)].concat());
    assert_eq!(after_noise.last(), Some(&Received::Message(data.to_vec())));
    let mut board = board();
    let mut is_understood = serve(&mut board, data).iter().any(|reply| reply.outcome == Outcome::Done);

    let mut rest = data;
    while let Some((message, after)) = rest.split_first().and_then(|(&n, rest)| rest.split_at_checked(n.into())) {
        rest = after;
        let before = board.carried_out().len();
        let [reply] = &serve(&mut board, &framing::encode(message))[..] else { panic!("not one reply") };
        if let Some(request) = board.carried_out().get(before) {
            // It is what was asked, but for any of the argument that is not used.
            let again = opened(&request.encode(reply.status.sequence));
            assert_eq!((reply.outcome, &again[..2], &again[6..]), (Outcome::Done, &message[..2], &message[6..]));
            // If its reply is lost and it comes again, it is not carried out twice.
            if *request != Request::Open {
                serve(&mut board, &framing::encode(message));
                assert_eq!(board.carried_out().len(), before + 1);
            }
            is_understood = true;
        }
        if let Ok(reply) = Reply::parse(message) {
            let again = Reply::parse(&opened(&reply.encode())).unwrap();
            assert_eq!((again.outcome, again.status), (reply.outcome, reply.status));
            // The names are printed on a terminal.
            assert!(!(reply.identity.core + &reply.identity.board).contains(char::is_control));
            is_understood = true;
        }
    }
    is_understood
}

/// The board's replies to `wire`, each of which the host reads as it was meant.
fn serve(board: &mut Endpoint, wire: &[u8]) -> Vec<Reply> {
    let replies = wire.iter().filter_map(|&octet| board.push(octet));
    replies.inspect(|reply| assert_eq!(&Reply::parse(&opened(&reply.encode())).unwrap(), reply)).collect()
}
