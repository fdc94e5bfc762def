//! What each bin carries, for any subchannel index.
//!
//! One table describes the bins, whatever the burst. The allocation then decides whether a bin is used, and which of
//! the symbol's data points it takes. The [shared stage](crate::stage::carriers) has one layout for all symbols.

use super::{command::of_order, sequencer::kind};
use crate::hdl::*;
use num_complex::Complex64;
use ofdmtx_model::phy::dot16::subchannel::{CLUSTER, PAIR_PILOTS, ROWS};
use ofdmtx_model::phy::dot16::symbol::{PILOT_CARRIERS, SIZE, pilot_signs};
use ofdmtx_model::phy::dot16::{Config, Link, Subchannel, Training};
use ofdmtx_model::stage::{carriers::bin, ifft::bit_reversed};

/// The clocks from a slot's description to `place` and the other outputs.
pub const LATENCY: usize = 2;

/// Describes one bin on each clock, in the bit-reversed order that the IFFT takes.
#[derive(LogicBlock)]
pub struct Carriers {
    pub clock: Signal<In, Clock>,
    pub phase: Bus<In>,
    /// The subchannel index.
    pub subchannel: Bus<In>,
    /// The base-2 logarithm of the number of subchannels.
    pub order: Bus<In>,
    /// The burst is on the downlink.
    pub downlink: Signal<In, Bit>,
    /// The symbol's [`kind`].
    pub kind: Bus<In>,
    /// Its pilots are inverted.
    pub polarity: Signal<In, Bit>,
    /// The bin takes a data point.
    pub is_data: Signal<Out, Bit>,
    /// That point's number, times 16 divided by the number of subchannels.
    pub place: Bus<Out>,
    /// The bin takes a pilot.
    pub is_pilot: Signal<Out, Bit>,
    /// The symbol's kind if the bin takes a training value, and otherwise 0.
    pub training: Bus<Out>,
    /// For a pilot or a training value: I is positive, and above that, Q is.
    pub signs: Bus<Out>,

    uses: Schedule,
    allocated: Signal<Local, Bit>,
    /// For an order above a cluster's number: its rank in its allocation, scaled as `place` is.
    ranks: Table,
    /// For an order above a carrier's number in its cluster: that number, scaled likewise.
    members: Table,
    rank: Reg,
    member: Reg,
    sum: Reg,
    /// Each of these four has a stage for `rank` and one for `sum`.
    data: Reg,
    pilot: Reg,
    levels: [Reg; 2],
    positive: [Reg; 2],
    subchannel_kind: Constant<Int>,
    even_kind: Constant<Int>,
    four_by_64_kind: Constant<Int>,
}

layout! {
    /// The table's word for one bin. Signs are 1 for positive, with I's below Q's.
    struct Bin {
        /// A data carrier's [`Cluster`]. A pilot has the first row of its pair there.
        cluster: 6,
        /// A data carrier's number in its cluster.
        member: 2,
        is_data: 1,
        is_pilot: 1,
        /// P_EVEN uses it; P_4x64 does.
        in_even: 1,
        in_four_by_64: 1,
        /// The signs of P_EVEN, whose conjugate gives those of P_4x64.
        even_signs: 2,
        subchannel_signs: 2,
    }
}

layout! {
    /// A cluster's number.
    struct Cluster {
        /// Its place in its row. A pilot has here its sign on the uplink, and above that its sign on the downlink.
        in_row: 2,
        row: 4,
    }
}

fn words(config: Config) -> Vec<i64> {
    let [sub, even, fourth] = Training::ALL.map(|training| training.bins(config, Subchannel::FULL));
    let signs = |value: Complex64| usize::from(value.im > 0.0) << 1 | usize::from(value.re > 0.0);
    let used = |value: Complex64| usize::from(value != Complex64::ZERO);
    let training = |k: usize| Bin {
        in_even: used(even[k]),
        in_four_by_64: used(fourth[k]),
        even_signs: signs(even[k]),
        subchannel_signs: signs(sub[k]),
        ..Bin::default()
    };
    let mut words: Vec<Bin> = (0..SIZE).map(training).collect();
    for (cluster, &first) in ROWS.as_flattened().iter().enumerate() {
        for member in 0..CLUSTER {
            let word = &mut words[bin(first + member as i32, SIZE)];
            *word = Bin { cluster, member, is_data: 1, ..*word };
        }
    }
    for (number, k) in PILOT_CARRIERS.into_iter().enumerate() {
        let pair = PAIR_PILOTS.iter().take_while(|&&pilot| pilot != k).count();
        let positive = |link: Link| usize::from(pilot_signs(link)[number] > 0);
        let cluster = Cluster { in_row: positive(Link::Downlink) << 1 | positive(Link::Uplink), row: 2 * pair };
        let word = &mut words[bin(k, SIZE)];
        *word = Bin { cluster: cluster.pack() as usize, is_pilot: 1, ..*word };
    }
    words.into_iter().map(Bin::pack).collect()
}

