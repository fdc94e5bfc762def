"""When frames start, and what the hardware adds to them."""

import random
import struct

import cocotb
from cocotb.triggers import ClockCycles, FallingEdge, RisingEdge
from rig import SLOW_BUS_HALF, Driver, Frame, main

test = cocotb.test(timeout_time=20, timeout_unit="ms")
SAMPLES_PER_MICROSECOND = 20


def short(*options, level=1):
    return Frame.of("--rate=54", "--random=20", *options, level=level)


@test
@cocotb.parametrize(spacing=[1, 2, 4, 0])
async def a_frame_starts_at_its_time_and_repeats_at_its_period(dut, spacing):
    cpu, frame = await Driver.start(dut, spacing=spacing), short()
    await cpu.load(0, frame.psdu)
    start = await cpu.read("TIME") + random.randint(60, 100)
    options = cpu.header.SEND_AT_START | cpu.header.SEND_REPEAT
    await cpu.send(frame.command, options, START=start, PERIOD=531)
    await cpu.frames_end(1)
    await RisingEdge(dut.sample_active)
    await cpu.write("STOP", 0)
    assert await cpu.expect(frame, frame) == [start, start + 531]
    assert await cpu.take_events() == cpu.header.EVENTS_SENT


@test
async def another_frame_takes_over_the_period(dut):
    cpu, old, new = await Driver.start(dut), short(), short("--random-seed=1")
    await cpu.load(0, old.psdu + new.psdu)
    await cpu.send(old.command, cpu.header.SEND_REPEAT, PERIOD=600)
    await cpu.frames_end(2)
    options = cpu.header.SEND_AFTER_PERIOD | cpu.header.SEND_OFFSET(len(old.psdu))
    await cpu.send(new.command, options)
    first, *later = await cpu.expect(old, old, new)
    assert later == [first + 600, first + 1200]


@test
@cocotb.parametrize(spacing=[1, 3])
async def each_trigger_starts_a_frame_after_the_same_delay(dut, spacing):
    cpu, frame = await Driver.start(dut, spacing=spacing), short()
    await cpu.load(0, frame.psdu)
    await cpu.send(frame.command, cpu.header.SEND_ON_TRIGGER | cpu.header.SEND_REPEAT)
    starts = []
    for _ in range(2):
        await cpu.wait(random.randint(20, 60))
        await FallingEdge(dut.sample_clk)
        dut.trigger.value = 1
        await ClockCycles(dut.sample_clk, 2)
        await FallingEdge(dut.sample_clk)
        starts.append(int(dut.requests.value))
        # An edge within a frame is ignored, and so is a level that lasts beyond it.
        for level in (0, 1):
            await cpu.wait(100)
            dut.trigger.value = level
        await cpu.frames_end(1)
        await cpu.wait(50)
        dut.trigger.value = 0
    await cpu.write("STOP", 0)
    assert await cpu.expect(frame, frame) == starts


@test
async def a_frame_whose_time_has_passed_goes_at_once_and_is_reported(dut):
    cpu, frame = await Driver.start(dut), short()
    await cpu.load(0, frame.psdu)
    now = await cpu.read("TIME")
    await cpu.send(frame.command, cpu.header.SEND_AT_START, START=now - 2**30)
    (start,) = await cpu.expect(frame)
    assert start < now + 50
    assert await cpu.take_events() == cpu.header.EVENTS_SENT | cpu.header.EVENTS_LATE
    await cpu.send(frame.command, cpu.header.SEND_AT_START, START=now + 2**30)
    await cpu.wait(100)
    await cpu.write("STOP", 0)
    await cpu.expect()


@test
async def every_power_level_equals_the_model(dut):
    cpu = await Driver.start(dut)
    frames = [short(level=level) for level in range(1, 9)]
    await cpu.load(0, frames[0].psdu)
    for attenuation, frame in enumerate(frames):
        while await cpu.read("STATUS") & cpu.header.STATUS_FULL:
            await cpu.wait(100)
        await cpu.send(frame.command, cpu.header.SEND_ATTENUATION(attenuation))
    await cpu.expect(*frames)


@test
async def bad_frames_are_refused_and_the_next_is_exact(dut):
    cpu, frame = await Driver.start(dut), short()
    header, mode = cpu.header, frame.command & ~0xFFFF
    await cpu.load(0, frame.psdu)
    await cpu.write("IRQ_ENABLE", header.EVENTS_REFUSED)
    await cpu.send(mode | 0)
    await cpu.send(mode | 4, header.SEND_FCS)
    await cpu.send(mode | header.BUFFER_OCTETS + 20)
    await cpu.send(frame.command & ~header.COMMAND_SEED(127), header.SEND_REPEAT)
    await cpu.expect()
    assert dut.irq.value == 1
    assert await cpu.take_events() == header.EVENTS_REFUSED
    await cpu.send(frame.command)
    await cpu.expect(frame)
    assert dut.irq.value == 0
    assert await cpu.counts() == [1, 0, 4]


@test
async def beacons_get_their_fcs_seed_sequence_number_and_time_stamp(dut):
    """The offsets in the buffer make a carry run through each field.

    The second beacon starts just before 1,024 us, so the stopwatch puts off a carry.
    """
    cpu = await Driver.start(dut, SLOW_BUS_HALF)
    header, first_number, fragment, epoch = cpu.header, 4094, 5, 2**56 - 1000
    before, after = random.randbytes(22), random.randbytes(9)

    def beacon(number, microseconds):
        fields = (number % 4096) << 4 | fragment, microseconds
        return before + struct.pack("<HQ", *fields) + after

    await cpu.load(0, beacon(first_number, epoch))
    options = header.SEND_FCS | header.SEND_STEP_SEED | header.SEND_REPEAT
    options |= header.SEND_SEQUENCE | header.SEND_TIMESTAMP
    command = header.COMMAND_LENGTH(45) | header.COMMAND_RATE(7)
    first_start = 1024 * SAMPLES_PER_MICROSECOND - 710
    options |= header.SEND_AT_START
    await cpu.send(command, options, START=first_start, PERIOD=700)
    await cpu.frames_end(3)
    await cpu.write("STOP", 0)
    bursts = await cpu.bursts()
    assert len(bursts) == 3
    for count, burst in enumerate(bursts):
        start = burst.first_request - header.LATENCY
        microseconds = (start + 4) // SAMPLES_PER_MICROSECOND
        psdu = beacon(first_number + count, epoch + microseconds)
        frame = Frame.of(
            "--rate=54", f"--seed={count + 1}", "--fcs", "--hex", psdu.hex()
        )
        is_exact = burst.samples == frame.samples
        assert is_exact, f"beacon {count} differs from the model"


if __name__ == "__main__":
    main(__file__)
