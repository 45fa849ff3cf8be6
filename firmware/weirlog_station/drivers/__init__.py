"""One module a part. Each is handed its bus, and only `pico` imports `machine`."""
