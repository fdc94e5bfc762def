// The pointers between the clocks.

function automatic [2:0] count(input [2:0] gray);
    count = gray ^ gray >> 1 ^ gray >> 2;
endfunction

function automatic at_most_one_bit(input [5:0] bits);
    at_most_one_bit = (bits & bits - 6'd1) == 0;
endfunction

// The queue's pointers and their copies, as steps from the oldest: the head as the bus's side knows it.
wire [2:0] oldest = count(dut.body.queue.head_seen.steady);
wire [2:0] head_crossing = count(dut.body.queue.head_seen.unsettled) - oldest;
wire [2:0] head = count(dut.body.queue.head) - oldest;
wire [2:0] tail_known = count(dut.body.queue.tail_seen.steady) - oldest;
wire [2:0] tail_crossing = count(dut.body.queue.tail_seen.unsettled) - oldest;
wire [2:0] tail = count(dut.body.queue.tail) - oldest;
wire at_work = dut.body.sequencer.state != dut.body.sequencer.STATE_IDLE;

reg [2:0] last_head = 0, last_tail = 0;
always @(posedge sample_clk) last_head <= dut.body.queue.head;
always @(posedge bus_clk) last_tail <= dut.body.queue.tail;

always @* begin
    the_head_moves_by_one_bit: assert (at_most_one_bit(last_head ^ dut.body.queue.head));
    the_tail_moves_by_one_bit: assert (at_most_one_bit(last_tail ^ dut.body.queue.tail));
    no_overrun: assert (tail <= 4);
    no_underrun: assert (head <= tail_known);
    copies_only_lag: assert (head_crossing <= head && tail_known <= tail_crossing && tail_crossing <= tail);
    the_bus_counts_every_entry_in_use: assert (dut.body.queue.queued == tail);
    only_a_whole_entry_is_used: assert (!at_work || head < tail_known);
    lemma_emptying: assert (!at_work || !dut.body.sequencer.emptying);
    the_queue_fills: cover (tail == 4 && at_work);
    the_pointers_wrap: cover (last_head == 3'b100 && dut.body.queue.head == 0);
    a_reset_empties_it: cover (dut.body.sequencer.emptying && tail_known > head);
end

// The reporter's one token goes round six registers, as a change between two neighbours.
wire [5:0] ring = {
    dut.body.reporter.filled, dut.body.reporter.filled_seen.unsettled, dut.body.reporter.filled_seen.steady,
    dut.body.reporter.shown, dut.body.reporter.shown_seen.unsettled, dut.body.reporter.shown_seen.steady
};
wire [4:0] token = ring[5:1] ^ ring[4:0];
wire half_written = dut.body.reporter.halves.write_address[3], half_read = dut.body.reporter.halves.read_address[3];

always @* begin
    no_report_is_torn: assert (!dut.body.reporter.halves.write_lanes || half_written != half_read);
    events_stand_still_while_they_cross: assert (!dut.body.reporter.is_finishing || token == 0);
    lemma_one_token: assert (at_most_one_bit(token));
    an_event_arrives: cover (dut.body.reporter.arrived != 0);
end
