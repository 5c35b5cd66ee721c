-- The index keeps no copy of its text. To remove a work, FTS4 has to see that
-- text again, so it is put in search_text for that moment.
CREATE TABLE search_text (title TEXT, names TEXT, body TEXT);
CREATE VIRTUAL TABLE search USING fts4 (title, names, body, content="search_text", matchinfo=fts3, order=desc);
