"""One DS18B20 thermometer, alone on its wire. A conversion takes 750 ms, and nothing waits for it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from onewire import OneWire

_SKIP_ROM, _CONVERT, _READ_SCRATCHPAD = 0xCC, 0x44, 0xBE
_POWER_ON = 0x0550  # 85 degrees: what it holds before any conversion.
_EIO = 5


class DS18B20:
    def __init__(self, wire: "OneWire") -> None:
        self._wire = wire
        self._scratchpad = bytearray(9)

    def read(self) -> "int | None":
        """Thousandths of a degree from the last conversion, if any; begins the next."""
        self._command(_READ_SCRATCHPAD)
        self._wire.readinto(self._scratchpad)
        # A shorted wire reads as zeros, whose checksum is right; the configuration byte is not.
        if self._wire.crc8(self._scratchpad) or self._scratchpad[4] & 0x9F != 0x1F:
            raise OSError(_EIO)
        self._command(_CONVERT)
        raw = self._scratchpad[1] << 8 | self._scratchpad[0]
        return None if raw == _POWER_ON else (raw - (raw & 0x8000) * 2) * 1000 // 16

    def _command(self, command: int) -> None:
        if not self._wire.reset():
            raise OSError(_EIO)
        self._wire.writebyte(_SKIP_ROM)
        self._wire.writebyte(command)
