"""The main loop, and what happens when it fails."""

from weirlog_wire import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .station import Station


def run(station: "Station", between_steps: "Callable[[bool], None]", explain: "Callable[[Exception], str]") -> bool:
    """Count until a laptop asks the station to leave (True) or a bug stops it (False).

    `between_steps` is told whether the station is busy. After a bug the caller restarts the board.
    """
    try:
        while not station.server.asked_to_leave:
            between_steps(station.step())
        station.stop()
    except Exception as error:
        station.journal.note(records.CRASH, explain(error).encode()[-86:])
        station.stop()
        return False
    return True
