// The LDPC encoder of the 802.11n core. Its loader writes each code word to two RAMs: the sender's and the summer's.
// The summer adds its sums to the sender's copy.

wire [2:0] loader_state = dut.coder.block.loader.state;
wire [1:0] loaded = dut.coder.block.loader.loaded, summed = dut.coder.block.summer.number;
wire [1:0] sent = dut.coder.block.sender.number;
wire word_is_loaded = loader_state == dut.coder.block.loader.STATE_FINISH;
wire is_open = dut.coder.block.sender.open, is_live = is_open && dut.coder.block.sender.live;
wire word_is_sent = is_live && dut.coder.block.sender.advance && dut.coder.block.sender.beat[3]
    && dut.coder.block.sender.ends;
wire [1:0] ldpc_head, summer_head;
wire [2:0] ldpc_count, summer_count;
banks #(.BANK_BITS(1), .PLACE_BITS(7)) ldpc (
    .clk, .clear(rst || flush), .restart(1'b0), .head(ldpc_head), .count(ldpc_count),
    .write(dut.coder.block.loader.write), .fill(word_is_loaded), .write_address(dut.coder.block.loader.write_address),
    .read(is_open), .empty(word_is_sent), .read_address(dut.coder.block.sender.buffers.read_address)
);

// Only by waiting for parity does the sender stay behind the summer. So the summer's properties are claimed only of
// frames in which no code word ends before its sums are there. That every code word sends some parity rests on the
// sizer's divisions, and tests/cosim/dot11n/sizes.rs checks it at every length.
reg was_overtaken = 0;
always @(posedge clk) was_overtaken <= !rst && !flush && (was_overtaken || (word_is_sent && summed == sent));
wire is_summing = dut.coder.block.summer.reading, stores = dut.coder.block.summer.store;
wire [4:0] store_column = dut.coder.block.summer.store_column;
wire [1:0] store_word = dut.coder.block.summer.store_word, block_words = dut.coder.block.code[3:2] + 2'd1;
banks #(.BANK_BITS(1), .PLACE_BITS(7)) summer (
    .clk, .clear(rst || flush || was_overtaken), .restart(1'b0), .head(summer_head), .count(summer_count),
    .write(dut.coder.block.summer.write), .fill(word_is_loaded), .write_address(dut.coder.block.summer.write_address),
    .read(is_summing || stores), .empty(stores && store_column == 31 && store_word == block_words - 2'd1),
    .read_address(dut.coder.block.summer.data.read_address)
);

// The sums that have yet to be stored: by the next address, and by what is under way and what the matrix has left.
localparam [4095:0] ROWS_LEFT = `ROWS_LEFT;
reg [3:0] rows_left [0:1023];
for (genvar entry = 0; entry < 1024; entry = entry + 1) initial rows_left[entry] = ROWS_LEFT[4 * entry+:4];
wire [3:0] later_rows = dut.coder.block.summer.code_ends ? 4'd0 : rows_left[dut.coder.block.summer.pointer];
wire [1:0] reads = dut.coder.block.summer.reads;
wire [2:0] block_stores = dut.coder.block.summer.row_ends ? reads + !dut.coder.block.summer.first_read : 3'd0;
wire [6:0] stores_due = 7'(block_words) * 5'(-store_column) - store_word;
wire [6:0] stores_coming = 3'($countones(dut.coder.block.summer.storing))
    + (is_summing ? 7'(block_words) * later_rows + block_stores : 7'd0);

always @* if (!rst) lemma_code: assert (!dut.coder.ldpc || !dut.coder.fields.running
    || dut.coder.sizer.state < dut.coder.sizer.STATE_BEFORECODEWORDS || block_words != 0);
always @* if (!rst && !flush) begin
    ldpc_has_one_writer: assert (!(dut.coder.block.loader.write && stores));
    lemma_beat: assert ($onehot(dut.coder.block.sender.beat));
    lemma_loader: assert (ldpc_head == sent[0] && ldpc_count == {1'b0, 2'(loaded - sent)}
        && (loader_state == dut.coder.block.loader.STATE_IDLE || ldpc_count < 2)
        && loader_state <= dut.coder.block.loader.STATE_FINISH
        && dut.coder.block.loader.cutting == (loader_state == dut.coder.block.loader.STATE_CUT));
    lemma_unused: assert (dut.coder.ldpc || ({loaded, sent, summed} == 0 && !word_is_loaded && !was_overtaken));
end
always @* if (!rst && !flush && !was_overtaken) begin
    ldpc_sums_are_for_a_loaded_word: assert (!stores || 2'(summed - sent) < ldpc_count);
    ldpc_parity_is_ready: assert (
        !(is_live && dut.coder.block.sender.parity && !dut.coder.block.sender.beat[0]) || summed != sent);
    ldpc_waits_for_parity: cover (is_open && dut.coder.block.sender.parity && summed == sent);

    lemma_summed: assert (summer_head == summed[0] && summer_count == {1'b0, 2'(loaded - summed)}
        && summer_count <= ldpc_count);
    lemma_stores: assert (dut.coder.block.summer.busy
        ? stores_due == stores_coming && store_column >= 20 && store_word < block_words && summer_count != 0
        : !is_summing && dut.coder.block.summer.storing == 0);
    lemma_block: assert (!is_summing || (reads <= block_words
        && dut.coder.block.summer.first_read == (reads == block_words)
        && (dut.coder.block.summer.code_ends ? dut.coder.block.summer.row_ends : later_rows != 0)));
end
