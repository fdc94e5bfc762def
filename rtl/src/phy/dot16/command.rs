//! The command word: held, checked and decoded.

use crate::hdl::*;
use ofdmtx_model::phy::dot16::{Midamble, Rate, Subchannel, command};

/// The bits of a burst's data bits in a symbol: 864 at most.
const FACTOR_BITS: usize = 10;

/// The clocks from a command's transfer to `checked`.
pub const LATENCY: usize = FACTOR_BITS + 5;

/// Holds one burst's parameters, and works out how many octets its symbols hold.
///
/// That is the symbols times the data bits in each, multiplied one bit on each clock. Every output is steady from
/// `checked` until `load`.
#[derive(LogicBlock)]
pub struct Command {
    pub clock: Signal<In, Clock>,
    /// While high, `word` is taken on every clock.
    pub load: Signal<In, Bit>,
    /// The [command word](command).
    pub word: Bus<In>,
    /// The work on the last word taken is done.
    pub checked: Signal<Out, Bit>,
    /// The word is wrong, in some other way than by its length.
    pub refused: Signal<Out, Bit>,
    /// The whole octets that the symbols hold, with the tail.
    pub octets: Bus<Out>,
    /// The data symbols.
    pub symbols: Bus<Out>,
    /// The subchannel index.
    pub subchannel: Bus<Out>,
    /// The base-2 logarithm of the number of subchannels.
    pub order: Bus<Out>,
    /// The prefix's index.
    pub prefix: Bus<Out>,
    /// The midamble interval's index.
    pub midamble: Bus<Out>,
    /// The burst is on the downlink.
    pub downlink: Signal<Out, Bit>,
    /// The modulation's index.
    pub modulation: Bus<Out>,
    /// The code rate's place in [`Rate::PUNCTURINGS`].
    pub puncturing: Bus<Out>,
    /// The data octets in a Reed-Solomon block.
    pub data_octets: Bus<Out>,
    /// Its parity octets.
    pub parity_octets: Bus<Out>,

    held: Reg,
    bad_word: DFF<Bit>,
    bad_field: DFF<Bit>,
    rate: Bus<Local>,
    /// The rate ID, under a bit that is set for the whole band.
    mode: Bus<Local>,
    orders: Rom,
    modulations: Rom,
    puncturings: Rom,
    data_sizes: Rom,
    parity_sizes: Rom,
    factors: Rom,
    /// The factor's bit to look at. It starts above the top one, which leaves time for the tables.
    step: Reg,
    adds: DFF<Bit>,
    /// Bit 0: the product is ready. Bit 1: it was a clock ago.
    progress: Reg,
    product: Reg,

    first_step: Constant<Int>,
    rate_count: Constant<Int>,
    midamble_count: Constant<Int>,
    symbols_offset: Constant<Int>,
    rate_offset: Constant<Int>,
    subchannel_offset: Constant<Int>,
    prefix_offset: Constant<Int>,
    midamble_offset: Constant<Int>,
    downlink_offset: Constant<Int>,
    seed_offset: Constant<Int>,
}

/// The place in [`Rate::PUNCTURINGS`] of a burst's code rate.
pub fn puncturing_index(rate: Rate, subchannel: Subchannel) -> usize {
    Rate::PUNCTURINGS.iter().take_while(|&&puncturing| puncturing != rate.puncturing(subchannel)).count()
}

/// An allocation of 2^`order` subchannels.
pub(super) fn of_order(order: usize) -> Subchannel {
    Subchannel::new(1 << order).unwrap_or_default()
}

