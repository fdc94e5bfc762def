// Runs batches of cycles in Verilator. mod.rs gives the rules and process.rs the messages.
// Arguments: the seed of the power-on state, and the numbers of input and output streams.

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "Vrows.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

using Inputs = std::array<uint64_t, sizeof(Vrows::inputs) / 8>;
using Outputs = std::array<uint64_t, sizeof(Vrows::outputs) / 8>;

struct Ports {
    Inputs inputs;
    Outputs outputs;
};

struct Source {
    uint64_t valid, ready;
    Inputs mask;
};

struct Sink {
    uint64_t valid, ready, reply;
};

template <typename Row>
bool is_set(const Row& row, uint64_t bit) {
    return row[bit / 64] >> bit % 64 & 1;
}

template <typename T>
bool receive(std::vector<T>& items, size_t count) {
    items.resize(count);
    return std::fread(items.data(), sizeof(T), count, stdin) == count;
}

bool receive_rows(std::vector<Inputs>& rows) {
    uint64_t count;
    return std::fread(&count, sizeof count, 1, stdin) == 1 && receive(rows, count);
}

}  // namespace

int main(int argc, char** argv) {
    std::vector<Source> sources;
    std::vector<Sink> sinks;
    if (argc != 4) return EXIT_FAILURE;
    if (!receive(sources, std::atoi(argv[2])) || !receive(sinks, std::atoi(argv[3]))) {
        return EXIT_SUCCESS;
    }

    VerilatedContext context;
    context.threads(1);
    context.randReset(2);
    context.randSeed(std::atoi(argv[1]));
    context.traceEverOn(VM_TRACE);
    Vrows top(&context, "");
#if VM_TRACE
    VerilatedVcdC vcd;
    top.trace(&vcd, 99);
    vcd.open("dump.vcd");
    uint64_t time = 0;
#endif
    const auto half_cycle = [&](bool clock) {
        top.clk = clock;
        top.eval();
#if VM_TRACE
        vcd.dump(time);
        time += 5;
#endif
    };

    std::vector<Inputs> plan;
    std::vector<std::vector<Inputs>> queues(sources.size());
    std::vector<Ports> rows;
    while (receive_rows(plan)) {
        for (auto& queue : queues) {
            if (!receive_rows(queue)) return EXIT_FAILURE;
        }
        std::vector<size_t> heads(sources.size());
        Ports last{};
        rows.clear();
        for (Inputs row : plan) {
            for (size_t s = 0; s < sources.size(); ++s) {
                const Source& source = sources[s];
                const bool offered = is_set(last.inputs, source.valid);
                const bool ready = is_set(last.outputs, source.ready);
                heads[s] += offered && ready;
                if (heads[s] < queues[s].size() && ((offered && !ready) || is_set(row, source.valid))) {
                    for (size_t w = 0; w < row.size(); ++w) {
                        row[w] = (row[w] & ~source.mask[w]) | queues[s][heads[s]][w];
                    }
                } else {
                    row[source.valid / 64] &= ~(uint64_t{1} << source.valid % 64);
                }
            }
            for (const Sink& sink : sinks) {
                if (is_set(row, sink.reply) && is_set(last.outputs, sink.valid) && !is_set(last.inputs, sink.ready)) {
                    row[sink.ready / 64] |= uint64_t{1} << sink.ready % 64;
                }
            }

            std::memcpy(static_cast<void*>(&top.inputs), &row, sizeof row);
            half_cycle(false);
            last.inputs = row;
            std::memcpy(&last.outputs, static_cast<const void*>(&top.outputs), sizeof last.outputs);
            rows.push_back(last);
            half_cycle(true);
        }
        // The rows follow a line of their own, since the design may print too.
        std::fputs("\nrows\n", stdout);
        std::fwrite(rows.data(), sizeof(Ports), rows.size(), stdout);
        std::fflush(stdout);
    }
    top.final();
#if VM_TRACE
    vcd.close();
#endif
    return EXIT_SUCCESS;
}
