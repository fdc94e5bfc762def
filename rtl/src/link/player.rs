//! The frame store, and what plays it into a core.

use super::LinkConfig;
use crate::hdl::*;

/// Plays the stored frame once or at an interval. From reset it repeats the built-in frame.
///
/// The PSDU is offered at an octet a clock, so no core waits for it.
#[derive(LogicBlock)]
pub struct Player {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub last_address: Bus<In>,
    /// Clocks from one start to the next.
    pub interval: Bus<In>,
    /// The orders. Neither kind of play may come while `playing` or `repeating`.
    pub play_once: Signal<In, Bit>,
    pub play_repeatedly: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    /// The frame's last sample has gone out, or the core has refused it.
    pub finished: Signal<In, Bit>,
    pub command_valid: Signal<Out, Bit>,
    pub command_ready: Signal<In, Bit>,
    pub psdu: Stream<Out>,
    pub playing: Signal<Out, Bit>,
    pub repeating: Signal<Out, Bit>,

    store: Ram,
    built_in: Rom,
    from_store: DFF<Bit>,
    again: DFF<Bit>,
    timer: Reg,
    due: DFF<Bit>,
    launch: DFF<Bit>,
    under_way: DFF<Bit>,
    awaited: DFF<Bit>,
    offering: DFF<Bit>,
    advance: Signal<Local, Bit>,
    reading: DFF<Bit>,
    address: Reg,
    fetched: DFF<Bit>,
    valid: DFF<Bit>,
    octet: Reg,
}

impl Player {
    pub fn new(config: &LinkConfig) -> Self {
        let address_bits = config.address_bits();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            write: Signal::default(),
            write_address: Bus::unsigned(address_bits),
            write_data: Bus::unsigned(8),
            last_address: Bus::unsigned(address_bits),
            interval: Bus::unsigned(32),
            play_once: Signal::default(),
            play_repeatedly: Signal::default(),
            stop: Signal::default(),
            finished: Signal::default(),
            command_valid: Signal::default(),
            command_ready: Signal::default(),
            psdu: Stream::new(8),
            playing: Signal::default(),
            repeating: Signal::default(),
            store: Ram::new(address_bits, 8, RamStyle::Block),
            built_in: Rom::new(config.built_in.psdu.iter().map(|&octet| octet.into())),
            from_store: DFF::default(),
            again: DFF::default(),
            timer: Reg::unsigned(32),
            due: DFF::default(),
            launch: DFF::default(),
            under_way: DFF::default(),
            awaited: DFF::default(),
            offering: DFF::default(),
            advance: Signal::default(),
            reading: DFF::default(),
            address: Reg::unsigned(address_bits),
            fetched: DFF::default(),
            valid: DFF::default(),
            octet: Reg::unsigned(8),
        }
    }
}

impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Frame store: plays a frame into the core, once or at an interval.");
        dff_setup!(self, clock, from_store, again, timer, due, launch, under_way, awaited, offering);
        dff_setup!(self, clock, reading, address, fetched, valid, octet);
        clock!(self, clock, store, built_in);
        self.advance.next = !self.valid.q.val() || self.psdu.ready.val();
        self.store.write_lanes.next = self.write.val().into();
        self.store.write_address.next = self.write_address.val();
        self.store.write_data.next = self.write_data.val();
        self.store.read_enable.next = self.advance.val();
        self.store.read_address.next = self.address.q.val();
        self.built_in.enable.next = self.advance.val();
        self.built_in.address.next = self.address.q.val();
        if self.advance.val() {
            if self.reading.q.val() {
                self.address.d.next = self.address.q.val() + 1;
                self.reading.d.next = self.address.q.val() != self.last_address.val();
            }
            self.fetched.d.next = self.reading.q.val();
            self.valid.d.next = self.fetched.q.val();
            self.octet.d.next = self.built_in.data.val();
            if self.from_store.q.val() {
                self.octet.d.next = self.store.read_data.val();
            }
        }
        if self.command_ready.val() {
            self.offering.d.next = false;
        }
        if self.finished.val() {
            self.awaited.d.next = false;
        }

        // At 3, three clocks are left: one each to set `due`, to set `launch`, and to load the timer.
        self.timer.d.next = self.timer.q.val() - 1;
        self.due.d.next = self.due.q.val() || ((self.timer.q.val() >> 2) == 0);
        self.launch.d.next = false;
        if self.launch.q.val() {
            self.timer.d.next = self.interval.val();
            self.due.d.next = false;
            self.awaited.d.next = true;
            self.offering.d.next = true;
            self.reading.d.next = true;
            self.address.d.next = 0.into();
        } else if self.under_way.q.val() {
            self.under_way.d.next =
                self.awaited.q.val() || self.reading.q.val() || self.fetched.q.val() || self.valid.q.val();
        } else if self.play_once.val()
            || self.play_repeatedly.val()
            || (self.again.q.val() && self.due.q.val() && !self.stop.val())
        {
            self.launch.d.next = true;
            self.under_way.d.next = true;
        }
        if self.play_once.val() || self.play_repeatedly.val() || self.stop.val() {
            self.again.d.next = self.play_repeatedly.val();
        }
        if self.play_once.val() || self.play_repeatedly.val() {
            self.from_store.d.next = true;
        }
        if self.rst.val() {
            self.from_store.d.next = false;
            self.again.d.next = true;
            self.due.d.next = true;
            self.launch.d.next = false;
            self.under_way.d.next = false;
            self.offering.d.next = false;
            self.reading.d.next = false;
            self.fetched.d.next = false;
            self.valid.d.next = false;
        }

        self.command_valid.next = self.offering.q.val();
        self.psdu.valid.next = self.valid.q.val();
        self.psdu.data.next = self.octet.q.val();
        self.playing.next = self.under_way.q.val();
        self.repeating.next = self.again.q.val();
    }
}
