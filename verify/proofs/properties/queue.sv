// A register slice against a plain queue of two words.

module queue #(parameter WIDTH = 1) (
    input wire clk, rst,
    input wire input_valid, input_ready,
    input wire [WIDTH-1:0] input_data,
    input wire output_valid, output_ready,
    input wire [WIDTH-1:0] output_data,
    // For the lemma: its second word.
    input wire [WIDTH-1:0] spare
);
    reg [1:0] count = 0;
    reg [WIDTH-1:0] first = 0, second = 0;
    wire takes = input_valid && input_ready, gives = output_valid && output_ready;
    wire [1:0] kept = count - gives;
    always @(posedge clk) begin
        if (gives) first <= second;
        if (takes && kept == 0) first <= input_data;
        if (takes && kept == 1) second <= input_data;
        count <= rst ? 0 : kept + takes;
    end

    always @* if (!rst) begin
        no_overrun: assert (count <= 2 && input_ready == (count < 2));
        no_underrun: assert (output_valid == (count > 0));
        in_order: assert (!output_valid || output_data == first);
        lemma: assert (count < 2 || spare == second);
        fills_up: cover (count == 2);
    end
endmodule
