// The 802.11a core never leaves a DAC waiting: unless its source of octets has been late since it was last idle, a
// sample is on offer on every clock from a frame's first to its last, whatever the sink does.

reg was_starved = 0, in_frame = 0;
reg [2:0] frame_age = 0;
always @(posedge clk) begin
    was_starved <= !rst && busy && (was_starved || (s_axis_psdu_tready && !s_axis_psdu_tvalid));
    in_frame <= !rst && (m_axis_iq_tvalid ? !(m_axis_iq_tlast && m_axis_iq_tready) : in_frame);
    frame_age <= command_taken ? 0 : frame_age + (frame_age < 4);
end

// The clocks until the framer needs the first symbol that has not been claimed. A sink that waits only adds to them.
wire [8:0] slack = running && !closed ? 9'd80 * 2'(claimed - 1) + (7'd127 - dut.framer.position) : 9'd320;
// A symbol can be played 150 clocks after its claim, for which it may have to wait 64.
localparam [8:0] JOURNEY = 150, SLOT = 64;
wire [5:0] to_claim = CLAIM - phase, to_hop = SIZE - 2 - phase;
// At most the clocks that the interleaver needs to finish its symbol: 72 words, a pause, and the way from `fields`.
wire [6:0] words_left = 7'd72 - 7'd24 * dut.interleaver.part - {dut.interleaver.plane, dut.interleaver.group};
wire [6:0] to_fill = words_left + !dut.interleaver.ready + (3'd4 - frame_age);
wire [1:0] symbols_waiting = count - sending;

always @* if (!rst && !was_starved) begin
    pace_no_empty_clock: assert (m_axis_iq_tvalid || !in_frame);
    pace_long_frame: cover (in_frame && rate == 7 && framer_head == 3 && !dut.framer.training);

    lemma_unbroken: assert ((valid & ~last[4:1] & ~{valid[2:0], fetching || last[0]}) == 0 && fetching == running);
    lemma_unfinished: assert (more || flying_last != 0 || (closed ? !pending : !running && !pending));
    lemma_coding: assert (!waiting || is_coding || finished);
    lemma_primed: assert (!is_coding || (frame_age <= 4 && (frame_age == 0) == taken
        && {dut.scrambler.valid, dut.encoder.picked_valid, dut.encoder.word_valid}
            == {frame_age >= 2, frame_age >= 3, frame_age >= 4} && (frame_age > 2 || dut.encoder.pointer == 2)));
    lemma_claim_in_time: assert (!more || slack >= JOURNEY + to_claim);
    lemma_fill_in_time: assert (!is_coding || finished || taken
        || 10'(slack) + 9'd80 * symbols_waiting >= JOURNEY + SLOT + to_fill);
    lemma_arrives_in_time: assert ((!flying[0] || slack >= 9'd80 + JOURNEY - 19 + to_hop)
        && (!flying[1] || slack >= 9'd80 * (2'd1 + flying[0]) + 9'd67 + to_hop)
        && (!flying[2] || slack >= 9'd80 * (3'd1 + flying[0] + flying[1]) + 9'd3 + to_hop)
        && (!flying[3] || slack >= 9'd80 * 3'($countones(flying)) + 9'd2));
    lemma_prefix: assert (!fetching || dut.framer.position >= 48);
end
