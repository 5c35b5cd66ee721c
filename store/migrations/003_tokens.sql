-- A token is random and long, so a plain hash of it is safe to keep.
CREATE TABLE tokens (
    id      TEXT PRIMARY KEY,
    sha256  TEXT NOT NULL UNIQUE,
    scope   TEXT NOT NULL,
    name    TEXT NOT NULL,
    created BIGINT NOT NULL
);
