// The properties of the 802.15.4g core.

localparam SIZE_BITS = 8 - `OPTION;
wire flush = 0;

// The ports.
wire [15:0] length = command[15:0], owed;
wire [3:0] frames;
wire is_good = length >= 1 && length <= 2047 && command[23:16] + 2 >= `OPTION && command[23:16] <= 6
    && command[31:27] == 0;
wire taken, was_good, was_bad, accepted;
ports ports (.*, .is_bad(!is_good));

// The scrambler: x[n] = x[n - 9] + x[n - 4], on all of the data field but its tail.
wire [2:0] state = dut.symbols.fields.state;
wire in_header = dut.symbols.fields.output_header;
reg [9:1] x = 0;
always @(posedge clk) begin
    if (dut.symbols.field_valid && !in_header) x <= {x[8:1], x[9] ^ x[4]};
    if (dut.symbols.fields.start) x <= dut.symbols.fields.seeds_data;
end
wire change = dut.symbols.fields.output_data ^ dut.symbols.fields.output_plain;
always @* if (!rst && dut.symbols.fields.output_valid) begin
    scrambler_equals_its_recurrence: assert (
        change == (!in_header && state != dut.symbols.fields.STATE_TAIL && x[9] ^ x[4]));
    scrambler_changes_a_bit: cover (change);
end

