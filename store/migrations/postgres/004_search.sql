-- Sheaf makes the words itself, so that both databases find the same works.
CREATE TABLE search (
    work  BIGINT PRIMARY KEY,
    words TSVECTOR NOT NULL
);
CREATE INDEX search_by_word ON search USING gin (words);
