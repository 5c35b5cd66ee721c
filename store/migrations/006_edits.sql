-- What the source stated and what the operator edited, from which the record is derived.
-- It is NULL for a version that format 5 wrote and that was not current when that was upgraded.
ALTER TABLE versions ADD COLUMN basis BLOB;
ALTER TABLE versions ADD COLUMN author TEXT NOT NULL DEFAULT '';
-- Each field that changed, with its value before and after.
ALTER TABLE versions ADD COLUMN differences BLOB;

-- What a work is found under besides its persistent identifier: its other identifiers, and hashes of its title and files.
CREATE TABLE names (
    name TEXT NOT NULL,
    work BIGINT NOT NULL,
    PRIMARY KEY (name, work)
) WITHOUT ROWID;
CREATE INDEX names_by_work ON names (work);
