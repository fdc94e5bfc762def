// The properties of the 802.16 core.

wire flush = dut.fields.flush;

// The ports. Whether a payload fits its symbols is left to simulation. `fields` are bits 45:20 of a command.
function are_bad(input [25:0] fields);
    are_bad = fields[14:12] > 6 || fields[19:15] == 0 || fields[24:22] > 4
        || (fields[25] && (fields[19:15] != 16 || fields[24:22] != 0));
endfunction
wire [19:0] length = command[19:0], owed;
wire [15:0] taken;
wire [3:0] frames;
wire is_bad = length == 0 || are_bad(command[45:20]) || command[47:46] != 0 || command[62:48] == 0 || command[63];
wire was_good, was_bad, accepted;
ports #(.LENGTH_BITS(20), .DELAY(16), .FALLS_IDLE(0)) ports (.*, .is_good(1'b0));

scrambler #(.DEGREE(15), .TAP(14)) scrambler (
    clk, rst || dut.scrambler.rst, command_taken, command[62:48],
    dut.scrambler.input_valid, dut.scrambler.input_ready, dut.scrambler.input_data, dut.scrambler.input_mask,
    dut.scrambler.output_valid, dut.scrambler.output_ready, dut.scrambler.output_data, dut.scrambler.state,
);

// Code rates 0 to 3 are 1/2, 2/3, 3/4 and 5/6.
function [2:0] k(input [1:0] index);
    k = index == 3 ? 5 : index + 1;
endfunction
// The standard's X1 Y1 Y2 X3 Y4 X5.
encoder #(.LANES(6), .A(7'o171), .B(7'o133), .SENT(10'b01_10_01_10_11), .LEFTOVER(4)) encoder (
    clk, rst || flush, k(dut.command.puncturing), k(dut.command.puncturing),
    dut.encoder.input_valid, dut.encoder.input_ready, dut.encoder.input_data,
    dut.encoder.output_valid, dut.encoder.output_ready, dut.encoder.output_data,
    dut.encoder.pointer, k(dut.encoder.puncturing), 4'(dut.encoder.step), dut.encoder.leftover,
    dut.encoder.picked_valid, dut.encoder.lanes_6,
    6'(dut.encoder.picked_valid ? dut.encoder.window >> dut.encoder.picked_take : dut.encoder.history)
);

// The Reed-Solomon encoder. A block ends with its last parity octet, at address 15, or else with its last data octet.
wire block_ends = dut.reed_solomon.draining ? &dut.reed_solomon.write_address[3:0]
    : dut.reed_solomon.taken && dut.reed_solomon.write_address == dut.reed_solomon.last_address
        && dut.reed_solomon.parity_octets == 0;
wire block_is_read = dut.reed_solomon.advance && dut.reed_solomon.waiting;
wire [1:0] block_head;
wire [2:0] blocks;
banks #(.BANK_BITS(1), .PLACE_BITS(7)) reed_solomon (
    .clk, .clear(rst || flush), .restart(1'b0), .head(block_head), .count(blocks),
    .write(dut.reed_solomon.ram.write_lanes), .fill(block_ends), .write_address(dut.reed_solomon.ram.write_address),
    .read(block_is_read), .empty(block_is_read && dut.reed_solomon.read_address == dut.reed_solomon.last_address),
    .read_address(dut.reed_solomon.ram.read_address)
);

// The interleaver. A slot that the sequencer offers reads the oldest symbol, whether it is then sent or not.
wire [1:0] write_buffer = dut.symbols.interleaver.write_buffer, read_buffer = dut.symbols.interleaver.read_buffer;
wire [1:0] next_buffer = dut.symbols.interleaver.next_buffer, head;
wire [2:0] count;
wire slot_ends = dut.symbols.interleaver.slot_ends_value;
reg is_offered = 0;
always @(posedge clk) is_offered <= !rst && !flush && (slot_ends ? dut.symbols.sequencer.valid : is_offered);
wire is_spent = is_offered && read_buffer != next_buffer;
banks #(.BANK_BITS(2), .PLACE_BITS(5)) interleaver (
    .clk, .clear(rst || flush), .restart(1'b0), .head, .count,
    .write(dut.symbols.interleaver.ram.write_lanes != 0), .write_address(dut.symbols.interleaver.ram.write_address),
    .fill(dut.symbols.interleaver.input_valid && dut.symbols.interleaver.input_ready
        && dut.symbols.interleaver.second_half && dut.symbols.interleaver.next_plane_data == 0
        && dut.symbols.interleaver.next_part[4]),
    .read(is_offered), .empty(is_spent && slot_ends), .read_address(dut.symbols.interleaver.ram.read_address)
);

