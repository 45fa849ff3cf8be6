-- Database format 1. docs/log-and-protocol.md explains each table.
CREATE TABLE logs (
    log INTEGER PRIMARY KEY, station TEXT NOT NULL, study INTEGER NOT NULL
);
CREATE TABLE records (
    log INTEGER NOT NULL, seq INTEGER NOT NULL, kind INTEGER NOT NULL, time INTEGER NOT NULL,
    payload BLOB NOT NULL, PRIMARY KEY (log, seq)
) WITHOUT ROWID;
CREATE INDEX records_other_than_counts ON records (kind) WHERE kind != 1;
CREATE TABLE spans (
    log INTEGER NOT NULL, first INTEGER NOT NULL, next INTEGER NOT NULL, PRIMARY KEY (log, first, next)
) WITHOUT ROWID;
CREATE TABLE damage (
    log INTEGER NOT NULL, seq INTEGER NOT NULL, slots INTEGER NOT NULL, PRIMARY KEY (log, seq)
) WITHOUT ROWID;
CREATE TABLE syncs (
    log INTEGER NOT NULL, at REAL NOT NULL, seq INTEGER NOT NULL, station_time INTEGER NOT NULL,
    clock TEXT NOT NULL, battery INTEGER, free INTEGER NOT NULL, faults TEXT NOT NULL,
    PRIMARY KEY (log, at)
) WITHOUT ROWID;
CREATE TABLE imports (
    id INTEGER PRIMARY KEY, at REAL NOT NULL, who TEXT NOT NULL, kind TEXT NOT NULL, file TEXT NOT NULL
);
CREATE TABLE imported (
    import INTEGER NOT NULL, key TEXT NOT NULL, line INTEGER NOT NULL, fields TEXT,
    PRIMARY KEY (import, key)
) WITHOUT ROWID;
CREATE TABLE detections (
    frequency INTEGER NOT NULL, code INTEGER NOT NULL, site TEXT NOT NULL, antenna INTEGER NOT NULL,
    period INTEGER NOT NULL, millisecond INTEGER NOT NULL, signal INTEGER NOT NULL, copy INTEGER NOT NULL,
    mortality INTEGER NOT NULL, hits INTEGER NOT NULL, latitude REAL, longitude REAL,
    import INTEGER NOT NULL, line INTEGER NOT NULL, also INTEGER NOT NULL,
    PRIMARY KEY (frequency, code, site, antenna, period, millisecond, signal, copy)
) WITHOUT ROWID;
CREATE TABLE corrections (
    id TEXT PRIMARY KEY, at REAL NOT NULL, who TEXT NOT NULL, why TEXT NOT NULL, action TEXT NOT NULL,
    target TEXT NOT NULL, fields TEXT NOT NULL, follows TEXT NOT NULL
) WITHOUT ROWID;

CREATE TRIGGER records_stay BEFORE DELETE ON records
    BEGIN SELECT RAISE(ABORT, 'raw records are never deleted'); END;
CREATE TRIGGER records_stand BEFORE UPDATE ON records
    BEGIN SELECT RAISE(ABORT, 'raw records are never changed'); END;
CREATE TRIGGER corrections_stay BEFORE DELETE ON corrections
    BEGIN SELECT RAISE(ABORT, 'corrections are never deleted'); END;
CREATE TRIGGER corrections_stand BEFORE UPDATE ON corrections
    BEGIN SELECT RAISE(ABORT, 'corrections are never changed'); END;
