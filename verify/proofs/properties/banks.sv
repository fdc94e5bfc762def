// A RAM of 2^BANK_BITS banks that pass from a writer to a reader in turn. An address is a bank above a place.

module banks #(
    parameter BANK_BITS = 1,
    parameter PLACE_BITS = 1,
    // The bank that is used first, and the most that are ever full together.
    parameter FIRST = 0,
    parameter MOST = 1 << BANK_BITS
) (
    input wire clk,
    // The contents may be dropped.
    input wire clear,
    // Both sides go back to the first bank. Nothing may be left.
    input wire restart,
    // The RAM is written; and the writer has finished its bank.
    input wire write, fill,
    input wire [BANK_BITS+PLACE_BITS-1:0] write_address,
    // The reader is at work on a bank; and it has finished with it.
    input wire read, empty,
    input wire [BANK_BITS+PLACE_BITS-1:0] read_address,
    // The oldest full bank, and the number of full ones.
    output reg [1:0] head = 0,
    output reg [2:0] count = 0
);
    localparam BANKS = 1 << BANK_BITS;
    wire [1:0] tail = (head + count) & (BANKS - 1);
    wire [2:0] next_count = count + fill - empty;
    always @(posedge clk) begin
        head <= (head + empty) & (BANKS - 1);
        count <= next_count;
        if (clear || restart) {head, count} <= {2'(FIRST), 3'd0};
    end

    always @* if (!clear) begin
        no_overrun: assert (count + (write || fill) <= BANKS);
        no_underrun: assert (count >= (read || empty));
        written_in_turn: assert (!write || write_address >> PLACE_BITS == tail);
        read_in_turn: assert (!read || read_address >> PLACE_BITS == head);
        nothing_dropped: assert (!restart || next_count == 0);

        fills_up: cover (count == MOST);
        runs_empty: cover (empty && next_count == 0);
        goes_round: cover (empty && head == (FIRST + BANKS - 1) % BANKS);
    end
endmodule

// In a RAM of four banks, each word that is read has been written since its bank was last emptied.
module words #(parameter PLACE_BITS = 1) (
    input wire clk, clear,
    // As for `banks`. `keep` says that what is written is a real word.
    input wire write, keep, read, empty,
    input wire [PLACE_BITS+1:0] write_address, read_address,
    input wire [1:0] head,
    input wire [2:0] count,
    // One address, which is arbitrary from power-on, stands for all.
    output wire [PLACE_BITS-1:0] place,
    // For the lemma: a full bank has a word at that place; the writer has left one there in its own bank.
    input wire is_used, is_passed
);
    reg [PLACE_BITS+1:0] watched;
    reg is_fresh = 0;
    assign place = watched;
    wire [1:0] age = watched[PLACE_BITS+:2] - head;
    always @(posedge clk) begin
        watched <= watched;
        if (write && write_address == watched) is_fresh <= keep;
        if (clear || (empty && age == 0)) is_fresh <= 0;
    end

    always @* if (!clear) begin
        none_stale: assert (is_fresh || !(read && read_address == watched));
        lemma: assert (is_fresh || !is_used || !(age < count || (age == count && is_passed)));
        watched_one_is_read: cover (read && read_address == watched);
    end
endmodule
