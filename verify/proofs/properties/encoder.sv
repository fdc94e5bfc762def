// The convolutional code and its puncturing, worked one bit at a time.

// Steps to the next output that is sent. A code rate of k / (k + 1) has the first 2 k bits of SENT as its pattern.
// From bit 0, those stand for the outputs A0 B0 A1 B1 ...
module puncturing #(parameter [9:0] SENT = 10'b10_01_10_01_11) (
    input wire [2:0] k,
    input wire [3:0] place,
    output reg [3:0] next_place,
    // That output belongs to the next data bit.
    output wire moves_on
);
    integer n;
    always @* begin
        next_place = 0;
        for (n = 9; n > 0; n = n - 1) if (SENT[n] && 4'(n) > place && 4'(n) < {k, 1'b0}) next_place = n;
    end
    assign moves_on = next_place == 0 || next_place[3:1] != place[3:1];
endmodule

// The encoder of octets. It makes a word on each clock on which it has an octet and its output is free.
module encoder #(
    parameter LANES = 4,
    // In octal as the standards print them: the newest bit is bit 6.
    parameter [6:0] A = 7'o133, B = 7'o171,
    // A0 B0 A1 B2 A3 B4.
    parameter [9:0] SENT = 10'b10_01_10_01_11,
    parameter HAS_FIVE_SIXTHS = 1,
    // For the lemmas: the bits that it keeps of an octet.
    parameter LEFTOVER = 2
) (
    input wire clk, rst,
    // The code rates, as k, of the first octet and of the one on offer.
    input wire [2:0] first_rate, input_rate,
    input wire input_valid, input_ready,
    input wire [7:0] input_data,
    input wire output_valid, output_ready,
    input wire [LANES-1:0] output_data,
    // For the lemmas: its own state, and what it would make of the bits that it has picked.
    input wire [2:0] pointer, own_rate,
    input wire [3:0] step,
    input wire [LEFTOVER-1:0] leftover,
    input wire picked_valid,
    input wire [LANES-1:0] picked_word,
    input wire [5:0] picked_history
);
    // The next output is of bit `at` of the last octet and the one on offer. `earlier` has the six bits before that.
    reg [2:0] rate = 0;
    reg [7:0] octet = 0;
    reg [4:0] at = 0;
    reg [3:0] place = 0;
    reg [5:0] earlier = 0;
    wire [15:0] bits = {input_data, octet};

    wire [4:0] ats [0:LANES];
    wire [3:0] places [0:LANES];
    wire [5:0] earliers [0:LANES];
    wire [LANES-1:0] word;
    assign {ats[0], places[0], earliers[0]} = {at, place, earlier};
    for (genvar lane = 0; lane < LANES; lane = lane + 1) begin : lanes
        wire [6:0] window = {1'(bits >> ats[lane]), earliers[lane]};
        wire moves_on;
        assign word[lane] = ^(window & (places[lane][0] ? B : A));
        puncturing #(SENT) next (rate, places[lane], places[lane + 1], moves_on);
        assign ats[lane + 1] = ats[lane] + moves_on;
        assign earliers[lane + 1] = window >> moves_on;
    end

    // The words that are due, two clocks after they were made.
    wire advances = !output_valid || output_ready;
    wire makes = advances && input_valid, takes = input_valid && input_ready;
    reg [1:0] is_due = 0;
    reg [LANES-1:0] made = 0, due = 0;
    always @(posedge clk) begin
        if (advances) {is_due, due, made} <= {is_due[0], input_valid, made, word};
        if (makes) {place, earlier, rate} <= {places[LANES], earliers[LANES], input_rate};
        if (takes) octet <= input_data;
        at <= (makes ? ats[LANES] : at) - (takes ? 5'd8 : 5'd0);
        if (rst) {is_due, place, earlier, at, rate} <= {12'd0, 5'd8, first_rate};
    end

    // Its step n begins with number n x LANES of the outputs that are sent, until that comes round to the first.
    function [3:0] place_of_step(input integer k, input integer n);
        integer sent, i;
        begin
            place_of_step = 15;
            sent = 0;
            for (i = 0; i < 10; i = i + 1) if (SENT[i]) begin
                if (sent == n * LANES % (k + 1) && (n == 0 || sent != 0)) place_of_step = i;
                sent = sent + 1;
            end
        end
    endfunction
    wire [19:0] is_at_step;
    for (genvar n = 0; n < 20; n = n + 1)
        assign is_at_step[n] = rate == n / 4 + 1 && step == n % 4 && n % 4 < 3
            && place == place_of_step(n / 4 + 1, n % 4);

    always @* if (!rst) begin
        no_bit_lost: assert (at < 16);
        no_bit_invented: assert (!makes || ats[LANES - 1] < 16);
        one_word_for_each_made: assert (output_valid == is_due[1]);
        equals_its_recurrence: assert (!output_valid || output_data == due);
        // The rate changes only after a word that ends both an octet and the pattern.
        rate_changes_with_its_octet: assert (!input_valid || input_rate == rate || (rate == 1 && at == 8 - LANES / 2));

        lemma_picked: assert (picked_valid == is_due[0] && (!picked_valid || picked_word == made));
        lemma_history: assert (picked_history == earlier);
        lemma_pointer: assert (at == pointer + 8 - LEFTOVER && (at >= 8 || leftover == octet[7-:LEFTOVER]));
        lemma_step: assert (is_at_step != 0 && place != 15 && rate == own_rate);
    end
    always @* if (!rst && takes && word != 0) begin
        half: cover (rate == 1);
        two_thirds: cover (rate == 2);
        three_quarters: cover (rate == 3);
        if (HAS_FIVE_SIXTHS) five_sixths: cover (rate == 5);
    end
endmodule
