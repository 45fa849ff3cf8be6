"""Battery voltage through a divider. Good to a few percent: the reference is the 3.3 V rail."""

from weirlog_wire.pins import BATTERY_DIVIDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import ADC

_SAMPLES = 16
_NOT_CONNECTED_MV = 6000


def millivolts(adc: "ADC") -> int:
    upper, lower = BATTERY_DIVIDER
    mean = sum(adc.read_u16() for _ in range(_SAMPLES)) // _SAMPLES
    reading = mean * 3300 // 65535 * (upper + lower) // lower
    if reading < _NOT_CONNECTED_MV:
        raise OSError("no battery")
    return reading
