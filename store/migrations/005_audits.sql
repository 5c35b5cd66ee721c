-- What happened to a work without making a version of it.
CREATE TABLE events (
    work    BIGINT NOT NULL,
    number  INTEGER NOT NULL,
    version INTEGER NOT NULL, -- that was current
    at      BIGINT NOT NULL,
    event   TEXT NOT NULL,
    failed  INTEGER NOT NULL,
    detail  TEXT NOT NULL,
    PRIMARY KEY (work, number)
) WITHOUT ROWID;

-- The last audit of each work. One that finds something else than the one before is also an event.
CREATE TABLE audits (
    work    INTEGER PRIMARY KEY,
    at      BIGINT NOT NULL,
    problem TEXT NOT NULL
);

-- Content that the last audit of it could not read back, until a good copy comes.
CREATE TABLE damaged (
    sha256 TEXT PRIMARY KEY,
    kind   TEXT NOT NULL -- damaged, missing or unreadable
);
