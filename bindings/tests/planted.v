// The 802.11a core with a fault: it adds a tone on carrier 16 to the second data symbol of its second frame.
module ofdmtx_80211a (
    input clk, rst,
    input s_axis_cmd_tvalid, output s_axis_cmd_tready, input [31:0] s_axis_cmd_tdata,
    input s_axis_psdu_tvalid, output s_axis_psdu_tready, input [7:0] s_axis_psdu_tdata,
    output m_axis_iq_tvalid, input m_axis_iq_tready, output [31:0] m_axis_iq_tdata, output m_axis_iq_tlast,
    output busy, error
);
  wire [15:0] i, q;
  sound_core core (.m_axis_iq_tdata({q, i}), .*);

  integer frame, sample;
  always @(posedge clk)
    if (rst) {frame, sample} <= 0;
    else if (m_axis_iq_tvalid && m_axis_iq_tready) begin
      frame  <= m_axis_iq_tlast ? frame + 1 : frame;
      sample <= m_axis_iq_tlast ? 0 : sample + 1;
    end

  // Carrier 16 of 64 turns by a quarter with each sample.
  wire [15:0] tone = frame != 1 || sample / 80 != 6 ? 0 : sample[1] ? -256 : 256;
  assign m_axis_iq_tdata = sample[0] ? {q + tone, i} : {q, i + tone};
endmodule
