# Runs bench.sv in Verilator 5. In the checkout:
#
#   cargo build --release -p ofdmtx-c && cargo run --bin emit-verilog
#   make -C examples/dpi [CORE=/path/to/your/core.v]

ROOT := $(abspath ../..)
CORE ?= $(ROOT)/build/ofdmtx_80211a.v
LIB ?= $(ROOT)/target/release
BUILD ?= $(ROOT)/build/dpi
DPI := $(ROOT)/bindings/c/dpi

.PHONY: run
run:
	mkdir -p $(BUILD)
	verilator --binary -j 0 --timescale 1ns/1ps --top-module bench --Mdir $(BUILD) -MAKEFLAGS "OPT_FAST=-O0 OPT_GLOBAL=-O0" \
		$(DPI)/ofdmtx_pkg.sv $(DPI)/ofdmtx_scoreboard.sv bench.sv $(CORE) \
		-LDFLAGS "-L$(LIB) -Wl,-rpath,$(LIB) -lofdmtx_c"
	$(BUILD)/Vbench
