// Takes one frame from the design, with stalls, and writes it to samples.mem.
`timescale 1ns / 1ps

module bench;
    reg clk = 0, rst = 1, ready = 0;
    wire valid, last;
    wire [31:0] sample;
    one_frame one_frame (
        .clk(clk), .rst(rst), .samples__valid(valid), .samples__ready(ready), .samples__payload({last, sample})
    );

    integer file;
    initial file = $fopen("samples.mem", "w");
    initial #1_000_000 $fatal(1, "the frame did not end");
    always #25 clk = !clk;
    always @(posedge clk) begin
        rst <= 0;
        ready <= $random;
        if (valid && ready) $fdisplay(file, "%h", sample);
        if (valid && ready && last) $finish;
    end
endmodule