// For framer.svh.
localparam CLAIM = 235, HAS_PREAMBLE = 0, STAGES = 1;
wire sending = dut.points.valid, sending_last = dut.points.last;
wire stage_valid = sending, stage_last = sending_last;
wire finished = dut.symbols.sequencer.finished;
wire more = dut.opened && !finished && !(sending && sending_last);
wire unstarted = !flush && !dut.opened;

// The sequencer learns at phase STEP that its symbol was sent, and offers the next after phase OFFER.
localparam STEP = 223, OFFER = 227;
wire [7:0] offers = {dut.points.mapper.valid, dut.symbols.valid, dut.symbols.sequencer.valid};
wire [7:0] lasts = offers & {dut.points.mapper.last, dut.symbols.last, dut.symbols.sequencer.last};
wire [6:0] edges = (offers[7:1] ^ offers[6:0]) | (lasts[7:1] ^ lasts[6:0]);
wire [7:0] since_offer = dut.phase - OFFER - 1, since_step = dut.phase - STEP - 1;
wire [2:0] state = dut.fields.state;
wire in_check = state == dut.fields.STATE_CHECK, in_payload = state == dut.fields.STATE_PAYLOAD;
wire [3:0] checking_for = 4'd11 - dut.command.step;

always @* if (!rst) begin
    lemma_states: assert (state <= dut.fields.STATE_SENT && dut.fields.idle == (state == dut.fields.STATE_IDLE)
        && (flush || !(dut.fields.idle || in_check)));
    lemma_verdict: assert (in_check ? taken[14:0] == 1 << checking_for && checking_for < 15
        && dut.command.progress == {checking_for >= 14, checking_for >= 13} : taken[14:0] == 0);
    lemma_bad: assert (!was_good
        && (!in_check || !was_bad || owed == 0 || dut.command.bad_word || are_bad(dut.command.held)));
    lemma_owed: assert (in_check || in_payload ? dut.fields.remaining == owed && (in_check || owed != 0) : owed == 0);
    lemma_sending: assert (!sending || (dut.opened && (dut.phase == CLAIM || (offers[7] && lasts[7] == sending_last))));
    lemma_finished: assert (!sending || finished == (sending_last && since_step < CLAIM - STEP));
    lemma_flushed: assert (!(flush && sending) && !(in_check && checking_for > 2 && offers != 0));
end
always @* if (!rst && !flush) begin
    lemma_edges: assert ((edges & ~(7'd1 << since_offer)) == 0);
    lemma_offers_end: assert (!finished || (dut.opened && (!offers[0] || (sending && since_step < OFFER - STEP))));
    lemma_code_rate: assert (dut.encoder.puncturing == dut.command.puncturing);
    lemma_blocks: assert (block_head == dut.reed_solomon.fetched[0]
        && blocks == {1'b0, 2'(dut.reed_solomon.written - dut.reed_solomon.fetched)}
        && !(dut.reed_solomon.ready && dut.reed_solomon.draining));
    lemma_interleaver: assert (head == 2'(next_buffer - is_spent)
        && count == {1'b0, 2'(write_buffer - next_buffer)} + is_spent);
    lemma_offered: assert (since_offer < 2 || is_offered == offers[0]);
    lemma_spent: assert (!is_spent || (read_buffer == head && since_step < OFFER + 2 - STEP));
    lemma_waiting: assert (!offers[0] || write_buffer != next_buffer || (is_spent && since_step < OFFER - STEP));
end
