// The properties of the 802.11a core.

wire flush = dut.fields.flush;

// The ports.
wire [15:0] length = command[15:0], owed;
wire [3:0] frames;
wire is_good = length >= 1 && length <= 4095 && command[23:16] <= 7 && command[30:24] != 0 && !command[31];
wire taken, was_good, was_bad, accepted;
ports ports (.*, .is_bad(!is_good));

scrambler #(.DEGREE(7), .TAP(4)) scrambler (
    clk, flush, command_taken, command[30:24],
    dut.scrambler.input_valid, dut.scrambler.input_ready, dut.scrambler.input_data, dut.scrambler.input_mask,
    dut.scrambler.output_valid, dut.scrambler.output_ready, dut.scrambler.output_data, dut.scrambler.state,
);

// SIGNAL and 6, 12 and 24 Mb/s have rate 1/2, 48 Mb/s has 2/3, and the rest 3/4.
reg [2:0] rate = 0;
always @(posedge clk) if (command_taken) rate <= command[18:16];
wire [2:0] data_rate = rate == 6 ? 2 : rate[0] ? 3 : 1;
wire is_header = dut.scrambler.output_tag[0];
wire [2:0] own_rate = dut.encoder.puncturing == 0 ? 1 : dut.encoder.puncturing == 1 ? 3 : 2;
encoder #(.LANES(4), .A(7'o133), .B(7'o171), .HAS_FIVE_SIXTHS(0), .LEFTOVER(2)) encoder (
    clk, flush, 3'd1, is_header ? 3'd1 : data_rate,
    dut.encoder.input_valid, dut.encoder.input_ready, dut.encoder.input_data,
    dut.encoder.output_valid, dut.encoder.output_ready, dut.encoder.output_data,
    dut.encoder.pointer, own_rate, 4'(dut.encoder.step), dut.encoder.leftover, dut.encoder.picked_valid,
    dut.encoder.lanes_4,
    6'(dut.encoder.picked_valid ? dut.encoder.window >> dut.encoder.picked_take : dut.encoder.history)
);

// The interleaver. A place is a part above a group.
wire interleaver_writes = dut.interleaver.ram.write_lanes != 0;
wire interleaver_takes = dut.interleaver.input_valid && dut.interleaver.input_ready;
wire sending = dut.interleaver.reading, slot_ends = dut.interleaver.slot_ends_value;
wire [1:0] head, part, group;
wire [2:0] count;
banks #(.BANK_BITS(2), .PLACE_BITS(4), .FIRST(1)) interleaver (
    .clk, .clear(rst), .restart(1'b0), .head, .count,
    .write(interleaver_writes), .fill(interleaver_takes && dut.interleaver.symbol_ends),
    .write_address(dut.interleaver.ram.write_address),
    .read(sending), .empty(sending && slot_ends), .read_address(dut.interleaver.ram.read_address)
);
words #(4) interleaver_words (
    .clk, .clear(rst), .head, .count, .write(interleaver_writes), .keep(interleaver_takes),
    .write_address(dut.interleaver.ram.write_address),
    .read(sending), .empty(sending && slot_ends), .read_address(dut.interleaver.ram.read_address),
    .place({part, group}), .is_used(part < 3),
    .is_passed(part < dut.interleaver.part || (part == dut.interleaver.part
        && (dut.interleaver.plane == 0 ? group < dut.interleaver.group : group != dut.interleaver.group)))
);

// For framer.svh and pace.svh.
localparam CLAIM = 43, HAS_PREAMBLE = 1, STAGES = 6;
wire [STAGES-1:0] stage_valid = {dut.mapper.valid, dut.interleaver.valid};
wire [STAGES-1:0] stage_last = {dut.mapper.last, dut.interleaver.last};
wire [2:0] state = dut.fields.state;
wire finished = dut.interleaver.finished, waiting = dut.interleaver.waiting;
wire is_coding = !dut.fields.idle && !dut.fields.refused;
wire sending_last = finished && !waiting;
wire more = waiting || (is_coding && !finished && !dut.fields.start);
wire unstarted = dut.fields.start;

wire in_pad = state == dut.fields.STATE_PAD;
wire header_is_behind = state > dut.fields.STATE_SERVICE0 && !(dut.fields.valid && dut.fields.header);
always @* if (!rst) begin
    lemma_idle_flag: assert (dut.fields.idle == (state == dut.fields.STATE_IDLE)
        && !(dut.fields.idle && dut.fields.valid));
    lemma_verdict: assert (taken == (state == dut.fields.STATE_SIGNAL0) && !(taken && dut.fields.valid));
    lemma_owed: assert (dut.fields.idle || in_pad ? owed == 0 : dut.fields.remaining == owed);
    lemma_rate: assert (dut.fields.idle || dut.fields.frame_rate == rate);
    lemma_tail: assert (in_pad || !(dut.fields.valid && dut.fields.tail));
    lemma_finished: assert (!finished || ((dut.fields.idle || (in_pad && is_coding)) && (waiting || sending)));
    lemma_part: assert (dut.interleaver.part < 3 && dut.interleaver.plane < 6
        && (count < 4 || {dut.interleaver.part, dut.interleaver.plane, dut.interleaver.group} == 0));
    lemma_interleaver: assert (head == 2'(dut.interleaver.read_buffer + !sending)
        && count == 2'(dut.interleaver.write_buffer - dut.interleaver.read_buffer - 1) + 3'(sending));
end
always @* if (!flush) begin
    lemma_tail_follows: assert (in_pad || !((dut.scrambler.valid && dut.scrambler.tag[1]) || dut.encoder.last
        || (dut.encoder.word_valid && dut.encoder.word_last)));
    lemma_header_first: assert (header_is_behind || !dut.scrambler.valid || is_header);
    lemma_header_flag: assert (!dut.fields.valid || dut.fields.header == (state <= dut.fields.STATE_SERVICE0));
    lemma_half_first: assert (own_rate == 1 ? dut.encoder.pointer[0] == 0
        : own_rate == data_rate && header_is_behind && !(dut.scrambler.valid && is_header));
    lemma_data_follows: assert (data_rate == 1 || own_rate != 1 || dut.encoder.pointer == 0
        || (dut.scrambler.valid ? is_header : taken || (dut.fields.valid && state == dut.fields.STATE_SIGNAL1)));
    lemma_code_index: assert (dut.encoder.puncturing != 3);
end
