"""The station's firmware. Only `drivers` touches hardware; all else is handed a `ports.Board`."""
