-- Times are seconds since 1970, in UTC.

-- One row. Every write holds it from stamping to commit, which orders all changes.
CREATE TABLE repository (
    identifier  TEXT NOT NULL,   -- empty until the first work is stored
    base_url    TEXT NOT NULL,   -- the public URL that records were last stamped for
    created     BIGINT NOT NULL,
    clock       BIGINT NOT NULL, -- the highest datestamp or responseDate given out
    last_change BIGINT NOT NULL
);

-- A work is all in its record; the other columns are there to find it.
CREATE TABLE works (
    id          INTEGER PRIMARY KEY, -- the number of its first change
    uuid        TEXT NOT NULL UNIQUE,
    source      TEXT NOT NULL,       -- empty for a deposit
    source_key  TEXT NOT NULL,
    identifier  TEXT NOT NULL,       -- the persistent one, in the form that compares
    change      BIGINT NOT NULL UNIQUE,
    stamp       BIGINT NOT NULL,     -- never falls as change rises
    deleted     INTEGER NOT NULL,
    linked      INTEGER NOT NULL,    -- it has a file on the web, and no current copy
    embargo_end BIGINT,              -- when its output next changes with no one acting
    record      BLOB NOT NULL,
    UNIQUE (source, source_key)
);
CREATE INDEX works_by_identifier ON works (identifier);
CREATE INDEX works_by_stamp ON works (stamp, change);
CREATE INDEX works_by_embargo ON works (embargo_end) WHERE embargo_end IS NOT NULL;
CREATE INDEX works_linked ON works (source, id) WHERE linked = 1;
CREATE INDEX works_deleted ON works (change) WHERE deleted > 0;

CREATE TABLE versions (
    work     BIGINT NOT NULL,
    version  INTEGER NOT NULL,
    at       BIGINT NOT NULL,
    event    TEXT NOT NULL,
    origin   TEXT NOT NULL, -- the file or address it came from
    detail   TEXT NOT NULL,
    document BLOB,          -- as it came, compressed; a large or shared one is a file with an empty path
    record   BLOB,          -- set once a later version takes its place in works
    UNIQUE (work, version)
);

CREATE TABLE sets (
    spec     TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    named_by TEXT NOT NULL -- the source that may change the name; empty for the operator
);

-- A work is listed under each of its sets and their ancestors, so that a set pages like the whole.
CREATE TABLE members (
    spec   TEXT NOT NULL,
    change BIGINT NOT NULL,
    PRIMARY KEY (spec, change)
) WITHOUT ROWID;

CREATE TABLE files (
    work       BIGINT NOT NULL,
    version    INTEGER NOT NULL,
    path       TEXT NOT NULL,
    sha256     TEXT NOT NULL,
    size       BIGINT NOT NULL,
    media_type TEXT NOT NULL,
    PRIMARY KEY (work, version, path)
) WITHOUT ROWID;
CREATE INDEX files_by_content ON files (sha256);
