// Clocks the SoC at 12 MHz and its samples at 20 MHz, and writes 206 ms of the DAC's pins to a file.
#include <cstdint>
#include <fstream>

#include "Vsoc.h"

// In picoseconds. Rounding the first leaves the two clocks unrelated.
constexpr uint64_t SYSTEM_HALF_PERIOD = 41'667, SAMPLE_HALF_PERIOD = 25'000;
constexpr uint64_t RESET_ENDS = 1'000'000, RUN_ENDS = 206'000'000'000;

int main(int, char **arguments)
{
    std::ofstream file(arguments[1], std::ios::binary);
    Vsoc soc;
    for (uint64_t system_edge = 0, sample_edge = 0; sample_edge < RUN_ENDS;) {
        soc.reset = sample_edge < RESET_ENDS;
        if (system_edge < sample_edge) {
            system_edge += SYSTEM_HALF_PERIOD;
            soc.sys_clock = !soc.sys_clock;
        } else {
            sample_edge += SAMPLE_HALF_PERIOD;
            soc.sample_clock = !soc.sample_clock;
            if (soc.sample_clock) {
                file.write(reinterpret_cast<const char *>(&soc.dac), sizeof soc.dac);
            }
        }
        soc.eval();
    }
    return !file.flush();
}
