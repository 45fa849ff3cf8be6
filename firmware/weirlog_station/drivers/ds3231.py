"""The DS3231 clock chip, kept in UTC. Good from 2001 to 2099; 2000 is where it starts from."""

from weirlog_wire.pins import CLOCK_ADDRESS

from .. import calendar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_CONTROL, _STATUS = 0x0E, 0x0F
_RUN_ON_BATTERY = 0x1C  # The power-on value; bit 7 would stop the oscillator.
_STOPPED = 0x80
_TWELVE_HOUR, _PM = 0x40, 0x20


def _decimal(bcd: int) -> int:
    return (bcd >> 4) * 10 + (bcd & 15)


class DS3231:
    def __init__(self, i2c: "I2C") -> None:
        self._i2c = i2c

    def read(self) -> "int | None":
        registers = self._i2c.readfrom_mem(CLOCK_ADDRESS, 0, _STATUS + 1)
        second, minute, hour, _, day, month, year = (_decimal(byte) for byte in registers[:7])
        if registers[2] & _TWELVE_HOUR:
            hour = _decimal(registers[2] & 0x1F) % 12 + (12 if registers[2] & _PM else 0)
        sound = second < 60 and minute < 60 and hour < 24 and 1 <= day <= 31 and 1 <= month <= 12
        if registers[_STATUS] & _STOPPED or not sound or not 0 < year < 100:
            return None
        return calendar.day_number(2000 + year, month, day) * calendar.DAY + hour * 3600 + minute * 60 + second

    def write(self, time: int) -> None:
        days, seconds = divmod(time, calendar.DAY)
        year, month, day = calendar.date(days)
        fields = (seconds % 60, seconds // 60 % 60, seconds // 3600, (days + 3) % 7 + 1, day, month, year % 100)
        self._i2c.writeto_mem(CLOCK_ADDRESS, 0, bytes(n // 10 << 4 | n % 10 for n in fields))
        self._i2c.writeto_mem(CLOCK_ADDRESS, _CONTROL, bytes((_RUN_ON_BATTERY, 0)))
