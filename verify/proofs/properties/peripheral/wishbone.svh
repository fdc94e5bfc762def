// The rules of a classic Wishbone cycle. The master may do anything, even abandon a cycle.

reg wb_cyc_i = 0, wb_stb_i = 0, wb_we_i = 0;
reg [10:0] wb_adr_i = 0;
reg [3:0] wb_sel_i = 0;
reg [31:0] wb_dat_i = 0;
wire [31:0] wb_dat_o;
wire wb_ack_o;
`PERIPHERAL dut (.*);

wire strobes = wb_cyc_i && wb_stb_i && !bus_rst;
reg waited = 0;
always @(posedge bus_clk) begin
    {wb_cyc_i, wb_stb_i, wb_we_i} <= {|any_flags[4:3], |any_flags[2:1], any_flags[0]};
    {wb_adr_i, wb_sel_i, wb_dat_i} <= {any_address[12:2], any_lanes, any_data};
    waited <= strobes && !wb_ack_o;
end

always @* begin
    only_a_strobe_is_acknowledged: assert (!wb_ack_o || strobes);
    a_strobe_waits_one_clock: assert (!strobes || wb_ack_o == waited);
    each_write_happens_once: assert (dut.body.write_lanes == (wb_ack_o && wb_we_i ? wb_sel_i : 4'd0));
    a_word_is_read_before_its_acknowledge: assert (dut.body.read == (strobes && !wb_ack_o));
    lemma_waited: assert (dut.answering == waited);
    a_cycle_is_abandoned: cover (waited && !strobes);
end
