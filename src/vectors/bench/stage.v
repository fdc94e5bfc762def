// A self-checking bench for @MODULE@, written by ofdmtx @VERSION@. Run it in the directory of its .mem files:
//
//   make -f @MODULE@_tb.mk [icarus | verilator]
//
// It sends every word twice: at full speed, then with random stalls on both streams, some of them long. It prints
// PASS, or prints FAIL with the first fault and exits with an error.
//
//   +passes=1   leave out the stalls
//   +seed=N     choose other stalls
//   +vcd        write bench.vcd

module @MODULE@_tb;
  localparam INPUTS = @INPUT_COUNT@;
  localparam OUTPUTS = @OUTPUT_COUNT@;
  // The most clocks without a transfer, and the clocks for which the stage must stay silent after a pass.
  localparam PATIENCE = 10000 + @LATENCY@;
  localparam QUIET = 100 + @LATENCY@;

  // Each line of a file has three numbers.
  localparam DATA = 0, USER = 1, LAST = 2, LINE = 3;
  reg [31:0] inputs[0:LINE*INPUTS-1];
  reg [31:0] outputs[0:LINE*OUTPUTS-1];

  reg clk = 1'b0;
  reg rst = 1'b1;
  reg input_valid = 1'b0;
  reg output_ready = 1'b0;
  reg [@INPUT_DATA_BITS@-1:0] input_data = 0;
  reg [@INPUT_USER_BITS@-1:0] input_user = 0;
  reg input_last = 1'b0;
  wire input_ready, output_valid, output_last;
  wire [@OUTPUT_DATA_BITS@-1:0] output_data;
  wire [@OUTPUT_USER_BITS@-1:0] output_user;@NO_USER@

  @MODULE@ stage (
      .clk(clk),
      .rst(rst),
      .s_axis_tvalid(input_valid),
      .s_axis_tready(input_ready),
      .s_axis_tdata(input_data),@PACKET_PORTS@
      .m_axis_tvalid(output_valid),
      .m_axis_tready(output_ready),
      .m_axis_tdata(output_data),
      .m_axis_tlast(output_last)
  );

  integer passes, pass = 0;
  integer offered = 0, taken = 0;
  integer packet = 0, word = 0, idle = 0;
  reg [31:0] noise;
  reg was_stalled = 1'b0;
  // Each of these changes every 256 clocks or so, so that the stage's buffers both fill and run dry.
  reg source_is_slow = 1'b0, sink_is_slow = 1'b0;

  wire stalls = pass != 0;
  wire is_done = taken == OUTPUTS;
  wire [@OUTPUT_DATA_BITS@-1:0] expected_data = outputs[LINE*taken+DATA][@OUTPUT_DATA_BITS@-1:0];
  wire [@OUTPUT_USER_BITS@-1:0] expected_user = outputs[LINE*taken+USER][@OUTPUT_USER_BITS@-1:0];
  wire expected_last = outputs[LINE*taken+LAST][0];

  always #5 clk = !clk;

  initial begin
    $readmemh("@MODULE@_input.mem", inputs);
    $readmemh("@MODULE@_output.mem", outputs);
    if (outputs[LINE*OUTPUTS-1] !== 1) $fatal(1, "FAIL: no vectors; run this in the directory of the .mem files");
    if (!$value$plusargs("passes=%d", passes)) passes = 2;
    if (!$value$plusargs("seed=%d", noise)) noise = 1;
    if ($test$plusargs("vcd")) begin
      $dumpfile("bench.vcd");
      $dumpvars(0, stage);
    end
  end

  // The source and the sink. An offer stands until it is taken.
  always @(posedge clk) begin
    rst <= 1'b0;
    noise <= noise * 32'd1664525 + 32'd1013904223;
    if (noise[25:18] == 0) source_is_slow <= !source_is_slow;
    if (noise[25:18] == 1) sink_is_slow <= !sink_is_slow;
    output_ready <= !stalls || (sink_is_slow ? noise[31:29] == 0 : noise[31:29] != 0);
    if (!rst && (!input_valid || input_ready)) begin
      input_valid <= 1'b0;
      if (offered < INPUTS && (!stalls || (source_is_slow ? noise[28:26] == 0 : noise[28:26] != 0))) begin
        input_valid <= 1'b1;
        input_data <= inputs[LINE*offered+DATA][@INPUT_DATA_BITS@-1:0];
        input_user <= inputs[LINE*offered+USER][@INPUT_USER_BITS@-1:0];
        input_last <= inputs[LINE*offered+LAST][0];
        offered <= offered + 1;
      end
    end

    // The checks.
    if (!rst) begin
      idle <= input_valid && input_ready || output_valid && output_ready ? 0 : idle + 1;
      was_stalled <= output_valid && !output_ready;
      if (^{input_ready, output_valid} === 1'bx) fail("a control output is unknown");
      else if (idle == PATIENCE) fail("the stage has stopped");
      else if (was_stalled && !output_valid) fail("tvalid fell before the word was taken");
      else if (output_valid && is_done) fail("there is a word after the last packet");
      else if (output_valid && (output_data == expected_data) !== 1'b1) begin
        $display("expected %h, found %h", expected_data, output_data);
        fail("tdata is wrong");
      end else if (output_valid && output_user !== expected_user) fail("tuser is wrong");
      else if (output_valid && output_last !== expected_last) fail("tlast is wrong");
      else if (output_valid && output_ready) begin
        taken <= taken + 1;
        word <= expected_last ? 0 : word + 1;
        packet <= expected_last ? packet + 1 : packet;
      end else if (is_done && idle == QUIET) begin
        if (offered < INPUTS || input_valid) fail("the stage did not take every word");
        else if (pass + 1 >= passes) begin
          $display("PASS: %0d packets, %0d words in, %0d out, %0d passes", packet, INPUTS, OUTPUTS, pass + 1);
          $finish;
        end
        pass <= pass + 1;
        offered <= 0;
        taken <= 0;
        packet <= 0;
      end
    end
  end

  task fail(input [8*48-1:0] fault);
    $fatal(1, "FAIL: pass %0d, packet %0d, word %0d: %0s", pass + 1, packet, word, fault);
  endtask
endmodule
