// The slots and the framer that 802.11a, 802.11n and 802.16 share. The macros SIZE_BITS and WINDOW are the core's
// options, and its own file gives:
//
//   CLAIM         the phase at which room is claimed for a symbol
//   HAS_PREAMBLE  whether the framer has a preamble, which lies above its four banks
//   sending       a symbol was claimed at the last such phase; and sending_last, that it ends its frame
//   STAGES        the registers from those flags to the IFFT: stage_valid and stage_last, the first at bit 0
//   more          a frame has been started, and not all its symbols have been claimed
//   unstarted     a command has been accepted, and its frame has not been started

localparam SIZE = 1 << `SIZE_BITS;
wire [`SIZE_BITS-1:0] phase = dut.phase;
wire [2:0] reserved = dut.framer.reserved, written = dut.framer.written, played = dut.framer.played;
wire running = dut.framer.running, pending = dut.framer.pending, closed = dut.framer.closed;
wire fetching = dut.framer.fetching, boundary = dut.framer.boundary;

wire framer_writes = dut.framer.ram.write_lanes;
wire framer_reads = dut.framer.ram.read_enable && fetching && dut.framer.ram.read_address < 4 * SIZE;
wire [`SIZE_BITS+1:0] framer_write_address = dut.framer.ram.write_address;
wire [`SIZE_BITS+1:0] framer_read_address = dut.framer.ram.read_address;
wire [1:0] framer_head;
wire [2:0] framer_count;
wire [`SIZE_BITS-1:0] framer_place;
banks #(.BANK_BITS(2), .PLACE_BITS(`SIZE_BITS)) framer (
    .clk, .clear(rst), .restart(dut.framer.finishes && dut.framer.window.advance),
    .write(framer_writes), .fill(framer_writes && phase == SIZE - 1), .write_address(framer_write_address),
    .read(framer_reads), .empty(framer_reads && boundary), .read_address(framer_read_address),
    .head(framer_head), .count(framer_count)
);
words #(`SIZE_BITS) framer_words (
    .clk, .clear(rst), .write(framer_writes), .keep(1'b1), .read(framer_reads), .empty(framer_reads && boundary),
    .write_address(framer_write_address), .read_address(framer_read_address), .head(framer_head), .count(framer_count),
    .place(framer_place), .is_used(1'b1), .is_passed(framer_writes && framer_place < phase)
);

// The symbols between the claim and the framer, newest at bit 0. The IFFT's flags move on at phase SIZE - 2.
wire has_hopped = phase == SIZE - 1 || phase <= CLAIM;
wire [3:0] flying = {dut.limiter.valid && phase == SIZE - 1, dut.ifft.valid, sending && !has_hopped};
wire [3:0] flying_last = flying & {dut.limiter.last, dut.ifft.last, sending_last};
wire [2:0] claimed = reserved - played, stored = written - played;
wire in_preamble = HAS_PREAMBLE && (dut.framer.training || !running);
wire [3:0] valid = dut.framer.window.valid;
wire [4:0] last = dut.framer.window.last;

reg [STAGES-1:0] is_settled;
integer stage;
always @* for (stage = 0; stage < STAGES; stage = stage + 1)
    is_settled[stage] = !has_hopped && phase > CLAIM + 1 + stage;

always @* if (!rst) begin
    lemma_stages: assert (
        (is_settled & (sending ? ~stage_valid | stage_last ^ {STAGES{sending_last}} : stage_valid)) == 0);
    lemma_flying: assert (3'(reserved - written) == $countones(flying));
    lemma_hopped: assert (!has_hopped || {sending, sending && sending_last} == {flying[1], flying_last[1]});
    lemma_limiter: assert (phase == SIZE - 1
        || {dut.limiter.valid, dut.limiter.valid && dut.limiter.last} == {flying[2], flying_last[2]});
    lemma_last_is_newest: assert (flying_last == 0 || (flying_last == (flying & -flying) && !more));
    lemma_closed: assert (!closed || (flying == 0 && (running || (pending && !HAS_PREAMBLE && written != 0))));
    lemma_more: assert (!more || (closed ? pending && running : pending || running));
    lemma_next_frame: assert (!(pending && running) || (closed && stored == 1));
    lemma_start: assert (!dut.framer.start || (!pending && !more && (!running || (closed && stored == 1))));

    lemma_idle: assert (running || (boundary && !fetching && played == (HAS_PREAMBLE ? 3 : 7)));
    lemma_claimed: assert (running || (pending && !HAS_PREAMBLE) ? claimed >= 1 && claimed <= 4 : reserved == 0);
    lemma_stored: assert (stored >= 1 && stored <= claimed && (running || pending || written == 0));
    lemma_preamble: assert (!(running && dut.framer.training) || !HAS_PREAMBLE
        || (played >= 4 && written < 4 && reserved < 4 && !(closed && written == 0)));
    lemma_position: assert (fetching ? boundary == (dut.framer.position == 2 * SIZE - 1) : boundary);
    lemma_ending: assert (fetching || !(running && closed && stored == 1));
    lemma_head: assert (framer_head == (in_preamble ? 2'd0 : 2'(played + !fetching)));
    lemma_count: assert (framer_count == (in_preamble ? written : stored - !fetching));

    lemma_frames: assert (frames + accepted == unstarted + pending + running + $countones(last));
    lemma_last_is_valid: assert ((last[4:1] & ~valid) == 0 && (!last[0] || (valid[0] && `WINDOW)));
    lemma_valid_has_a_frame: assert (running || (valid & ~{|last[4:0], |last[3:0], |last[2:0], |last[1:0]}) == 0);
end
