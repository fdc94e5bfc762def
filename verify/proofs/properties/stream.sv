// An offer stands, unchanged, until it is taken or its source is emptied.

module stream #(parameter WIDTH = 1) (
    input wire clk, rst, valid, ready,
    input wire [WIDTH-1:0] word
);
    reg waiting = 0;
    reg [WIDTH-1:0] offered = 0;
    always @(posedge clk) begin
        waiting <= !rst && valid && !ready;
        offered <= word;
    end

    always @* if (waiting && !rst) begin
        stays_valid: assert (valid);
        stays_the_same: assert (word == offered);
        taken_after_a_wait: cover (ready);
    end
endmodule
