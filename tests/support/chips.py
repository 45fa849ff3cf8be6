"""The station's chips at the level of their registers, written from the data sheets, and buses to put them on."""

import calendar
import datetime


class W25QChip:
    """Winbond W25Q: write enable, busy, page wrap, and commands that act when the chip is deselected."""

    def __init__(self, size=1 << 20, busy_polls=2):
        self.memory = bytearray(b"\xff" * size)
        self.present, self.asleep = True, False
        self._enabled, self._busy, self._busy_polls = False, 0, busy_polls
        self._bytes = None

    def select(self, level):
        if not level:
            self._bytes = bytearray()
            return
        sent, self._bytes = self._bytes, None
        if not sent or not self.present or self._busy:
            return
        address = int.from_bytes(sent[1:4]) % len(self.memory)
        if sent[0] == 0xAB:
            self.asleep = False
        elif self.asleep:
            return
        elif sent[0] == 0x06:
            self._enabled = True
        elif sent[0] in (0x02, 0x20) and self._enabled:
            if sent[0] == 0x20:
                self.memory[address & ~4095 : (address | 4095) + 1] = b"\xff" * 4096
            for n, byte in enumerate(sent[4:]):
                self.memory[address & ~255 | (address + n) & 255] &= byte
            self._enabled, self._busy = False, self._busy_polls

    def transfer(self, byte):
        if self._bytes is None or not self.present:
            return 0xFF
        self._bytes.append(byte)
        command, at = self._bytes[0], len(self._bytes) - 1
        if self.asleep or not at:
            return 0xFF
        if command == 0x05:
            status = bool(self._busy) | (self._enabled or bool(self._busy)) << 1
            self._busy = max(self._busy - 1, 0)
            return status
        if command == 0x9F and at <= 3 and not self._busy:
            return (0xEF, 0x40, len(self.memory).bit_length() - 1)[at - 1]
        if command == 0x03 and at >= 4 and not self._busy:
            return self.memory[(int.from_bytes(self._bytes[1:4]) + at - 4) % len(self.memory)]
        return 0xFF


class Spi:
    def __init__(self, chip):
        self._chip = chip

    def write(self, data):
        for byte in data:
            self._chip.transfer(byte)

    def readinto(self, buffer):
        buffer[:] = bytes(self._chip.transfer(0) for _ in buffer)


class DS3231Chip:
    """As at first power: 1 January 2000, with the oscillator-stop flag set."""

    def __init__(self, seconds=lambda: 0):
        self.registers = bytearray([0, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0x1C, 0x88, 0, 0, 0])
        self._seconds, self._read_at, self._pointer, self._addressing = seconds, seconds(), 0, False

    def start(self, reading):
        self._addressing = not reading
        if elapsed := int(self._seconds() - self._read_at):
            self._read_at += elapsed
            now = datetime.datetime.fromtimestamp(self.time() + elapsed, datetime.UTC)
            self.registers[:7] = bytes.fromhex(f"{now:%S%M%H0%u%d%m%y}")

    def time(self):
        second, minute, hour, _, day, month, year = (int(f"{byte:x}") for byte in self.registers[:7])
        return calendar.timegm((2000 + year, month, day, hour, minute, second))

    def write(self, byte):
        if self._addressing:
            self._pointer, self._addressing = byte, False
            return
        # The stop flag can be cleared, but not set, by a write.
        self.registers[self._pointer] = byte & (self.registers[0x0F] | 0x7F) if self._pointer == 0x0F else byte
        self._pointer = (self._pointer + 1) % 19

    def read(self):
        byte, self._pointer = self.registers[self._pointer], (self._pointer + 1) % 19
        return byte


class KeypadChip:
    """A PCF8574 with a key matrix: a pin written high reads low if a key joins it to one written low."""

    KEYS = ("123A", "456B", "789C", "*0#D")

    def __init__(self):
        self.held, self._latch = "", 0xFF

    def start(self, reading):
        pass

    def write(self, byte):
        self._latch = byte

    def read(self):
        levels = self._latch
        for row, keys in enumerate(self.KEYS):
            for pair in (1 << row | 16 << keys.index(key) for key in self.held if key in keys):
                if self._latch & pair != pair:
                    levels &= ~pair
        return levels


class DisplayChip:
    """An HD44780 behind a PCF8574. It wakes in eight-bit mode and latches as E falls."""

    def __init__(self):
        self.memory, self.on, self._two_lines = bytearray(b" " * 128), False, False
        self._pins, self._eight_bit, self._high, self._address = 0xFF, True, None, 0

    def start(self, reading):
        pass

    def write(self, pins):
        before, self._pins = self._pins, pins
        if not before & 4 or pins & 4 or before & 2:
            return
        if not self._eight_bit and self._high is None:
            self._high = before & 0xF0
            return
        byte, self._high = before & 0xF0 if self._eight_bit else self._high | before >> 4, None
        if before & 1:
            self.memory[self._address] = byte
            self._address = {0x27: 0x40, 0x67: 0}.get(self._address, self._address + 1)
        elif byte & 0x80:
            self._address = byte & 0x7F
        elif byte & 0xE0 == 0x20:
            self._eight_bit, self._two_lines = bool(byte & 0x10), bool(byte & 0x08)
        elif byte & 0xF8 == 0x08:
            self.on = bool(byte & 4)

    def lines(self):
        starts = (0x00, 0x40, 0x14, 0x54) if self.on and self._two_lines else ()
        return [self.memory[start : start + 20].decode().rstrip() for start in starts]


class I2c:
    """`machine.I2C` over {address: chip}."""

    def __init__(self, chips):
        self.chips = chips

    def _start(self, address, reading):
        if address not in self.chips:
            raise OSError(5)
        self.chips[address].start(reading)
        return self.chips[address]

    def writeto(self, address, data):
        chip = self._start(address, False)
        for byte in data:
            chip.write(byte)

    def readfrom(self, address, size):
        chip = self._start(address, True)
        return bytes(chip.read() for _ in range(size))

    def writeto_mem(self, address, register, data):
        self.writeto(address, bytes([register]) + data)

    def readfrom_mem(self, address, register, size):
        self.writeto(address, bytes([register]))
        return self.readfrom(address, size)


class DS18B20Wire:
    """`onewire.OneWire` with one thermometer on it."""

    def __init__(self, raw):
        self.raw, self.present, self.noise = raw, True, 0
        self._held, self._sent = 0x0550, []

    def reset(self):
        self._sent = []
        return self.present

    def writebyte(self, byte):
        self._sent.append(byte)
        if self._sent == [0xCC, 0x44]:
            self._held = self.raw

    def readinto(self, buffer):
        pad = self._held.to_bytes(2, "little") + bytes([0x4B, 0x46, 0x7F, 0xFF, 0x0C, 0x10])
        buffer[:] = pad + bytes([self.crc8(pad) ^ self.noise]) if self._sent == [0xCC, 0xBE] else b"\xff" * 9

    @staticmethod
    def crc8(data):
        crc = 0
        for byte in data:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ 0x8C * (crc & 1)
        return crc
