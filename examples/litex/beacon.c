/* Sends a beacon every 102.4 ms. After this one call, the CPU has nothing more to do. */
#include "mem.h"
#include "ofdmtx_80211a.h"

/* The beacon interval, in 802.11's time units of 1,024 microseconds. */
#define INTERVAL 100
#define SAMPLES_PER_MICROSECOND (OFDMTX_80211A_SAMPLE_RATE / 1000000)
#define FCS_OCTETS 4

static const uint8_t beacon[] = {
    0x80, 0x00, 0x00, 0x00,             /* A beacon, with no duration */
    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, /* To everyone */
    0x02, 0x00, 0x00, 0x00, 0x00, 0x01, /* From a locally administered address, */
    0x02, 0x00, 0x00, 0x00, 0x00, 0x01, /* which is also the BSSID */
    0, 0,                               /* The hardware fills in the sequence number */
    0, 0, 0, 0, 0, 0, 0, 0,             /* and the time stamp. */
    INTERVAL, 0, 0x01, 0x00,            /* An access point */
    0, 6, 'o', 'f', 'd', 'm', 't', 'x', /* The SSID */
    1, 3, 0x8c, 0x98, 0xb0,             /* The basic rates: 6, 12 and 24 Mb/s */
};

int main(void)
{
    uint32_t command = OFDMTX_80211A_COMMAND_LENGTH(sizeof beacon + FCS_OCTETS) | OFDMTX_80211A_COMMAND_RATE(0);
    uint32_t options = OFDMTX_80211A_SEND_NOW | OFDMTX_80211A_SEND_REPEAT | OFDMTX_80211A_SEND_FCS
        | OFDMTX_80211A_SEND_STEP_SEED | OFDMTX_80211A_SEND_SEQUENCE | OFDMTX_80211A_SEND_TIMESTAMP;

    ofdmtx_80211a_load(OFDMTX_BASE, 0, beacon, sizeof beacon);
    return ofdmtx_80211a_send(OFDMTX_BASE, command, options, 0, INTERVAL * 1024 * SAMPLES_PER_MICROSECOND);
}
