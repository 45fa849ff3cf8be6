-- What database format 4 adds. docs/log-and-protocol.md explains each table.
CREATE TABLE downloads (
    import INTEGER PRIMARY KEY, digest TEXT NOT NULL, checksum INTEGER NOT NULL, sites TEXT NOT NULL,
    first INTEGER NOT NULL, last INTEGER NOT NULL, clock TEXT NOT NULL, channels TEXT NOT NULL, accepted INTEGER NOT NULL
);
CREATE TABLE antennas (
    site TEXT NOT NULL, number INTEGER NOT NULL, name TEXT NOT NULL, PRIMARY KEY (site, number, name)
) WITHOUT ROWID;
CREATE TABLE sensed (
    frequency INTEGER NOT NULL, code INTEGER NOT NULL, site TEXT NOT NULL, antenna INTEGER NOT NULL,
    time INTEGER NOT NULL, signal INTEGER NOT NULL, copy INTEGER NOT NULL, sensor TEXT NOT NULL, value TEXT NOT NULL,
    PRIMARY KEY (frequency, code, site, antenna, time, signal, copy)
) WITHOUT ROWID;
