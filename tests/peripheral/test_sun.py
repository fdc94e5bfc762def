"""802.15.4g has a second FCS, and a core that is slow enough to run dry."""

import cocotb
from rig import Driver, Frame, main

test = cocotb.test(timeout_time=50, timeout_unit="ms")
CLOCKS_PER_SAMPLE = 18


@test
async def a_frame_that_runs_dry_is_reported_and_the_next_is_exact(dut):
    cpu = await Driver.start(dut, bus_half=200_003)
    frame = Frame.of("--mcs=6", "--random=3", "--fcs-bits=16")
    options = cpu.header.SEND_FCS16 | cpu.header.SEND_STEP_SEED
    await cpu.load(0, frame.psdu[:3])
    await cpu.send(frame.command, options)
    (cut,) = await cpu.bursts()
    assert 0 < len(cut.samples) < len(frame.samples)
    assert cut.samples == frame.samples[: len(cut.samples)]

    dut.spacing.value = CLOCKS_PER_SAMPLE
    await cpu.send(frame.command, options)
    await cpu.expect(
        Frame.of("--mcs=6", "--random=3", "--fcs-bits=16", "--scrambler-id=1")
    )
    assert await cpu.counts() == [2, 1, 0]
    events = cpu.header.EVENTS_SENT | cpu.header.EVENTS_UNDERRUN
    assert await cpu.take_events() == events
    assert await cpu.read("EVENTS") == 0


if __name__ == "__main__":
    main(__file__)
