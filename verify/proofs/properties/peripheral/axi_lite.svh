// The rules of AXI4-Lite. The master keeps each offer until it is taken, and is otherwise free.

reg s_axil_awvalid = 0, s_axil_wvalid = 0, s_axil_arvalid = 0, s_axil_bready = 0, s_axil_rready = 0;
reg [12:0] s_axil_awaddr = 0, s_axil_araddr = 0;
reg [31:0] s_axil_wdata = 0;
reg [3:0] s_axil_wstrb = 0;
wire [2:0] s_axil_awprot = 0, s_axil_arprot = 0;
wire s_axil_awready, s_axil_wready, s_axil_arready, s_axil_bvalid, s_axil_rvalid;
wire [1:0] s_axil_bresp, s_axil_rresp;
wire [31:0] s_axil_rdata;
`PERIPHERAL dut (.*);

always @(posedge bus_clk) begin
    if (!s_axil_awvalid || s_axil_awready) {s_axil_awvalid, s_axil_awaddr} <= {any_flags[0], any_address};
    if (!s_axil_wvalid || s_axil_wready) {s_axil_wvalid, s_axil_wstrb, s_axil_wdata} <= {any_flags[1], any_lanes, any_data};
    if (!s_axil_arvalid || s_axil_arready) {s_axil_arvalid, s_axil_araddr} <= {any_flags[2], any_data[12:0]};
    {s_axil_bready, s_axil_rready} <= any_flags[4:3];
    if (bus_rst) {s_axil_awvalid, s_axil_wvalid, s_axil_arvalid} <= 0;
end

// The transfers on each channel that have had no response yet, and what the last clock left undone.
wire takes_address = s_axil_awvalid && s_axil_awready, takes_data = s_axil_wvalid && s_axil_wready;
reg [1:0] addresses = 0, data = 0, reads = 0;
reg write_waited = 0, response_waited = 0, answer_waited = 0, was_reset = 0;
reg [31:0] answer = 0;
always @(posedge bus_clk) begin
    addresses <= addresses + takes_address - (s_axil_bvalid && s_axil_bready);
    data <= data + takes_data - (s_axil_bvalid && s_axil_bready);
    reads <= reads + (s_axil_arvalid && s_axil_arready) - (s_axil_rvalid && s_axil_rready);
    write_waited <= s_axil_awvalid && s_axil_wvalid && !takes_address && !s_axil_bvalid;
    response_waited <= s_axil_bvalid && !s_axil_bready;
    answer_waited <= s_axil_rvalid && !s_axil_rready;
    answer <= s_axil_rdata;
    was_reset <= bus_rst;
    if (bus_rst) {addresses, data, reads, write_waited, response_waited, answer_waited} <= 0;
end

always @* begin
    one_response_for_each_write: assert (addresses == s_axil_bvalid && data == s_axil_bvalid);
    one_answer_for_each_read: assert (reads == s_axil_rvalid);
    a_response_stays: assert (!response_waited || s_axil_bvalid);
    an_answer_stays: assert (!answer_waited || s_axil_rvalid && s_axil_rdata == answer);
    every_response_is_okay: assert (s_axil_bresp == 0 && s_axil_rresp == 0);
    silent_after_reset: assert (!was_reset || !s_axil_bvalid && !s_axil_rvalid);
    a_write_waits_one_clock: assert (!write_waited || takes_address && takes_data);
    a_read_waits_only_for_the_last: assert (s_axil_arready || s_axil_rvalid);
    each_write_happens_once: assert (dut.body.write_lanes == (takes_data && !bus_rst ? s_axil_wstrb : 4'd0));
    lemma_ready: assert (!s_axil_awready || s_axil_awvalid && s_axil_wvalid && !s_axil_bvalid);
    a_response_is_stalled: cover (response_waited && s_axil_bready);
    an_answer_is_stalled: cover (answer_waited && s_axil_rready && takes_data);
end
