// A peripheral with any clocks, any resets, any requests, and a core that may do anything.

module `CORE (
    input wire clk, rst, s_axis_cmd_tvalid, s_axis_psdu_tvalid, m_axis_iq_tready,
    input wire [31:0] s_axis_cmd_tdata,
    input wire [7:0] s_axis_psdu_tdata,
    output wire s_axis_cmd_tready, s_axis_psdu_tready, m_axis_iq_tvalid, m_axis_iq_tlast, busy, error,
    output wire [31:0] m_axis_iq_tdata
);
    assign {s_axis_cmd_tready, s_axis_psdu_tready, m_axis_iq_tvalid, m_axis_iq_tlast, busy, error} = $anyseq;
    assign m_axis_iq_tdata = $anyseq;
endmodule

module top (
    input wire bus_clk, sample_clk, sample_request, trigger,
    // A reset comes when all of its bits are set, so that a random search sees few of them.
    input wire [7:0] bus_reset, sample_reset,
    // What the master does next, whenever the rules leave it free.
    input wire [4:0] any_flags,
    input wire [6:0] any_page,
    input wire [5:0] any_register,
    input wire [3:0] any_lanes,
    input wire [31:0] any_data,
    input wire anywhere, to_send
);
    wire bus_rst = &bus_reset, sample_rst = &sample_reset;
    // Any address may come, but a random search must often hit SEND to fill the queue.
    wire [12:0] any_address = to_send ? 13'h2c : {anywhere ? any_page : 7'd0, any_register};
    wire irq, sample_active;
    wire [31:0] sample_data;
`include "attached.svh"
endmodule
