"""Finding and opening a station's serial port."""

import serial
from serial.tools import list_ports

from ..errors import BadInput, Failure
from ..questions import Ask, Question, which

_RASPBERRY_PI, _MICROPYTHON = 0x2E8A, 0x0005
POLL_SECONDS = 0.02


def find() -> list[str]:
    """Every MicroPython Pico on USB. No other port is touched."""
    ports = [p.device for p in list_ports.comports() if (p.vid, p.pid) == (_RASPBERRY_PI, _MICROPYTHON)]
    if not ports:
        advice = "Plug it in with a data cable (some only charge), or name its port with {}."
        raise Failure(Question("No station was found on USB.", advice, Ask("port")))
    return sorted(ports)


def only_one() -> str:
    if len(ports := find()) > 1:
        raise BadInput(which("There are several boards on USB.", "port", ports))
    return ports[0]


def open_port(name: str) -> serial.Serial:
    try:
        return serial.serial_for_url(name, 115200, timeout=POLL_SECONDS, write_timeout=5, exclusive=True)
    except (OSError, ValueError) as error:
        cause = str(error.args[-1]) if error.args else str(error)
        busy = any(word in cause.lower() for word in ("lock", "denied", "busy"))
        advice = "Close the other program or sync that is using it." if busy else "Check the cable and the name."
        raise Failure(f"No station on {name}: the port could not be opened ({cause}). {advice}") from None
