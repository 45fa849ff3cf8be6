-- What database format 5 adds. docs/log-and-protocol.md explains each table.
CREATE TABLE messages (
    id TEXT PRIMARY KEY, at REAL NOT NULL, weir TEXT NOT NULL, code TEXT NOT NULL, serial INTEGER NOT NULL,
    mark TEXT NOT NULL, date TEXT NOT NULL, tallies TEXT NOT NULL, coverage REAL NOT NULL, more INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE arrivals (
    id TEXT PRIMARY KEY, at REAL NOT NULL, weir TEXT NOT NULL, code TEXT NOT NULL, history TEXT NOT NULL,
    date TEXT NOT NULL, counts TEXT NOT NULL, totals TEXT NOT NULL
);
CREATE INDEX records_by_hour ON records (log, time / 3600, seq);
CREATE INDEX undos_by_target ON records (kind, substr(payload, 1, 4)) WHERE kind = 3;
