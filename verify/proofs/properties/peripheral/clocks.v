// A yosys techmap that puts two unrelated clocks on one time line. On each step either clock may tick, or both, or
// neither, so a clock's level here means that it ticks.

module \$dff #(parameter WIDTH = 1, CLK_POLARITY = 1) (input CLK, input [WIDTH-1:0] D, output [WIDTH-1:0] Q);
    // The initial value gets a wire of its own, because flattening drops it from a wire that a property names.
    parameter [WIDTH-1:0] _TECHMAP_WIREINIT_Q_ = {WIDTH{1'bx}};
    (* init = _TECHMAP_WIREINIT_Q_ *) wire [WIDTH-1:0] held;
    \$ff #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.D(CLK ? D : held), .Q(held));
    assign Q = held;
endmodule