// The encoder, which gives one bit at a time. MCS 4 and 6 have rate 3/4, and the header and the rest 1/2.
reg [2:0] mcs = 0;
reg [5:0] earlier = 0;
reg [3:0] place = 0;
wire [2:0] code_rate = !in_header && (mcs == 4 || mcs == 6) ? 3 : 1;
wire [3:0] next_place;
wire moves_on;
puncturing puncturing (code_rate, place, next_place, moves_on);
wire [6:0] window = {dut.symbols.encoder.input_data, earlier};
always @(posedge clk) begin
    if (dut.symbols.coded_valid) {place, earlier} <= {next_place, 6'(window >> moves_on)};
    if (command_taken) {mcs, place, earlier} <= {command[18:16], 10'd0};
end
always @* if (!rst && dut.symbols.coded_valid) begin
    encoder_equals_its_recurrence: assert (dut.symbols.coded_data == ^(window & (place[0] ? 7'o171 : 7'o133)));
    encoder_keeps_step: assert (dut.symbols.field_valid == moves_on);
    encoder_punctures: cover (place == 5 && dut.symbols.coded_data);
end

// The interleaver.
wire interleaver_takes = dut.symbols.interleaver.ram.write_lanes;
wire [1:0] block_head;
wire [2:0] blocks;
banks #(.BANK_BITS(0), .PLACE_BITS(9)) interleaver (
    .clk, .clear(rst), .restart(dut.symbols.start), .head(block_head), .count(blocks),
    .write(interleaver_takes), .fill(interleaver_takes && dut.symbols.interleaver.block_end),
    .write_address(9'(dut.symbols.interleaver.ram.write_address)),
    .read(dut.symbols.tones.running), .empty(dut.symbols.tones.block_done),
    .read_address(9'(dut.symbols.interleaver.ram.read_address))
);

// Each pass of the IFFT empties one half of its RAM and fills the other. The last fills the framer's instead.
wire [SIZE_BITS-1:0] word = dut.ifft.word, written = dut.ifft.written;
wire reading = dut.ifft.reading, pass_is_read = reading && dut.ifft.step == 3 && &word;
wire [1:0] half;
wire [2:0] halves;
banks #(.BANK_BITS(1), .PLACE_BITS(SIZE_BITS), .MOST(1)) ifft (
    .clk, .clear(rst), .restart(pass_is_read && dut.ifft.last_pass), .head(half), .count(halves),
    .write(dut.ifft.ram.write_lanes != 0), .fill(dut.ifft.ram.write_lanes[1] && &written),
    .write_address(dut.ifft.ram.write_address),
    .read(reading), .empty(pass_is_read), .read_address(dut.ifft.ram.read_address)
);
always @* if (!rst) streams_ifft_input_never_waits: assert (!dut.ifft.input_valid || dut.ifft.input_ready);

// The framer. The training fields lie above its two banks.
wire framer_reads = dut.framer.ram.read_enable && dut.framer.ram.read_address >> SIZE_BITS < 2;
wire playing = dut.framer.playing;
wire [1:0] head;
wire [2:0] count;
banks #(.BANK_BITS(1), .PLACE_BITS(SIZE_BITS)) framer (
    .clk, .clear(rst), .restart(!playing), .head, .count,
    .write(dut.framer.ram.write_lanes), .fill(dut.framer.input_valid && dut.framer.input_end),
    .write_address(dut.framer.ram.write_address[SIZE_BITS:0]),
    .read(framer_reads), .empty(framer_reads && dut.framer.symbol_end),
    .read_address(dut.framer.ram.read_address[SIZE_BITS:0])
);

// Which stages have work in hand.
wire in_fields = state > dut.symbols.fields.STATE_CHECK && !dut.symbols.fields.refused;
wire in_block = dut.symbols.interleaver.full;
wire tone_leaves = dut.symbols.tones.fetched || dut.symbols.tones.valid;
wire in_tones = dut.symbols.tones.running || tone_leaves;
wire [2:0] pass = dut.ifft.pass, draining = dut.ifft.draining;
wire is_loaded = dut.ifft.waiting || reading;
wire in_ifft = pass != 0 && !(dut.ifft.last_pass && !is_loaded && dut.ifft.step == 3);
wire [5:0] segment = dut.framer.segment;
wire [2:0] in_flight = $countones(draining) - (draining[2] && dut.ifft.step != 0);

always @* if (!rst) begin
    lemma_verdict: assert (taken == (state == dut.symbols.fields.STATE_CHECK));
    lemma_refused: assert (in_fields || (!dut.symbols.fields.valid
        && (state <= dut.symbols.fields.STATE_CHECK || state == dut.symbols.fields.STATE_FETCH)));
    lemma_header: assert (!in_fields || (in_header ? state < dut.symbols.fields.STATE_FETCH
        : state > dut.symbols.fields.STATE_HCS && (state > dut.symbols.fields.STATE_PAD || owed == 0)));
    lemma_tail: assert (state != dut.symbols.fields.STATE_TAIL || dut.symbols.fields.count[2:0] < 6);
    lemma_fetch: assert (!(dut.symbols.fields.valid && state == dut.symbols.fields.STATE_FETCH));
    lemma_owed: assert (state == dut.symbols.fields.STATE_IDLE ? owed == 0
        : dut.symbols.fields.remaining == owed && dut.symbols.fields.mcs == mcs);
    lemma_coder: assert (!in_fields || (dut.symbols.fields.noise == x && dut.symbols.encoder.memory == earlier
        && place == (dut.symbols.encoder.place == 3 ? 5 : dut.symbols.encoder.place) && place < 2 * code_rate
        && mcs + 2 >= `OPTION && mcs <= 6));
    // A block has an even number of bits, so it never ends between A0 and B0.
    lemma_parity: assert (in_fields && !in_block ? place[0] == (dut.symbols.interleaver.row[0]
            ^ (dut.symbols.interleaver.column[0] && !dut.symbols.interleaver.last_rows_data[0]))
        : in_block ? !in_fields || !place[0] : {dut.symbols.interleaver.row, dut.symbols.interleaver.column} == 0);
    lemma_block: assert (blocks == in_block && block_head == 0);

    lemma_playing: assert (playing && !dut.framer.closed || !(in_fields || in_block || in_tones || in_ifft));
    lemma_command: assert (!(playing || dut.framer.valid) || in_fields || state == dut.symbols.fields.STATE_IDLE);
    lemma_last_block: assert (!(in_block && dut.symbols.interleaver.last && in_fields));
    lemma_last_symbol: assert (!(in_ifft && dut.ifft.last && (in_fields || in_block)));
    lemma_tones: assert (dut.symbols.tones.running || {dut.symbols.tones.tone, dut.symbols.tones.step} == 0);
    lemma_symbol: assert (dut.symbols.tones.symbol <= (in_block ? dut.symbols.tones.last_symbols_data : 0));
    lemma_bins: assert (pass == 0 ? written == SIZE_BITS'(dut.symbols.tones.tone - tone_leaves) : !in_tones);

    lemma_pass: assert (pass <= (SIZE_BITS + 1) / 2 && (reading || word == 0));
    lemma_draining: assert (pass == 0 ? !is_loaded && draining == 0
        : dut.ifft.waiting ? !reading && written == 0 && in_flight == 0
        : SIZE_BITS'(word - written) == in_flight && in_flight + reading != 0 && (dut.ifft.last_pass
            ? draining == (!reading || word != 0)
            : reading ? draining == {word > 2, word > 1, word > 0} : draining[2] && draining != 3'b101));
    lemma_halves: assert (halves == is_loaded
        && half == (pass == 0 || (dut.ifft.last_pass && !is_loaded) ? 0 : pass[0] ^ is_loaded));
    lemma_room: assert (!(in_ifft && dut.ifft.last_pass && !dut.ifft.waiting && count == 2));

    lemma_framer: assert (!playing ? count == 0 : dut.framer.stored == {count > 1, count > 0}
        && head == (segment[5] && segment[3]) && dut.framer.write_bank == (head[0] ^ count[0])
        && (segment[5] ? !segment[4] && segment[2:0] <= 4 : segment >= 2) && !(dut.framer.closed && count == 0));
    lemma_frames: assert (frames == playing + (dut.framer.valid && dut.framer.last) && frames <= 1);
end
