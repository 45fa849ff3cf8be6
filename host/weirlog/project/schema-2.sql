-- What database format 2 adds. docs/log-and-protocol.md explains each table.
CREATE TABLE legends (
    log INTEGER NOT NULL, first INTEGER NOT NULL, told INTEGER NOT NULL, at REAL NOT NULL, codes TEXT NOT NULL,
    PRIMARY KEY (log, first, told, at)
) WITHOUT ROWID;
CREATE TABLE origins (
    import INTEGER PRIMARY KEY, folder TEXT NOT NULL, sheet TEXT NOT NULL, tally INTEGER NOT NULL,
    said TEXT NOT NULL, blanks TEXT NOT NULL
);
