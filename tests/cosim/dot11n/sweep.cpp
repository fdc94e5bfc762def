// Runs the sizer on every job of jobs.bin, and writes its outputs to sizes.bin. All words have 16 bits.
#include "Vsizer.h"
#include <cstdint>
#include <cstdio>

int main() {
    Vsizer sizer;
    auto tick = [&] {
        sizer.clk = 0;
        sizer.eval();
        sizer.clk = 1;
        sizer.eval();
    };
    FILE *jobs = fopen("jobs.bin", "rb"), *results = fopen("sizes.bin", "wb");
    if (!jobs || !results) return 1;
    for (uint16_t job[5]; fread(job, sizeof job, 1, jobs) == 1;) {
        sizer.length = job[0];
        sizer.mode = job[1];
        sizer.ldpc = job[2];
        sizer.short_gi = job[3];
        sizer.stbc = job[4];
        sizer.rst = 1;
        tick();
        sizer.rst = 0;
        for (int clocks = 0; !sizer.done; clocks++) {
            if (clocks == 200) return 1;
            tick();
        }
        const uint16_t sizes[] = {sizer.symbols, sizer.duration,  sizer.code,   sizer.data_bits,
                                  sizer.shorter, sizer.sent_bits, sizer.uneven, sizer.punctured};
        fwrite(sizes, sizeof sizes, 1, results);
    }
    return fclose(results) != 0;
}