impl Default for Command {
    fn default() -> Self {
        // Addresses that are refused repeat a neighbour, which keeps the logic small.
        let by_rate = |orders: &[usize], entry: &dyn Fn(Rate, Subchannel) -> usize| {
            let rate = |id: usize| Rate::ALL[id.min(Rate::ALL.len() - 1)];
            Rom::new(orders.iter().flat_map(|&order| (0..8).map(move |id| entry(rate(id), of_order(order)) as i64)))
        };
        // `held` begins with the symbol count.
        let offset = |field: std::ops::Range<usize>| constant(field.start - command::SYMBOLS.start);
        let product_bits = command::SYMBOLS.len() + FACTOR_BITS;
        Self {
            clock: Signal::default(),
            load: Signal::default(),
            word: Bus::unsigned(64),
            checked: Signal::default(),
            refused: Signal::default(),
            octets: Bus::unsigned(product_bits - 3),
            symbols: Bus::unsigned(command::SYMBOLS.len()),
            subchannel: Bus::unsigned(command::SUBCHANNEL.len()),
            order: Bus::unsigned(3),
            prefix: Bus::unsigned(command::PREFIX.len()),
            midamble: Bus::unsigned(command::MIDAMBLE.len()),
            downlink: Signal::default(),
            modulation: Bus::unsigned(2),
            puncturing: Bus::unsigned(2),
            data_octets: Bus::unsigned(7),
            parity_octets: Bus::unsigned(5),
            held: Reg::unsigned(command::DOWNLINK.end - command::SYMBOLS.start),
            bad_word: DFF::default(),
            bad_field: DFF::default(),
            rate: Bus::unsigned(command::RATE.len()),
            mode: Bus::unsigned(command::RATE.len() + 1),
            orders: Rom::new((0..32_u32).map(|index| index.trailing_zeros().min(4).into())),
            modulations: by_rate(&[0], &|rate, _| rate.modulation() as usize),
            puncturings: by_rate(&[0, 4], &puncturing_index),
            data_sizes: by_rate(&[0, 4], &|rate, subchannel| rate.reed_solomon(subchannel).data()),
            parity_sizes: by_rate(&[0, 4], &|rate, subchannel| rate.reed_solomon(subchannel).parity()),
            factors: by_rate(&[0, 1, 2, 3, 4, 4, 4, 4], &Rate::data_bits),
            step: Reg::unsigned(4),
            adds: DFF::default(),
            progress: Reg::unsigned(2),
            product: Reg::unsigned(product_bits),
            first_step: constant(FACTOR_BITS + 1),
            rate_count: constant(Rate::ALL.len()),
            midamble_count: constant(Midamble::ALL.len()),
            symbols_offset: constant(command::SYMBOLS.start),
            rate_offset: offset(command::RATE),
            subchannel_offset: offset(command::SUBCHANNEL),
            prefix_offset: offset(command::PREFIX),
            midamble_offset: offset(command::MIDAMBLE),
            downlink_offset: offset(command::DOWNLINK),
            seed_offset: constant(command::SEED.start),
        }
    }
}

impl Logic for Command {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Command: holds and decodes the command word, and multiplies its symbols by the data bits in each.");
        clock!(self, clock, orders, modulations, puncturings, data_sizes, parity_sizes, factors);
        dff_setup!(self, clock, held, bad_word, bad_field, step, adds, progress, product);
        self.symbols.next = self.held.q.val();
        self.rate.next = self.held.q.val() >> self.rate_offset.val();
        self.subchannel.next = self.held.q.val() >> self.subchannel_offset.val();
        self.prefix.next = self.held.q.val() >> self.prefix_offset.val();
        self.midamble.next = self.held.q.val() >> self.midamble_offset.val();
        self.downlink.next = self.held.q.val().get_bit(self.downlink_offset.val().index());

        self.orders.enable.next = true;
        self.orders.address.next = self.subchannel.val();
        self.order.next = self.orders.data.val();
        self.mode.next = ((self.order.val() >> 2) << 3) | self.rate.val();
        self.modulations.enable.next = true;
        self.modulations.address.next = self.rate.val();
        self.modulation.next = self.modulations.data.val();
        self.puncturings.enable.next = true;
        self.puncturings.address.next = self.mode.val();
        self.puncturing.next = self.puncturings.data.val();
        self.data_sizes.enable.next = true;
        self.data_sizes.address.next = self.mode.val();
        self.data_octets.next = self.data_sizes.data.val();
        self.parity_sizes.enable.next = true;
        self.parity_sizes.address.next = self.mode.val();
        self.parity_octets.next = self.parity_sizes.data.val();
        self.factors.enable.next = true;
        self.factors.address.next = (self.order.val() << 3) | self.rate.val();

        self.bad_field.d.next = self.rate.val() >= self.rate_count.val()
            || !self.subchannel.val().any()
            || self.midamble.val() >= self.midamble_count.val()
            || (self.downlink.val() && (!self.order.val().get_bit(2) || self.midamble.val().any()));
        self.step.d.next = self.step.q.val() - 1;
        self.adds.d.next = self.factors.data.val().get_bit(self.step.q.val().index());
        self.progress.d.next = (self.progress.q.val() << 1) | (self.progress.q.val() & 1) | (self.step.q.val() == 15);
        if self.load.val() {
            self.held.d.next = self.word.val() >> self.symbols_offset.val();
            // A seed of 0, or any of the reserved bits 47:46 and 63.
            self.bad_word.d.next = !self.word.val().get_bits::<15>(self.seed_offset.val().index()).any()
                || self.word.val().get_bits::<2>(46).any()
                || self.word.val().get_bit(63);
            self.step.d.next = self.first_step.val();
            self.adds.d.next = false;
            self.progress.d.next = 0.into();
            self.product.d.next = 0.into();
        } else if !self.progress.q.val().get_bit(0) {
            if self.adds.q.val() {
                self.product.d.next = (self.product.q.val() << 1) + self.symbols.val();
            } else {
                self.product.d.next = self.product.q.val() << 1;
            }
        }
        self.checked.next = self.progress.q.val().get_bit(1);
        self.refused.next = self.bad_word.q.val() || self.bad_field.q.val();
        self.octets.next = self.product.q.val() >> 3;
    }
}
