/* Sends the octets on standard input as one frame, and writes its samples as a .ci16 file has them. Given the name of a
 * stage, it prints that stage's values instead. In the checkout:
 *
 *   cargo build --release -p ofdmtx-c
 *   cc -I bindings/c/include examples/c/frame.c target/release/libofdmtx_c.a -lm -o frame
 *   printf hello | ./frame "--phy 802.11n" "--mcs 7 --fcs" > frame.ci16
 *   printf hello | ./frame "" "--rate 54" mapped
 */
#include <stdio.h>
#include <stdlib.h>

#include "ofdmtx.h"

/* The first call asks how much room is needed, and the second fills it. */
static ofdmtx_status write_samples(const ofdmtx_frame *frame) {
    size_t count;
    ofdmtx_status status = ofdmtx_frame_ci16(frame, 1, NULL, 0, &count);
    if (status != OFDMTX_STATUS_OK) return status;
    int16_t *rails = malloc(count * sizeof *rails);
    if (!rails) abort();
    status = ofdmtx_frame_ci16(frame, 1, rails, count, &count);
    if (status == OFDMTX_STATUS_OK) fwrite(rails, sizeof *rails, count, stdout);
    free(rails);
    return status;
}

static ofdmtx_status print_stage(const ofdmtx_frame *frame, const char *stage) {
    size_t count;
    ofdmtx_status status = ofdmtx_frame_stage(frame, stage, NULL, 0, &count);
    if (status != OFDMTX_STATUS_OK || count == 0) return status;
    ofdmtx_value *values = malloc(count * sizeof *values);
    if (!values) abort();
    status = ofdmtx_frame_stage(frame, stage, values, count, &count);
    for (size_t n = 0; status == OFDMTX_STATUS_OK && n < count; n++) {
        printf("%d,%d,%d,%d\n", values[n].symbol, values[n].position, values[n].i, values[n].q);
    }
    free(values);
    return status;
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) {
        fputs("usage: frame CORE_OPTIONS FRAME_OPTIONS [STAGE] < PAYLOAD\n", stderr);
        return 2;
    }
    /* This is more than any standard takes, so a payload that fills it is refused. */
    static uint8_t payload[1 << 20];
    size_t length = fread(payload, 1, sizeof payload, stdin);

    ofdmtx_core *core = NULL;
    ofdmtx_frame *frame = NULL;
    char warnings[4096];
    size_t count;
    ofdmtx_status status = ofdmtx_core_new(argv[1], &core);
    if (status == OFDMTX_STATUS_OK) status = ofdmtx_frame_new(core, argv[2], payload, length, &frame);
    if (status == OFDMTX_STATUS_OK) status = ofdmtx_frame_warnings(frame, warnings, sizeof warnings, &count);
    if (status == OFDMTX_STATUS_OK) {
        fputs(warnings, stderr);
        status = argc == 4 ? print_stage(frame, argv[3]) : write_samples(frame);
    }
    if (status != OFDMTX_STATUS_OK) fprintf(stderr, "error: %s\n", ofdmtx_last_error());
    ofdmtx_frame_free(frame);
    ofdmtx_core_free(core);
    return status != OFDMTX_STATUS_OK || fflush(stdout) != 0 || ferror(stdout);
}