/// The clusters below `cluster` in the allocation of `count` subchannels that has it.
fn rank(count: usize, cluster: usize) -> usize {
    let (row, first) = (cluster / ROWS[0].len(), ROWS.as_flattened()[cluster]);
    ROWS[row - row % count..][..count].iter().flatten().filter(|&&other| other < first).count()
}

impl Carriers {
    /// A stage whose slots are described from phase `offset`.
    pub fn new(config: Config, offset: usize) -> Self {
        let words = words(config);
        let scaled = |size: usize, entry: &dyn Fn(usize, usize) -> usize| {
            let counts = (0..8).map(|order| of_order(order).count());
            Table::new(counts.flat_map(|count| (0..size).map(move |n| (entry(count, n) * ROWS.len() / count) as i64)))
        };
        Self {
            clock: Signal::default(),
            phase: Bus::unsigned(clog2(SIZE)),
            subchannel: Bus::unsigned(5),
            order: Bus::unsigned(3),
            downlink: Signal::default(),
            kind: Bus::unsigned(2),
            polarity: Signal::default(),
            is_data: Signal::default(),
            place: Bus::unsigned(8),
            is_pilot: Signal::default(),
            training: Bus::unsigned(2),
            signs: Bus::unsigned(2),
            uses: Schedule::new(SIZE, offset, |n| words[bit_reversed(n, SIZE)]),
            allocated: Signal::default(),
            ranks: scaled(ROWS.as_flattened().len(), &rank),
            members: scaled(4, &|_, member| member),
            rank: Reg::unsigned(6),
            member: Reg::unsigned(6),
            sum: Reg::unsigned(8),
            data: Reg::unsigned(LATENCY),
            pilot: Reg::unsigned(LATENCY),
            levels: [Reg::unsigned(2), Reg::unsigned(2)],
            positive: [Reg::unsigned(2), Reg::unsigned(2)],
            subchannel_kind: constant(kind(Training::Subchannel)),
            even_kind: constant(kind(Training::Even)),
            four_by_64_kind: constant(kind(Training::FourBy64)),
        }
    }
}

impl Logic for Carriers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Carriers: says whether each bin takes data, a pilot or a training value, and which.");
        clock!(self, clock, uses);
        dff_setup!(self, clock, rank, member, sum, data, pilot);
        self.uses.phase.next = self.phase.val();
        self.ranks.address.next = (self.order.val() << 6) | self.uses.value.val().get_value_cluster();
        self.members.address.next = (self.order.val() << 2) | self.uses.value.val().get_value_member();
        self.rank.d.next = self.ranks.data.val();
        self.member.d.next = self.members.data.val();
        // 3 × rank + member, since a cluster has three carriers.
        self.sum.d.next = (self.rank.q.val() << 1) + self.rank.q.val() + self.member.q.val();

        // An allocation's rows agree with half its index in all but their `order` low bits.
        self.allocated.next = !((self.uses.value.val().get_value_cluster().get_value_row()
            ^ (self.subchannel.val() >> 1))
            >> self.order.val())
        .any()
            && (self.uses.value.val().get_value_is_data().any()
                || (self.uses.value.val().get_value_is_pilot().any() && self.order.val().any()));
        self.data.d.next = (self.data.q.val() << 1)
            | (self.allocated.val() && !self.kind.val().any() && self.uses.value.val().get_value_is_data().any());
        self.pilot.d.next = (self.pilot.q.val() << 1)
            | (self.allocated.val() && !self.kind.val().any() && self.uses.value.val().get_value_is_pilot().any());

        for n in 0..2 {
            self.levels[n].clock.next = self.clock.val();
            self.positive[n].clock.next = self.clock.val();
        }
        self.levels[0].d.next = 0.into();
        if (self.kind.val() == self.subchannel_kind.val() && self.allocated.val())
            || (self.kind.val() == self.even_kind.val() && self.uses.value.val().get_value_in_even().any())
            || (self.kind.val() == self.four_by_64_kind.val() && self.uses.value.val().get_value_in_four_by_64().any())
        {
            self.levels[0].d.next = self.kind.val();
        }
        if self.kind.val() == self.subchannel_kind.val() {
            self.positive[0].d.next = self.uses.value.val().get_value_subchannel_signs();
        } else if self.kind.val() == self.even_kind.val() {
            self.positive[0].d.next = self.uses.value.val().get_value_even_signs();
        } else if self.kind.val() == self.four_by_64_kind.val() {
            self.positive[0].d.next = self.uses.value.val().get_value_even_signs() ^ 2;
        } else if self.downlink.val() {
            self.positive[0].d.next = (self.uses.value.val() >> 1) ^ self.polarity.val();
        } else {
            self.positive[0].d.next = self.uses.value.val() ^ self.polarity.val();
        }
        self.levels[1].d.next = self.levels[0].q.val();
        self.positive[1].d.next = self.positive[0].q.val();

        self.place.next = self.sum.q.val();
        self.is_data.next = self.data.q.val().get_bit(1);
        self.is_pilot.next = self.pilot.q.val().get_bit(1);
        self.training.next = self.levels[1].q.val();
        self.signs.next = self.positive[1].q.val();
    }
}
