// Sends random frames at every rate through the 802.11a core, with stalls, under the DPI scoreboard.
module bench;
  import ofdmtx_pkg::*;

  localparam int RATES[8] = '{6, 9, 12, 18, 24, 36, 48, 54};
  localparam int MOST_CLOCKS = 100_000;

  logic clk = 0, rst = 1;
  logic s_axis_cmd_tvalid = 0, s_axis_cmd_tready;
  logic [31:0] s_axis_cmd_tdata;
  logic s_axis_psdu_tvalid = 0, s_axis_psdu_tready;
  logic [7:0] s_axis_psdu_tdata;
  logic m_axis_iq_tvalid, m_axis_iq_tready = 0, m_axis_iq_tlast;
  logic [31:0] m_axis_iq_tdata;
  logic busy, error;
  longint unsigned frames;

  ofdmtx_80211a dut (.*);
  ofdmtx_scoreboard #(.OPTIONS("--phy 802.11a")) scoreboard (.*);

  logic [31:0] commands[$];
  byte unsigned octets[$];

  // The model makes each command word, and appends the FCS.
  initial begin
    chandle core;
    longint unsigned command;
    byte unsigned payload[$], psdu[$];
    ofdmtx_check(ofdmtx_core_new("--phy 802.11a", core));
    foreach (RATES[n]) begin
      payload.delete();
      repeat ($urandom_range(100, 30)) payload.push_back(8'($urandom));
      ofdmtx_stimulus(core, $sformatf("--rate %0d --seed %0d --fcs", RATES[n], n + 1), payload, command, psdu);
      commands.push_back(32'(command));
      foreach (psdu[k]) octets.push_back(psdu[k]);
    end
    ofdmtx_core_free(core);
  end

  always #5 clk = !clk;

  // Each stream stalls on a third of its clocks.
  function automatic bit goes();
    return $urandom_range(2) != 0;
  endfunction

  int clocks = 0;
  always @(posedge clk) begin
    rst <= 0;
    clocks <= clocks + 1;
    m_axis_iq_tready <= goes();
    if (!s_axis_cmd_tvalid || s_axis_cmd_tready) begin
      s_axis_cmd_tvalid <= 0;
      if (commands.size() > 0 && goes()) begin
        s_axis_cmd_tvalid <= 1;
        s_axis_cmd_tdata  <= commands[0];
        void'(commands.pop_front());
      end
    end
    if (!s_axis_psdu_tvalid || s_axis_psdu_tready) begin
      s_axis_psdu_tvalid <= 0;
      if (octets.size() > 0 && goes()) begin
        s_axis_psdu_tvalid <= 1;
        s_axis_psdu_tdata  <= octets[0];
        void'(octets.pop_front());
      end
    end
    if (clocks == MOST_CLOCKS) $fatal(1, "only %0d frames came out", frames);
    if (frames == 64'($size(RATES)) && !busy) begin
      $display("PASS: %0d frames", frames);
      $finish;
    end
  end

endmodule
