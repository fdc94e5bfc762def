# Runs the bench: make -f @MODULE@_tb.mk [icarus | verilator] [CORE="/path/to/your.v ..."] [ARGS=+vcd]

# Under make -C, a file of yours is easily mistaken for the set's own file of the same name.
ifdef CORE
$(info Testing $(CORE), where a relative path begins in $(CURDIR))
endif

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
