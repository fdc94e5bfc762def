// A peripheral with its clocks and a DAC. cocotb drives the bus and the resets, and reads what the DAC took from
// samples.txt, so that no Python runs on the clocks in between.
`timescale 1ns / 1ps

module bench;
    // Half periods in picoseconds. A clock whose half period is 0 stands still.
    integer bus_half = 0, sample_half = 0;
    reg bus_clk = 0, bus_rst = 0, sample_clk = 0, sample_rst = 0, trigger = 0;
    always wait (bus_half > 0) #(bus_half / 1000.0) bus_clk = !bus_clk;
    always wait (sample_half > 0) #(sample_half / 1000.0) sample_clk = !sample_clk;

    // A request on one clock in `spacing`, or with 0 on half of the clocks at random.
    integer spacing = 1, since_request = 0;
    reg sample_request = 0;
    always @(posedge sample_clk) begin
        sample_request <= spacing == 0 ? $random : since_request == 0;
        since_request <= since_request + 1 >= spacing ? 0 : since_request + 1;
    end

    wire irq, sample_active;
    wire [`SAMPLE_BITS-1:0] sample_data;
`ifdef AXI_LITE
    reg s_axil_awvalid = 0, s_axil_wvalid = 0, s_axil_bready = 0, s_axil_arvalid = 0, s_axil_rready = 0;
    reg [`ADDRESS_BITS-1:0] s_axil_awaddr = 0, s_axil_araddr = 0;
    reg [2:0] s_axil_awprot = 0, s_axil_arprot = 0;
    reg [31:0] s_axil_wdata = 0;
    reg [3:0] s_axil_wstrb = 0;
    wire s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;
    wire [1:0] s_axil_bresp, s_axil_rresp;
    wire [31:0] s_axil_rdata;
    `PERIPHERAL peripheral (.*);
`else
    reg wb_cyc = 0, wb_stb = 0, wb_we = 0;
    reg [`ADDRESS_BITS-3:0] wb_adr = 0;
    reg [3:0] wb_sel = 0;
    reg [31:0] wb_datwr = 0;
    wire [31:0] wb_datrd;
    wire wb_ack;
    `PERIPHERAL peripheral (
        .wb_cyc_i(wb_cyc), .wb_stb_i(wb_stb), .wb_we_i(wb_we), .wb_adr_i(wb_adr), .wb_sel_i(wb_sel),
        .wb_dat_i(wb_datwr), .wb_dat_o(wb_datrd), .wb_ack_o(wb_ack), .*
    );
`endif

    // The DAC writes each active sample, after the number of the request that brought it out.
    integer file, requests = 0;
    reg requested = 0, was_reset = 0;
    reg [`SAMPLE_BITS-1:0] held = 0;
    // Clocks on which the output was not zero between frames, or moved with no request.
    integer faults = 0;
    initial file = $fopen("samples.txt", "w");
    always @(posedge sample_clk) begin
        requested <= sample_request && !sample_rst;
        was_reset <= sample_rst;
        requests <= sample_rst ? 0 : requests + sample_request;
    end
    always @(negedge sample_clk) begin
        if (requested && sample_active) $fdisplay(file, "%0d %h", requests - 1, sample_data);
        if (sample_active !== 1 && sample_data !== 0) faults = faults + 1;
        if (!requested && !was_reset && sample_data !== held) faults = faults + 1;
        held = sample_data;
    end
    always @(negedge sample_active) $fflush(file);
endmodule
