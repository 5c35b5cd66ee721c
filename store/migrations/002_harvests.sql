-- How the last harvest of each source and set went.
CREATE TABLE harvests (
    source       TEXT NOT NULL,
    set_spec     TEXT NOT NULL,
    url          TEXT NOT NULL,
    prefix       TEXT NOT NULL,
    last_attempt BIGINT NOT NULL,
    last_success BIGINT NOT NULL, -- 0 for never
    last_error   TEXT NOT NULL,
    added        BIGINT NOT NULL,
    updated      BIGINT NOT NULL,
    unchanged    BIGINT NOT NULL,
    deleted      BIGINT NOT NULL,
    refused      BIGINT NOT NULL,
    PRIMARY KEY (source, set_spec)
);

-- How far each list (a source's format and set) has been harvested.
CREATE TABLE positions (
    id       INTEGER PRIMARY KEY,
    source   TEXT NOT NULL,
    list     TEXT NOT NULL,
    since    BIGINT NOT NULL, -- the responseDate that began the last finished list
    token    TEXT NOT NULL,   -- of the list that is under way
    began    BIGINT NOT NULL,
    pass     BIGINT NOT NULL,
    complete INTEGER NOT NULL,
    seen     BIGINT NOT NULL, -- records so far
    size     BIGINT NOT NULL, -- as the list announced it
    UNIQUE (source, list)
);

-- Which records a list holds, and the last pass that saw each.
CREATE TABLE listed (
    list       BIGINT NOT NULL,
    source_key TEXT NOT NULL,
    pass       BIGINT NOT NULL,
    PRIMARY KEY (list, source_key)
) WITHOUT ROWID;

-- Harvested records that could not be read.
CREATE TABLE aside (
    source     TEXT NOT NULL,
    source_key TEXT NOT NULL,
    at         BIGINT NOT NULL,
    reason     TEXT NOT NULL,
    document   BLOB,
    PRIMARY KEY (source, source_key)
);
