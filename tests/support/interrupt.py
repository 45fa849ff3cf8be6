"""Run under MicroPython: works a button as a hard interrupt would, and prints what was queued."""

import json

import micropython

from weirlog_station import switches

now, inputs = [0], switches.Switches()
interrupt, pin = switches.handler(inputs.edge, 2, 1, lambda: now[0]), lambda: now[0] // 50 % 2
for _ in range(4):
    now[0] += 50
    micropython.heap_lock()
    interrupt(pin)
    micropython.heap_unlock()
print(json.dumps(list(filter(None, (inputs.take() for _ in range(9))))))
