# Runs the bench: make -f @MODULE@_tb.mk [icarus | verilator] [CORE="your.v ..."] [ARGS=+vcd]

CORE ?= @MODULE@.v
BENCH := @MODULE@_tb

.PHONY: icarus verilator

icarus:
	iverilog -o bench.vvp -s $(BENCH) $(BENCH).v $(CORE)
	vvp -n bench.vvp $(ARGS)

# Without CURDIR=. Verilator refuses to build in a folder whose path has a space.
verilator:
	verilator --binary -MAKEFLAGS CURDIR=. --no-MMD -Wno-fatal $(if $(findstring +vcd,$(ARGS)),--trace) --top-module $(BENCH) $(BENCH).v $(CORE)
	obj_dir/V$(BENCH) $(ARGS)
