-- The date that the pass under way asks from, which is 0 for the whole list.
ALTER TABLE positions ADD COLUMN bound BIGINT NOT NULL DEFAULT 0;
UPDATE positions SET bound = since WHERE complete = 0;
-- When since was noted, by this machine's clock; 0 if that is unknown.
ALTER TABLE positions ADD COLUMN noted BIGINT NOT NULL DEFAULT 0;

-- Whether the files of a record that names none are still to be looked for:
-- 0 if not, -1 if so, and otherwise the pass in which that first failed.
ALTER TABLE listed ADD COLUMN search BIGINT NOT NULL DEFAULT 0;
UPDATE listed SET search = -1 WHERE list IN (SELECT id FROM positions WHERE substr(list, 1, 7) = 'oai_dc ' OR substr(list, 1, 5) = 'mods ');

-- The periods for which a list ended short.
CREATE TABLE debts (
    list      BIGINT NOT NULL,
    since     BIGINT NOT NULL, -- 0 for the beginning
    until     BIGINT NOT NULL,
    reason    TEXT NOT NULL,
    seen      BIGINT NOT NULL,
    announced BIGINT NOT NULL,
    tries     BIGINT NOT NULL,
    pause     BIGINT NOT NULL, -- runs to let pass before the next try
    due       BIGINT NOT NULL, -- when the pause ends, however few runs there were
    PRIMARY KEY (list, since)
);

-- The lists in which a record that is set aside could not be read. Each asks for it again in its own format.
CREATE TABLE refusals (
    list       BIGINT NOT NULL,
    source_key TEXT NOT NULL,
    pass       BIGINT NOT NULL,
    PRIMARY KEY (list, source_key)
);
INSERT INTO refusals SELECT l.list, l.source_key, l.pass
    FROM aside a JOIN positions p ON p.source = a.source JOIN listed l ON l.list = p.id AND l.source_key = a.source_key;
