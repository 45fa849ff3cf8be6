"""The serial link to a station: finding it, syncing it and putting firmware on it."""
