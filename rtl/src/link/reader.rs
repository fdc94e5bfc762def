//! Reading a frame store, on a board and in the [peripheral](crate::peripheral).

use crate::hdl::*;

/// Turns a memory with a registered output into a stream of an octet a clock, so that no core waits for its PSDU.
#[derive(LogicBlock)]
pub struct Reader {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// Reads from address 0 to `last_address`. It may not come while `busy`.
    pub start: Signal<In, Bit>,
    pub last_address: Bus<In>,
    pub busy: Signal<Out, Bit>,
    /// The memory's read port.
    pub read_enable: Signal<Out, Bit>,
    pub read_address: Bus<Out>,
    pub read_data: Bus<In>,
    pub psdu: Stream<Out>,
    pub psdu_last: Signal<Out, Bit>,

    /// An octet passes through `address`, the memory's register and `octet`. These say which of them hold one.
    reading: DFF<Bit>,
    fetched: DFF<Bit>,
    valid: DFF<Bit>,
    address: Reg,
    octet: Reg,
}

impl Reader {
    pub fn new(address_bits: usize) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            start: Signal::default(),
            last_address: Bus::unsigned(address_bits),
            busy: Signal::default(),
            read_enable: Signal::default(),
            read_address: Bus::unsigned(address_bits),
            read_data: Bus::unsigned(8),
            psdu: Stream::new(8),
            psdu_last: Signal::default(),
            reading: DFF::default(),
            fetched: DFF::default(),
            valid: DFF::default(),
            address: Reg::unsigned(address_bits),
            octet: Reg::unsigned(8),
        }
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Reads a frame out of its store, at an octet a clock.");
        dff_setup!(self, clock, reading, fetched, valid, address, octet);
        self.read_enable.next = !self.valid.q.val() || self.psdu.ready.val();
        self.read_address.next = self.address.q.val();
        // The core's `ready` comes late in the clock. So it is the only term of the wide registers' enable, and the
        // flags are plain logic with no enable.
        if self.read_enable.val() {
            self.address.d.next = self.address.q.val() + self.reading.q.val();
            if self.start.val() {
                self.address.d.next = 0.into();
            }
            self.octet.d.next = self.read_data.val();
        }
        self.reading.d.next = self.start.val()
            || (self.reading.q.val() && !(self.read_enable.val() && (self.address.q.val() == self.last_address.val())));
        self.fetched.d.next = self.reading.q.val() || (self.fetched.q.val() && !self.read_enable.val());
        self.valid.d.next = self.fetched.q.val() || !self.read_enable.val();
        if self.rst.val() {
            self.reading.d.next = false;
            self.fetched.d.next = false;
            self.valid.d.next = false;
        }
        self.busy.next = self.reading.q.val() || self.fetched.q.val() || self.valid.q.val();
        self.psdu.valid.next = self.valid.q.val();
        self.psdu.data.next = self.octet.q.val();
        self.psdu_last.next = !self.fetched.q.val();
    }
}
