"""The buses and the clock crossing: back-pressure, unrelated clocks, and resets."""

import random

import cocotb
from cocotb.triggers import RisingEdge, Timer
from rig import FAST_BUS_HALF, SAMPLE_HALF, SLOW_BUS_HALF, Driver, Frame, main

test = cocotb.test(timeout_time=5, timeout_unit="ms")


def short(number=0, length=20):
    return Frame.of("--rate=54", f"--random={length}", f"--random-seed={number}")


@test
async def registers_answer_under_back_pressure(dut):
    cpu = await Driver.start(dut)
    cpu.bus.stall(True)
    for _ in range(20):
        value = random.getrandbits(32)
        await cpu.write("IRQ_ENABLE", value)
        await cpu.bus.write(cpu.header.IRQ_ENABLE + 1, b"\xff\xff\xff")
        assert await cpu.read("ID") == cpu.header.MAGIC
        assert await cpu.read("IRQ_ENABLE") == value & 0x3F
    for address in (cpu.header.STOP, cpu.header.COMMAND, 0x800, cpu.header.BUFFER):
        assert await cpu.bus.read(address) == 0
    await cpu.bus.write(0x800 + cpu.header.SEND, bytes(4))
    assert [await cpu.read(name) for name in ("STATUS", "EVENTS")] == [0, 0]


@test
@cocotb.parametrize(bus_half=[FAST_BUS_HALF, SLOW_BUS_HALF])
async def the_buffer_is_filled_while_frames_go_out(dut, bus_half):
    """Nine frames take the pointers all the way round, and the buffer is a ring."""
    cpu = await Driver.start(dut, bus_half)
    frames = [short(number, 15 + number) for number in range(9)]
    offset, overlaps = cpu.header.BUFFER_OCTETS - 50, 0
    for frame in frames:
        while await cpu.read("STATUS") & cpu.header.STATUS_FULL:
            await cpu.wait(100)
        cpu.bus.stall(True)
        await cpu.load(offset, frame.psdu)
        overlaps += int(dut.sample_active.value)
        await cpu.send(frame.command, cpu.header.SEND_OFFSET(offset))
        cpu.bus.stall(False)
        offset = (offset + len(frame.psdu)) % cpu.header.BUFFER_OCTETS
    await cpu.expect(*frames)
    assert overlaps > 4
    assert await cpu.counts() == [9, 0, 0]
    assert await cpu.take_events() == cpu.header.EVENTS_SENT


@test
@cocotb.parametrize(bus_half=[FAST_BUS_HALF, SLOW_BUS_HALF])
async def the_time_is_never_torn(dut, bus_half):
    cpu = await Driver.start(dut, bus_half)
    for _ in range(100):
        before = int(dut.requests.value)
        assert before - 30 <= await cpu.read("TIME") <= int(dut.requests.value)


@test
async def the_bus_answers_while_the_sample_clock_stands_still(dut):
    cpu, frame = await Driver.start(dut), short()
    dut.sample_half.value = 0
    await cpu.load(0, frame.psdu)
    for queued in (1, 2, 3, 4):
        await cpu.send(frame.command)
        assert cpu.header.STATUS_QUEUED_OF(await cpu.read("STATUS")) == queued
    assert await cpu.read("STATUS") & cpu.header.STATUS_FULL
    await cpu.send(0)
    assert await cpu.take_events() == cpu.header.EVENTS_OVERFLOW
    dut.sample_half.value = SAMPLE_HALF
    starts = await cpu.expect(*[frame] * 4)
    step = len(frame.samples) + cpu.header.LATENCY
    assert starts == [starts[0] + count * step for count in range(4)]


@test
@cocotb.parametrize(clocks=[1, 30])
async def a_reset_of_the_sample_side_ends_all_frames(dut, clocks):
    cpu, frame = await Driver.start(dut, SLOW_BUS_HALF), short()
    await cpu.load(0, frame.psdu)
    for _ in range(3):
        await cpu.send(frame.command)
    await cpu.wait(random.randint(50, 200))
    await cpu.reset("sample", clocks)
    (cut,) = await cpu.bursts()
    assert 0 < len(cut.samples) < len(frame.samples)
    assert cut.samples == frame.samples[: len(cut.samples)]
    assert await cpu.take_events() == cpu.header.EVENTS_RESET
    await cpu.send(frame.command)
    await cpu.expect(frame)
    assert await cpu.counts() == [1, 0, 0]


@test
@cocotb.parametrize(clocks=[1, 30])
async def a_reset_of_the_bus_lets_only_the_frame_on_the_air_end(dut, clocks):
    cpu, frame = await Driver.start(dut), short()
    await cpu.write("IRQ_ENABLE", cpu.header.EVENTS_SENT)
    await cpu.load(0, frame.psdu)
    for _ in range(3):
        await cpu.send(frame.command)
    await RisingEdge(dut.irq)
    await cpu.wait(100)
    await cpu.reset("bus", clocks)
    await Timer(1, "ns")
    assert dut.irq.value == 0
    assert [await cpu.read(name) for name in ("EVENTS", "IRQ_ENABLE")] == [0, 0]
    await cpu.expect(frame, frame)
    await cpu.send(frame.command)
    await cpu.expect(frame)


@test
async def resets_at_random_moments_leave_the_next_frame_exact(dut):
    cpu, frame = await Driver.start(dut, spacing=0), short()
    await cpu.load(0, frame.psdu)
    options = cpu.header.SEND_REPEAT | cpu.header.SEND_FCS | cpu.header.SEND_TIMESTAMP
    for _ in range(12):
        await cpu.send(frame.command, options, PERIOD=0)
        await cpu.wait(random.randint(1, 40))
        for side in random.choice([["sample"], ["sample", "bus"], ["bus", "sample"]]):
            await cpu.reset(side, random.randint(1, 3))
        await cpu.until_idle()
    await cpu.bursts()
    await cpu.send(frame.command)
    await cpu.expect(frame)


if __name__ == "__main__":
    main(__file__)
